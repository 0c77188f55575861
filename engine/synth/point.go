package synth

import (
	"math"
	"math/cmplx"
	"math/rand/v2"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"
)

const tau = 2 * math.Pi

// A point is one row being drawn. It arrives with a uniform fiber angle, and a family appends the
// rest.
type point struct {
	*rand.Rand
	sample, base []float64
	angle        float64
}

func (p *point) add(values ...float64) { p.sample = append(p.sample, values...) }

// addScaled appends a multiple of a vector.
func (p *point) addScaled(scale float64, values ...float64) {
	for _, x := range values {
		p.sample = append(p.sample, scale*x)
	}
}

// addRing appends the point at an angle on a circle about the origin.
func (p *point) addRing(radius, angle float64) {
	sin, cos := math.Sincos(angle)
	p.add(radius*cos, radius*sin)
}

// addSum appends the point at the fiber angle on the unit circle of a sum of two line bundles, each
// given by a unit vector that spans it here.
func (p *point) addSum(first, second []float64) {
	sin, cos := math.Sincos(p.angle)
	p.addScaled(cos, first...)
	p.addScaled(sin, second...)
}

// addPower appends the symmetric power of z times a factor, in coordinates that keep lengths:
// each monomial of the given degree, times the root of its multinomial coefficient.
func (p *point) addPower(factor complex128, z []complex128, degree int, imaginary bool) {
	for k := range degree + 1 {
		if len(z) > 1 {
			p.addPower(factor, z[1:], degree-k, imaginary)
		}
		if k < degree {
			factor *= z[0] * complex(math.Sqrt(float64(degree-k)/float64(k+1)), 0)
		}
	}
	switch {
	case len(z) > 1:
	case imaginary:
		p.add(real(factor), imag(factor))
	default:
		p.add(real(factor))
	}
}

// blur adds Gaussian noise to every value so far.
func (p *point) blur(sigma float64) {
	for i := range p.sample {
		p.sample[i] += sigma * p.NormFloat64()
	}
}

// overAngle appends a uniform angle to the base point.
func (p *point) overAngle(period float64) float64 {
	angle := period * p.Float64()
	p.base = append(p.base, angle)
	return angle
}

// overFrame draws a uniform orthonormal frame, whose first vector is the base point.
func (p *point) overFrame() (axis, first, second r3.Vec) {
	gaussian := func() r3.Vec { return r3.Vec{X: p.NormFloat64(), Y: p.NormFloat64(), Z: p.NormFloat64()} }
	axis = r3.Unit(gaussian())
	first = r3.Unit(r3.Cross(axis, gaussian()))
	p.base = append(p.base, axis.X, axis.Y, axis.Z)
	return axis, first, r3.Cross(axis, first)
}

// unitComplex fills z with a uniform unit vector.
func (p *point) unitComplex(z []complex128) {
	for i := range z {
		z[i] = complex(p.NormFloat64(), p.NormFloat64())
	}
	cmplxs.ScaleReal(1/cmplxs.Norm(z, 2), z)
}

// phase is the fiber angle as a unit complex number.
func (p *point) phase() complex128 { return cmplx.Rect(1, p.angle) }

// trivialLine spans the trivial line bundle.
var trivialLine = []float64{1}

// mobiusLine spans the line bundle that flips when the angle makes one turn.
func mobiusLine(angle float64) []float64 {
	sin, cos := math.Sincos(angle / 2)
	return []float64{cos, sin}
}

// standardize gives a patch mean 0 and length 1.
func standardize(patch []float64) {
	floats.AddConst(-floats.Sum(patch)/float64(len(patch)), patch)
	floats.Scale(1/floats.Norm(patch, 2), patch)
}
