package cover

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"seifert/engine/internal/fault"
)

func TestBallsWeighByDepth(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c, rng := anyStars(t)
		s, centres, radius := c.Space(), c.Spec().Centres, rapid.Float64Range(0.05, 4).Draw(t, "radius")
		balls, err := Balls(s, centres, radius)
		if err != nil || balls.Simplices() != nil {
			t.Fatal(err)
		}
		for range 100 {
			p, want := uniform(s, rng), make([]float64, len(centres))
			for i, centre := range centres {
				want[i] = max(0, radius-s.Distance(p, centre))
			}
			if floats.Sum(want) > 0 {
				share(want)
			}
			if got := dense(t, balls, p); !floats.EqualApprox(got, want, 1e-9) {
				t.Fatalf("at %v: got %v, want %v", p, got, want)
			}
		}
	})
}

func TestEuclideanBallsAtAnyScale(t *testing.T) {
	for _, k := range []float64{1, 1e-200, 1e200} {
		c, err := Balls(Euclidean, [][]float64{{0, 0, 0, 0}, {3 * k, 0, 0, 0}, {0, 0, 9 * k, 0}}, 4*k)
		if err != nil {
			t.Fatal(err)
		}
		p, local := []float64{k, 0, 0, 0}, make([]float64, c.LocalDim())
		c.Local(local, 1, p)
		if got := dense(t, c, p); !floats.EqualApprox(got, []float64{0.6, 0.4, 0}, 1e-12) || !floats.EqualApprox(local, []float64{-0.5, 0, 0, 0}, 1e-12) {
			t.Errorf("scale %g: weights %v and local coordinates %v", k, got, local)
		}
	}
}

func TestBallsRefusesBadInput(t *testing.T) {
	for _, c := range []struct {
		landmarks [][]float64
		radius    float64
	}{
		{nil, 1}, {[][]float64{{1, 0}}, 1}, {[][]float64{{1, 0, 0}, {1}}, 1}, {[][]float64{{0, 0, 0}}, 1},
		{[][]float64{{1, 0, 0}}, 0}, {[][]float64{{1, 0, 0}}, math.NaN()}, {[][]float64{{1, 0, 0}}, math.Inf(1)},
	} {
		if _, err := Balls(Sphere, c.landmarks, c.radius); !errors.As(err, new(*fault.Input)) {
			t.Errorf("%v: got %v, want an input fault", c, err)
		}
	}
}

func TestLandmarksAreANet(t *testing.T) {
	for _, s := range closed {
		rng, points := rand.New(rand.NewPCG(1, 0)), make([][]float64, 300)
		for i := range points {
			points[i] = uniform(s, rng)
		}
		indices, radius, err := Landmarks(t.Context(), s, slices.Concat(points...), len(points[0]), 20, 5)
		if err != nil || len(indices) != 20 {
			t.Fatal(indices, err)
		}
		var farthest float64
		for i, p := range points {
			nearest := math.Inf(1)
			for _, j := range indices {
				if j != i {
					nearest = min(nearest, s.Distance(p, points[j]))
				}
			}
			if !slices.Contains(indices, i) {
				farthest = max(farthest, nearest)
			} else if nearest < radius {
				t.Errorf("%v: landmarks are %g apart, under the radius %g", s, nearest, radius)
			}
		}
		if farthest != radius {
			t.Errorf("%v: the radius is %g, and the farthest point is at %g", s, radius, farthest)
		}
	}
}

func TestLandmarksStopAtDuplicatesAndPreferLowRows(t *testing.T) {
	for seed := range uint64(10) {
		indices, radius, err := Landmarks(t.Context(), Euclidean, []float64{0, 1, 0, 1, 0, 1}, 1, 5, seed)
		if err != nil || radius != 0 || len(indices) != 2 || indices[1] != 1-indices[0]%2 {
			t.Errorf("got %v with radius %g: %v", indices, radius, err)
		}
	}
}

func TestLandmarksErrors(t *testing.T) {
	for _, c := range []struct {
		points         []float64
		columns, count int
	}{{nil, 1, 1}, {[]float64{1}, 0, 1}, {[]float64{1, 2, 3}, 2, 1}, {[]float64{1}, 1, 0}, {[]float64{math.NaN()}, 1, 1}} {
		if _, _, err := Landmarks(t.Context(), Euclidean, c.points, c.columns, c.count, 0); !errors.As(err, new(*fault.Input)) {
			t.Errorf("%v: got %v, want an input fault", c, err)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, _, err := Landmarks(ctx, Circle, []float64{1}, 1, 1, 0); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after cancellation", err)
	}
}

func TestEachLandmarkIsTheFarthestRow(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 0))
	for _, s := range append([]Space{Euclidean}, closed...) {
		points := make([][]float64, 600)
		for i := range points {
			if s == Euclidean { // a grid, which is full of ties
				points[i] = []float64{float64(rng.IntN(20)), float64(rng.IntN(20))}
			} else {
				points[i] = uniform(s, rng)
			}
		}
		indices, _, err := Landmarks(t.Context(), s, slices.Concat(points...), len(points[0]), 200, 3)
		if err != nil || len(indices) != 200 {
			t.Fatal(indices, err)
		}
		nearest := slices.Repeat([]float64{math.Inf(1)}, len(points))
		for k, landmark := range indices[:len(indices)-1] {
			for i, p := range points {
				nearest[i] = min(nearest[i], s.Distance(p, points[landmark]))
			}
			if want := floats.MaxIdx(nearest); indices[k+1] != want {
				t.Fatalf("%v: landmark %d is row %d, want %d", s, k+1, indices[k+1], want)
			}
		}
	}
}

func TestManyBallsWeighByDepthWithoutAllocating(t *testing.T) {
	const radius = 0.1
	rng, centres := rand.New(rand.NewPCG(3, 0)), make([][]float64, 10*longestList)
	for i := range centres {
		centres[i] = []float64{rng.Float64(), rng.Float64()}
	}
	balls, err := Balls(Euclidean, centres, radius)
	if err != nil {
		t.Fatal(err)
	}
	for _, p := range centres[:100] {
		want := make([]float64, len(centres))
		for i, centre := range centres {
			want[i] = max(0, radius-floats.Distance(p, centre, 2))
		}
		share(want)
		if got := dense(t, balls, p); !floats.EqualApprox(got, want, 1e-9) {
			t.Fatalf("at %v: got %v, want %v", p, got, want)
		}
	}
	sets, weights := balls.Locate(centres[0], nil, nil)
	if n := testing.AllocsPerRun(10, func() { balls.Locate(centres[0], sets[:0], weights[:0]) }); n > 0 {
		t.Errorf("Locate allocates %v times", n)
	}
}
