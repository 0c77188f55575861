package verdict

import (
	"fmt"

	"seifert/engine/internal/inspect"
	"seifert/engine/internal/linear"
)

// This file judges the flaws that the closed curve of a chart can hide, in a fit that has passed the other checks.

// JudgeHoles takes the widest hole and the number of rows of each set, and fails if any hole is too wide for chance.
// A flexible chart can skip an arc where the samples have no hole, which does not change the classes. Its holes
// count only in a crowded set, where it has been drawn along the extra rows.
func JudgeHoles(holes []inspect.Hole, rows []float64, flexible bool) []Finding {
	crowded := minCrowding * linear.Quantile(rows, 0.5)
	sets := where(len(holes), func(set int) bool { return holes[set].Missing >= minHoleMissing && (!flexible || rows[set] >= crowded) })
	if len(sets) == 0 {
		return nil
	}
	return []Finding{{Check: Gap, Sets: sets, Remedy: "Look at the rows over that part of the base.", Reason: fmt.Sprintf(
		"Over a part of the base, %.0f° of the fitted circle hold no rows (%s). The samples may have a hole there, or the circle may have "+
			"been drawn along something that is attached to them, such as a tail.", 360*holes[sets[0]].Width, list(sets))}}
}

// IsGap reports whether a valley is too deep for chance.
func IsGap(v inspect.Valley) bool { return v.Evidence >= minValleyEvidence }

// JudgeValleys fails if there are any sets whose fibers have a gap that only noise fills.
func JudgeValleys(gapped []int) []Finding {
	if len(gapped) == 0 {
		return nil
	}
	return []Finding{{Check: Gap, Sets: gapped, Remedy: "Bring samples from the missing angles, or samples with less noise.", Reason: fmt.Sprintf(
		"The fibers have gaps that hold no more rows than noise would carry into them (%s). They may be arcs or clusters.", list(gapped))}}
}

// IsTorn reports whether an open curve has two ends that are clearly apart, with next to nothing between them.
func IsTorn(t inspect.Tear) bool { return endsApart(t, minTearThicknesses) }

// IsTornBase is IsTorn for a curve around the base, which is as thick as the fibers are wide.
func IsTornBase(t inspect.Tear) bool { return endsApart(t, minBaseTearThicknesses) }

func endsApart(t inspect.Tear, thicknesses float64) bool {
	apart := t.Jump >= max(minTear, thicknesses*t.Thickness, minTearMisfits*t.Misfit)
	empty := float64(t.Between) <= maxBetween*max(t.Expected, float64(2*t.Abreast))
	return apart && empty && (t.Expected >= minGapRows || t.Abreast >= minAbreast)
}

// JudgeSpirals fails if there are any sets whose fibers are open curves.
func JudgeSpirals(open []int) []Finding {
	if len(open) == 0 {
		return nil
	}
	return []Finding{{Check: Spiral, Sets: open, Reason: fmt.Sprintf(
		"The fibers do not close up: after a whole turn their ends miss each other, as those of a spiral or a helix do (%s). "+
			"If a slow drift has moved the samples, remove it.", list(open))}}
}

// TornFoundBase is the finding for a base that was taken from a loop whose ends miss each other.
func TornFoundBase() Finding {
	return Finding{Check: Spiral, Reason: "The loop that was taken as the base does not close up: after a whole turn its ends miss each " +
		"other, as those of a spiral or a helix do. If a slow drift has moved the samples, remove it."}
}

// TornGivenBase is the finding for a given circle around which the samples do not return to where they began.
func TornGivenBase() Finding {
	return Finding{Check: Seam, Reason: "The samples do not join up: they drift around the base, and after a whole turn they jump back. " +
		"Check that the base angle is periodic. If a slow drift has moved the samples, remove it."}
}

// IsSecondCircle reports whether the rows apart from a fiber form a thin, hollow and whole circle of their own.
func IsSecondCircle(c inspect.Companion) bool {
	if c.Rows == 0 || c.Thickness > maxCompanionThickness || c.Distance < minCompanionDistance*max(c.Thickness, c.Noise) {
		return false
	}
	s := c.Shape
	return float64(s.Inner) <= maxSetInnerShare*float64(s.Rows) && s.Waist >= minWaist && (s.Gap < WideGap || s.Missing < minGapRows)
}

// JudgeSecondCircles fails if there are any sets with a second circle, which holds the given share of their rows.
func JudgeSecondCircles(doubled []int, share float64) []Finding {
	if len(doubled) == 0 {
		return nil
	}
	return []Finding{{Check: Sheets, Sets: doubled, Remedy: "If the samples are of two kinds, fit each kind alone.", Reason: fmt.Sprintf(
		"About %.0f%% of the rows lie on a second circle, apart from the one that was fitted (%s). The classes would describe only the first.",
		100*share, list(doubled))}}
}
