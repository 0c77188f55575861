package verdict

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"seifert/engine/cohomology"
	"seifert/engine/internal/align"
	"seifert/engine/internal/orbit"
	"seifert/engine/internal/sample"
	"seifert/engine/internal/symmetry"
)

// The checks of a fit whose fibers are the turns of images. They take the place of the checks on the
// shape of a fiber, which the action makes a circle whatever the images show.
const (
	Directions Check = "directions"
	Shuffle    Check = "shuffle"
	Symmetry   Check = "symmetry"
	Projection Check = "projection"
)

// ShowsStructure reports whether a reconstruction explains held-out images better than it explains noise.
func ShowsStructure(e *orbit.Evidence) bool { return e.Lead > minImageErrors*e.LeadError }

// JudgeOrbit checks directions that were found from the images. The evidence is nil if there were too
// few images to look for any.
func JudgeOrbit(e *orbit.Evidence, distinct int) []Finding {
	switch {
	case e == nil:
		return []Finding{{Check: Rows, Reason: fmt.Sprintf(
			"There are %d distinct images, and finding their viewing directions takes at least %d. Bring a few thousand.", distinct, orbit.MinRows)}}
	case !ShowsStructure(e):
		return []Finding{{Check: Directions, Reason: "No viewing directions were found: the best molecule explains the images no better than " +
			"it explains noise. Check that the images hold centred particles; if they do, they are too noisy to be placed without poses."}}
	case e.Disagreement > maxDisagreement:
		return []Finding{{Check: Directions, Reason: fmt.Sprintf(
			"The viewing directions are not reproducible: two halves of the images give directions that differ by %.0f°, where %.0f° is allowed. "+
				"This happens when the molecule is symmetric, when the images are too few or too noisy, and when they are not views of one molecule.",
			e.Disagreement*180/math.Pi, maxDisagreement*180/math.Pi)}}
	}
	return nil
}

// DependsOnBase reports whether held-out images are explained better at their own base points than at
// shuffled ones, by more than chance.
func DependsOnBase(e *align.Evidence) bool {
	return e.All.Own-e.All.Shuffled > minImageErrors*e.All.Error
}

// ContradictsBase reports whether some set's images are clear, and clearly do not follow their base points.
// That is no want of evidence, and a coarser cover could only hide it.
func ContradictsBase(e *align.Evidence) bool {
	return slices.ContainsFunc(e.Sets, func(c align.Comparison) bool {
		return c.Own > 0 && c.Shuffled-minSetErrors*c.Error > maxNearbyShare*c.Own
	})
}

// JudgeTemplates checks that the templates explain images that they never saw, that they need the base
// points to do so, and that each gives an image one angle. charted tells which sets have a template.
func JudgeTemplates(e *align.Evidence, charted func(set int) bool) []Finding {
	if missing := where(len(e.Sets), func(set int) bool { return !charted(set) }); len(missing) > 0 {
		return []Finding{{Check: Chart, Sets: missing, Reason: fmt.Sprintf(
			"No template could be fitted in %s, because a set needs about %d distinct images. Bring more images from those directions.",
			list(missing), align.MinRows*5/4)}}
	}
	switch all := e.All; {
	case !DependsOnBase(e) && all.Own < minImageGain:
		return []Finding{{Check: Shuffle, Reason: "The templates explain images that they never saw hardly better than noise would, and no better " +
			"at the images' own base points than at shuffled ones. Check that the images hold centred particles, and that each has its own pose."}}
	case !DependsOnBase(e):
		return []Finding{{Check: Shuffle, Reason: "The images have something in common, but their base points explain them no better than " +
			"shuffled ones do. Check that each pose belongs to its image."}}
	case all.Shuffled > maxShuffledShare*all.Own:
		return []Finding{{Check: Shuffle, Reason: fmt.Sprintf(
			"The images depend only weakly on their base points: shuffled ones explain %.0f%% as much, where %.0f%% is allowed. "+
				"Check that the poses belong to the images, and that the particles are centred.",
			100*min(all.Shuffled/math.Abs(all.Own), 1), 100*maxShuffledShare)}}
	}
	var findings []Finding
	if weak := where(len(e.Sets), func(set int) bool {
		c := e.Sets[set]
		return !(c.Own-c.Shuffled > minSetErrors*c.Error) || c.Shuffled > maxNearbyShare*c.Own
	}); len(weak) > 0 {
		findings = append(findings, Finding{Check: Shuffle, Sets: weak, Reason: fmt.Sprintf(
			"In %s, the images' own base points explain them little better than those of the neighbouring sets do. "+
				"The poses there may be wrong, or the images too few for their noise.", list(weak))})
	}
	if short := where(len(e.Sets), func(set int) bool { return e.Symmetries[set].Asymmetry < minAsymmetry }); len(short) > 0 {
		findings = append(findings, Finding{Check: Symmetry, Sets: short, Reason: fmt.Sprintf(
			"In %s, the template looks the same after part of a turn (1/%d of one in set %d), so it cannot give an image one angle. "+
				"Either the images there are symmetric, or what breaks their symmetry is lost in the noise.",
			list(short), e.Symmetries[short[0]].Order, short[0])})
	}
	return findings
}

