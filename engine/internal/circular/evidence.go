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

// standsOut tells whether the longest bar is more than a gap in the sampling would make. The
// paper asks for a death past twice the birth, which noisy and sparse circles rarely reach.
func (c *candidate) standsOut() bool { return c.long() || c.dominant() }

// long tells whether the longest bar spans a quarter of the cloud's enclosing radius. Gaps in a
// well sampled disk, sphere or Gaussian stay under a fifth. The two bars of a torus can both be long.
func (c *candidate) long() bool {
	bars := c.diagram.H1
	return len(bars) > 0 && bars[0].Persistence() >= c.diagram.Threshold/4
}

// dominant tells whether the longest bar dwarfs the next, and is itself no sliver: three quarters
// of a circle has a lone bar too, which dies at 1.22 times its birth.
func (c *candidate) dominant() bool {
	bars := c.diagram.H1
	if len(bars) == 0 || len(bars) > 1 && bars[0].Persistence() < 2.5*bars[1].Persistence() {
		return false
	}
	bar := bars[0]
	return bar.Death >= 3*bar.Birth || bar.Death >= 1.25*bar.Birth && bar.Persistence() >= c.diagram.Threshold/8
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
	return c.outcome("the longest loop among %d landmarks lasts only from scale %.3g to %.3g in a cloud of radius %.3g, "+
		"as a gap in the sampling would",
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
