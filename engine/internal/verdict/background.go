package verdict

import (
	"cmp"
	"fmt"
	"strings"

	"seifert/engine/internal/fitter"
	"seifert/engine/internal/linear"
)

// Background marks the rows of one set that are background: those far from the fiber that are either far
// sparser than it, or in a small cluster with nothing around it.
//
// A far row that continues into other rows is not marked. It lies on something, such as the pole of a sphere
// or a second loop, and stays for the other checks to see.
//
// Background that fills the hole would fill the gap of an arc too. So a row near the fiber is marked as
// well if it is about as sparse as the background in the hole.
func Background(placements []fitter.Placement) []bool {
	marks := make([]bool, len(placements))
	var inside []float64
	for i, p := range placements {
		density := float64(min(p.Density, p.Continuation))
		far := p.Offset > minRimOffset || (p.Offset > minHoleOffset && p.Clearance < maxHoleClearance)
		if marks[i] = far && density < maxBackgroundDensity; marks[i] && p.Inside {
			inside = append(inside, density)
		}
	}
	if float64(len(inside)) < minInsideShare*float64(len(placements)) {
		return marks
	}
	level := min(backgroundSpread*linear.Quantile(inside, 0.5), maxBackgroundDensity)
	for i, p := range placements {
		marks[i] = marks[i] || float64(p.Density) <= level
	}
	return marks
}

// IsBackgroundShare reports whether a share of marked rows is worth setting aside, and leaves a bundle to speak of.
func IsBackgroundShare(share float64) bool {
	return share >= minBackgroundShare && share <= maxBackgroundShare
}

// CoreFraction is the share of the rows that lie near their fiber: those that are neither background, nor
// strays among the rest. It reports false if no set has a chart.
func CoreFraction(backgroundShare float64, fits []*fitter.Fitted) (float64, bool) {
	var rows, strays int
	for _, fit := range fits {
		rows, strays = rows+fit.Shape.Rows, strays+fit.Shape.Strays
	}
	return (1 - backgroundShare) * (1 - float64(strays)/float64(rows)), rows > 0
}

// CoreNotes puts the share of a conclusive fit into words, unless it is nearly all the samples.
func CoreNotes(fraction *float64, totalSpace string) []string {
	if fraction == nil || 1-*fraction < minBackgroundShare {
		return nil
	}
	shape := "a " + cmp.Or(totalSpace, "circle bundle")
	if strings.Contains(totalSpace, "^") {
		shape = "the space " + totalSpace
	}
	return []string{fmt.Sprintf("%.0f%% of the samples fill %s. The rest are background: they lie away from it, and get coordinates all the same.",
		100**fraction, shape)}
}
