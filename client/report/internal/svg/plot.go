package svg

import (
	"math"
	"strconv"
)

// Axis runs from zero to Max.
type Axis struct {
	Title string
	Max   float64
	// Whole keeps the ticks on whole numbers.
	Whole bool
	// Step is the distance between ticks, and Unit follows their numbers. By default the step is round.
	Step float64
	Unit string
	// Bare leaves out the ticks.
	Bare bool
}

// Plot is a rectangle of a picture with two axes.
type Plot struct {
	TopLeft, BottomRight Point
	X, Y                 Axis
}

// At returns the place of a pair of values.
func (p Plot) At(x, y float64) Point {
	return Point{
		p.TopLeft.X + (p.BottomRight.X-p.TopLeft.X)*x/p.X.end(),
		p.BottomRight.Y - (p.BottomRight.Y-p.TopLeft.Y)*y/p.Y.end(),
	}
}

// Axes draws a plot's frame, grid and titles.
func (p *Picture) Axes(plot Plot) {
	var grid Path
	for x, label := range plot.X.ticks {
		at := plot.At(x, 0)
		grid.Line(at, Point{at.X, plot.TopLeft.Y})
		p.Text("tick", Point{at.X, at.Y + 11}, label)
	}
	for y, label := range plot.Y.ticks {
		at := plot.At(0, y)
		grid.Line(at, Point{plot.BottomRight.X, at.Y})
		p.Text("tick end", Point{at.X - 4, at.Y}, label)
	}
	p.Draw("grid", grid)
	p.Rect("frame", plot.TopLeft, plot.BottomRight)
	middle := plot.At(plot.X.end()/2, plot.Y.end()/2)
	p.Text("title", Point{middle.X, plot.BottomRight.Y + 28}, plot.X.Title)
	p.Upright("title", Point{9, middle.Y}, plot.Y.Title)
}

func (a Axis) end() float64 {
	if a.Max > 1e-300 && a.Max < 1e300 {
		return a.Max
	}
	return 1
}

func (a Axis) ticks(yield func(value float64, label string) bool) {
	if a.Bare {
		return
	}
	step := a.Step
	if step == 0 {
		step = roundStep(a.end() / 5)
	}
	if a.Whole {
		step = math.Ceil(step)
	}
	for i := 0.0; i*step <= a.end()*(1+1e-9); i++ {
		if !yield(i*step, strconv.FormatFloat(i*step, 'g', 6, 64)+a.Unit) {
			return
		}
	}
}

// roundStep returns the least of 1, 2 or 5 times a power of ten that is no less than x.
func roundStep(x float64) float64 {
	power := math.Pow10(int(math.Floor(math.Log10(x))))
	for _, digit := range []float64{1, 2, 5} {
		if digit*power >= x {
			return digit * power
		}
	}
	return 10 * power
}
