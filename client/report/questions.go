package report

import (
	"cmp"
	"fmt"
	"slices"

	pb "seifert/gen/go/seifert/v1"
)

// question groups checks of the verdict under the section whose pictures show them.
type question struct {
	section, text string
	checks        []string
}

var (
	baseQuestion    = &question{"base", "Do the samples cover the base?", []string{"rows", "base", "directions", "coverage", "seam"}}
	fiberQuestion   = &question{"charts", "Does each set hold one circle?", []string{"sheets", "chart", "hollow", "pinch", "strays", "gap", "strands", "spiral"}}
	imageQuestion   = &question{"averages", "Do the base points explain the images, and give each one angle?", []string{"shuffle", "symmetry", "projection"}}
	overlapQuestion = &question{"overlaps", "Do neighbouring charts agree?", []string{"support", "coherence", "orientation"}}
	cocycleQuestion = &question{"twist", "Do the charts fit together as a whole?", []string{"cocycle"}}
	searchQuestion  = &question{"search", "Does a second cover give the same answer?", []string{"confirmation"}}
	// otherQuestion takes the checks that only a newer server knows.
	otherQuestion = &question{text: "Do the other checks pass?"}

	questions = []*question{baseQuestion, fiberQuestion, imageQuestion, overlapQuestion, cocycleQuestion, searchQuestion, otherQuestion}
)

// badges names the failure of each check whose own name is that of the good case.
var badges = map[string]string{
	"hollow": "not hollow", "chart": "no chart", "coverage": "poor coverage", "support": "little support", "coherence": "low coherence",
	"orientation": "unclear orientation", "cocycle": "no cocycle", "confirmation": "no confirmation", "rows": "too few rows", "base": "no base",
	"directions": "no directions", "shuffle": "no better than shuffled", "projection": "impossible for projections",
}

func badge(check string) string { return cmp.Or(badges[check], clipped(check)) }

func questionOf(check string) *question {
	for _, q := range questions {
		if slices.Contains(q.checks, check) {
			return q
		}
	}
	return otherQuestion
}

func (f *fit) findings(asked ...*question) (findings []*pb.Finding) {
	for _, finding := range first(f.summary.GetFindings(), mostLines) {
		if slices.Contains(asked, questionOf(finding.GetCheck())) {
			findings = append(findings, finding)
		}
	}
	return findings
}

// blamed returns the checks that each set fails.
func (f *fit) blamed(asked ...*question) map[int][]string {
	checks := map[int][]string{}
	for _, finding := range f.findings(asked...) {
		for _, set := range finding.GetSets() {
			checks[int(set)] = append(checks[int(set)], finding.GetCheck())
		}
	}
	return checks
}

// reply is the verdict on one question.
type reply struct {
	Question string
	// Outcome is "yes", "no" or "untested".
	Outcome  string
	Evidence string
	Faults   []fault
	// Section is empty if the page has no picture for the question.
	Section string
}

// fault is a failed check, with the picture that shows it best and perhaps a good one to compare.
type fault struct {
	Check, Reason string
	Exhibits      []tile
}

func (f *fit) faults(q *question) []fault {
	return mapped(f.findings(q), func(finding *pb.Finding) fault {
		return fault{Check: badge(finding.GetCheck()), Reason: clipped(finding.GetReason())}
	})
}

// replies puts the failed checks first.
func (f *fit) replies(sections []section) []reply {
	var failed, others []reply
	for _, q := range questions {
		r := reply{Question: q.text, Faults: f.faults(q), Outcome: "no"}
		if slices.ContainsFunc(sections, func(s section) bool { return s.ID == q.section }) {
			r.Section = q.section
		}
		for i, finding := range f.findings(q) {
			r.Faults[i].Exhibits = f.exhibits(q, finding)
		}
		switch {
		case len(r.Faults) > 0:
			failed = append(failed, r)
		case q == otherQuestion, q == cocycleQuestion && len(f.triangles) == 0, q == overlapQuestion && isCircle(f.summary): // nothing could have failed
		case q == fiberQuestion && turning(f.summary), q == imageQuestion && !turning(f.summary): // each takes the other's place
		default:
			r.Outcome, r.Evidence = f.evidence(q)
			others = append(others, r)
		}
	}
	return append(failed, others...)
}

