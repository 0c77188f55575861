package sample

import (
	"context"

	"seifert/engine/internal/basepoint"
	"seifert/engine/internal/embed"
	"seifert/engine/internal/parallel"
	"seifert/engine/internal/source"
	"seifert/engine/internal/steps"
	"seifert/engine/rips"
)

// Base is the base map of a sample, with the point of each row and what was seen on the way.
type Base struct {
	Map    *basepoint.Map
	Points basepoint.Points
	Angles AngleRange
	// Lengths describes the caller's base points, if they are directions written as vectors.
	Lengths LengthRange
	// Steps is set if the caller's base angles take a few evenly spaced values.
	Steps *steps.Steps
}

// Diagram is a Rips persistence diagram over Z/Prime, in the units of the features.
type Diagram struct {
	Bars  []rips.Bar
	Prime int
	// Landmarks holds places in the sample.
	Landmarks []int
}

func (g gatherer) base(ctx context.Context) (b Base, err error) {
	if b.Map, err = basepoint.New(g.in, g.Space, g.BaseMap, g.Notation); err != nil {
		return b, err
	}
	b.Points.Resize(len(g.rows), 0)
	switch {
	case g.in.MemberSets != nil, basepoint.Found(g.BaseMap): // package discover supplies the latter
		return b, nil
	case g.BaseMap == basepoint.InertiaAxis:
		b.Map, err = g.learnAxis()
	}
	if err == nil {
		b.Points, err = g.locate(ctx, b.Map)
	}
	if err == nil {
		b.Angles, err = g.angleRange()
	}
	if err == nil {
		b.Lengths, err = g.lengthRange()
	}
	return b, err
}

func (g gatherer) locate(ctx context.Context, m *basepoint.Map) (basepoint.Points, error) {
	const step = 256
	var points basepoint.Points
	points.Resize(len(g.rows), m.Columns)
	all := source.Span{End: len(g.rows)}
	return points, parallel.For(ctx, g.Workers, all.Blocks(step), func(worker, b int) (err error) {
		var one basepoint.Points
		for block, i := all.Block(b, step), b*step; i < block.End; i++ {
			var sample embed.Row
			if m.FromSamples() {
				if sample, err = g.readers[worker].Sample(g.rows[i]); err != nil {
					return err
				}
			}
			if err := m.Locate(&one, &g.readers[worker], sample, source.Row(g.rows[i])); err != nil {
				return err
			}
			copy(points.At(i), one.Values)
		}
		return nil
	})
}

// learnAxis chooses, once for the data set, which principal axis of a density is its base point.
func (g gatherer) learnAxis() (*basepoint.Map, error) {
	s := g.samples()
	densities := make([][]float64, min(s.Rows, max(1<<21/s.Width, 4), 64))
	for i := range densities {
		row, err := s.Row(0, i)
		if err != nil {
			return nil, err
		}
		densities[i] = make([]float64, s.Width)
		for j := range densities[i] {
			densities[i][j] = row.At(j)
		}
	}
	return basepoint.NewFormula(basepoint.InertiaAxis, g.in.Samples.Shape(), densities)
}
