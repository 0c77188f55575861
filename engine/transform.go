package engine

import (
	"context"
	"fmt"
	"math"
	"slices"

	"seifert/engine/coords"
	"seifert/engine/internal/atlas"
	"seifert/engine/internal/basepoint"
	"seifert/engine/internal/budget"
	"seifert/engine/internal/fault"
	"seifert/engine/internal/member"
	"seifert/engine/internal/model"
	"seifert/engine/internal/parallel"
	"seifert/engine/internal/source"
)

// Transform gives coordinates to a span of rows, which have the same arrays as the fit had. It calls
// emit in the order of the rows, with about a megabyte at a time, and stops at emit's first error.
func (m *Model) Transform(ctx context.Context, in Input, span Span, extras Extras, workers int, emit func(*Coordinates) error) error {
	if err := m.model.Atlas.Accept(source.Input(in), source.Span(span)); err != nil {
		return err
	}
	return m.transform(ctx, source.Input(in), source.Span(span), extras, workers, emit, (*atlas.Evaluator).Evaluate)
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
	if extras.Scores && a.charts.Decoder != nil {
		if err := a.charts.Accept(source.Input(in), source.Span(all)); err != nil {
			return err
		}
		samples.Samples = in.Samples
	}
	return r.Model.transform(ctx, samples, source.Span(all), extras, a.Options.Workers, emit, func(e *atlas.Evaluator, span source.Span) error {
		e.Members.Reset()
		e.Points.Resize(span.Len(), surveyed.Columns)
		for i, place := range places[span.First:span.End] {
			e.Members.AppendRow(&a.Members, place)
			copy(e.Points.At(i), surveyed.At(place))
		}
		return e.ReadSamples(span)
	})
}

func (m *Model) transform(ctx context.Context, in source.Input, span source.Span, extras Extras, workers int,
	emit func(*Coordinates) error, evaluate func(*atlas.Evaluator, source.Span) error,
) error {
	if (extras.Frames || extras.ClassifyingMap) && m.model.Bundle == nil {
		return fault.Field("extras", "frames and the classifying map belong to a bundle map; set coordinates to bundle-map")
	}
	if (extras.Scores || extras.FiberAngles) && m.model.Version1 {
		return model.Lacks("give scores or fiber angles")
	}
	dim := m.Dim()
	values := 3 + dim + m.model.Atlas.Base.Columns
	if extras.LocalAngles {
		values += 24
	}
	if extras.Frames {
		values += 2 * dim
	}
	if extras.ClassifyingMap {
		values += dim * dim
	}
	const blockValues, copies = 1 << 17, 4 // a caller copies and serializes a block, and may hold two
	if err := budget.Need(ctx, "coordinates", copies*8*int64(values-blockValues)*int64(parallel.Workers(workers))); err != nil {
		return fmt.Errorf("one row's results have %d values, so %w; use a smaller --dim, or leave out --classifying-map", values, err)
	}
	step := min(max(blockValues/values, 1), in.BlockRows())
	if len(in.Arrays()) == 0 {
		step = min(step, 512) // nothing is read or fitted per block, so small ones share the work best
	}
	evaluators := m.model.Atlas.Evaluators(in, workers)
	chunks := make([]Coordinates, len(evaluators))
	return parallel.Ordered(ctx, workers, span.Blocks(step), func(worker, b int) error {
		e, block := &evaluators[worker], span.Block(b, step)
		if err := evaluate(e, block); err != nil {
			return err
		}
		c := &chunks[worker]
		c.First, c.Rows = block.First, block.Len()
		if extras.Base && e.Points.Columns > 0 {
			c.Base = e.Points.Values
		}
		if extras.LocalAngles {
			c.spread(&e.Members)
		}
		if extras.Scores && m.model.Atlas.Decoder != nil {
			e.Score(resize(&c.Scores, c.Rows))
		}
		if extras.FiberAngles && m.model.Fiber != nil {
			c.FiberAngles, c.CutRows = m.model.Fiber.Angles(c.FiberAngles[:0], c.CutRows[:0], &e.Members, c.First)
		}
		m.place(c, &e.Members, extras)
		return nil
	}, func(worker int) error { return emit(&chunks[worker]) })
}

func resize[T any](s *[]T, n int) []T {
	*s = slices.Grow((*s)[:0], n)[:n]
	return *s
}

// place computes the rows' coordinates. It leaves the table cut down to the model's stage.
func (m *Model) place(c *Coordinates, t *member.Table, extras Extras) {
	dim := m.Dim()
	c.Uncovered = c.Uncovered[:0]
	resize(&c.Values, c.Rows*dim)
	if extras.Frames {
		resize(&c.Frames, c.Rows*2*dim)
	}
	if extras.ClassifyingMap {
		resize(&c.ClassifyingMap, c.Rows*dim*dim)
	}
	for i := range c.Rows {
		sets, weights, angles := t.Row(i)
		if len(sets) == 0 {
			c.Uncovered = append(c.Uncovered, c.First+i)
		}
		kept := coords.Cut(m.model.Stage, sets, weights, angles)
		sets, weights, angles = sets[:kept], weights[:kept], angles[:kept]
		if m.model.Angle != nil {
			c.Values[i] = m.model.Angle.Angle(sets, weights, angles)
		}
		if m.model.Bundle != nil {
			m.model.Bundle.Point(c.Values[i*dim:], sets, weights, angles)
		}
		if extras.Frames {
			m.model.Bundle.Frame(c.Frames[i*2*dim:], -1, sets, weights)
		}
		if extras.ClassifyingMap {
			m.model.Bundle.Projector(c.ClassifyingMap[i*dim*dim:], sets, weights)
		}
	}
}

// spread copies a table into the padded arrays.
func (c *Coordinates) spread(t *member.Table) {
	columns := 1
	for i := range c.Rows {
		sets, _, _ := t.Row(i)
		columns = max(columns, len(sets))
	}
	resize(&c.MemberSets, c.Rows*columns)
	resize(&c.MemberWeights, c.Rows*columns)
	resize(&c.LocalAngles, c.Rows*columns)
	for i := range c.Rows {
		sets, weights, angles := t.Row(i)
		for j := range columns {
			at := i*columns + j
			c.MemberSets[at], c.MemberWeights[at], c.LocalAngles[at] = -1, 0, math.NaN()
			if j < len(sets) {
				c.MemberSets[at], c.MemberWeights[at], c.LocalAngles[at] = sets[j], weights[j], angles[j].Radians()
			}
		}
	}
}
