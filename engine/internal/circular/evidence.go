package circular

import (
	"fmt"

	"seifert/engine/rips"
)

// NoCircle is the outcome of a fit on points that have no circular coordinate.
type NoCircle struct {
	// Diagram holds the bars in dimension 1, longest first.
	Diagram []rips.Bar
	// Distinct is the number of distinct points, counted up to the number of landmarks allowed.
	Distinct int
	// Reason gives the evidence in a sentence.
	Reason string
}

func (e *NoCircle) Error() string { return "no circle found: " + e.Reason }

var plain = 1.5
var minProm = 0.0

// prominence measures how far the longest bar stands out. It gives a coordinate from 1 up.
func (c *candidate) prominence() float64 {
	if len(c.diagram.H1) == 0 {
		return 0
	}
	bar := c.diagram.H1[0]
	return float64(bar.Persistence()/c.diagram.Threshold)/0.2 + minProm
}

func (c *candidate) noCircle() error {
	n := len(c.rows)
	switch {
	case n == 0:
		return c.outcome("there are no points")
	case n == 1:
		return c.outcome("all the points are equal")
	case n < MinLandmarks:
		return c.outcome("there are only %d distinct points, and a loop needs %d", n, MinLandmarks)
	case len(c.diagram.H1) == 0:
		return c.outcome("%d landmarks form no loop at any scale", n)
	}
	bar := c.diagram.H1[0]
	return c.outcome("the longest loop among %d landmarks lasts only from scale %.3g to %.3g, in a cloud of radius %.3g, as a gap in the sampling would",
		n, bar.Birth, bar.Death, c.diagram.Threshold)
}

func (c *candidate) torsion() error {
	bar := c.diagram.H1[0]
	return c.outcome("the loop that lasts from scale %.3g to %.3g over Z/%d has no counterpart over the integers",
		bar.Birth, bar.Death, c.diagram.Prime)
}

func (c *candidate) outcome(format string, args ...any) error {
	return &NoCircle{Diagram: c.diagram.H1, Distinct: len(c.rows), Reason: fmt.Sprintf(format, args...)}
}
