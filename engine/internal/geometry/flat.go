package geometry

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/spatial/r3"

	"seifert/engine/cohomology"
)

// flat is a square of two angles with its sides glued: the torus or, if going once around the first
// angle flips the second, the Klein bottle. Its homogeneous coordinates are (a, b, 1), where (a, b) is
// the offset from a triangle's first corner.
type flat struct {
	unbent
	traits Traits
	flips  bool
}

var (
	torus = newFlat("torus", 7, cohomology.Torus)
	klein = newFlat("klein", 9, cohomology.KleinBottle)
)

func newFlat(name string, minSets int, homology cohomology.Space) *flat {
	return &flat{flips: homology == cohomology.KleinBottle, traits: Traits{
		Name: name, Takes: "two angles", Dim: 2, Width: 2, MinSets: minSets,
		Volume: tau * tau, Period: tau, Homology: homology, Side: 16, Faces: 1,
	}}
}

func (f *flat) Traits() *Traits { return &f.traits }

func (f *flat) Normalize(dst, src []float64) error {
	a, b := reduce(src[0], tau), src[1]
	if f.flips {
		if a = reduce(src[0], 2*tau); a >= tau {
			a, b = a-tau, -b
		}
	}
	dst[0], dst[1] = a, reduce(b, tau)
	return nil
}

func (f *flat) Chord(p, q []float64) float64 {
	b := wrap(p[1]-q[1], tau)
	if !f.flips {
		a := wrap(p[0]-q[0], tau)
		return math.Sqrt(a*a + b*b)
	}
	a := math.Abs(p[0] - q[0])
	across, flipped := tau-a, wrap(p[1]+q[1]-tau, tau)
	return math.Sqrt(min(a*a+b*b, across*across+flipped*flipped))
}

func (f *flat) BallVolume(radius float64) float64 { return radius * radius }

// offset returns the step from centre to p in the plane that covers the surface, taking the lift of p
// that is within π of centre in each angle.
func (f *flat) offset(centre, p []float64) (a, b float64) {
	a, b = p[0]-centre[0], p[1]
	if math.Abs(a) > math.Pi {
		a -= math.Copysign(tau, a)
		if f.flips {
			b = tau - b
		}
	}
	return a, wrap(b-centre[1], tau)
}

func (f *flat) Local(centre []float64, radius float64) func(dst, p []float64) {
	scale := 1 / radius
	return func(dst, p []float64) {
		a, b := f.offset(centre, p)
		dst[0], dst[1] = scale*a, scale*b
	}
}

func (f *flat) Cell(side int, p []float64) int {
	return cellAlong(side, p[0]*(1/tau))*side + cellAlong(side, p[1]*(1/tau))
}

func (f *flat) Middle(dst []float64, side, cell int) {
	dst[0], dst[1] = middleAlong(side, cell/side)*tau, middleAlong(side, cell)*tau
}

func (f *flat) CellRadius(side int) float64 { return tau / math.Sqrt2 / float64(side) }

func (f *flat) Triangulate(centres [][]float64) []int {
	if f.flips {
		return kleinRings(centres)
	}
	return torusLattice(centres)
}

func (f *flat) Isometry(rng *rand.Rand) func(p []float64) {
	a, b, sign := tau*rng.Float64(), tau*rng.Float64(), float64(1-2*rng.IntN(2))
	if f.flips { // Only half turns of the second angle commute with its flip.
		b = math.Pi * float64(rng.IntN(2))
	}
	return func(p []float64) { p[0], p[1] = p[0]+a, sign*p[1]+b }
}

func (f *flat) Homogeneous(origin, p []float64) r3.Vec {
	a, b := f.offset(origin, p)
	return r3.Vec{X: a, Y: b, Z: 1}
}

func (f *flat) Lift(p, q, r []float64) ([3]r3.Vec, bool) {
	v, w := f.Homogeneous(p, q), f.Homogeneous(p, r)
	span := max(max(0, v.X, w.X)-min(0, v.X, w.X), max(0, v.Y, w.Y)-min(0, v.Y, w.Y))
	return [3]r3.Vec{{Z: 1}, v, w}, span < math.Pi
}

func (f *flat) Area(c [3]r3.Vec) float64 { return math.Abs(Determinant(c)) / 2 }
