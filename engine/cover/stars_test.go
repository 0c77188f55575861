package cover

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"
	"pgregory.net/rapid"

	"seifert/engine/internal/fault"
)

type fataler interface{ Fatalf(string, ...any) }

func stars(t fataler, s Space, sets int, turn uint64) *Cover {
	c, err := Stars(s, sets, turn)
	if err != nil {
		t.Fatalf("%v with %d sets: %v", s, sets, err)
	}
	return c
}

func anyStars(t *rapid.T) (*Cover, *rand.Rand) {
	s, turn := rapid.SampledFrom(closed).Draw(t, "space"), rapid.Uint64().Draw(t, "turn")
	return stars(t, s, rapid.IntRange(s.MinSets(), 200).Draw(t, "sets"), turn), rand.New(rand.NewPCG(turn, 1))
}

// isCycle reports whether the edges form one simple closed path.
func isCycle(edges [][]int) bool {
	if len(edges) < 3 {
		return false
	}
	seen, at := []int{edges[0][0]}, edges[0][1]
	for rest := slices.Clone(edges[1:]); len(rest) > 0; {
		i := slices.IndexFunc(rest, func(e []int) bool { return slices.Contains(e, at) })
		if i < 0 || slices.Contains(seen, at) {
			return false
		}
		seen, at = append(seen, at), rest[i][0]+rest[i][1]-at
		rest = slices.Delete(rest, i, i+1)
	}
	return at == seen[0]
}

func TestEveryCountTriangulatesItsSurfaceEvenly(t *testing.T) {
	for s, euler := range map[Space]int{Sphere: 2, RP2: 1, Torus: 0, Klein: 0} {
		t.Run(s.String(), func(t *testing.T) {
			t.Parallel()
			for n := s.MinSets(); n <= 300; n++ {
				checkSurface(t, stars(t, s, n, uint64(n%2*n)), n, euler)
			}
			checkSurface(t, stars(t, s, 5003, 1), 5003, euler)
		})
	}
}

func checkSurface(t *testing.T, c *Cover, n, euler int) {
	triangles, links := c.Simplices(), make([][][]int, n)
	// Where every link is a cycle, each edge is in two triangles.
	if faces := len(triangles); c.Len() != n || n-3*faces/2+faces != euler {
		t.Fatalf("%d sets: %d vertices and %d triangles", n, c.Len(), faces)
	}
	for _, v := range triangles {
		corner, _ := c.spec.lift(v[0], v[1], v[2])
		if area := c.mesh.surface.Area(corner) * float64(len(triangles)) / c.Space().traits().Volume; area < 2.0/3 || area > 4.0/3 {
			t.Errorf("%d sets: %v has %.2f of the mean area", n, v, area)
		}
		for k := range 3 {
			links[v[k]] = append(links[v[k]], []int{v[(k+1)%3], v[(k+2)%3]})
			if cos := r3.Cos(r3.Sub(corner[(k+1)%3], corner[k]), r3.Sub(corner[(k+2)%3], corner[k])); cos > math.Cos(math.Pi/6) {
				t.Errorf("%d sets: %v has an angle under 30°", n, v)
			}
		}
	}
	for v, link := range links {
		if !isCycle(link) {
			t.Fatalf("%d sets: the link of %d is %v", n, v, link)
		}
	}
}

func TestEveryCountTriangulatesItsCurve(t *testing.T) {
	for _, s := range closed[:2] {
		for n := 3; n < 100; n++ {
			if edges := stars(t, s, n, uint64(n%2*n)).Simplices(); len(edges) != n || !isCycle(edges) {
				t.Fatalf("%v with %d sets: %v", s, n, edges)
			}
		}
	}
}

func TestStarsRefusesBadCounts(t *testing.T) {
	for _, s := range append([]Space{0, Euclidean}, closed...) {
		if _, err := Stars(s, s.MinSets()-1, 0); !errors.As(err, new(*fault.Input)) {
			t.Errorf("%v: got %v, want an input fault", s, err)
		}
	}
	if _, err := Stars(Sphere, MaxSets+1, 0); !errors.As(err, new(*fault.Limit)) {
		t.Errorf("got %v, want a limit", err)
	}
}

// dense returns the weight of every set at p, having checked what Locate promises of any cover.
func dense(t fataler, c *Cover, p []float64) []float64 {
	sets, weights := c.Locate(p, []int32{-1}, []float64{7})
	all := make([]float64, c.Len())
	for k := 1; k < len(sets); k++ {
		if sets[k] <= sets[k-1] || !(weights[k] > 0) {
			t.Fatalf("at %v: sets %v with weights %v", p, sets, weights)
		}
		all[sets[k]] = weights[k]
	}
	if len(weights) != len(sets) || weights[0] != 7 || len(sets) > 1 && math.Abs(floats.Sum(all)-1) > 1e-14 {
		t.Fatalf("at %v: sets %v with weights %v", p, sets, weights)
	}
	return all
}

// mix returns the point with the given barycentric coordinates.
func mix(c *Cover, simplex []int, weights []float64) []float64 {
	s, first := c.Space(), c.Centre(simplex[0])
	if s.Dim() == 1 {
		return canonical(s, first[0]+weights[1]*math.Remainder(c.Centre(simplex[1])[0]-first[0], s.traits().Volume))
	}
	corner, _ := c.spec.lift(simplex[0], simplex[1], simplex[2])
	var p r3.Vec
	for k, w := range weights {
		p = r3.Add(p, r3.Scale(w, corner[k]))
	}
	if isRound(s) {
		return canonical(s, p.X, p.Y, p.Z)
	}
	return canonical(s, first[0]+p.X, first[1]+p.Y)
}

