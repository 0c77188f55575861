package cover

import (
	"errors"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"seifert/engine/internal/fault"
)

func TestSpecRebuildsTheSameCover(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c, rng := anyStars(t)
		if rapid.Bool().Draw(t, "balls") {
			c, _ = Balls(c.Space(), c.Spec().Centres, 0.8)
		}
		spec := c.Spec()
		rebuilt, err := New(spec)
		if err != nil {
			t.Fatal(err)
		}
		for _, centre := range spec.Centres {
			clear(centre) // Neither cover may share it.
		}
		for range 50 {
			if p := uniform(c.Space(), rng); !slices.Equal(dense(t, c, p), dense(t, rebuilt, p)) {
				t.Fatalf("they differ at %v", p)
			}
		}
	})
}

func TestNewRefusesDamage(t *testing.T) {
	for name, damage := range map[string]func(*Spec){
		"unknown space":     func(s *Spec) { s.Space = 42 },
		"Euclidean":         func(s *Spec) { s.Space = Euclidean },
		"sibling space":     func(s *Spec) { s.Space = closed[(int(s.Space)-1)^1] },
		"no centres":        func(s *Spec) { s.Centres = nil },
		"no simplices":      func(s *Spec) { s.Simplices = nil },
		"radius too":        func(s *Spec) { s.Radius = 1 },
		"short centre":      func(s *Spec) { s.Centres[3] = nil },
		"NaN":               func(s *Spec) { s.Centres[3][0] = math.NaN() },
		"not canonical":     func(s *Spec) { s.Centres[3][0] += 7 },
		"coincident":        func(s *Spec) { s.Centres[s.Simplices[0][0]] = s.Centres[s.Simplices[0][1]] },
		"swapped centres":   func(s *Spec) { s.Centres[3], s.Centres[12] = s.Centres[12], s.Centres[3] },
		"spare centre":      func(s *Spec) { s.Centres = append(s.Centres, s.Centres[0]) },
		"missing simplex":   func(s *Spec) { s.Simplices = s.Simplices[1:] },
		"doubled simplices": func(s *Spec) { s.Simplices = slices.Repeat(s.Simplices, 2) },
		"short simplex":     func(s *Spec) { s.Simplices[0] = s.Simplices[0][:1] },
		"negative vertex":   func(s *Spec) { s.Simplices[0][0] = -1 },
		"vertex too large":  func(s *Spec) { s.Simplices[0][len(s.Simplices[0])-1] = 20 },
	} {
		for _, space := range closed {
			spec := stars(t, space, 20, 1).Spec()
			damage(&spec)
			if _, err := New(spec); !errors.As(err, new(*fault.Input)) {
				t.Errorf("%s on %v: got %v, want an input fault", name, space, err)
			}
		}
	}
}

func TestNewRefusesTwoSheets(t *testing.T) {
	spec, other := stars(t, Sphere, 20, 1).Spec(), stars(t, Sphere, 20, 2).Spec()
	spec.Centres = append(spec.Centres, other.Centres...)
	for _, v := range other.Simplices {
		spec.Simplices = append(spec.Simplices, []int{v[0] + 20, v[1] + 20, v[2] + 20})
	}
	if _, err := New(spec); err == nil {
		t.Error("two spheres were taken for one")
	}
}

// A moved centre may still leave a triangulation. If New takes it, it must cover every point.
func TestWhatNewAcceptsCovers(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c, rng := anyStars(t)
		spec := c.Spec()
		reach := rapid.Float64Range(0, 2).Draw(t, "reach") / math.Sqrt(float64(c.Len()))
		for range 3 {
			centre := spec.Centres[rng.IntN(c.Len())]
			centre[rng.IntN(len(centre))] += reach * rng.NormFloat64()
			copy(centre, canonical(spec.Space, centre...))
		}
		c, err := New(spec)
		for i := 0; err == nil && i < 200; i++ {
			p := uniform(spec.Space, rng)
			sets, weights := c.Locate(p, nil, nil)
			if len(sets) != spec.Space.Dim()+1 {
				t.Fatalf("%v is in %v", p, sets)
			}
			simplex := make([]int, len(sets))
			for k, set := range sets {
				simplex[k] = int(set)
			}
			if q := mix(c, simplex, weights); spec.Space.Distance(p, q) > 1e-9 {
				t.Fatalf("the weights at %v describe %v", p, q)
			}
		}
	})
}
