package circular

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"

	"seifert/engine/internal/fault"
	"seifert/internal/kernel"
)

var nan = float32(math.NaN())

func TestRecoversTheAngleOfFreshRows(t *testing.T) {
	base := Options{Landmarks: BaseLandmarks}
	for _, c := range []struct {
		name         string
		fitted, used shape
		rows         int
		noise        float64
		options      Options
		want         float64
	}{
		{"circle", circle, circle, 200, 0, Options{}, 0.998},
		{"sparse circle", circle, circle, 30, 0, Options{}, 0.93},
		{"noisy circle", circle, circle, 500, 0.2, Options{}, 0.96},
		{"lopsided circle", arc(0.4).mixedWith(circle, 0.1), circle, 500, 0.01, Options{}, 0.98},
		{"circle with outliers", circle.mixedWith(square(4), 0.05), circle, 500, 0.05, Options{}, 0.98},
		{"circle amid clutter", circle.mixedWith(square(3), 0.25), circle, 1000, 0.03, Options{}, 0.95},
		{"circle mod 2", circle, circle, 200, 0, Options{Prime: 2}, 0.998},
		{"folded fiber", window(0, 60), window(0, 60), 300, 0.05, Options{}, 0.97},
		{"rim of a Möbius band", mobiusRim, mobiusRim, 400, 0, Options{Landmarks: 100}, 0.99},
		{"torus", torus, torus, 1000, 0.05, Options{Landmarks: 150}, 0.99},
		{"Klein bottle", kleinBottle, kleinBottle, 4000, 0.12, base, 0.95},
		{"Klein bottle mod 2", kleinBottle, kleinBottle, 2000, 0, Options{Landmarks: 300, Prime: 2}, 0.95},
	} {
		t.Run(c.name, func(t *testing.T) {
			for seed := range uint64(3) {
				c.options.Seed = seed
				m := mustFit(t, c.fitted.sample(c.rows, c.noise, seed), c.options)
				fresh := c.used.sample(500, c.noise, 99)
				if got := agreement(fresh.through(m), fresh.angles); got < c.want {
					t.Errorf("seed %d: agreement %.4f, want %v", seed, got, c.want)
				}
			}
		})
	}
}

func TestOverlappingWindowsAgree(t *testing.T) {
	for from := 0.0; from < 360; from += 30 {
		seed := uint64(from)
		a := mustFit(t, window(from, from+60).mixedWith(kleinBottle, 0.05).sample(500, 0.12, seed), Options{})
		b := mustFit(t, window(from+30, from+90).mixedWith(kleinBottle, 0.05).sample(500, 0.12, seed+1), Options{})
		overlap := window(from+30, from+60).sample(200, 0.12, seed+2)
		if got := agreement(overlap.through(a), overlap.through(b)); got < 0.95 {
			t.Errorf("from %v°: agreement %.3f", from, got)
		}
	}
}

// By symmetry the harmonic cocycle of a regular polygon takes equal steps.
func TestRegularPolygon(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n, copies := rapid.IntRange(4, 40).Draw(t, "corners"), rapid.IntRange(1, 3).Draw(t, "copies")
		hops := func(i, j int) float32 { return float32(min((i%n-j%n+n)%n, (j%n-i%n+n)%n)) }
		m, err := FitMetric(t.Context(), n*copies, hops, Options{Seed: rapid.Uint64().Draw(t, "seed")})
		if err != nil {
			t.Fatal(err)
		}
		if len(m.Landmarks) != n {
			t.Fatalf("%d landmarks, want one for each corner", len(m.Landmarks))
		}
		if want := float32((n + 2) / 3); m.Bar.Birth != 1 || m.Bar.Death != want {
			t.Fatalf("bar %v, want from 1 to %v", m.Bar, want)
		}
		for _, s := range m.Cocycle {
			want := float64(hops(m.Landmarks[s.I], m.Landmarks[s.J])) / float64(n)
			if math.Abs(math.Abs(float64(s.Turns))-want) > 1e-4 {
				t.Fatalf("step %+v, want ±%v", s, want)
			}
		}
	})
}

