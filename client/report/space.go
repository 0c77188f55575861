package report

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"
	"gonum.org/v1/gonum/stat"

	"seifert/client/report/internal/svg"
	pb "seifert/gen/go/seifert/v1"
)

// A map of the base is one or two square windows of this side, with a margin inside.
const (
	windowSide = 460.0
	mapRadius  = 205.0
)

var windowCentre = svg.Pt(windowSide/2, windowSide/2)

// space is how a base is drawn and walked.
type space struct {
	// legend tells how to read the map.
	legend  string
	windows []window
	// place takes a base point of so many columns to the form that the other functions take.
	columns int
	place   func(point []float64) r3.Vec
	// period is the length in degrees of a base that is a closed curve, and otherwise 0.
	period float64
	// loops generate the base's fundamental group, or girdle it. They and distance are nil if its shape
	// is unknown.
	loops    []loop
	distance func(a, b r3.Vec) float64
}

// loop is a closed path, as t goes from 0 to 1.
type loop func(t float64) r3.Vec

// window shows the base, or a part of it.
type window struct {
	outline svg.Path
	// trace returns each visible copy of a point, or of the shortest path through several.
	trace func(corners ...r3.Vec) [][]svg.Point
	// decorate adds the border and its labels.
	decorate func(*svg.Picture)
}

func spaceOf(base pb.BaseSpace, centres [][]float64) *space {
	switch base {
	case pb.BaseSpace_BASE_SPACE_CIRCLE:
		return ring(360, "The base is a circle, drawn as a ring.")
	case pb.BaseSpace_BASE_SPACE_RP1:
		return ring(180, "The base is the circle of undirected lines, which closes up after 180°.")
	case pb.BaseSpace_BASE_SPACE_SPHERE:
		return sphere()
	case pb.BaseSpace_BASE_SPACE_RP2:
		return projectivePlane()
	case pb.BaseSpace_BASE_SPACE_TORUS:
		return square(false, "The base is a torus: a square whose opposite sides are glued, arrow to arrow.")
	case pb.BaseSpace_BASE_SPACE_KLEIN:
		return square(true, "The base is a Klein bottle: a square whose opposite sides are glued, arrow to arrow, so one pair with a flip.")
	}
	return shadow(centres, "The base is seen along its two widest directions, so parts that lie apart may overlap here.")
}

// diagram lays out a cover that has no base, from coordinates made up for its sets.
func diagram(coordinates [][]float64) *space {
	return shadow(coordinates, "The cover was given without a base, so sets are placed near those that they overlap.")
}

// direct traces by straight lines.
func direct(at func(r3.Vec) svg.Point) func(...r3.Vec) [][]svg.Point {
	return func(corners ...r3.Vec) [][]svg.Point {
		points := make([]svg.Point, len(corners))
		for i, corner := range corners {
			points[i] = at(corner)
		}
		return [][]svg.Point{points}
	}
}

func wholeWindow() (outline svg.Path) {
	outline.Rect(svg.Pt(0, 0), svg.Pt(windowSide, windowSide))
	return outline
}

// ring has places with turns in X. Y moves a point off the ring, from -1 to 1, to spread out a crowd.
func ring(period float64, legend string) *space {
	const radius, halfWidth = mapRadius - 40, 30
	return &space{
		legend: legend, columns: 1, period: period,
		place:    func(p []float64) r3.Vec { return r3.Vec{X: p[0] / tau * 360 / period} },
		distance: func(a, b r3.Vec) float64 { return math.Abs(signed(a.X - b.X)) },
		loops:    []loop{func(t float64) r3.Vec { return r3.Vec{X: t} }},
		windows: []window{{
			outline: wholeWindow(),
			trace:   direct(func(v r3.Vec) svg.Point { return windowCentre.Polar(radius+halfWidth*v.Y, v.X) }),
			decorate: func(p *svg.Picture) {
				for _, t := range []float64{0, 0.25, 0.5, 0.75} {
					p.Text("tick", windowCentre.Polar(mapRadius+8, t), degrees(t*period/360))
				}
			},
		}},
	}
}

