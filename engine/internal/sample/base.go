package sample

import (
	"context"
	"errors"

	"seifert/engine/internal/basepoint"
	"seifert/engine/internal/circular"
	"seifert/engine/internal/embed"
	"seifert/engine/internal/linear"
	"seifert/engine/internal/parallel"
	"seifert/engine/internal/source"
	"seifert/engine/rips"
)

// Base is the base map of a sample, with the point of each row and what was seen on the way.
type Base struct {
	Map    *basepoint.Map
	Points basepoint.Points
	// Degrees says that the caller's angles look like degrees.
	Degrees bool
	// Loops is the evidence behind a circular base map, and NoCircle says why none could be made.
	Loops    *Diagram
	NoCircle string
}

// Diagram is a Rips persistence diagram over Z/Prime, in the units of the features.
type Diagram struct {
	Bars  []rips.Bar
	Prime int
	// Landmarks holds places in the sample.
	Landmarks []int
}

func (g gatherer) base(ctx context.Context, features *embed.Fitted) (b Base, err error) {
	if b.Map, err = basepoint.New(g.in, g.Space, g.BaseMap); err != nil {
		return b, err
	}
	b.Points.Resize(len(g.rows), 0)
	switch {
	case g.in.MemberSets != nil:
		return b, nil
	case g.BaseMap == basepoint.Circular:
		return g.learnCircle(ctx, b, features.Leading(0))
	case g.BaseMap == basepoint.InertiaAxis:
		b.Map, err = g.learnAxis()
	}
	if err == nil {
		b.Points, err = g.locate(ctx, b.Map)
	}
	if err == nil && g.in.Base != nil {
		b.Degrees, err = g.readers[0].LooksLikeDegrees(g.Space, g.rows)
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

// learnCircle takes a circular coordinate of all the samples as the base map (the paper's section 7.2).
// It starts from a base with no points.
func (g gatherer) learnCircle(ctx context.Context, b Base, signal *embed.Fitted) (Base, error) {
	const enough = 8192
	repeated, _ := repeats(signal, &b.Points)
	distinct := Unmarked(repeated, enough)
	m, err := circular.Fit(ctx, linear.Gather(signal.Features, distinct), circular.Options{Landmarks: circular.BaseLandmarks, Seed: g.Seed})
	if none, ok := errors.AsType[*circular.NoCircle](err); ok {
		b.NoCircle, b.Loops = none.Reason, &Diagram{Bars: none.Diagram, Prime: circular.DefaultPrime}
		return b, nil
	}
	if err != nil {
		return b, err
	}
	b.Map, b.Loops = basepoint.NewCircular(m, signal.Embedding), &Diagram{Bars: m.Diagram, Prime: m.Prime}
	for _, landmark := range m.Landmarks {
		b.Loops.Landmarks = append(b.Loops.Landmarks, distinct[landmark])
	}
	b.Points, err = b.Map.LocateFeatures(ctx, signal.Features, g.Workers)
	return b, err
}
