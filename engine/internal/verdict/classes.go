package verdict

import (
	"fmt"
	"slices"

	"seifert/engine/cohomology"
	"seifert/engine/cover"
	"seifert/engine/internal/geometry"
)

// ModelsBase reports whether a nerve can be taken for the space whose homology it has. With no known
// base that takes a nerve of no higher dimension, since CP² would pass for a sphere.
func ModelsBase(space cover.Space, nerve *cohomology.Complex, classes *cohomology.Classes) bool {
	if t := geometry.TraitsOf(space); t.Dim > 0 {
		return classes.Nerve.Homology == t.Homology
	}
	return len(nerve.Tetrahedra) == 0 && (classes.Nerve.Homology != cohomology.Circle || len(nerve.Triangles) == 0)
}

// JudgeNerve checks that a nerve is in one piece, and is a model of the base where that is known.
func JudgeNerve(e Evidence) []Finding {
	shape := e.Classes.Nerve
	switch {
	case e.Lifted, e.Point:
	case shape.Components > 1 || len(e.Nerve.Edges) == 0:
		return []Finding{{Check: Coverage, Reason: fmt.Sprintf(
			"The %d sets fall into %d groups that share no rows. Fit each group alone.", e.Nerve.Vertices, shape.Components)}}
	case e.Space.Dim() > 0 && !ModelsBase(e.Space, e.Nerve, e.Classes):
		return []Finding{{Check: Coverage, Reason: fmt.Sprintf(
			"The overlaps do not add up to the base: their nerve has Betti numbers %v, which are not those of %v. "+
				"Use a cover by stars, whose overlaps always do.", shape.Betti, e.Space)}}
	}
	return nil
}

// JudgeClasses checks that both classes are cocycles, with room to spare.
func JudgeClasses(nerve *cohomology.Complex, c *cohomology.Classes) []Finding {
	const remedy = "Bring more rows: the bundle may twist faster than these can show."
	triangle := func(t int) []int { return nerve.Triangles[t][:] }
	if broken := c.BrokenTriangles; len(broken) > 0 {
		sets := vertices(broken, triangle)
		return []Finding{{Cocycle, fmt.Sprintf(
			"The mirrorings between neighbouring sets contradict each other around %d of the %d triangles (%s).",
			len(broken), len(nerve.Triangles), list(sets)), sets, remedy}}
	}
	if loose := where(len(c.RoundingErrors), func(t int) bool { return c.RoundingErrors[t] > maxRounding }); len(loose) > 0 {
		sets := vertices(loose, triangle)
		return []Finding{{Cocycle, fmt.Sprintf(
			"The rotations between neighbouring sets fail to add up to whole turns around %d of the %d triangles (%s), by as much as %.2f of a turn where %.2f is allowed, "+
				"so the Euler class is uncertain.", len(loose), len(nerve.Triangles), list(sets), c.RoundingError, maxRounding), sets, remedy}}
	}
	if broken := c.BrokenTetrahedra; len(broken) > 0 {
		sets := vertices(broken, func(t int) []int { return nerve.Tetrahedra[t][:] })
		return []Finding{{Cocycle, fmt.Sprintf(
			"The twists counted on neighbouring triangles contradict each other on %d of the %d tetrahedra (%s).", len(broken), len(nerve.Tetrahedra), list(sets)), sets, remedy}}
	}
	return nil
}

// SameBundle compares the classes on two nerves of one base, by all that does not depend on the nerve.
func SameBundle(a, b *cohomology.Classes) bool {
	return a.Nerve == b.Nerve && a.OmegaIsCoboundary == b.OmegaIsCoboundary && a.OmegaIsW1 == b.OmegaIsW1 &&
		slices.Equal(a.InvariantFactors, b.InvariantFactors) && a.EulerNumber == b.EulerNumber &&
		a.EulerIsCoboundary == b.EulerIsCoboundary && a.W2IsZero == b.W2IsZero
}

// JudgeFinal returns the findings for a final witness that differs from the search's. Its classes are
// checked afresh, and must be those that the search saw.
func JudgeFinal(searched []Finding, nerve *cohomology.Complex, before, after *cohomology.Classes) []Finding {
	findings := slices.DeleteFunc(slices.Clone(searched), func(f Finding) bool { return f.Check == Cocycle })
	findings = append(findings, JudgeClasses(nerve, after)...)
	if len(findings) > 0 || (len(searched) == 0 && SameBundle(before, after)) {
		return findings
	}
	return []Finding{{Check: Confirmation, Reason: "The final witness gives other classes than the least-squares witness on the surveyed " +
		"rows. Outliers or many copies of a few rows have moved it: remove them."}}
}

// JudgeStability takes the share of resamples that gave the same classes.
func JudgeStability(stability float64) []Finding {
	if stability >= minStability {
		return nil
	}
	return []Finding{{Check: Stability, Remedy: "Bring rows from more pictures or recordings.", Reason: fmt.Sprintf(
		"The classes rest on a few blocks of neighbouring rows: only %.0f%% of the resamples give the same ones, and %.0f%% must.",
		100*stability, 100*minStability)}}
}
