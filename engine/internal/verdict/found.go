package verdict

import (
	"fmt"
	"slices"

	"seifert/engine/internal/basepoint"
	"seifert/engine/internal/sample"
)

// This file judges what is found from samples that come without a base.

const (
	// minCircleAgreement is the least mean resultant length between two angles of one circle, found by
	// different methods. An angle that winds twice has about 0.
	minCircleAgreement = 0.8
	// maxStretch is the share by which features may exceed the mean square of a matrix of distances that
	// passes for Euclidean. Distances along a circle have 0.5, and along a sphere about 0.4.
	maxStretch = 0.1
)

// Euclidean reports whether the features keep the distances between the samples.
func Euclidean(s *sample.Sample) bool { return s.Features == nil || s.Features.Stretch <= maxStretch }

// DistanceNotes says how a distance matrix was read.
func DistanceNotes(s *sample.Sample) []string {
	switch {
	case s.Features != nil && s.Features.Sparse():
		return []string{"The distance matrix is sparse. Its absent pairs were taken to be as far apart as the shortest path between them."}
	case !Euclidean(s):
		return []string{fmt.Sprintf("The distances are far from Euclidean: placing the samples in a Euclidean space, where the circles "+
			"are fitted, stretches the squared distances by %.0f%% on average.", 100*s.Features.Stretch)}
	}
	return nil
}

// NoBase is the finding for a cloud that has no base. seen describes it, need says what would help, and
// baseMap is the kind of base that the caller asked for, if any.
func NoBase(seen, need, baseMap string) Finding {
	switch baseMap {
	case basepoint.Point:
		need = "One circle has exactly one loop."
	case basepoint.Circular:
		need = "No circle was found in them to serve as their base. " + need
	case basepoint.Toroidal:
		need = "A torus as their base needs two loops that cross. " + need
	}
	return Finding{Check: Base, Reason: seen + " " + need}
}

// JudgeCircle completes the findings on samples that were fitted as one circle. noise says that their spread
// across the circle looks like noise, and agreement compares the chart with the angle of their loop. These
// two take the place of the check for strands, which the fine wiggles of a clean curve would fail.
func JudgeCircle(findings []Finding, noise bool, agreement float64) []Finding {
	findings = slices.DeleteFunc(slices.Clone(findings), func(f Finding) bool { return f.Check == Strands })
	switch {
	case len(findings) > 0:
		return findings
	case !noise:
		return []Finding{{Check: Strands, Reason: "The samples spread too far or too evenly across their loop for that to be noise, " +
			"so they may be a band or a tube around it. If they fill a circle bundle, give each sample its base point."}}
	case agreement < minCircleAgreement:
		return []Finding{{Check: Confirmation, Reason: fmt.Sprintf(
			"The fitted angle and the angle of the samples' loop disagree: their coherence is %.2f, and must be %.1f. Bring more rows.",
			agreement, minCircleAgreement)}}
	}
	return nil
}

// JudgeThickness fails if there are any sets whose fibers are thick and end sharply.
func JudgeThickness(thick []int) []Finding {
	if len(thick) == 0 {
		return nil
	}
	return []Finding{{Check: Strands, Sets: thick, Reason: fmt.Sprintf(
		"The samples have more dimensions than this bundle, and they spread too evenly across its fibers for that to be noise (%s). "+
			"The fibers may be bands or solid rings. If that spread does not matter, give each sample its base point.", list(thick))}}
}
