package model

import (
	"context"
	"fmt"
	"math"
	"slices"

	"seifert/engine/coords"
	"seifert/engine/internal/atlas"
	"seifert/engine/internal/budget"
	"seifert/engine/internal/fault"
	"seifert/engine/internal/member"
	"seifert/engine/internal/parallel"
	"seifert/engine/internal/source"
)

// Extras is engine.Extras, where its fields are described.
type Extras struct {
	Base, LocalAngles, Frames, ClassifyingMap, Scores, FiberAngles bool
}

// Coordinates is engine.Coordinates, where its fields are described.
type Coordinates struct {
	First, Rows                int
	Values                     []float64
	Uncovered                  []int
	Base                       []float64
	MemberSets                 []int32
	MemberWeights, LocalAngles []float64
	Frames, ClassifyingMap     []float64
	Scores, FiberAngles        []float64
	CutRows                    []int
}

// Transform is the last pass over the rows: it gives a span of them their coordinates, and emits those in order.
// evaluate finds the sets and angles of one block.
func (m *Model) Transform(ctx context.Context, in source.Input, span source.Span, extras Extras, workers int,
	emit func(*Coordinates) error, evaluate func(*atlas.Evaluator, source.Span) error,
) error {
	if (extras.Frames || extras.ClassifyingMap) && m.Bundle == nil {
		return fault.Field("extras", "frames and the classifying map belong to a bundle map; set coordinates to bundle-map")
	}
	if (extras.Scores || extras.FiberAngles) && m.Version1 {
		return lacks("give scores or fiber angles")
	}
	dim := m.Dim()
	values := 3 + dim + m.Atlas.Base.Columns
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
	evaluators := m.Atlas.Evaluators(in, workers)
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
		if extras.Scores && m.Atlas.Decoder != nil {
			e.Score(resize(&c.Scores, c.Rows))
		}
		if extras.FiberAngles && m.Fiber != nil {
			c.FiberAngles, c.CutRows = m.Fiber.Angles(c.FiberAngles[:0], c.CutRows[:0], &e.Members, c.First)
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
		kept := coords.Cut(m.Stage, sets, weights, angles)
		sets, weights, angles = sets[:kept], weights[:kept], angles[:kept]
		if m.Angle != nil {
			c.Values[i] = m.Angle.Angle(sets, weights, angles)
		}
		if m.Bundle != nil {
			m.Bundle.Point(c.Values[i*dim:], sets, weights, angles)
		}
		if extras.Frames {
			m.Bundle.Frame(c.Frames[i*2*dim:], -1, sets, weights)
		}
		if extras.ClassifyingMap {
			m.Bundle.Projector(c.ClassifyingMap[i*dim*dim:], sets, weights)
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
