package rips_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"seifert/engine/internal/fault"
	"seifert/engine/rips"
)

var inf, nan = float32(math.Inf(1)), float32(math.NaN())

// tester is what testing.T and rapid.T share.
type tester interface {
	Helper()
	Context() context.Context
	Fatalf(format string, args ...any)
}

type matrix struct {
	n    int
	data []float32
}

func (m matrix) at(i, j int) float32 { return m.data[i*m.n+j] }

// newMatrix asks for the entries above the diagonal, row by row.
func newMatrix(n int, distance func(i, j int) float32) matrix {
	data := make([]float32, n*n)
	for i := range n {
		for j := i + 1; j < n; j++ {
			data[i*n+j] = distance(i, j)
			data[j*n+i] = data[i*n+j]
		}
	}
	return matrix{n, data}
}

func seeded(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0)) }

// shapes make a point from two angles and a third uniform number.
var shapes = []struct {
	name  string
	point func(t, s, u float64) []float64
}{
	{"circle", func(t, s, u float64) []float64 {
		return []float64{math.Cos(t) + u*math.Cos(s)/4, math.Sin(t) + u*math.Sin(s)/4}
	}},
	{"torus", func(t, s, _ float64) []float64 {
		return []float64{(2 + math.Cos(s)) * math.Cos(t), (2 + math.Cos(s)) * math.Sin(t), math.Sin(s)}
	}},
	{"cube", func(t, s, u float64) []float64 { return []float64{t, s, 2 * math.Pi * u} }},
	{"klein", func(t, s, _ float64) []float64 {
		return []float64{math.Cos(t), math.Sin(t), math.Cos(s), math.Sin(s) * math.Cos(t/2), math.Sin(s) * math.Sin(t/2)}
	}},
}

func sample(n int, point func(t, s, u float64) []float64) matrix {
	rng, points := seeded(1), make([][]float64, n)
	for i := range points {
		points[i] = point(2*math.Pi*rng.Float64(), 2*math.Pi*rng.Float64(), rng.Float64())
	}
	return newMatrix(n, func(i, j int) float32 {
		sum := 0.0
		for c, x := range points[i] {
			sum += (x - points[j][c]) * (x - points[j][c])
		}
		return float32(math.Sqrt(sum))
	})
}

func compute(t tester, m matrix, options rips.Options) *rips.Diagram {
	t.Helper()
	diagram, err := rips.Compute(t.Context(), m.data, m.n, options)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return diagram
}

func checkBars(t tester, diagram *rips.Diagram, want [2][]rips.Bar) {
	t.Helper()
	anyOrder := cmpopts.SortSlices(func(a, b rips.Bar) bool {
		return a.Birth < b.Birth || a.Birth == b.Birth && a.Death < b.Death
	})
	for dimension, got := range [][]rips.Bar{diagram.H0, diagram.H1} {
		if diff := cmp.Diff(want[dimension], got, anyOrder, cmpopts.EquateEmpty()); diff != "" {
			t.Fatalf("H%d (-want +got):\n%s", dimension, diff)
		}
		for i := 1; i < len(got); i++ {
			if got[i].Persistence() > got[i-1].Persistence() {
				t.Fatalf("H%d: %v comes after the shorter %v", dimension, got[i], got[i-1])
			}
		}
	}
}

// checkCocycles tests that each representative starts at its birth, closes on every triangle below
// its death, and is not a coboundary when it is born.
func checkCocycles(t tester, m matrix, diagram *rips.Diagram) {
	t.Helper()
	p := int32(diagram.Prime)
	for b, bar := range diagram.H1 {
		alive := func(i, j int) bool { return m.at(i, j) < bar.Death && m.at(i, j) <= diagram.Threshold }
		values := make([]int32, m.n*m.n)
		for _, e := range diagram.Cocycles[b] {
			i, j := int(e.I), int(e.J)
			if i >= j || e.Value < 1 || e.Value >= p || !alive(i, j) || m.at(i, j) < bar.Birth {
				t.Fatalf("%v has the entry %+v, of length %v", bar, e, m.at(i, j))
			}
			values[i*m.n+j], values[j*m.n+i] = e.Value, p-e.Value
		}
		for _, e := range diagram.Cocycles[b] {
			i, j := int(e.I), int(e.J)
			for k := range m.n {
				if alive(i, k) && alive(j, k) && (values[i*m.n+j]+values[j*m.n+k]+values[k*m.n+i])%p != 0 {
					t.Fatalf("%v is not closed on the triangle %d %d %d", bar, i, j, k)
				}
			}
		}
		first := diagram.Cocycles[b][0]
		if first.Value != 1 || m.at(int(first.I), int(first.J)) != bar.Birth {
			t.Fatalf("%v starts with %+v", bar, first)
		}
		// A path of zeros between the ends of that edge closes a loop on which the cocycle is 1.
		reached := []int{int(first.I)}
		for at := 0; at < len(reached); at++ {
			for k := range m.n {
				if i := reached[at]; m.at(i, k) <= bar.Birth && values[i*m.n+k] == 0 && !slices.Contains(reached, k) {
					reached = append(reached, k)
				}
			}
		}
		if !slices.Contains(reached, int(first.J)) {
			t.Fatalf("%v has no loop through %+v", bar, first)
		}
	}
}