func sphere() *space {
	return &space{
		legend:  "The base is a sphere, seen from above and from below; the two rims are the equator.",
		columns: 3, place: vector,
		distance: func(a, b r3.Vec) float64 { return r3.Norm(r3.Sub(a, b)) },
		loops:    []loop{func(t float64) r3.Vec { return meridian(tau * t) }},
		windows: []window{
			hemisphere("from above (z > 0)", func(corners []r3.Vec) [][]r3.Vec { return [][]r3.Vec{corners} }),
			hemisphere("from below (z < 0)", func(corners []r3.Vec) [][]r3.Vec {
				return [][]r3.Vec{mapped(corners, func(v r3.Vec) r3.Vec { return r3.Vec{X: -v.X, Y: v.Y, Z: -v.Z} })}
			}),
		},
	}
}

func projectivePlane() *space {
	opposite := func(v r3.Vec) r3.Vec { return r3.Scale(-1, v) }
	lifts := func(corners []r3.Vec) [][]r3.Vec {
		near := mapped(corners, func(v r3.Vec) r3.Vec { return r3.Scale(math.Copysign(1, r3.Dot(v, corners[0])), v) })
		return [][]r3.Vec{near, mapped(near, opposite)}
	}
	return &space{
		legend:  "The base is the space of undirected axes, drawn as a disc: whatever leaves the rim comes back at the opposite point.",
		columns: 3, place: vector,
		distance: func(a, b r3.Vec) float64 { return min(r3.Norm(r3.Sub(a, b)), r3.Norm(r3.Add(a, b))) },
		loops:    []loop{func(t float64) r3.Vec { return meridian(math.Pi * t) }},
		windows:  []window{hemisphere("the z axis is at the centre", lifts)},
	}
}

func vector(p []float64) r3.Vec { return r3.Vec{X: p[0], Y: p[1], Z: p[2]} }

// meridian runs from -x over the north pole.
func meridian(angle float64) r3.Vec {
	sin, cos := math.Sincos(angle)
	return r3.Vec{X: -cos, Z: sin}
}

// hemisphere shows z > 0 with true areas, by Lambert's projection, which carries on past the rim.
func hemisphere(title string, lifts func([]r3.Vec) [][]r3.Vec) window {
	var w window
	w.outline.Circle(windowCentre, mapRadius)
	w.decorate = func(p *svg.Picture) {
		p.Draw("frame", w.outline)
		p.Text("title", svg.Pt(windowSide/2, windowSide-10), title)
	}
	w.trace = func(corners ...r3.Vec) (copies [][]svg.Point) {
		for _, lift := range lifts(corners) {
			var points []svg.Point
			visible := false
			for _, v := range arcs(lift) {
				if visible = visible || v.Z > -0.02; v.Z > -0.999 { // the far pole has no one place
					scale := mapRadius / math.Sqrt(1+v.Z)
					points = append(points, svg.Pt(windowCentre.X+scale*v.X, windowCentre.Y-scale*v.Y))
				}
			}
			if visible {
				copies = append(copies, points)
			}
		}
		return copies
	}
	return w
}

// arcs adds points along the great circles between corners, so that long edges bend.
func arcs(corners []r3.Vec) []r3.Vec {
	const longest = 0.15
	points := []r3.Vec{corners[0]}
	for i, b := range corners[1:] {
		a := corners[i]
		steps := math.Ceil(min(r3.Norm(r3.Sub(b, a)), 2) / longest)
		for step := 1.0; step <= steps; step++ {
			points = append(points, r3.Unit(r3.Add(r3.Scale(steps-step, a), r3.Scale(step, b))))
		}
	}
	return points
}

