package engine

import (
	"context"
	"math"
	"slices"

	"seifert/engine/coords"
	"seifert/engine/internal/fault"
	"seifert/engine/internal/member"
	"seifert/engine/internal/parallel"
)

// Transform gives coordinates to a span of rows, which have the same arrays as the fit had. It calls
// emit in the order of the rows, with about a megabyte at a time, and stops at emit's first error.
func (m *Model) Transform(ctx context.Context, in Input, span Span, extras Extras, workers int, emit func(*Coordinates) error) error {
	if err := m.system.accept(in, span); err != nil {
		return err
	}
	return m.transform(ctx, in, span, extras, workers, emit, (*evaluator).evaluate)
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
	surveyed := points{columns: a.system.base.columns, values: a.Base}
	return r.Model.transform(ctx, Input{}, all, extras, a.Options.Workers, emit, func(e *evaluator, span Span) error {
		e.members.Reset()
		e.points.resize(span.rows(), surveyed.columns)
		for i, place := range places[span.First:span.End] {
			e.members.AppendRow(&a.Members, place)
			copy(e.points.at(i), surveyed.at(place))
		}
		return nil
	})
}

// accept reports rows that are not of the kind that the system was fitted to.
func (s *system) accept(in Input, span Span) error {
	if err := checkArrays(in, nil); err != nil {
		return err
	}
	for _, need := range []struct {
		name      string
		have, fit bool
	}{
		{"local_angles", in.LocalAngles != nil, s.embedding == nil},
		{"member_sets", in.MemberSets != nil, s.cover == nil},
		{"base", in.Base != nil, s.cover != nil && s.base.formula == nil && s.base.circle == nil},
	} {
		if need.fit && !need.have {
			return fault.Field(need.name, "the model was fitted with this array, and needs it for new rows too")
		}
		if need.have && !need.fit {
			return fault.Field(need.name, "the model was fitted without this array, so leave it out")
		}
	}
	if s.embedding != nil && width(in.Samples.Shape()) != s.width {
		return fault.Field("samples", "a row has %d values, but the model was fitted to rows of %d", width(in.Samples.Shape()), s.width)
	}
	if in.Base != nil {
		columns, err := s.base.space.Columns(width(in.Base.Shape()))
		if err != nil {
			return err
		}
		if columns != s.base.columns {
			return fault.Field("base", "it has %d columns, but the model was fitted to %d", columns, s.base.columns)
		}
	}
	return in.checkSpan(span)
}

func (s *system) evaluators(in Input, workers int) []evaluator {
	evaluators := make([]evaluator, parallel.Workers(workers))
	for i := range evaluators {
		evaluators[i].system, evaluators[i].in = s, in
	}
	return evaluators
}

func (m *Model) transform(ctx context.Context, in Input, span Span, extras Extras, workers int,
	emit func(*Coordinates) error, evaluate func(*evaluator, Span) error,
) error {
	if (extras.Frames || extras.ClassifyingMap) && m.bundle == nil {
		return fault.Field("extras", "frames and the classifying map belong to a bundle map; set coordinates to bundle-map")
	}
	dim := m.Dim()
	values := 1 + dim + m.system.base.columns
	if extras.LocalAngles {
		values += 24
	}
	if extras.Frames {
		values += 2 * dim
	}
	if extras.ClassifyingMap {
		values += dim * dim
	}
	step := min(max(1<<17/values, 1), in.blockRows())
	if len(in.arrays()) == 0 {
		step = min(step, 512) // nothing is read or fitted per block, so small ones share the work best
	}
	evaluators := m.system.evaluators(in, workers)
	chunks := make([]Coordinates, len(evaluators))
	return parallel.Ordered(ctx, workers, span.blocks(step), func(worker, b int) error {
		e, block := &evaluators[worker], span.block(b, step)
		if err := evaluate(e, block); err != nil {
			return err
		}
		c := &chunks[worker]
		c.First, c.Rows = block.First, block.rows()
		if extras.Base && e.points.columns > 0 {
			c.Base = e.points.values
		}
		if extras.LocalAngles {
			c.spread(&e.members)
		}
		m.place(c, &e.members, extras)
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
		kept := coords.Cut(m.stage, sets, weights, angles)
		sets, weights, angles = sets[:kept], weights[:kept], angles[:kept]
		if m.angle != nil {
			c.Values[i] = m.angle.Angle(sets, weights, angles)
		}
		if m.bundle != nil {
			m.bundle.Point(c.Values[i*dim:], sets, weights, angles)
		}
		if extras.Frames {
			m.bundle.Frame(c.Frames[i*2*dim:], -1, sets, weights)
		}
		if extras.ClassifyingMap {
			m.bundle.Projector(c.ClassifyingMap[i*dim*dim:], sets, weights)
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
