package cohomology_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"seifert/engine/cohomology"
	"seifert/engine/cover"
)

// bundle is an O(2) cochain on a complex.
type bundle struct {
	nerve *cohomology.Complex
	omega []int8
	theta []float64
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func (b bundle) classify(t testing.TB) *cohomology.Classes {
	t.Helper()
	return must(cohomology.Classify(t.Context(), b.nerve, b.omega, b.theta))
}

// build fills in a cochain edge by edge.
func build(vertices int, simplices [][]int, on func(j, k int) (int8, float64)) bundle {
	b := bundle{nerve: must(cohomology.NewComplex(vertices, simplices))}
	for _, e := range b.nerve.Edges {
		omega, theta := on(e[0], e[1])
		b.omega, b.theta = append(b.omega, omega), append(b.theta, theta)
	}
	return b
}

// withCharge sets the angles so that ẽ is n on the first triangle and 0 elsewhere. On a closed surface
// one triangle generates H², whatever the twist.
func (b bundle) withCharge(n int) bundle {
	delta := mat.NewDense(len(b.nerve.Triangles), len(b.nerve.Edges), nil)
	for t := range b.nerve.Triangles {
		jk, jl, kl := b.nerve.Sides(t)
		delta.Set(t, jk, 1)
		delta.Set(t, jl, -1)
		delta.Set(t, kl, float64(b.omega[jk]))
	}
	charge := mat.NewVecDense(len(b.nerve.Triangles), nil)
	charge.SetVec(0, float64(n))
	var svd mat.SVD
	var theta mat.VecDense
	svd.Factorize(delta, mat.SVDThin)
	svd.SolveVecTo(&theta, charge, svd.Rank(1e-9))
	b.theta = theta.RawVector().Data
	return b
}

// grid is a torus or a Klein bottle, with ω = -1 across the chosen seams. The Klein bottle is flipped
// across seam a, which is therefore its w₁.
func grid(klein, seamA, seamB bool) bundle {
	const m = 4
	vertex := func(a, b int) int {
		if b %= m; a == m && klein {
			b = m - 1 - b
		}
		return a%m*m + b
	}
	var triangles [][]int
	flips := map[[2]int]bool{}
	for a := range m {
		for b := range m {
			for _, corners := range [][3][2]int{{{a, b}, {a + 1, b}, {a + 1, b + 1}}, {{a, b}, {a, b + 1}, {a + 1, b + 1}}} {
				var triangle []int
				for _, p := range corners {
					triangle = append(triangle, vertex(p[0], p[1]))
					for _, q := range corners {
						flips[[2]int{vertex(p[0], p[1]), vertex(q[0], q[1])}] = (seamA && p[0]/m != q[0]/m) != (seamB && p[1]/m != q[1]/m)
					}
				}
				triangles = append(triangles, triangle)
			}
		}
	}
	return build(m*m, triangles, func(j, k int) (int8, float64) { return sign(flips[[2]int{j, k}]), 0 })
}

func sign(negative bool) int8 {
	if negative {
		return -1
	}
	return 1
}

// area is the signed solid angle of a spherical triangle, in whole spheres.
func area(a, b, c []float64) float64 {
	volume := a[0]*(b[1]*c[2]-b[2]*c[1]) - a[1]*(b[0]*c[2]-b[2]*c[0]) + a[2]*(b[0]*c[1]-b[1]*c[0])
	return math.Atan2(volume, 1+floats.Dot(a, b)+floats.Dot(b, c)+floats.Dot(c, a)) / (2 * math.Pi)
}

var pole = []float64{0.36, 0.48, 0.8}

// monopole is the bundle of Euler number n on points of the sphere: its curvature is n times the area.
func monopole(c *cover.Cover, simplices [][]int, n int) bundle {
	return build(c.Len(), simplices, func(j, k int) (int8, float64) {
		return 1, float64(n) * area(pole, c.Centre(j), c.Centre(k))
	})
}

func sphere(sets, n int) bundle {
	c := must(cover.Stars(cover.Sphere, sets, 1))
	return monopole(c, c.Simplices(), n)
}

// balls is a monopole on the nerve of overlapping caps, as a dense sample of the sphere sees it.
func balls(sets int, overlap float64, n int) bundle {
	c := must(cover.Stars(cover.Sphere, sets, 1))
	var centres [][]float64
	for j := range sets {
		centres = append(centres, c.Centre(j))
	}
	caps := must(cover.Balls(cover.Sphere, centres, overlap*math.Sqrt(14.5/float64(sets))))
	random := rand.New(rand.NewPCG(1, 2))
	var simplices [][]int
	for range 200 * sets {
		p := []float64{random.NormFloat64(), random.NormFloat64(), random.NormFloat64()}
		floats.Scale(1/floats.Norm(p, 2), p)
		holders, _ := caps.Locate(p, nil, nil)
		var simplex []int
		for _, j := range holders {
			simplex = append(simplex, int(j))
		}
		simplices = append(simplices, simplex)
	}
	return monopole(c, simplices, n)
}

// projectivePlane has ω = w₁ if it is twisted, and no angles yet.
func projectivePlane(sets int, twisted bool) bundle {
	c := must(cover.Stars(cover.RP2, sets, 1))
	return build(sets, c.Simplices(), func(j, k int) (int8, float64) {
		return sign(twisted && floats.Dot(c.Centre(j), c.Centre(k)) < 0), 0
	})
}

func cycle(n int, twisted bool) bundle {
	var edges [][]int
	for j := range n {
		edges = append(edges, []int{j, (j + 1) % n})
	}
	return build(n, edges, func(j, k int) (int8, float64) { return sign(twisted && j == 1 && k == 2), 0.3 })
}

// lensSpace is L(p, q): the barycentric subdivision of the join of two 2p-gons, over the rotation by two
// steps of one and 2q of the other. The cochain is the flat one whose holonomy is holonomy(deck turns).
func lensSpace(p, q int, holonomy func(deck int) (int8, float64)) bundle {
	type face [4]int // two vertices of each polygon, -1 where absent
	n := 2 * p
	ids := map[face]int{}
	// orbit returns a face's vertex in the quotient, and the deck turns to its least translate.
	orbit := func(f face) (id, deck int) {
		var least face
		for g := range p {
			moved := f
			for i, v := range f {
				if v >= 0 {
					moved[i] = (v + 2*g*[]int{1, 1, q, q}[i]) % n
				}
			}
			slices.Sort(moved[:2])
			slices.Sort(moved[2:])
			if g == 0 || slices.Compare(moved[:], least[:]) < 0 {
				least, deck = moved, g
			}
		}
		if _, ok := ids[least]; !ok {
			ids[least] = len(ids)
		}
		return ids[least], deck
	}
	var flags [][]int
	decks := map[[2]int]int{}
	var descend func(f face, flag, turns []int)
	descend = func(f face, flag, turns []int) {
		id, deck := orbit(f)
		for i, above := range flag {
			decks[[2]int{above, id}], decks[[2]int{id, above}] = deck-turns[i], turns[i]-deck
		}
		if flag, turns = append(slices.Clone(flag), id), append(slices.Clone(turns), deck); len(flag) == 4 {
			flags = append(flags, flag)
			return
		}
		for i, v := range f {
			if smaller := f; v >= 0 {
				smaller[i] = -1
				descend(smaller, flag, turns)
			}
		}
	}
	for a := range 2 {
		for b := range n {
			descend(face{a, a + 1, b, (b + 1) % n}, nil, nil)
		}
	}
	return build(len(ids), flags, func(j, k int) (int8, float64) { return holonomy((decks[[2]int{j, k}] + p) % p) })
}

// simplices lists the edges, triangles and tetrahedra with their vertices renamed.
func simplices(c *cohomology.Complex, rename []int) (all [][]int) {
	add := func(s []int) {
		var renamed []int
		for _, v := range s {
			renamed = append(renamed, rename[v])
		}
		all = append(all, renamed)
	}
	for _, s := range c.Edges {
		add(s[:])
	}
	for _, s := range c.Triangles {
		add(s[:])
	}
	for _, s := range c.Tetrahedra {
		add(s[:])
	}
	return all
}

func randomWeights(random *rand.Rand, c *cohomology.Complex) []float64 {
	weights := make([]float64, len(c.Edges))
	for e := range weights {
		weights[e] = random.Float64()
	}
	return weights
}