func TestAgreesWithRipser(t *testing.T) {
	raw, err := os.ReadFile("testdata/barcodes.json")
	if err != nil {
		t.Fatal(err)
	}
	var cases []struct {
		Name      string
		Points    int
		Threshold float32
		Barcodes  map[int][2][][2]float32
		Upper     []float32
	}
	if err := json.Unmarshal(raw, &cases); err != nil || len(cases) == 0 {
		t.Fatalf("%d cases: %v", len(cases), err)
	}
	for _, c := range cases {
		next := -1
		m := newMatrix(c.Points, func(_, _ int) float32 { next++; return c.Upper[next] })
		for _, prime := range []int{2, 3, 41} {
			t.Run(fmt.Sprintf("%s mod %d", c.Name, prime), func(t *testing.T) {
				var want [2][]rips.Bar
				for dimension, bars := range c.Barcodes[prime] {
					for _, bar := range bars {
						if bar[1] < 0 {
							bar[1] = inf
						}
						want[dimension] = append(want[dimension], rips.Bar{Birth: bar[0], Death: bar[1]})
					}
				}
				diagram := compute(t, m, rips.Options{Prime: prime, Threshold: c.Threshold})
				checkBars(t, diagram, want)
				checkCocycles(t, m, diagram)
			})
		}
	}
}

func TestLongBarsCountTheLoopsOfAShape(t *testing.T) {
	want := map[string]map[int]int{
		"circle": {2: 1, 41: 1}, "torus": {2: 2, 41: 2}, "klein": {2: 2, 41: 1},
	}
	for _, shape := range shapes {
		m := sample(400, shape.point)
		for prime, loops := range want[shape.name] {
			diagram := compute(t, m, rips.Options{Prime: prime})
			if got := slices.IndexFunc(diagram.H1, func(b rips.Bar) bool { return b.Persistence() < 0.9 }); got != loops {
				t.Errorf("%s mod %d: %d long bars in %v, want %d", shape.name, prime, got, diagram.H1[:3], loops)
			}
			checkCocycles(t, m, diagram)
		}
	}
}

func TestFewPoints(t *testing.T) {
	negativeZero := float32(math.Copysign(0, -1))
	for name, c := range map[string]struct {
		m         matrix
		deaths    []float32
		threshold float32
	}{
		"none":          {matrix{}, nil, 0},
		"one":           {matrix{1, []float32{0}}, []float32{inf}, 0},
		"two":           {matrix{2, []float32{0, 2, 2, 0}}, []float32{inf, 2}, 2},
		"two apart":     {matrix{2, []float32{0, inf, inf, 0}}, []float32{inf, inf}, inf},
		"rounded":       {matrix{2, []float32{0, 2, 2.000001, 0}}, []float32{inf, 2}, 2},
		"three":         {matrix{3, []float32{0, 3, 5, 3, 0, 4, 5, 4, 0}}, []float32{inf, 4, 3}, 4},
		"all equal":     {matrix{5, make([]float32, 25)}, []float32{inf}, 0},
		"negative zero": {matrix{3, []float32{0, 1, 1, 1, 0, negativeZero, 1, 0, 0}}, []float32{inf, 1}, 1},
	} {
		t.Run(name, func(t *testing.T) {
			var want [2][]rips.Bar
			for _, death := range c.deaths {
				want[0] = append(want[0], rips.Bar{Death: death})
			}
			diagram := compute(t, c.m, rips.Options{})
			checkBars(t, diagram, want)
			if diagram.Threshold != c.threshold || diagram.Prime != 2 {
				t.Errorf("threshold %v and prime %d, want %v and 2", diagram.Threshold, diagram.Prime, c.threshold)
			}
		})
	}
}