func TestFitMetric(t *testing.T) {
	c := window(100, 160).sample(400, 0.05, 1)
	m, err := FitMetric(t.Context(), c.points.Rows, c.distance, Options{})
	if err != nil || m.Validate() != nil {
		t.Fatal(err)
	}
	angles, distances := make([]float64, c.points.Rows), make([]float32, len(m.Landmarks))
	for i := range angles {
		for k, row := range m.Landmarks {
			distances[k] = c.distance(i, row)
		}
		turns, _ := m.TurnsFrom(distances)
		angles[i] = tau * turns
	}
	if got := agreement(angles, c.angles); got < 0.97 {
		t.Errorf("agreement %.3f", got)
	}
	if _, covered := m.Turns(c.points.Row(0), nil); covered {
		t.Error("a map without vectors covered a vector")
	}
}

func TestSeedDecidesEverything(t *testing.T) {
	c := torus.sample(500, 0.05, 1)
	first := mustFit(t, c, Options{Seed: 7})
	if diff := cmp.Diff(first, mustFit(t, c, Options{Seed: 7}), cmpopts.IgnoreUnexported(Map{})); diff != "" {
		t.Error(diff)
	}
	if slices.Equal(first.Landmarks, mustFit(t, c, Options{Seed: 8}).Landmarks) {
		t.Error("another seed gave the same landmarks")
	}
}

func TestFarthestPointsBreakTiesByRow(t *testing.T) {
	line := euclidean{kernel.Matrix{Rows: 6, Cols: 1, Stride: 1, Data: []float32{1, 2, -2, 2, 0, 1}}}
	l, err := newLandmarks(t.Context(), line, []int{4, 5, 3, 2, 1, 0}, 6)
	if err != nil || !slices.Equal(l.rows, []int{4, 1, 2, 0}) || l.cover != 0 {
		t.Errorf("got %+v, %v", l, err)
	}
}

func TestNoCircle(t *testing.T) {
	repeat := func(distinct int) kernel.Matrix {
		points := kernel.NewMatrix(40, 2)
		for i := range points.Rows {
			points.Row(i)[0] = float32(i % distinct)
		}
		return points
	}
	const gap = "as a gap in the sampling would"
	for _, c := range []struct {
		name     string
		points   kernel.Matrix
		prime    int
		distinct int
		want     string
	}{
		{"no rows", kernel.Matrix{}, 0, 0, "no points"},
		{"one row", repeat(1).Slice(0, 1), 0, 1, "equal"},
		{"two rows", repeat(2).Slice(0, 2), 0, 2, "only 2 distinct"},
		{"three rows", repeat(3).Slice(0, 3), 0, 3, "only 3 distinct"},
		{"all equal", repeat(1), 0, 1, "equal"},
		{"three places", repeat(3), 0, 3, "only 3 distinct"},
		{"line", repeat(20), 0, 20, "no loop at any scale"},
		{"arc", arc(0.7).sample(800, 0.02, 1).points, 0, ChartLandmarks, gap},
		{"square", square(1).sample(800, 0, 1).points, 0, ChartLandmarks, gap},
		{"sphere", sphere.sample(800, 0, 1).points, 0, ChartLandmarks, gap},
		{"Gaussian", gaussian(8).sample(800, 0, 1).points, 0, ChartLandmarks, gap},
		{"projective plane", projectivePlane.sample(800, 0, 1).points, 2, ChartLandmarks, "no counterpart over the integers"},
	} {
		t.Run(c.name, func(t *testing.T) {
			_, err := Fit(t.Context(), c.points, Options{Prime: c.prime})
			none, ok := errors.AsType[*NoCircle](err)
			if !ok || !strings.Contains(none.Error(), c.want) || none.Distinct != c.distinct {
				t.Fatalf("got %#v, want %q with %d distinct points", err, c.want, c.distinct)
			}
			if c.want == gap && len(none.Diagram) == 0 {
				t.Error("the diagram is missing")
			}
		})
	}
}

// Any small cloud, however degenerate, ends in a sound map or an explained outcome.
func TestLatticeClouds(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		points, side := kernel.NewMatrix(rng.IntN(60), 1+rng.IntN(4)), 2+rng.IntN(4)
		for i := range points.Data {
			points.Data[i] = float32(rng.IntN(side))
		}
		m, err := Fit(t.Context(), points, Options{Landmarks: MinLandmarks + rng.IntN(30), Prime: 2 + rng.IntN(2)})
		if err == nil {
			err = m.Validate()
		}
		if _, none := errors.AsType[*NoCircle](err); err != nil && !none {
			t.Fatal(err)
		}
	})
}

