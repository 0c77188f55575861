package report

import (
	"fmt"
	"math"
	"slices"

	"seifert/client/report/internal/svg"
	pb "seifert/gen/go/seifert/v1"
)

// drawnLoops bounds the loops whose angles are drawn.
const drawnLoops = 4

// landmarks outline samples that came without a base.
type landmarks struct {
	// places has three values for each landmark, and angles one for each of the loops, in radians.
	places, angles []float64
	loops          int
}

func (d *decoder) landmarks(diagram *pb.Diagram) (l landmarks) {
	if len(diagram.GetPlaces().GetData()) == 0 {
		return l
	}
	l.places = values[float64](d, "places", diagram.GetPlaces(), 3)
	if !d.require(!slices.ContainsFunc(l.places, func(x float64) bool { return !finite(x) }), "places: one is not finite") || len(l.places) == 0 {
		return landmarks{}
	}
	if n := len(l.places) / 3; len(diagram.GetAngles().GetData()) > 0 {
		l.angles = values[float64](d, "landmark angles", diagram.GetAngles(), n)
		l.loops = len(l.angles) / n
	}
	return l
}

// isCircle reports whether the samples were fitted as one circle, which is the bundle over a point.
func isCircle(s *pb.Summary) bool { return s.GetSettings().GetBaseMap() == "point" }

func (f *fit) cloudFigure() figure {
	fig := figure{
		Title: "The shape of the samples", Reading: clipped(f.summary.GetCloud().GetDescription()),
		Caption: "Each dot is the mean of some neighbouring samples, seen along the widest directions of the whole cloud, so parts that " +
			"lie apart may overlap here. Colour is the angle around a loop: it runs once through all the colours along that loop.",
	}
	for loop := range max(min(f.outline.loops, drawnLoops), 1) {
		for _, axis := range []int{1, 2} {
			if t, ok := f.outline.tile(loop, axis); ok {
				fig.Tiles = append(fig.Tiles, t)
			}
		}
	}
	return fig
}

// tile draws the widest direction against another. It returns false if the third direction is flat.
func (l landmarks) tile(loop, axis int) (tile, bool) {
	const half, margin = tileSide / 2, 5
	var reach [3]float64
	for i, x := range l.places {
		reach[i%3] = max(reach[i%3], math.Abs(x))
	}
	scale := (half - margin) / max(slices.Max(reach[:]), 1e-300)
	if axis == 2 && scale*reach[2] < 1 {
		return tile{}, false
	}
	var (
		coloured wheel
		plain    svg.Path
	)
	for _, i := range spread(len(l.places)/3, chartDots) {
		at := svg.Pt(half+scale*l.places[3*i], half-scale*l.places[3*i+axis])
		if l.loops == 0 {
			plain.Dot(at)
		} else {
			coloured.at(l.angles[i*l.loops+loop] / tau).Dot(at)
		}
	}
	t := tile{Title: "No loop", Text: fmt.Sprintf("directions 1 and %d", axis+1)}
	if l.loops > 0 {
		t.Title = fmt.Sprint("Loop ", loop+1)
	}
	p := svg.New(tileSide, tileSide, "The samples in outline")
	p.Draw("dots plain", plain)
	coloured.draw(p, "dots")
	t.Picture = p.HTML()
	return t, true
}

// circleAnswer restates the top of the page for samples that were fitted as one circle.
func circleAnswer(a answer) answer {
	a.Kind = ""
	if a.Conclusive {
		a.Meaning = []string{"The samples lie on one closed curve, and their spread across it looks like noise.", "So one angle describes every sample."}
	}
	a.Setting = "The samples came without base points and have one loop, so Seifert fitted a single circle to them all. " +
		"That is a circle bundle whose base is one point, with one set and one chart."
	return a
}

// circleEvidence tells what the questions about the base and the second cover rest on, for one circle.
func (f *fit) circleEvidence(q *question) (outcome, evidence string) {
	switch {
	case q == baseQuestion:
		return "yes", "The base is one point."
	case f.summary.GetConclusive():
		return "yes", "A point has no second cover. Instead, an angle found by another method agrees with the chart."
	}
	return "untested", "Only a fit that passes the other checks is put to this one."
}