func TestBadInput(t *testing.T) {
	pair := matrix{2, []float32{0, 1, 1, 0}}
	for _, c := range []struct {
		m       matrix
		options rips.Options
		want    string
	}{
		{matrix{2, []float32{0, nan, nan, 0}}, rips.Options{}, "row 0, column 1: NaN is not a distance"},
		{matrix{2, []float32{0, 1, nan, 0}}, rips.Options{}, "row 1, column 0: NaN is not a distance"},
		{matrix{2, []float32{0, -1, -1, 0}}, rips.Options{}, "row 0, column 1: -1 is not a distance"},
		{matrix{2, []float32{0, 1, 2, 0}}, rips.Options{}, "not symmetric"},
		{matrix{2, []float32{0, inf, 2, 0}}, rips.Options{}, "not symmetric"},
		{matrix{2, []float32{0, 1, 1, 3}}, rips.Options{}, "row 1, column 1: the diagonal holds 3"},
		{matrix{3, pair.data}, rips.Options{}, "4 values do not make a 3 x 3 matrix"},
		{matrix{-2, pair.data}, rips.Options{}, "negative"},
		{pair, rips.Options{Prime: 1}, "1 is not a prime"},
		{pair, rips.Options{Prime: -3}, "-3 is not a prime"},
		{pair, rips.Options{Prime: 49}, "49 is not a prime"},
		{pair, rips.Options{Prime: 65537}, "65537 is not a prime from 2 to 65521"},
		{pair, rips.Options{Threshold: nan}, "threshold"},
		{pair, rips.Options{Threshold: -1}, "threshold"},
		{pair, rips.Options{MaxBytes: -1}, "max_bytes"},
	} {
		_, err := rips.Compute(t.Context(), c.m.data, c.m.n, c.options)
		if _, ok := errors.AsType[*fault.Input](err); !ok || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want an input error with %q", err, c.want)
		}
	}
}

func TestLimits(t *testing.T) {
	// Three classes of 40 points, near only to the other classes, make about 40³ triangles that no
	// other implies, so this passes the bound during the reduction and not before.
	tripartite := newMatrix(120, func(i, j int) float32 { return []float32{9, 1, 2}[(j-i)%3] })
	for _, c := range []struct {
		m       matrix
		options rips.Options
		want    string
	}{
		{matrix{n: rips.MaxPoints + 1}, rips.Options{}, "points"},
		{tripartite, rips.Options{MaxBytes: 1000}, "bytes"},
		{tripartite, rips.Options{MaxBytes: 220_000}, "bytes"},
	} {
		_, err := rips.Compute(t.Context(), c.m.data, c.m.n, c.options)
		if limit, ok := errors.AsType[*fault.Limit](err); !ok || limit.Name != c.want {
			t.Errorf("%+v: got %v, want a limit on %s", c.options, err, c.want)
		}
	}
}

// countdown is a context that is cancelled after a number of looks.
type countdown struct {
	context.Context
	looks int
}

func (c *countdown) Err() error {
	if c.looks--; c.looks < 0 {
		return context.Canceled
	}
	return nil
}

func TestCancelsAtEveryStage(t *testing.T) {
	m := sample(100, shapes[0].point)
	for looks := 0; ; looks++ {
		ctx := &countdown{t.Context(), looks}
		_, err := rips.Compute(ctx, m.data, m.n, rips.Options{})
		if ctx.looks >= 0 {
			// The stages before the reduction look once a row and a few times more.
			if err != nil || looks < m.n+20 {
				t.Fatalf("finished after %d looks: %v", looks, err)
			}
			return
		}
		if !errors.Is(err, context.Canceled) {
			t.Fatalf("cancelled at look %d, got %v", looks, err)
		}
	}
}

func BenchmarkCompute(b *testing.B) {
	for _, shape := range shapes {
		for _, n := range []int{50, 150, 500, 2000} {
			b.Run(fmt.Sprintf("%s/%d", shape.name, n), func(b *testing.B) {
				m := sample(n, shape.point)
				b.ReportAllocs()
				for b.Loop() {
					compute(b, m, rips.Options{Prime: 41})
				}
			})
		}
	}
}
