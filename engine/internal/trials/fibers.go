package trials

import (
	"fmt"
	"math"
)

// A fiber is a shape to put over every base point.
type fiber struct {
	name, about string
	draw        func(dst []float64, r row) []float64
}

// overProducts puts each fiber over the circle and over the sphere.
func overProducts(fibers []fiber, refuse bool) (trials []trial) {
	for _, f := range fibers {
		for _, p := range products {
			trials = append(trials, trial{
				name: f.name + "-over-" + p.base, about: f.about + ", over the " + p.base,
				source: p.source, embed: product(f.draw), refuse: refuse,
			})
		}
	}
	return trials
}

func nonBundles() []trial {
	fibers := []fiber{
		{"parallel-circles", "two unit circles, one above the other", func(dst []float64, r row) []float64 {
			return append(appendRing(dst, 1, r.angle), float64(r.IntN(2)))
		}},
		{"concentric-circles", "circles of radius 1 and 1/2 in one plane", func(dst []float64, r row) []float64 {
			return appendRing(dst, 1-float64(r.IntN(2))/2, r.angle)
		}},
		{"figure-eight", "two circles that touch", func(dst []float64, r row) []float64 {
			return append(dst, float64(2*r.IntN(2)-1)+math.Cos(r.angle), math.Sin(r.angle))
		}},
		{"theta-graph", "a circle with a diameter", func(dst []float64, r row) []float64 {
			if r.Float64() < 2/(2+tau) {
				return append(dst, 2*r.Float64()-1, 0)
			}
			return appendRing(dst, 1, r.angle)
		}},
		{"two-sphere", "a round 2-sphere", spheroid(1)},
		{"flat-sphere", "a 2-sphere half as high as it is wide", spheroid(0.5)},
		{"torus", "a torus of revolution with radii 1 and 1/2", func(dst []float64, r row) []float64 {
			sin, cos := math.Sincos(tau * r.Float64())
			return append(appendRing(dst, 1+cos/2, r.angle), sin/2)
		}},
		{"flat-torus", "a product of circles of radius 1 and 0.7", func(dst []float64, r row) []float64 {
			return appendRing(appendRing(dst, 1, r.angle), 0.7, tau*r.Float64())
		}},
		{"blob", "a Gaussian cloud, mostly in a plane", func(dst []float64, r row) []float64 {
			return append(dst, r.NormFloat64(), 0.8*r.NormFloat64(), 0.2*r.NormFloat64())
		}},
		{"pinched", "a circle that shrinks to a point at one place", func(dst []float64, r row) []float64 {
			return appendRing(dst, math.Sqrt((1-r.height())/2), r.angle)
		}},
		{"spiral", "an open spiral of one and a half turns", func(dst []float64, r row) []float64 {
			return appendRing(dst, 0.4+0.8*r.angle/tau, 1.5*r.angle)
		}},
		{"helix", "one turn of a helix, whose shadow is a circle", func(dst []float64, r row) []float64 {
			return append(appendRing(dst, 1, r.angle), 1.2*r.angle/tau)
		}},
		{"filled-ellipse", "a filled ellipse", func(dst []float64, r row) []float64 {
			radius := math.Sqrt(r.Float64())
			return append(dst, radius*math.Cos(r.angle), 0.6*radius*math.Sin(r.angle))
		}},
		{"filled-square", "a filled square", func(dst []float64, r row) []float64 {
			return append(dst, 2*r.Float64()-1, 2*r.Float64()-1)
		}},
	}
	for _, percent := range []int{50, 70, 85} {
		fibers = append(fibers, arc(percent, false), arc(percent, true))
	}
	for count := 3; count <= 6; count++ {
		fibers = append(fibers, clusters(count))
	}
	return overProducts(fibers, true)
}

func spheroid(height float64) func([]float64, row) []float64 {
	return func(dst []float64, r row) []float64 {
		z := 2*r.Float64() - 1
		return append(appendRing(dst, math.Sqrt(1-z*z), r.angle), height*z)
	}
}

// arc leaves a gap in the circle. A moving gap goes once around: with a turn of the base circle, or
// from pole to pole of the sphere.
func arc(percent int, moving bool) fiber {
	name, about := fmt.Sprint("arc", percent), fmt.Sprintf("%d%% of a circle", percent)
	if moving {
		name, about = "moving-"+name, about+" whose gap moves with the base"
	}
	return fiber{name, about, func(dst []float64, r row) []float64 {
		var start float64
		switch {
		case moving && len(r.base) == 1:
			start = r.base[0]
		case moving:
			start = math.Pi * r.height()
		}
		return appendRing(dst, 1, start+r.angle*float64(percent)/100)
	}}
}

func clusters(count int) fiber {
	return fiber{fmt.Sprint("clusters", count), fmt.Sprintf("%d clusters on a circle", count), func(dst []float64, r row) []float64 {
		sin, cos := math.Sincos(tau * float64(r.IntN(count)) / float64(count))
		return append(dst, cos+0.07*r.NormFloat64(), sin+0.07*r.NormFloat64())
	}}
}

// oddCircles are true circles that no plane shows well.
var oddCircles = []fiber{
	{"thin-ellipse", "an ellipse five times as long as it is wide", func(dst []float64, r row) []float64 {
		return append(dst, math.Cos(r.angle), math.Sin(r.angle)/5)
	}},
	{"trefoil", "a trefoil knot", func(dst []float64, r row) []float64 {
		sin, cos := math.Sincos(3 * r.angle)
		return append(appendRing(dst, 1+cos/2, 2*r.angle), sin/2)
	}},
	{"saddle", "a circle folded so far that its widest shadow is a figure eight", func(dst []float64, r row) []float64 {
		return append(dst, 1.2*math.Cos(r.angle), 0.6*math.Sin(r.angle), math.Sin(2*r.angle))
	}},
}