func TestLocateRecoversBarycentricCoordinatesOnEveryFace(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c, rng := anyStars(t)
		for _, simplex := range c.Simplices() {
			face, weights := 1+rng.IntN(1<<len(simplex)-1), make([]float64, len(simplex))
			for k := range weights {
				weights[k] = float64(face>>k&1) * (0.01 + rng.Float64())
			}
			share(weights)
			got := dense(t, c, mix(c, simplex, weights))
			for k, v := range simplex {
				if math.Abs(got[v]-weights[k]) > 1e-9 || weights[k] == 0 && got[v] != 0 {
					t.Fatalf("in %v at %v: set %d has weight %g", simplex, weights, v, got[v])
				}
			}
		}
	})
}

func TestLocatedSetsAreASimplex(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c, rng := anyStars(t)
		for range 100 {
			p := uniform(c.Space(), rng)
			weights := dense(t, c, p)
			holds := func(simplex []int) bool {
				var sum float64
				for _, v := range simplex {
					sum += weights[v]
				}
				return sum > 1-1e-14
			}
			if !slices.ContainsFunc(c.spec.Simplices, holds) {
				t.Fatalf("%v is in no simplex", p)
			}
		}
	})
}

// seam returns two nearby points that the canonical form puts far apart.
func seam(s Space, rng *rand.Rand) (p, q []float64) {
	p = uniform(s, rng)
	q = slices.Clone(p)
	if s == RP2 {
		floats.Scale(-1, q)
	} else {
		k := rng.IntN(len(p))
		p[k], q[k] = 1e-12, -1e-12 // small enough for a short vector, which normalizing stretches
	}
	return canonical(s, p...), canonical(s, q...)
}

func TestWeightsAndLocalCoordinatesAreContinuousAcrossSeams(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c, rng := anyStars(t)
		balls, err := Balls(c.Space(), c.Spec().Centres, 1.5)
		if err != nil {
			t.Fatal(err)
		}
		for _, c := range []*Cover{c, balls} {
			for range 20 {
				p, q := seam(c.Space(), rng)
				weights := dense(t, c, p)
				if !floats.EqualApprox(weights, dense(t, c, q), 1e-6) {
					t.Fatalf("the weights jump between %v and %v", p, q)
				}
				u, v := make([]float64, c.LocalDim()), make([]float64, c.LocalDim())
				for set, weight := range weights {
					c.Local(u, set, p)
					c.Local(v, set, q)
					// The widest star, that of the tetrahedron, reaches 1.37 between its spokes.
					if weight > 1e-6 && (!floats.EqualApprox(u, v, 1e-6) || floats.Norm(u, 2) > 1.4) {
						t.Fatalf("set %d has coordinates %v at %v and %v at %v", set, u, p, v, q)
					}
				}
			}
		}
	})
}

func TestLocalIsNearlyAnIsometry(t *testing.T) {
	for _, s := range closed {
		c := stars(t, s, 400, 3)
		u, v := make([]float64, c.LocalDim()), make([]float64, c.LocalDim())
		for _, simplex := range c.Simplices() {
			set, p, q := simplex[0], c.Centre(simplex[1]), c.Centre(simplex[2%len(simplex)])
			c.Local(u, set, p)
			c.Local(v, set, q)
			stretch := floats.Distance(u, v, 2) / s.Distance(p, q)
			if radial := floats.Norm(u, 2) / s.Distance(c.Centre(set), p); math.Abs(stretch/radial-1) > 0.02 || floats.Norm(u, 2) < 0.5 {
				t.Fatalf("%v, %v: lengths grow by %g and by %g", s, simplex, stretch, radial)
			}
		}
	}
}

func TestScanAgreesWithWalk(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 0))
	for _, s := range surfaces {
		walking, scanning := stars(t, s, 30, 1), stars(t, s, 30, 1)
		scanning.mesh.maxSteps = 0
		for range 200 {
			if p := uniform(s, rng); !slices.Equal(dense(t, walking, p), dense(t, scanning, p)) {
				t.Fatalf("%v: they differ at %v", s, p)
			}
		}
	}
}

func TestLocateDoesNotAllocateAndLeavesNaNUncovered(t *testing.T) {
	for _, s := range closed {
		c, p := stars(t, s, 20, 0), uniform(s, rand.New(rand.NewPCG(1, 0)))
		if n := testing.AllocsPerRun(10, func() { c.Locate(p, make([]int32, 0, 3), make([]float64, 0, 3)) }); n != 0 {
			t.Errorf("%v: %g allocations", s, n)
		}
		p[0] = math.NaN()
		if sets, _ := c.Locate(p, nil, nil); len(sets) > 0 {
			t.Errorf("%v: NaN is in %v", s, sets)
		}
	}
}

func BenchmarkStars(b *testing.B) {
	for _, s := range surfaces {
		for _, sets := range []int{60, 5000} {
			b.Run(fmt.Sprint(s, "/", sets), func(b *testing.B) {
				for b.Loop() {
					stars(b, s, sets, 1)
				}
			})
		}
	}
}

func BenchmarkLocate(b *testing.B) {
	for _, n := range []int{60, 5000} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			benchmarkPoints(b, func(s Space) func([]float64) {
				c, sets, weights := stars(b, s, n, 1), make([]int32, 0, 3), make([]float64, 0, 3)
				return func(p []float64) { c.Locate(p, sets, weights) }
			})
		})
	}
}

func BenchmarkLocal(b *testing.B) {
	benchmarkPoints(b, func(s Space) func([]float64) {
		c, dst := stars(b, s, 60, 1), make([]float64, 2)
		return func(p []float64) { c.Local(dst, 0, p) }
	})
}
