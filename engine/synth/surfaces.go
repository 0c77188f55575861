package synth

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/spatial/r3"
)

// baseScale is the size of the copy of the base that some samples carry so as to be an embedding.
const baseScale = 0.5

// lens draws S³/(Z/n): the n-th symmetric power of a unit vector of C² forgets an n-th root of 1.
func lens(n int) func(*point) {
	return func(p *point) {
		var z [2]complex128
		p.unitComplex(z[:])
		cross := z[0] * cmplx.Conj(z[1])
		p.base = append(p.base, real(cross), imag(cross), real(z[0]*cmplx.Conj(z[0]))-0.5)
		p.addPower(1, z[:], n, true)
	}
}

func rotationGroup(p *point) {
	u, v, w := p.overFrame()
	p.add(u.X, v.X, w.X, u.Y, v.Y, w.Y, u.Z, v.Z, w.Z)
}

func sphereProduct(p *point) {
	p.overFrame()
	p.add(p.base...)
	p.addRing(1, p.angle)
}

// shuffled keeps a sample of the Hopf bundle and draws its base point afresh.
func shuffled(p *point) {
	lens(1)(p)
	p.base = p.base[:0]
	p.overFrame()
}

// fiveSphere lies over the projector onto its complex line, whose nine real entries keep lengths.
func fiveSphere(p *point) {
	var z [3]complex128
	p.unitComplex(z[:])
	for i, x := range z {
		off := math.Sqrt2 * x * cmplx.Conj(z[(i+1)%3])
		p.base = append(p.base, real(x*cmplx.Conj(x)), real(off), imag(off))
		p.add(real(x), imag(x))
	}
}

// overRP2 is overFrame, with the base point's projector as the start of the sample.
func (p *point) overRP2() (first, second r3.Vec) {
	axis, first, second := p.overFrame()
	p.addPower(baseScale, []complex128{complex(axis.X, 0), complex(axis.Y, 0), complex(axis.Z, 0)}, 2, false)
	return first, second
}

func rp2Product(p *point) {
	p.overRP2()
	p.addRing(1, p.angle)
}

// rp2Torsion doubles the tautological line bundle L: w₁ = 2a = 0 and w₂ = a².
func rp2Torsion(p *point) {
	p.overRP2()
	p.addSum(p.base, p.base)
}

func rp2Flip(p *point) {
	p.overRP2()
	p.addSum(trivialLine, p.base)
}

// rp2Twisted draws SO(3)/Dₙ. With u and v across the axis, the real part of the n-th power of
// u + iv forgets an n-th of a turn about the axis and half a turn about u.
func rp2Twisted(n int) func(*point) {
	return func(p *point) {
		u, v := p.overRP2()
		z := []complex128{complex(u.X, v.X), complex(u.Y, v.Y), complex(u.Z, v.Z)}
		p.addPower(complex(math.Pow(2, float64(1-n)/2), 0), z, n, false)
	}
}

// overTorus draws a base point and starts the sample with it.
func (p *point) overTorus() (a, b float64) {
	a, b = p.overAngle(tau), p.overAngle(tau)
	p.addRing(baseScale, a)
	p.addRing(baseScale, b)
	return a, b
}

func threeTorus(p *point) {
	p.overTorus()
	p.addRing(1, p.angle)
}

func torusFlip(p *point) {
	a, _ := p.overTorus()
	p.addSum(trivialLine, mobiusLine(a))
}

// torusFlipTorsion has w₁ = (a + b) + b = a and w₂ = (a + b)b = ab.
func torusFlipTorsion(p *point) {
	a, b := p.overTorus()
	p.addSum(mobiusLine(a+b), mobiusLine(b))
}

// heisenberg draws the n-th power of the line bundle of degree 1. The Zak transform of a function
// is a section of that bundle: it is periodic in a, and gains exp(−ia) over a turn of b. Those of
// the first two Hermite functions have no zero in common.
func heisenberg(n int) func(*point) {
	return func(p *point) {
		a, b := p.overTorus()
		var z [2]complex128
		for m := -5.0; m < 5; m++ {
			x := b/tau + m
			term := cmplx.Rect(math.Exp(-math.Pi*x*x), m*a)
			z[0] += term
			z[1] += complex(2*math.Sqrt(math.Pi)*x, 0) * term
		}
		cmplxs.ScaleReal(1/cmplxs.Norm(z[:], 2), z[:])
		p.addPower(p.phase(), z[:], n, true)
	}
}

// overKlein draws a base point and starts the sample with it.
func (p *point) overKlein() (a, b float64) {
	a, b = p.overAngle(tau), p.overAngle(tau)
	p.addRing(baseScale, a)
	p.add(baseScale * math.Cos(b))
	p.addScaled(baseScale*math.Sin(b), mobiusLine(a)...)
	return a, b
}

func kleinProduct(p *point) {
	p.overKlein()
	p.addRing(1, p.angle)
}

// kleinTorsion doubles the line bundle that flips over a turn of b, whose class has a nonzero square.
func kleinTorsion(p *point) {
	a, b := p.overKlein()
	u, v := mobiusLine(a), mobiusLine(b)
	line := []float64{v[0], v[1] * u[0], v[1] * u[1]}
	p.addSum(line, line)
}

// kleinTwisted flips with the base's own orientation. Inside the disk inscribed in the square of
// angles it is the Hopf bundle, with the disk's rim as one pole of the sphere.
func kleinTwisted(p *point) {
	a, b := p.overKlein()
	radius, bearing := cmplx.Polar(complex(a-math.Pi, b-math.Pi))
	outer, inner := math.Sincos(min(radius, math.Pi) / 2)
	p.add(outer * math.Cos(p.angle))
	p.addScaled(outer*math.Sin(p.angle), mobiusLine(a)...)
	p.addRing(inner, p.angle+bearing)
}
