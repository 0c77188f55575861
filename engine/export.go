package engine

import (
	"math"
	"slices"

	"seifert/engine/internal/atlas"
	"seifert/engine/internal/fitter"
	"seifert/engine/internal/nerve"
	"seifert/engine/internal/sample"
	"seifert/engine/internal/search"
)

// This file restates the stages' values in the public types, with the caller's row numbers and units.

func newCover(n *nerve.Nerve, opts Options) *Cover {
	c := &Cover{Kind: opts.Cover, LandmarkRows: n.LandmarkRows, Nerve: n.Complex}
	if n.Cover != nil {
		spec := n.Cover.Spec()
		c.Space, c.Centres, c.Radius = spec.Space, spec.Centres, spec.Radius
	}
	if sheets := n.Covering.Degree(); sheets > 1 {
		c.Centres, c.LandmarkRows = repeatEach(c.Centres, sheets), repeatEach(c.LandmarkRows, sheets)
	}
	return c
}

func repeatEach[T any](values []T, times int) (repeated []T) {
	for _, v := range values {
		repeated = append(repeated, slices.Repeat([]T{v}, times)...)
	}
	return repeated
}

func fitterName(f *fitter.Fitter) Fitter {
	if f == nil {
		return ""
	}
	return Fitter(f.Name)
}

func newAttempt(a search.Attempt) Attempt {
	attempt := Attempt{Sets: a.Sets, Fitter: fitterName(a.Fitter), Components: a.Components, Confirmation: a.Confirmation, Core: a.Core}
	for _, f := range a.Findings {
		attempt.Failed = append(attempt.Failed, string(f.Check))
	}
	return attempt
}

func newLocalTrivialization(f *atlas.Fitted, set int) *LocalTrivialization {
	v := f.View(set)
	t := &LocalTrivialization{
		Set: set, Rows: v.Rows, Angles: v.Angles, Plane: v.Plane, Average: v.Average, Failure: v.Failure, Diagram: newDiagram(f.Sample, v.Diagram),
		CoreShare: float64(v.Shape.Inner) / float64(max(v.Shape.Rows, 1)), Gap: v.Shape.Gap * (2 * math.Pi), Thickness: v.Shape.Thickness,
	}
	if f.Charted(set) {
		t.Fitter = fitterName(f.Fitter)
	}
	return t
}

func newDiagram(s *sample.Sample, found *sample.Diagram) *Diagram {
	if found == nil {
		return nil
	}
	d, unit := &Diagram{Prime: found.Prime}, s.Features.Unit()
	for _, bar := range found.Bars {
		d.Bars = append(d.Bars, [2]float64{float64(bar.Birth) * unit, float64(bar.Death) * unit})
	}
	for _, landmark := range found.Landmarks {
		d.LandmarkRows = append(d.LandmarkRows, s.Rows[landmark])
	}
	return d
}
