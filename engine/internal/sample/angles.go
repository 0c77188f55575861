package sample

import (
	"cmp"
	"math"
	"slices"

	"seifert/engine/internal/basepoint"
	"seifert/engine/internal/steps"
)

// AngleRange describes the caller's base angles as they were written, when their unit was not declared.
// It is zero if the unit was declared, or the base points are not angles.
type AngleRange struct {
	Least, Greatest float64
	// Whole says that all of them are whole numbers.
	Whole bool
}

// angleRange looks at the first rows, in the column that has the widest range.
func (g gatherer) angleRange() (widest AngleRange, err error) {
	const enough = 256
	if g.in.Base == nil || g.Notation.Unit != 0 || !basepoint.AreAngles(g.Space, g.in.Base) {
		return widest, nil
	}
	ranges := slices.Repeat([]AngleRange{{math.Inf(1), math.Inf(-1), true}}, g.Space.Dim())
	for _, row := range g.rows[:min(len(g.rows), enough)] {
		point, err := g.readers[0].RawBase(row)
		if err != nil {
			return widest, err
		}
		for j, r := range ranges {
			angle := point.At(j)
			ranges[j] = AngleRange{min(r.Least, angle), max(r.Greatest, angle), r.Whole && angle == math.Round(angle)}
		}
	}
	return slices.MaxFunc(ranges, func(a, b AngleRange) int { return cmp.Compare(a.Greatest-a.Least, b.Greatest-b.Least) }), nil
}

// LengthRange is the least and the greatest length of some vectors.
type LengthRange struct{ Least, Greatest float64 }

// lengthRange looks at the first rows. It is zero unless the caller gave directions as vectors.
func (g gatherer) lengthRange() (LengthRange, error) {
	const enough = 256
	if g.in.Base == nil || g.Notation.Form != "" || !basepoint.AreDirections(g.Space) {
		return LengthRange{}, nil
	}
	r := LengthRange{Least: math.Inf(1)}
	for _, row := range g.rows[:min(len(g.rows), enough)] {
		v, err := g.readers[0].RawBase(row)
		if err != nil {
			return r, err
		}
		length := math.Hypot(math.Hypot(v.At(0), v.At(1)), v.At(2))
		r = LengthRange{min(r.Least, length), max(r.Greatest, length)}
	}
	return r, nil
}

// findSteps returns the steps that the caller's base angles take, if they take a few evenly spaced values.
func (s *Sample) findSteps() *steps.Steps {
	if s.Map.Space.Dim() != 1 || s.Map.FromSamples() || s.Points.Columns != 1 || s.Features == nil {
		return nil
	}
	return steps.Find(s.Map.Space, s.Points.Values, s.Features.Leading(0).Features, Unmarked(s.Ignored, len(s.Rows)))
}
