package engine

import (
	"context"
	"errors"
	"math"
	"slices"

	"seifert/engine/internal/circular"
	"seifert/engine/internal/embed"
	"seifert/engine/internal/linear"
	"seifert/engine/internal/member"
	"seifert/engine/internal/parallel"
	"seifert/engine/internal/survey"
)

// pool holds the surveyed rows, in random order, with all that the search needs of them.
type pool struct {
	opts Options
	// rows gives the caller's number of each.
	rows []int
	// repeated marks a row that equals an earlier one, base point and all. It adds no evidence.
	repeated []bool
	distinct int

	base   *base
	points points
	// degrees says that the caller's angles look like degrees.
	degrees bool
	// given is the caller's own cover, with any angles.
	given member.Table

	// samples reads the rows again. quick holds their features, and polished better ones, once needed.
	samples         embed.Sample
	quick, polished *embed.Fitted

	baseDiagram *Diagram
	// noCircle says why a circular base map could not be made.
	noCircle string
}

func gatherPool(ctx context.Context, in Input, rows []int, opts Options) (*pool, error) {
	p := &pool{opts: opts, rows: rows}
	readers := make([]reader, parallel.Workers(opts.Workers))
	for i := range readers {
		readers[i].in = in
	}
	var err error
	if p.base, err = newBase(in, opts); err != nil {
		return nil, err
	}
	if in.LocalAngles == nil {
		if err := p.embed(ctx, readers); err != nil {
			return nil, err
		}
	}
	switch {
	case opts.Cover == Given:
		for _, row := range rows {
			if err := readers[0].readMembers(&p.given, opts.maxSets(), Span{row, row + 1}); err != nil {
				return nil, err
			}
		}
		p.points.resize(len(rows), 0)
	case opts.BaseMap == Circular:
		err = p.learnCircle(ctx)
	case opts.BaseMap == InertiaAxis:
		if err = p.learnAxis(in); err == nil {
			err = p.locate(ctx, readers)
		}
	default:
		if err = p.locate(ctx, readers); err == nil && in.Base != nil {
			p.degrees, err = readers[0].looksLikeDegrees(opts.BaseSpace, rows)
		}
	}
	if err != nil {
		return nil, err
	}
	p.markRepeats()
	return p, nil
}

func (p *pool) embed(ctx context.Context, readers []reader) (err error) {
	samples := readers[0].in.Samples
	p.samples = embed.Sample{
		Rows: len(p.rows), Width: width(samples.Shape()), Workers: p.opts.Workers,
		Row: func(worker, i int) (embed.Row, error) {
			return read("samples", samples, Span{p.rows[i], p.rows[i] + 1}, &readers[worker].samples)
		},
	}
	if p.opts.DistanceMatrix {
		p.quick, err = embed.FitDistances(ctx, p.samples, p.rows, p.opts.Components)
	} else {
		p.quick, err = embed.Fit(ctx, p.samples, p.opts.Components)
	}
	return err
}

// features returns those for a fitter. Only the dear fitters pay for a polished basis.
func (p *pool) features(ctx context.Context, fitter Fitter) (features *embed.Fitted, err error) {
	if fitter == PCA || p.quick == nil {
		return p.quick, nil
	}
	if p.polished == nil {
		p.polished, err = p.quick.Polish(ctx, p.samples)
	}
	return p.polished, err
}

func (p *pool) locate(ctx context.Context, readers []reader) error {
	const step = 256
	all := Span{0, len(p.rows)}
	p.points.resize(len(p.rows), p.base.columns)
	return parallel.For(ctx, p.opts.Workers, all.blocks(step), func(worker, b int) (err error) {
		var one points
		for block, i := all.block(b, step), b*step; i < block.End; i++ {
			var sample embed.Row
			if p.base.formula != nil {
				if sample, err = p.samples.Row(worker, i); err != nil {
					return err
				}
			}
			if err := p.base.locate(&one, &readers[worker], sample, Span{p.rows[i], p.rows[i] + 1}); err != nil {
				return err
			}
			copy(p.points.at(i), one.values)
		}
		return nil
	})
}

// learnAxis chooses, once for the data set, which principal axis of a density is its base point.
func (p *pool) learnAxis(in Input) (err error) {
	sample := make([][]float64, min(len(p.rows), max(1<<21/p.samples.Width, 4), 64))
	for i := range sample {
		row, err := p.samples.Row(0, i)
		if err != nil {
			return err
		}
		sample[i] = make([]float64, p.samples.Width)
		for j := range sample[i] {
			sample[i][j] = row.At(j)
		}
	}
	p.base.formula, err = newFormula(InertiaAxis, in.Samples.Shape(), sample)
	return err
}

func (p *pool) learnCircle(ctx context.Context) error {
	const enough = 8192
	signal := p.quick.Leading(0)
	features := signal.Features
	p.points.resize(features.Rows, 1)
	p.markRepeats()
	distinct := p.distinctRows(enough)
	m, err := circular.Fit(ctx, linear.Gather(features, distinct), circular.Options{Landmarks: circular.BaseLandmarks, Seed: p.opts.Seed})
	if none, ok := errors.AsType[*circular.NoCircle](err); ok {
		p.noCircle, p.baseDiagram = none.Reason, p.diagram(none.Diagram, circular.DefaultPrime, nil, nil)
		return nil
	}
	if err != nil {
		return err
	}
	p.baseDiagram = p.diagram(m.Diagram, m.Prime, m.Landmarks, distinct)
	p.base.circle, p.base.embedding = m, signal.Embedding
	const step = 1024
	all := Span{0, features.Rows}
	return parallel.For(ctx, p.opts.Workers, all.blocks(step), func(_, b int) error {
		s := all.block(b, step)
		p.base.wind(&points{values: p.points.values[s.First:s.End], remote: p.points.remote[s.First:s.End]}, features.Slice(s.First, s.End))
		return nil
	})
}

// distinctRows returns the places of the first rows that are not repeats.
func (p *pool) distinctRows(most int) []int {
	rows := make([]int, 0, min(most, p.distinct))
	for i := 0; i < len(p.rows) && len(rows) < most; i++ {
		if !p.repeated[i] {
			rows = append(rows, i)
		}
	}
	return rows
}

// markRepeats compares rows by a 64-bit hash; a collision would only set one row aside.
func (p *pool) markRepeats() {
	p.repeated, p.distinct = make([]bool, len(p.rows)), len(p.rows)
	if p.quick == nil {
		return
	}
	seen := make(map[uint64]struct{}, len(p.rows))
	for i := range p.rows {
		var hash uint64
		for _, v := range p.quick.Features.Row(i) {
			hash = (hash ^ uint64(math.Float32bits(v))) * 0x100000001b3
		}
		for _, v := range p.points.at(i) {
			hash = survey.Mix(hash ^ math.Float64bits(v))
		}
		if _, p.repeated[i] = seen[hash]; p.repeated[i] {
			p.distinct--
		}
		seen[hash] = struct{}{}
	}
}

// allEqual reports whether every sample is the same, whatever its base point.
func (p *pool) allEqual() bool {
	if p.quick == nil {
		return false
	}
	features := p.quick.Features
	for i := range features.Rows {
		if !slices.Equal(features.Row(i), features.Row(0)) {
			return false
		}
	}
	return true
}