// JudgeAgreements checks that one turn takes each template to its neighbour's, all over their overlap.
func JudgeAgreements(nerve *cohomology.Complex, agreements []float64) []Finding {
	edges := where(len(agreements), func(edge int) bool { return agreements[edge] < minAgreement })
	if len(edges) == 0 {
		return nil
	}
	sets := vertices(edges, func(edge int) []int { return nerve.Edges[edge][:] })
	return []Finding{{Check: Coherence, Sets: sets, Remedy: "Bring more images, so that finer sets can follow them.", Reason: fmt.Sprintf(
		"On %d of the %d overlaps (%s), no single turn takes one set's template to the other's: their agreement falls to %.2f, and must be %.2f. "+
			"The images there may be nearly symmetric.", len(edges), len(agreements), list(sets), slices.Min(agreements), minAgreement)}}
}

// JudgeProjections checks an Euler number over the sphere against what projections allow, if the images
// behave as projections do. It can only refuse a reading, and never supplies one.
func JudgeProjections(euler int64, mirrorLikeness float64) []Finding {
	if euler == 2 || !(mirrorLikeness > minMirrorLikeness) {
		return nil
	}
	return []Finding{{Check: Projection, Reason: fmt.Sprintf(
		"Opposite directions give mirror images, so these are projections, and those of an object with no symmetry have the Euler number 2. "+
			"The templates give %d. Either some views are nearly symmetric, or the poses are wrong in part of the sphere.", euler)}}
}

// ImageNotes lists what a reader should know about a fit of images that does not bear on the verdict.
func ImageNotes(s *sample.Images, confirmed, shifted bool) (notes []string) {
	if !confirmed {
		notes = append(notes, "The cover was fixed by the caller, so no second cover confirmed the answer.")
	}
	if shifted {
		notes = append(notes, "The images were allowed to be off centre, by up to about 5% of their side.")
	}
	if e := s.OrbitEvidence; e != nil && len(JudgeOrbit(e, s.Distinct)) == 0 {
		notes = append(notes, fmt.Sprintf("The viewing directions were found from the images, up to one rotation or reflection of them all. "+
			"Two halves of the images agree on them to %.0f°.", e.Disagreement*180/math.Pi))
	}
	return notes
}

// Symmetric is the finding for a molecule whose images are the same from directions that some rotations exchange.
func Symmetric(axes []symmetry.Axis) Finding {
	return Finding{Check: Symmetry, Reason: fmt.Sprintf(
		"The molecule looks symmetric, with %s. The fibers over such an axis are shorter than the rest, so the images are not a circle bundle, "+
			"and have no Euler number.", describeAxes(axes))}
}

// InAsymmetricUnit is the finding for directions that lie in one asymmetric unit of a group.
func InAsymmetricUnit(g symmetry.Group) Finding {
	return Finding{Check: Symmetry, Reason: fmt.Sprintf(
		"The directions fill one asymmetric unit of the group %s, as they do after a refinement that imposed that symmetry. In RELION's "+
			"orientation it has %s. The images of a symmetric molecule are not a circle bundle, and have no Euler number.",
		g.Name, describeAxes(g.Generators))}
}

func describeAxes(axes []symmetry.Axis) string {
	const shown = 3
	var names []string
	for _, a := range axes[:min(len(axes), shown)] {
		rounded := func(v float64) float64 { return math.Round(100*v)/100 + 0 } // adding 0 removes the sign of a zero
		names = append(names, fmt.Sprintf("an axis of order %d along (%.2f, %.2f, %.2f)",
			a.Order, rounded(a.Direction.X), rounded(a.Direction.Y), rounded(a.Direction.Z)))
	}
	if len(axes) > shown {
		names = append(names, fmt.Sprintf("%d more", len(axes)-shown))
	}
	if last := len(names) - 1; last > 0 {
		return strings.Join(names[:last], ", ") + " and " + names[last]
	}
	return names[0]
}
