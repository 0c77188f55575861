package verdict

import (
	"fmt"
	"slices"

	"seifert/engine/cocycle"
	"seifert/engine/internal/steps"
)

// judgeSteps checks that the fibers over evenly spaced base points follow on from each other. It takes the place
// of the checks for holes and seams, which need base points in between.
func judgeSteps(s *steps.Steps) []Finding {
	for k, link := range s.Links {
		beside := max(s.Links[(k+1)%s.Count].Jump, s.Links[(k+s.Count-1)%s.Count].Jump)
		if link.Jump > maxCurveJump*beside && link.Jump > minJump {
			return []Finding{{Check: Seam, Remedy: "Check that the base space is right, and that the last step leads back to the first.", Reason: fmt.Sprintf(
				"The base takes %d evenly spaced values, and between two of them the samples change %.1f times as much as at the steps beside it.",
				s.Count, link.Jump/beside)}}
		}
	}
	if slices.ContainsFunc(s.Links, func(link steps.Link) bool { return link.Change > maxStepChange }) {
		return []Finding{{Check: Steps, Remedy: stepsRemedy, Reason: fmt.Sprintf(
			"The base takes %d evenly spaced values, and the fibers over two neighbouring ones are too unlike to be matched.", s.Count)}}
	}
	return nil
}

const stepsRemedy = "Take samples at smaller steps of the base."

// JudgeMatches checks that the charts run the same way around the fibers over neighbouring steps. Each estimate
// aligns the angles of alike rows over two such steps, in one chart. The overlaps cannot show this, since an
// overlap may hold a single step.
func JudgeMatches(matches []cocycle.Estimate) []Finding {
	if slices.ContainsFunc(matches, func(e cocycle.Estimate) bool { return e.Map.Det != 1 || e.Coherence-e.Rival < minLead }) {
		return []Finding{{Check: Steps, Remedy: stepsRemedy,
			Reason: "Between two neighbouring values of the base, alike samples do not show which way one fiber continues into the next."}}
	}
	return nil
}
