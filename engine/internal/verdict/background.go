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
		inHole := p.Offset > minHoleOffset && p.Clearance < maxHoleClearance
		onCurve := p.Density >= minCurveDensity && p.Growth >= minCurveGrowth && p.Growth <= maxCurveGrowth
		if marks[i] = density < maxBackgroundDensity && (inHole || p.Offset > minRimOffset && !onCurve); marks[i] && p.Inside {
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

// HeavyBackground reports whether so many rows are background that only the core can decide the fit.
func HeavyBackground(share float64) bool { return share >= heavyBackground }

// Cluttered reports whether charts that passed leave so many rows off their fibers that those could hide a gap.
func Cluttered(fits []*fitter.Fitted) bool {
	fraction, ok := CoreFraction(0, fits, func(set int) int { return fits[set].Shape.Rows })
	return ok && 1-fraction > maxUnexaminedStrays
}

// MayBeBackground reports whether the share of marked rows in a few sets makes the others worth looking at.
func MayBeBackground(share float64) bool { return share >= minBackgroundShare/2 }

// IsBackground reports whether the marked rows may be set aside, given their share of all the rows and the
// prominence of the fiber in each set. Setting rows aside would carve a ring out of any cloud that is thin
// enough, such as a sphere with two dense poles, so the ring must stand out beforehand.
func IsBackground(share float64, prominences []float64) bool {
	return share >= minBackgroundShare && share <= maxBackgroundShare && linear.Quantile(prominences, 0.5) >= minProminence
}

// CoreFraction is the share of the rows that lie near their fiber: those that are neither background, nor
// strays among the rest. A chart sees only some of a crowded set's rows, so held gives the number in each
// set. It reports false if no set has a chart.
func CoreFraction(backgroundShare float64, fits []*fitter.Fitted, held func(set int) int) (float64, bool) {
	var rows, strays float64
	for set, fit := range fits {
		if s := fit.Shape; s.Rows > 0 {
			rows, strays = rows+float64(held(set)), strays+float64(held(set))*float64(s.Strays)/float64(s.Rows)
		}
	}
	return (1 - backgroundShare) * (1 - strays/rows), rows > 0
}

// CoreNotes puts the share of a conclusive fit into words, unless it is nearly all the samples.
func CoreNotes(fraction *float64, totalSpace string) []string {
	if fraction == nil || 1-*fraction < minBackgroundShare {
		return nil
	}
	shape := "a " + cmp.Or(totalSpace, "circle bundle")
	if strings.HasPrefix(totalSpace, "S^") || strings.HasPrefix(totalSpace, "RP^") {
		shape = "the space " + totalSpace
	}
	return []string{fmt.Sprintf("%.0f%% of the samples fill %s. The rest are background: they lie away from it, and get coordinates all the same.",
		100**fraction, shape)}
}
