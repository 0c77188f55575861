package synth

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/spatial/r3"

	"seifert/engine/internal/lattice"
)

const (
	prismSide = 32
	// The prism is as high as its triangle's circumradius, and nearly touches the unit sphere.
	prismRadius = 0.88
	// The density is a Gaussian of the distance to the prism's surface, cut off at shellReach.
	shellSigma = 0.05
	shellReach = 6 * shellSigma
	shellSteps = 4096
)

// shell tabulates the density against the squared distance, for linear interpolation.
var shell = sync.OnceValue(func() *[shellSteps + 2]float64 {
	var table [shellSteps + 2]float64
	for i := range shellSteps {
		table[i] = math.Exp(-float64(i) / shellSteps * shellReach * shellReach / (2 * shellSigma * shellSigma))
	}
	return &table
})

// prism draws the density about a triangular prism whose axis is the base point.
func prism(p *point) {
	const spacing = 2.0 / (prismSide - 1)
	axis, u, v := p.overFrame()
	table := shell()
	for line := range lattice.Lines([3]int{prismSide, prismSide, prismSide}, true) {
		start := r3.Vec{X: spacing*float64(line.I) - 1, Y: spacing*float64(line.J) - 1, Z: spacing*float64(line.K) - 1}
		h, x, y := r3.Dot(start, axis), r3.Dot(start, u), r3.Dot(start, v)
		for range line.Len {
			var density float64
			if at := prismDistance2(h, x, y) * (shellSteps / (shellReach * shellReach)); at < shellSteps {
				i := int(at)
				density = table[i] + (at-float64(i))*(table[i+1]-table[i])
			}
			p.sample = append(p.sample, density)
			h, x, y = h+spacing*axis.Z, x+spacing*u.Z, y+spacing*v.Z
		}
	}
}

// prismDistance2 returns the squared distance to the prism's surface from the point at height h
// above (x, y). One side of the triangle faces along x.
func prismDistance2(h, x, y float64) float64 {
	const sin60 = 0.8660254037844386
	// Mirror the point into the sixth of the plane that faces the upper half of that side.
	y = math.Abs(y)
	if past := y/2 - sin60*x; past > 0 {
		x, y = x+2*sin60*past, math.Abs(y-past)
	}
	side, top := x-prismRadius/2, math.Abs(h)-prismRadius/2
	if side < 0 && top < 0 {
		return min(side*side, top*top)
	}
	positive := func(t float64) float64 { return (t + math.Abs(t)) / 2 }
	side, top, corner := positive(side), positive(top), positive(y-sin60*prismRadius)
	return side*side + top*top + corner*corner
}
