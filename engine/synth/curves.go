package synth

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// wavyTorus is a torus of revolution whose tube swells and narrows five times, by so much that
// its persistence diagram no longer shows a torus.
func wavyTorus(p *point) {
	t := p.overAngle(tau)
	tube := 1 + 0.3*math.Sin(5*t) + 0.08*p.NormFloat64()
	sin, cos := math.Sincos(p.angle)
	p.addRing(5+tube*cos, t)
	p.add(tube * sin)
}

func kleinBottle(p *point) {
	t := p.overAngle(tau)
	p.addRing(1, t)
	p.addSum(trivialLine, mobiusLine(t))
}

// foldedKlein is the paper's {(γ(t), R(t)γ(s))}, where γ is a folded circle in R⁴ and R(t) turns the
// plane of e₁ − e₂ and e₄ by t/2. Two reflections then mix the coordinates.
func foldedKlein(p *point) {
	t := p.overAngle(tau)
	x, y := math.Sincos(t)
	p.add(x, y, 2*x*y, 0)
	x, y = math.Sincos(p.angle)
	sin, cos := math.Sincos(t / 2)
	mean, half := (x+y)/2, (x-y)/2
	p.add(mean+cos*half, mean-cos*half, 2*x*y, -math.Sqrt2*sin*half)
	for _, normal := range [][]float64{{1, 1, 1, 1, 1, 1, 1, 1}, {3, -1, 4, -1, -5, 2, -2, 3}} {
		floats.AddScaled(p.sample, -2*floats.Dot(p.sample, normal)/floats.Dot(normal, normal), normal)
	}
	p.blur(0.05)
}

// ridge returns a 3x3 patch whose value is a power of the distance along a direction, which turns
// from the columns towards the rows.
func ridge(direction float64, power int) []float64 {
	sin, cos := math.Sincos(direction)
	patch := make([]float64, 9)
	for i := range patch {
		patch[i] = math.Pow(cos*float64(i%3-1)+sin*float64(i/3-1), float64(power))
	}
	standardize(patch)
	return patch
}

// flowTorus is a ramp of speeds along one axis. Half a turn of the axis negates the flow, and so
// does half a turn of the ramp: measured from the axis, the ramp's direction is a global angle.
func flowTorus(p *point) {
	axis := p.overAngle(math.Pi)
	speeds := ridge(axis+p.angle, 1)
	p.addScaled(math.Cos(axis), speeds...)
	p.addScaled(math.Sin(axis), speeds...)
	p.blur(0.03)
}

// gradientKlein mixes a linear and a quadratic ridge. Half a turn of the axis negates only the first.
func gradientKlein(p *point) {
	axis := p.overAngle(math.Pi)
	sin, cos := math.Sincos(p.angle)
	p.addScaled(cos, ridge(axis, 2)...)
	floats.AddScaled(p.sample, sin, ridge(axis, 1))
	p.blur(0.02)
}

func disks(p *point) {
	p.addRing(1, p.overAngle(tau))
	p.addRing(math.Sqrt(p.Float64()), p.angle)
}

func mobiusBand(p *point) {
	t := p.overAngle(tau)
	p.addRing(1, t)
	p.addScaled(2*p.Float64()-1, mobiusLine(t)...)
	p.blur(0.02)
}
