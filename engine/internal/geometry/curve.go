package geometry

import (
	"math"
	"math/rand/v2"

	"seifert/engine/cohomology"
)

// curve is a circle whose points are angles of some period.
type curve struct {
	unbent
	traits    Traits
	frequency float64
}

var (
	circle = newCurve("circle", tau, false)
	rp1    = newCurve("rp1", math.Pi, true)
)

func newCurve(name string, period float64, projective bool) *curve {
	return &curve{frequency: 1 / period, traits: Traits{
		Name: name, Takes: "one angle or a vector of 2 entries", Dim: 1, Width: 1, MinSets: 3,
		Volume: period, Period: period, Projective: projective, Homology: cohomology.Circle, Side: 64, Faces: 1,
	}}
}

func (c *curve) Traits() *Traits { return &c.traits }

func (c *curve) Normalize(dst, src []float64) error {
	angle := src[0]
	if len(src) == 2 {
		if src[0] == 0 && src[1] == 0 {
			return errZero
		}
		angle = math.Atan2(src[1], src[0])
	}
	dst[0] = reduce(angle, c.traits.Period)
	return nil
}

func (c *curve) Chord(p, q []float64) float64 { return math.Abs(wrap(p[0]-q[0], c.traits.Period)) }

func (c *curve) BallVolume(radius float64) float64 { return radius }

func (c *curve) Local(centre []float64, radius float64) func(dst, p []float64) {
	scale := 1 / radius
	return func(dst, p []float64) { dst[0] = scale * wrap(p[0]-centre[0], c.traits.Period) }
}

func (c *curve) Cell(side int, p []float64) int { return cellAlong(side, p[0]*c.frequency) }

func (c *curve) Middle(dst []float64, side, cell int) {
	dst[0] = middleAlong(side, cell) * c.traits.Period
}

func (c *curve) CellRadius(side int) float64 { return tau / math.Sqrt2 / float64(side) }

// Triangulate makes a regular polygon.
func (c *curve) Triangulate(centres [][]float64) (corners []int) {
	n := len(centres)
	for i, centre := range centres {
		centre[0] = c.traits.Period * float64(i) / float64(n)
		corners = append(corners, i, (i+1)%n)
	}
	return corners
}

func (c *curve) Isometry(rng *rand.Rand) func(p []float64) {
	shift := tau * rng.Float64()
	return func(p []float64) { p[0] += shift }
}

// reduce brings an angle into [0, period).
func reduce(angle, period float64) float64 {
	if math.Abs(angle) >= period {
		angle = math.Mod(angle, period)
	}
	if angle < 0 {
		angle += period
	}
	if angle == period { // A tiny negative angle rounds up to it.
		return 0
	}
	return angle
}

// wrap brings a difference of two canonical angles into [−period/2, period/2].
func wrap(d, period float64) float64 {
	switch {
	case d > period/2:
		return d - period
	case d < -period/2:
		return d + period
	}
	return d
}
