package covering

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"seifert/engine/cohomology"
	"seifert/engine/internal/param"
	"seifert/internal/kernel"
)

const (
	tau  = 2 * math.Pi
	arcs = 8
)

// sample lies over a circle covered by arcs. A row's place runs from 0 to arcs, and arc j reaches from
// j − 1 to j + 1.
type sample struct {
	places   []float64
	features kernel.Matrix
}

// draw puts circles of radius 1 at the heights that a function gives, for a base angle and a choice.
func draw(choices int, height func(angle float64, choice int) (x, y float64)) sample {
	const n = 2400
	r, s := rand.New(rand.NewPCG(1, 1)), sample{features: kernel.NewMatrix(n, 4)}
	for i := range n {
		place, fiber := arcs*r.Float64(), tau*r.Float64()
		x, y := height(tau*place/arcs, r.IntN(choices))
		for j, v := range []float64{math.Cos(fiber), math.Sin(fiber), x, y} {
			s.features.Row(i)[j] = float32(v + 0.03*r.NormFloat64())
		}
		s.places = append(s.places, place)
	}
	return s
}

func (s sample) local(row, set int) float64 { return math.Remainder(s.places[row]-float64(set), arcs) }

func (s sample) find(t *testing.T) (*Covering, error) {
	t.Helper()
	var edges [][]int
	for j := range arcs {
		edges = append(edges, []int{j, (j + 1) % arcs})
	}
	nerve, err := cohomology.NewComplex(arcs, edges)
	if err != nil {
		t.Fatal(err)
	}
	return Find(t.Context(), nerve, func(set int) Set {
		over := Set{Features: kernel.Matrix{Cols: 4, Stride: 4}, Local: kernel.Matrix{Cols: 1, Stride: 1}}
		for i := range s.places {
			if u := s.local(i, set); math.Abs(u) < 1 {
				over.Rows, over.Local.Data = append(over.Rows, int32(i)), append(over.Local.Data, float32(u))
				over.Features.Data = append(over.Features.Data, s.features.Row(i)...)
			}
		}
		over.Features.Rows, over.Local.Rows = len(over.Rows), len(over.Rows)
		return over
	}, 1)
}

func (s sample) lift(c *Covering, row int) []int32 {
	sets := []int32{int32(s.places[row]), (int32(s.places[row]) + 1) % arcs}
	slices.Sort(sets)
	weights := []float64{1 - math.Abs(s.local(row, int(sets[0]))), 1 - math.Abs(s.local(row, int(sets[1])))}
	c.Lift(sets, weights, s.features.Row(row), func(set int) []float64 { return []float64{s.local(row, set)} }, new(Workspace))
	return sets
}

// roots places the sheets at the k-th roots of a power of the base point. They make gcd(k, power) pieces.
func roots(k, power int) sample {
	return draw(k, func(angle float64, choice int) (x, y float64) {
		return math.Sincos((float64(power)*angle + tau*float64(choice)) / float64(k))
	})
}

func TestMonodromyJoinsTheSheets(t *testing.T) {
	for _, want := range []struct{ sheets, power, pieces int }{{2, 1, 1}, {2, 0, 2}, {3, 1, 1}, {4, 2, 2}} {
		s := roots(want.sheets, want.power)
		c, err := s.find(t)
		if err != nil || c == nil || c.Sheets != want.sheets {
			t.Fatalf("%+v: found %+v, with the error %v", want, c, err)
		}
		nerve, err := c.Nerve(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		if pieces := Pieces(nerve); len(pieces) != want.pieces || len(nerve.Edges) != arcs*want.sheets {
			t.Errorf("%+v: %d pieces and %d edges", want, len(pieces), len(nerve.Edges))
		}
		store := param.New(map[string]param.Array{})
		c.Store(store)
		loaded := Load(store, nerve.Vertices, 4, 1)
		if store.Err() != nil {
			t.Fatal(store.Err())
		}
		for row := range s.places {
			sets := s.lift(c, row)
			if _, ok := nerve.Edge(int(sets[0]), int(sets[1])); !ok || !slices.Equal(sets, s.lift(loaded, row)) {
				t.Fatalf("%+v: row %d is in sets %v, which are no edge or differ once stored", want, row, sets)
			}
		}
	}
}

func TestOneCircleNeedsNoCovering(t *testing.T) {
	if c, err := roots(1, 1).find(t); c != nil || err != nil {
		t.Errorf("found %+v, with the error %v", c, err)
	}
}

func TestSheetsThatMergeMakeNoCovering(t *testing.T) {
	s := draw(2, func(angle float64, choice int) (x, y float64) { return float64(choice) * (1 - math.Cos(angle)), 0 })
	_, err := s.find(t)
	if mismatch, ok := errors.AsType[*Mismatch](err); !ok || !slices.Contains(mismatch.Sets, 0) {
		t.Errorf("the error is %v, and should name set 0, where the sheets merge", err)
	}
}
