package geometry

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestTreeFindsWhatAFullScanFinds(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, space := range All[1:] {
		// Coordinates on a grid make ties and repeated points.
		for _, step := range []float64{1e-9, 0.5} {
			draw := func() []float64 {
				p := make([]float64, space.Traits().Width)
				if len(p) == 0 {
					p = make([]float64, 4)
				}
				for {
					for i := range p {
						p[i] = step * math.Round(3*rng.NormFloat64()/step)
					}
					if space.Normalize(p, p) == nil {
						return p
					}
				}
			}
			for _, count := range []int{1, 2, 3, 200} {
				points := make([][]float64, count)
				for i := range points {
					points[i] = draw()
				}
				tree := NewTree(space, points)
				for range 50 {
					p, nearest := draw(), math.Inf(1)
					limit := math.Nextafter(space.Chord(p, points[rng.IntN(count)]), math.Inf(1))
					var want []int32
					for i, q := range points {
						if nearest = min(nearest, space.Chord(p, q)); space.Chord(p, q) < limit {
							want = append(want, int32(i))
						}
					}
					got := tree.AppendWithin(nil, p, limit)
					if slices.Sort(got); !slices.Equal(got, want) {
						t.Fatalf("%s: within %g of %v are %v, want %v", space.Traits().Name, limit, p, got, want)
					}
					if exact, early := tree.Nearest(p, 0), tree.Nearest(p, limit); exact != nearest || early < nearest || early > limit {
						t.Fatalf("%s: the nearest to %v is at %g, or %g if %g is enough; want %g", space.Traits().Name, p, exact, early, limit, nearest)
					}
				}
			}
		}
	}
}