func (f *fit) exhibits(q *question, finding *pb.Finding) []tile {
	check := finding.GetCheck()
	if e, ok := f.worstEdge(check, finding.GetSets()); ok {
		return []tile{f.overlapTile(e, check), idealOverlap()}
	}
	if check == "base" && f.baseBars != nil {
		tiles := []tile{diagramTile("All samples", f.baseBars)}
		if f.outline.places != nil {
			outline, _ := f.outline.tile(0, 1)
			tiles = append(tiles, outline)
		}
		return tiles
	}
	if q == fiberQuestion && !turning(f.summary) {
		blamed := f.blamed(q)
		for _, set := range f.worstSets() {
			if slices.Contains(blamed[set], check) {
				return []tile{f.sets[set].tile(set, []string{check}), idealChart()}
			}
		}
	}
	return nil
}

// evidence tells what a question with no failed check rests on.
func (f *fit) evidence(q *question) (outcome, evidence string) {
	const yes, untested = "yes", "untested"
	s := f.summary
	if outcome, evidence, ok := f.imageEvidence(q); ok && turning(s) && f.space != nil {
		return outcome, evidence
	}
	fitted := slices.DeleteFunc(slices.Clone(f.sets), func(s set) bool { return s.angles == nil })
	judged := slices.DeleteFunc(slices.Clone(f.edges), func(e edge) bool { return e.rows < 2 || e.coherence == 0 })
	switch {
	case f.space == nil:
		return untested, "The fit ended before this."
	case isCircle(s) && q != fiberQuestion:
		return f.circleEvidence(q)
	case q == baseQuestion && f.space.loops == nil:
		return yes, "The sets join up into one piece. The base's own shape is not known, so holes in it cannot be told."
	case q == baseQuestion:
		return yes, "The base points leave no large hole."
	case q == fiberQuestion && s.GetSettings().GetFitter() == "":
		return untested, "The angles came with the input, so the circles were taken on trust."
	case q == fiberQuestion && len(fitted) == 0:
		return yes, "Every set passed."
	case q == fiberQuestion:
		return yes, fmt.Sprintf("In a typical set, %.0f%% of the samples lie in the middle of the circle (a filled disk has 11%%), and the widest gap is %s.",
			100*quantile(mapped(fitted, func(s set) float64 { return s.coreShare }), 0.5),
			degrees(quantile(mapped(fitted, func(s set) float64 { return s.gap }), 0.5)))
	case q == searchQuestion:
		return f.confirmation()
	case len(judged) == 0:
		return untested, "No overlap has two charts to compare."
	case q == overlapQuestion:
		coherences := mapped(judged, func(e edge) float64 { return e.coherence })
		return yes, fmt.Sprintf("Allowing for a turn or a mirror, their coherence is %.2f on a typical overlap and %.2f on the worst, where 1 is perfect and 0 is chance.",
			quantile(coherences, 0.5), quantile(coherences, 0))
	case s.Orientable == nil:
		return untested, "Some overlaps could not be read."
	}
	return yes, fmt.Sprintf("Wherever three sets meet (%s), going around them brings the angle back to where it began.", count(len(f.triangles), "place"))
}

func (f *fit) confirmation() (outcome, evidence string) {
	attempts := f.summary.GetAttempts()
	if n := len(attempts); n > 0 && attempts[n-1].GetConfirmation() && len(attempts[n-1].GetFailed()) == 0 && f.summary.GetConclusive() {
		return "yes", fmt.Sprintf("A cover of %s, turned at random, passed too and gave the same classes.", count(attempts[n-1].GetSets(), "set"))
	}
	if f.summary.GetConclusive() {
		return "untested", "The cover was fixed by the options, so no other was tried."
	}
	return "untested", "Only a fit that passes the other checks is put to this one."
}
