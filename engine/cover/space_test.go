package cover

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"seifert/engine/internal/fault"
)

const tau = 2 * math.Pi

func isRound(s Space) bool { return s == Sphere || s == RP2 }

var (
	closed   = []Space{Circle, RP1, Sphere, RP2, Torus, Klein}
	surfaces = closed[2:]
)

// uniform draws a canonical point.
func uniform(s Space, rng *rand.Rand) []float64 {
	p := make([]float64, s.traits().Width)
	for i := range p {
		if p[i] = tau * rng.Float64(); isRound(s) {
			p[i] = rng.NormFloat64()
		}
	}
	return canonical(s, p...)
}

func canonical(s Space, p ...float64) []float64 {
	width, err := s.Columns(len(p))
	q := make([]float64, width)
	if err := errors.Join(err, s.Normalize(q, p)); err != nil {
		panic(err)
	}
	return q
}

func TestNormalize(t *testing.T) {
	for _, c := range []struct {
		space    Space
		in, want []float64
	}{
		{Circle, []float64{-1}, []float64{tau - 1}},
		{Circle, []float64{-1e-300}, []float64{0}},
		{Circle, []float64{0, -1e-320}, []float64{1.5 * math.Pi}},
		{RP1, []float64{4}, []float64{4 - math.Pi}},
		{RP1, []float64{-1e308, 0}, []float64{0}},
		{Sphere, []float64{3e-320, 0, 0}, []float64{1, 0, 0}},
		{RP2, []float64{0, -3e307, 4e307}, []float64{0, -0.6, 0.8}},
		{Torus, []float64{tau + 1, -1}, []float64{1, tau - 1}},
		{Klein, []float64{tau + 1, 1}, []float64{1, tau - 1}},
		{Klein, []float64{-1, 1}, []float64{tau - 1, tau - 1}},
		{Klein, []float64{1 - 2*tau, 1 + tau}, []float64{1, 1}},
		{Klein, []float64{-1e-300, 1}, []float64{0, 1}},
		{Euclidean, []float64{7, -8, 9, 10}, []float64{7, -8, 9, 10}},
	} {
		got := canonical(c.space, c.in...)
		if !floats.EqualApprox(got, c.want, 1e-14) || !slices.Equal(got, canonical(c.space, got...)) {
			t.Errorf("%v %v: got %v, want %v and no further change", c.space, c.in, got, c.want)
		}
	}
}

func TestBadPoints(t *testing.T) {
	for space, p := range map[Space][]float64{
		Circle: {0, 0}, RP1: {math.NaN()}, Sphere: {0, 0, 0}, RP2: {1, 0}, Torus: {1, math.Inf(-1)}, Euclidean: {}, 0: {1}, 99: {1},
	} {
		if space.Normalize(make([]float64, 3), p) == nil {
			t.Errorf("%v took %v", space, p)
		}
	}
	_, err := Sphere.Columns(2)
	if input, ok := errors.AsType[*fault.Input](err); !ok || input.Field != "base" {
		t.Errorf("got %v, want a fault in base", err)
	}
}

func TestDistance(t *testing.T) {
	for _, c := range []struct {
		space Space
		p, q  []float64
		want  float64
	}{
		{Circle, []float64{0.5}, []float64{tau - 0.25}, 0.75},
		{RP1, []float64{0}, []float64{3}, math.Pi - 3},
		{Sphere, []float64{1, 0, 0}, []float64{-1, 0, 0}, math.Pi},
		{Sphere, []float64{1, 0, 0}, []float64{1, 1e-12, 0}, 1e-12},
		{RP2, []float64{1, 0, 0}, []float64{-math.Cos(1), math.Sin(1), 0}, 1},
		{Torus, []float64{0.1, 0.1}, []float64{tau - 0.2, tau - 0.3}, 0.5},
		{Klein, []float64{0.1, 1}, []float64{tau - 0.2, tau - 1.4}, 0.5},
		{Klein, []float64{0, math.Pi / 2}, []float64{3, 1.5 * math.Pi}, tau - 3},
		{Euclidean, []float64{3e200, 0}, []float64{0, 4e200}, 5e200},
		{Euclidean, []float64{3e-200, 0}, []float64{0, 4e-200}, 5e-200},
	} {
		if got := c.space.Distance(c.p, c.q); math.Abs(got/c.want-1) > 1e-12 {
			t.Errorf("%v from %v to %v: got %g, want %g", c.space, c.p, c.q, got, c.want)
		}
	}
}

func TestDistanceIsAMetricThatTurnsKeep(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s, seed := rapid.SampledFrom(closed).Draw(t, "space"), rapid.Uint64Min(1).Draw(t, "seed")
		rng := rand.New(rand.NewPCG(seed, 0))
		p, q, r := uniform(s, rng), uniform(s, rng), uniform(s, rng)
		d := s.Distance(p, q)
		if math.Abs(d-s.Distance(q, p)) > 1e-12 || d > s.Distance(p, r)+s.Distance(r, q)+1e-9 {
			t.Fatalf("not a metric on %v, %v, %v", p, q, r)
		}
		move := s.isometry(seed)
		move(p)
		move(q)
		if after := s.Distance(canonical(s, p...), canonical(s, q...)); math.Abs(after-d) > 1e-9 {
			t.Fatalf("a turn took %g to %g", d, after)
		}
	})
}

func TestCellsAreEven(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 0))
	for _, s := range closed {
		counts := make([]int, s.Cells())
		for range 500 * len(counts) {
			counts[s.Cell(uniform(s, rng))]++
		}
		if least, most := slices.Min(counts), slices.Max(counts); least < 350 || most > 700 {
			t.Errorf("%v: cells hold %d to %d points, with a mean of 500", s, least, most)
		}
	}
	if Euclidean.Cells() != 1 || Euclidean.Cell([]float64{5}) != 0 {
		t.Error("Euclidean space is not one cell")
	}
}

func BenchmarkCell(b *testing.B) {
	benchmarkPoints(b, func(s Space) func([]float64) { return func(p []float64) { s.Cell(p) } })
}

// benchmarkPoints uses more points than a branch predictor can learn.
func benchmarkPoints(b *testing.B, prepare func(Space) func([]float64)) {
	for _, s := range closed {
		rng, points := rand.New(rand.NewPCG(1, 0)), table[float64](1<<16, s.traits().Width)
		for _, p := range points {
			copy(p, uniform(s, rng))
		}
		f := prepare(s)
		b.Run(s.String(), func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				f(points[i&(1<<16-1)])
			}
		})
	}
}