func TestBadInput(t *testing.T) {
	good := circle.sample(30, 0, 1)
	with := func(value float32) error {
		c := circle.sample(30, 0, 1)
		c.points.Row(7)[1] = value
		_, err := Fit(t.Context(), c.points, Options{})
		return err
	}
	withDistance := func(i, j int, value float32) error {
		_, err := FitMetric(t.Context(), 30, func(a, b int) float32 {
			if a == i && b == j {
				return value
			}
			return good.distance(a, b)
		}, Options{})
		return err
	}
	failure := func(_ *Map, err error) error { return err }
	for _, c := range []struct {
		err  error
		want string
	}{
		{with(nan), "row 7, column 1: NaN is not finite"},
		{with(1e30), "overflows float32"},
		{withDistance(3, 5, nan), "row 3, column 5: NaN is not a distance"},
		{withDistance(3, 5, -1), "row 3, column 5: -1 is not a distance"},
		{withDistance(3, 5, 1e30), "overflows float32"},
		{withDistance(3, 3, 1), "row 3, column 3: the diagonal"},
		{failure(FitMetric(t.Context(), -1, good.distance, Options{})), "negative"},
		{failure(Fit(t.Context(), kernel.Matrix{Rows: 3, Cols: 2, Stride: 2, Data: make([]float32, 5)}, Options{})), "do not make"},
		{failure(Fit(t.Context(), good.points, Options{Prime: 42})), "not a prime"},
		{failure(Fit(t.Context(), good.points, Options{Landmarks: 3})), "at least 4"},
	} {
		if _, ok := errors.AsType[*fault.Input](c.err); !ok || !strings.Contains(c.err.Error(), c.want) {
			t.Errorf("got %v, want an input error with %q", c.err, c.want)
		}
	}
	lopsided := func(i, j int) float32 { // a hexagon, but for one distance
		if i == 3 && j == 5 {
			return 2.5
		}
		return float32(min((i-j+6)%6, (j-i+6)%6))
	}
	bad, ok := errors.AsType[*fault.Input](failure(FitMetric(t.Context(), 6, lopsided, Options{})))
	if !ok || min(bad.Row, bad.Column) != 3 || max(bad.Row, bad.Column) != 5 {
		t.Errorf("got %v, want an asymmetry between rows 3 and 5", bad)
	}
	if _, ok := errors.AsType[*fault.Limit](failure(Fit(t.Context(), good.points, Options{Landmarks: MaxLandmarks + 1}))); !ok {
		t.Error("too many landmarks were accepted")
	}
}

// impatient is a context that is cancelled from its nth look on.
type impatient struct {
	context.Context
	n, looks int
}

func (c *impatient) Err() error {
	if c.looks++; c.looks >= c.n {
		return context.Canceled
	}
	return nil
}

func TestCancellation(t *testing.T) {
	points := circle.sample(60, 0.05, 1).points
	for n := 1; ; n++ {
		ctx := &impatient{Context: t.Context(), n: n}
		_, err := Fit(ctx, points, Options{Landmarks: 16})
		if ctx.looks < n && n > 1 && err == nil {
			return
		}
		if !errors.Is(err, context.Canceled) {
			t.Fatalf("cancelled at look %d, got %v", n, err)
		}
	}
}

func BenchmarkFit(b *testing.B) {
	for _, c := range []struct {
		name            string
		shape           shape
		rows, landmarks int
	}{
		{"chart", window(0, 60), 150, ChartLandmarks},
		{"chart", window(0, 60), 1000, ChartLandmarks},
		{"base", kleinBottle, 4000, BaseLandmarks},
	} {
		b.Run(fmt.Sprintf("%s/%d", c.name, c.rows), func(b *testing.B) {
			points := c.shape.sample(c.rows, 0.05, 1).points
			b.ReportAllocs()
			for b.Loop() {
				if _, err := Fit(b.Context(), points, Options{Landmarks: c.landmarks}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
