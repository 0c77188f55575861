package engine

import (
	"math"
	"slices"

	"seifert/engine/internal/atlas"
	"seifert/engine/internal/fitter"
	"seifert/engine/internal/member"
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
	rows, entries := f.Sample.Rows, slices.Clone(f.All.Set(set))
	slices.SortFunc(entries, func(x, y member.Entry) int { return rows[x.Row] - rows[y.Row] })
	t := &LocalTrivialization{Set: set, Rows: make([]int, len(entries))}
	for i, entry := range entries {
		t.Rows[i] = rows[entry.Row]
	}
	if f.Charted(set) {
		t.Fitter, t.Angles = fitterName(f.Fitter), make([]float32, len(entries))
		for i, entry := range entries {
			t.Angles[i] = float32(f.Members.Angles[entry.At].Radians())
		}
	}
	if im := f.Images; im != nil && f.Charted(set) {
		t.Average = im.Embedding.Picture(im.Templates[set].Centre())
	} else if im != nil {
		t.Failure = "it holds too few images for a template"
	}
	if f.Fits == nil {
		return t
	}
	fit := f.Fits[set]
	t.Failure, t.Plane = fit.Failure, fit.Picture(f.Points(set, entries))
	t.CoreShare = float64(fit.Shape.Inner) / float64(max(fit.Shape.Rows, 1))
	t.Gap, t.Thickness = fit.Shape.Gap*(2*math.Pi), fit.Shape.Thickness
	if fit.Prime != 0 {
		d := &sample.Diagram{Bars: fit.Bars, Prime: fit.Prime}
		for _, landmark := range fit.Landmarks {
			d.Landmarks = append(d.Landmarks, int(f.Training(set)[landmark].Row))
		}
		t.Diagram = newDiagram(f.Sample, d)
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