// square has places with turns in X and Y. On a Klein bottle, a whole turn of X negates Y.
func square(klein bool, legend string) *space {
	shifted := func(v r3.Vec, x, y float64) r3.Vec {
		if klein && math.Mod(x, 2) != 0 {
			v.Y = 1 - v.Y
		}
		return r3.Vec{X: v.X + x, Y: v.Y + y}
	}
	near := func(v, to r3.Vec) r3.Vec {
		v = shifted(v, math.Round(to.X-v.X), 0)
		return shifted(v, 0, math.Round(to.Y-v.Y))
	}
	at := func(v r3.Vec) svg.Point {
		return svg.Pt(windowCentre.X+mapRadius*(2*v.X-1), windowCentre.Y-mapRadius*(2*v.Y-1))
	}
	var w window
	w.outline.Rect(at(r3.Vec{}), at(r3.Vec{X: 1, Y: 1}))
	w.trace = func(corners ...r3.Vec) (copies [][]svg.Point) {
		lift := mapped(corners, func(v r3.Vec) r3.Vec { return near(v, corners[0]) })
		for i := range 9 {
			moved := mapped(lift, func(v r3.Vec) r3.Vec { return shifted(v, float64(i%3-1), float64(i/3-1)) })
			if low, high := bounds(moved); max(low.X, low.Y) < 1.01 && min(high.X, high.Y) > -0.01 {
				copies = append(copies, mapped(moved, at))
			}
		}
		return copies
	}
	w.decorate = func(p *svg.Picture) {
		const off = 0.042
		var arrows svg.Path
		for side := range 2 {
			along := -off + float64(side)*(1+2*off)
			from, to := shifted(r3.Vec{Y: 0.44}, float64(side), 0), shifted(r3.Vec{Y: 0.56}, float64(side), 0)
			arrows.Arrow(at(r3.Vec{X: along, Y: from.Y}), at(r3.Vec{X: along, Y: to.Y}), 8)
			arrows.Arrow(at(r3.Vec{X: 0.44, Y: along}), at(r3.Vec{X: 0.56, Y: along}), 8)
		}
		p.Draw("frame", w.outline)
		p.Draw("ink", arrows)
		p.Text("title", at(r3.Vec{X: 0.2, Y: -off}), "first angle, 0° to 360°")
		p.Upright("title", at(r3.Vec{X: -off, Y: 0.2}), "second angle, 0° to 360°")
	}
	return &space{
		legend: legend, columns: 2, windows: []window{w},
		place:    func(p []float64) r3.Vec { return r3.Vec{X: p[0] / tau, Y: p[1] / tau} },
		distance: func(a, b r3.Vec) float64 { return r3.Norm(r3.Sub(a, near(b, a))) },
		loops: []loop{
			func(t float64) r3.Vec { return r3.Vec{X: t, Y: 0.5} },
			func(t float64) r3.Vec { return r3.Vec{X: 0.5, Y: t} },
		},
	}
}

// shadow projects onto the centres' first two principal axes.
func shadow(centres [][]float64, legend string) *space {
	axes := principalAxes(centres)
	place := func(p []float64) r3.Vec { return r3.Vec{X: floats.Dot(p, axes[0]), Y: floats.Dot(p, axes[1])} }
	low, high := bounds(mapped(centres, place))
	middle, scale := r3.Scale(0.5, r3.Add(low, high)), 1.8*mapRadius/max(high.X-low.X, high.Y-low.Y, 1e-300)
	return &space{legend: legend, columns: len(centres[0]), place: place, windows: []window{{
		outline:  wholeWindow(),
		decorate: func(*svg.Picture) {},
		trace: direct(func(v r3.Vec) svg.Point {
			return svg.Pt(windowCentre.X+scale*(v.X-middle.X), windowCentre.Y-scale*(v.Y-middle.Y))
		}),
	}}}
}

// principalAxes keeps the coordinate axes of points that are already in a plane.
func principalAxes(points [][]float64) [2][]float64 {
	const enough = 128
	columns := len(points[0])
	axes := [2][]float64{make([]float64, columns), make([]float64, columns)}
	for i := range min(columns, 2) {
		axes[i][i] = 1
	}
	if columns <= 2 || len(points) <= 2 {
		return axes
	}
	sample := mat.NewDense(min(len(points), enough), columns, nil)
	for i, at := range spread(len(points), enough) {
		sample.SetRow(i, points[at])
	}
	var components stat.PC
	if components.PrincipalComponents(sample, nil) {
		var vectors mat.Dense
		components.VectorsTo(&vectors)
		mat.Col(axes[0], 0, &vectors)
		mat.Col(axes[1], 1, &vectors)
	}
	return axes
}

func bounds(points []r3.Vec) (low, high r3.Vec) {
	low, high = points[0], points[0]
	for _, v := range points {
		low, high = r3.Vec{X: min(low.X, v.X), Y: min(low.Y, v.Y)}, r3.Vec{X: max(high.X, v.X), Y: max(high.Y, v.Y)}
	}
	return low, high
}
