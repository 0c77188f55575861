package verdict

import (
	"fmt"

	"seifert/engine/internal/sample"
)

// JudgeSample checks that a sample is worth fitting at all. rows counts all the rows of the input.
func JudgeSample(s *sample.Sample, rows int) []Finding {
	switch {
	case s.AllEqual():
		return []Finding{allEqual()}
	case s.Distinct < MinRows:
		return []Finding{TooFewRows(rows, s.Distinct)}
	}
	return nil
}

// JudgeBase checks what does not depend on a cover: that the base angles are in the right unit, that the
// rows reach the whole base, and that the samples join up where it wraps around.
func JudgeBase(s *sample.Sample) ([]Finding, error) {
	if findings := judgeUnits(s.Angles); len(findings) > 0 {
		return findings, nil
	}
	if s.Steps != nil {
		return judgeSteps(s.Steps), nil
	}
	rows := sample.Unmarked(s.Ignored, s.Distinct)
	points := make([][]float64, len(rows))
	for at, i := range rows {
		points[at] = s.Points.At(i)
	}
	holes, err := judgeCoverage(s.Map.Space, points, s.Map.FromSamples())
	if len(holes) > 0 && mayBeTurns(s.Angles, s.Map.Space) {
		return []Finding{{Check: Units, Remedy: "Give --base-units turns, or --base-units radians if the rows cover only an arc.", Reason: fmt.Sprintf(
			"The base angles run from %.2g to %.2g. As radians they leave most of the base empty, and as turns they fill it.",
			s.Angles.Least, s.Angles.Greatest)}}, nil
	}
	if err != nil || len(holes) > 0 || s.Map.FromSamples() || s.Features == nil { // a base map is continuous
		return holes, err
	}
	features := s.Features.Leading(0).Features
	return judgeSeams(s.Map.Space, points, func(at int) []float32 { return features.Row(rows[at]) }), nil
}

// TooFewRows is the finding for an input that is not worth fitting.
func TooFewRows(rows, distinct int) Finding {
	have := fmt.Sprintf("There are %d rows", rows)
	if distinct < rows {
		have += fmt.Sprintf(", of which %d are distinct", distinct)
	}
	return Finding{Check: Rows, Reason: fmt.Sprintf(
		"%s, and no fit is possible with fewer than %d. Bring a few hundred over a circle, or a thousand over a surface.", have, MinRows)}
}

// allEqual is the finding for samples that do not vary.
func allEqual() Finding {
	return Finding{Check: Rows, Reason: "All the samples are equal, so there is no circle in them. Check that the right array was given."}
}

// Notes lists what a reader should know about a sample that does not bear on the verdict. confirmed says
// that the search chose the cover, and so tried a second one.
func Notes(s *sample.Sample, confirmed bool) []string {
	var notes []string
	if s.MassMovement > maxMassMovement {
		notes = append(notes, fmt.Sprintf("The volumes' centre of mass moves by %.0f%% of their side from row to row. "+
			"If that is not part of what is studied, centre them first.", 100*s.MassMovement))
	}
	if l := s.Lengths; l.Greatest > maxLengthRatio*l.Least {
		notes = append(notes, fmt.Sprintf("The base points do not look like directions: as vectors, their lengths run from %.3g to %.3g. "+
			"Each was scaled to length 1. If they are Euler angles, give --base-form euler-zyz.", l.Least, l.Greatest))
	}
	if s.Steps != nil {
		notes = append(notes, fmt.Sprintf("The base takes %d evenly spaced values. The samples are taken to change smoothly between them.", s.Steps.Count))
	}
	if s.Map.IsPoint() {
		return notes
	}
	if !confirmed {
		notes = append(notes, "The cover was fixed by the caller, so no second cover confirmed the answer.")
	}
	if s.Features == nil {
		notes = append(notes, "The angles were given, so the shape of the fibers was not checked.")
	}
	if s.Map.Space.Dim() == 0 {
		notes = append(notes, "The base is known only through the nerve of the cover, and the classes are those over that nerve.")
	}
	return notes
}
