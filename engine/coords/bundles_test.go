package coords_test

import (
	"math"
	"math/cmplx"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"seifert/engine/cocycle"
	"seifert/engine/cohomology"
	"seifert/engine/coords"
	"seifert/engine/cover"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// row is a point of a total space: its base point, and its angle in the fiber in turns.
type row struct {
	base  []float64
	turns float64
	coords.Membership
	angles []cocycle.Phase
}

type bundle struct {
	cover   *cover.Cover
	nerve   *cohomology.Complex
	cochain []cocycle.O2
	rows    []row
}

// charts gives the angle, in turns, of a row in the chart about a centre.
type charts func(centre []float64, r row) float64

func product(_ []float64, r row) float64 { return r.turns }

// klein turns the fiber over when the way from the centre to the row crosses the angle 0.
func klein(centre []float64, r row) float64 {
	if math.Abs(centre[0]-r.base[0]) > math.Pi {
		return -r.turns
	}
	return r.turns
}

// twistedTorus turns the fiber there instead, which leaves the bundle trivial.
func twistedTorus(holonomy float64) charts {
	return func(centre []float64, r row) float64 {
		return r.turns + holonomy*math.Round((centre[0]-r.base[0])/(2*math.Pi))
	}
}

// overlap returns ⟨a|b⟩ for the unit spinors over two points of the sphere.
func overlap(a, b []float64) complex128 {
	return complex((1+a[2])*(1+b[2]), 0) + complex(a[0], -a[1])*complex(b[0], b[1])
}

// hopf is the nth power of the Hopf bundle: a row is a spinor, and its angle is its phase against the centre's.
func hopf(n int) charts {
	return func(centre []float64, r row) float64 {
		return r.turns + float64(n)*cmplx.Phase(overlap(centre, r.base))/(2*math.Pi)
	}
}

// curved is trivial, but parallel transport by the form strength·z·(x dy − y dx) is far from flat.
func curved(strength float64) charts {
	return func(c []float64, r row) float64 {
		return r.turns + strength*(c[2]+r.base[2])/2*(c[0]*r.base[1]-c[1]*r.base[0])
	}
}

// tangents is the unit tangent bundle of RP², which has ω = w₁ and Euler number 1.
func tangents(centre []float64, r row) float64 {
	basis := func(p []float64) (u, v []float64) {
		s := math.Hypot(p[0], p[1])
		return []float64{-p[1] / s, p[0] / s, 0}, []float64{-p[2] * p[0] / s, -p[2] * p[1] / s, s}
	}
	u, v := basis(r.base)
	sin, cos := math.Sincos(2 * math.Pi * r.turns)
	floats.Scale(math.Copysign(1, floats.Dot(centre, r.base)), u)
	floats.Scale(math.Copysign(1, floats.Dot(centre, r.base)), v)
	tangent := floats.AddScaledTo(u, floats.ScaleTo(u, cos, u), sin, v)
	u, v = basis(centre)
	return math.Atan2(floats.Dot(tangent, v), floats.Dot(tangent, u)) / (2 * math.Pi)
}

func stars(space cover.Space, sets int) *cover.Cover { return must(cover.Stars(space, sets, 7)) }

// balls covers the sphere so that a row has up to about six sets.
func balls() *cover.Cover {
	var centres [][]float64
	for j, c := 0, stars(cover.Sphere, 30); j < c.Len(); j++ {
		centres = append(centres, c.Centre(j))
	}
	return must(cover.Balls(cover.Sphere, centres, 0.8))
}

// newBundle samples rows, gives each chart a random gauge and noise, and fits the witness.
func newBundle(c *cover.Cover, rows int, angle charts, noise float64) *bundle {
	random := rand.New(rand.NewPCG(5, 6))
	b := &bundle{cover: c}
	gauge, centres := make([]cocycle.O2, c.Len()), make([][]float64, c.Len())
	for j := range gauge {
		gauge[j], centres[j] = cocycle.O2{Turns: random.Float64(), Det: int8(1 - 2*random.IntN(2))}, c.Centre(j)
	}
	simplices := c.Simplices()
	for range rows {
		r := row{turns: random.Float64(), base: []float64{2 * math.Pi * random.Float64(), 2 * math.Pi * random.Float64()}[:c.Space().Dim()]}
		if c.Space() == cover.Sphere || c.Space() == cover.RP2 {
			r.base = []float64{random.NormFloat64(), random.NormFloat64(), random.NormFloat64()}
			floats.Scale(1/floats.Norm(r.base, 2), r.base)
		}
		r.Sets, r.Weights = c.Locate(r.base, nil, nil)
		var simplex []int
		for _, j := range r.Sets {
			r.angles = append(r.angles, cocycle.FromTurns(gauge[j].Apply(angle(centres[j], r))+noise*random.NormFloat64()))
			simplex = append(simplex, int(j))
		}
		b.rows, simplices = append(b.rows, r), append(simplices, simplex)
	}
	b.nerve = must(cohomology.NewComplex(c.Len(), simplices))
	b.witness()
	return b
}

func (b *bundle) witness() {
	overlaps := make([]cocycle.Overlap, len(b.nerve.Edges))
	for _, r := range b.rows {
		for k := range r.Sets {
			for j := range k {
				e, _ := b.nerve.Edge(int(r.Sets[j]), int(r.Sets[k]))
				overlaps[e].Add(r.angles[j], r.angles[k])
			}
		}
	}
	b.cochain = nil
	for _, o := range overlaps {
		b.cochain = append(b.cochain, o.LeastSquares().Map)
	}
}

func (b *bundle) points() (points []coords.Membership) {
	for _, r := range b.rows {
		points = append(points, r.Membership)
	}
	return points
}

func wrap(turns float64) float64 { return math.Remainder(turns, 1) }
