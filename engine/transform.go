package engine

import (
	"context"

	"seifert/engine/internal/atlas"
	"seifert/engine/internal/basepoint"
	"seifert/engine/internal/model"
	"seifert/engine/internal/source"
)

// Transform gives coordinates to a span of rows, which have the same arrays as the fit had. It calls
// emit in the order of the rows, with about a megabyte at a time, and stops at emit's first error.
func (m *Model) Transform(ctx context.Context, in Input, span Span, extras Extras, workers int, emit func(*Coordinates) error) error {
	if err := m.model.Atlas.Accept(source.Input(in), source.Span(span)); err != nil {
		return err
	}
	return m.model.Transform(ctx, source.Input(in), source.Span(span), model.Extras(extras), workers, exporting(emit), (*atlas.Evaluator).Evaluate)
}

// Transform gives coordinates to the fit's own input, as its model would. It reuses the angles that the
// fit has already found. It emits nothing if there is no model.
func (r *Result) Transform(ctx context.Context, in Input, extras Extras, emit func(*Coordinates) error) error {
	if r.Model == nil {
		return nil
	}
	a, all := r.atlas, Span{0, r.Summary.Rows}
	if !a.whole() {
		return r.Model.Transform(ctx, in, all, extras, a.Options.Workers, emit)
	}
	places := make([]int, len(a.Rows))
	for place, row := range a.Rows {
		places[row] = place
	}
	surveyed := basepoint.Points{Columns: a.charts.Base.Columns, Values: a.Base}
	var samples source.Input // only the scores need them again
	if extras.Scores && a.charts.Decoder != nil && a.scores == nil {
		if err := a.charts.Accept(source.Input(in), source.Span(all)); err != nil {
			return err
		}
		samples.Samples = in.Samples
	}
	evaluate := func(e *atlas.Evaluator, span source.Span) error {
		e.Members.Reset()
		e.KnownScores = e.KnownScores[:0]
		e.Points.Resize(span.Len(), surveyed.Columns)
		for i, place := range places[span.First:span.End] {
			e.Members.AppendRow(&a.Members, place)
			copy(e.Points.At(i), surveyed.At(place))
			if a.scores != nil {
				e.KnownScores = append(e.KnownScores, a.scores[place])
			}
		}
		return e.ReadSamples(span)
	}
	return r.Model.model.Transform(ctx, samples, source.Span(all), model.Extras(extras), a.Options.Workers, exporting(emit), evaluate)
}

func exporting(emit func(*Coordinates) error) func(*model.Coordinates) error {
	return func(c *model.Coordinates) error { return emit((*Coordinates)(c)) }
}
