package verdict

import (
	"fmt"
	"math"

	"seifert/engine/cover"
	"seifert/engine/internal/dependence"
	"seifert/engine/internal/geometry"
	"seifert/engine/internal/sample"
)

// judgeUnits refuses undeclared angles that look like degrees. Read as radians they would wrap many times
// around the base, which acts as a shuffle.
func judgeUnits(r sample.AngleRange) []Finding {
	if r.Greatest-r.Least <= minDegreeSpan || (max(r.Greatest, -r.Least) > maxDegrees && !r.Whole) {
		return nil
	}
	return []Finding{{Check: Units, Reason: fmt.Sprintf(
		"The base angles run from %.4g to %.4g, which looks like degrees, but they were read as radians.", r.Least, r.Greatest),
		Remedy: unitsRemedy}}
}

const unitsRemedy = "Give --base-units degrees, or --base-units radians if they are unwrapped phases."

// mayBeDegrees reports whether undeclared angles go around often enough for a wrong unit to shuffle them.
func mayBeDegrees(r sample.AngleRange) bool { return r.Greatest-r.Least > minWrappedSpan }

// mayBeTurns reports whether undeclared angles fill the base when they are read as turns.
func mayBeTurns(r sample.AngleRange, space cover.Space) bool {
	filled := (r.Greatest - r.Least) * 2 * math.Pi / geometry.TraitsOf(space).Period
	return max(r.Greatest, -r.Least) <= 1 && filled >= minTurnsFilled
}

// Depends reports whether the samples depend on their base points, clearly and beyond chance. A base with
// too few different points to tell passes.
func Depends(m dependence.Measure) bool {
	if m.Pairs == 0 || m.Chance > maxChanceCloseness {
		return true
	}
	excess, spread := m.Observed-m.Chance, math.Sqrt(m.Chance*(1-m.Chance)/float64(m.Pairs))
	return excess >= minDependence*(1-m.Chance) && excess >= dependenceErrors*spread
}

// JudgeIndependence takes samples that do not depend on their base. They fill a bundle only if they all lie on
// one circle, which is then the fiber of a product.
func JudgeIndependence(s *sample.Sample, m dependence.Measure, oneCircle bool) []Finding {
	if oneCircle && !mayBeDegrees(s.Angles) {
		return nil
	}
	f := Finding{Check: Dependence, Remedy: "Check that the base points are in the same order as the samples.", Reason: fmt.Sprintf(
		"The samples hardly depend on the base: %.0f%% of the pairs of alike samples have close base points, against %.0f%% "+
			"when the base points are shuffled. Either the base points are not their samples' own, or noise hides all likeness.", 100*m.Observed, 100*m.Chance)}
	switch {
	case mayBeDegrees(s.Angles):
		f.Reason += fmt.Sprintf(" The base angles run from %.4g to %.4g, and were read as radians.", s.Angles.Least, s.Angles.Greatest)
		f.Remedy = unitsRemedy
	case s.Map.Space == 0:
		f.Remedy = "Check that the rows of the cover are in the same order as the samples."
	}
	return []Finding{f}
}

// ProductNote is the note for samples that lie on one circle and do not depend on their base.
const ProductNote = "The samples do not depend on the base. Together they lie on one circle, so the bundle is the product of the base " +
	"with that circle, as it would be for any base points."

// Baseless reports whether the base means nothing, so that classes over it are not even a best reading.
func Baseless(findings []Finding) bool { return Has(findings, Units, Dependence) }
