package engine

import (
	"context"
	"math"
	"slices"

	"seifert/engine/cover"
	"seifert/engine/internal/member"
	"seifert/engine/internal/parallel"
	"seifert/engine/internal/survey"
)

const (
	// surveyRows bounds the rows that the search sees. It leaves over a hundred on each overlap of the
	// finest cover that the search tries.
	surveyRows = 32768
	// surveyRowsPerSet raises that bound for a caller who asks for many sets.
	surveyRowsPerSet = 64
)

// Survey is a bounded random sample of the rows, spread over the base. An [Atlas] is fitted to it.
type Survey struct {
	sample *survey.Sample
}

func (o *Options) surveyCapacity() int {
	if o.Cover == Given {
		return math.MaxInt32 // the nerve is known only from all the rows
	}
	return max(surveyRows, surveyRowsPerSet*o.Sets)
}

// Locate checks a span of rows, finds their base points and draws their part of the survey.
func Locate(ctx context.Context, in Input, span Span, opts Options) (*Survey, error) {
	return locate(ctx, in, span, opts, nil)
}

func locate(ctx context.Context, in Input, span Span, opts Options, watch *watcher) (*Survey, error) {
	opts, err := resolve(in, opts)
	if err != nil {
		return nil, err
	}
	if err := in.checkSpan(span); err != nil {
		return nil, err
	}
	if opts.DistanceMatrix {
		if err := checkDistances(ctx, in.Samples, span, opts.Workers); err != nil {
			return nil, err
		}
	}
	b, err := newBase(in, opts)
	if err != nil {
		return nil, err
	}
	cells := 1
	if b.space != 0 && !opts.BaseMap.learned() {
		cells = b.space.Cells()
	}

	type worker struct {
		reader
		points  points
		members member.Table
		sample  *survey.Sample
	}
	workers := make([]worker, parallel.Workers(opts.Workers))
	for i := range workers {
		workers[i] = worker{reader: reader{in: in}, sample: survey.New(opts.Seed, cells, opts.surveyCapacity())}
	}
	step := in.blockRows()
	advance := watch.stage("locate", span.rows())
	err = parallel.For(ctx, opts.Workers, span.blocks(step), func(id, i int) error {
		w, block := &workers[id], span.block(i, step)
		samples, err := w.readSamples(block)
		switch {
		case err != nil:
		case opts.Cover == Given:
			w.members.Reset()
			if err = w.readMembers(&w.members, cover.MaxSets, block); err == nil && len(w.members.Sets) > 0 {
				err = opts.allowSets(int(slices.Max(w.members.Sets)) + 1)
			}
		case !opts.BaseMap.learned():
			err = b.locate(&w.points, &w.reader, samples, block)
		}
		if err != nil {
			return err
		}
		for row := block.First; row < block.End; row++ {
			cell := 0
			if cells > 1 {
				cell = b.space.Cell(w.points.at(row - block.First))
			}
			w.sample.Add(row, cell)
		}
		advance(block.rows())
		return nil
	})
	if err != nil {
		return nil, err
	}
	for i := 1; i < len(workers); i++ {
		workers[0].sample.Merge(workers[i].sample)
	}
	return &Survey{workers[0].sample}, nil
}

// Merge adds the survey of other rows of the same input, made with the same options.
func (s *Survey) Merge(other *Survey) { s.sample.Merge(other.sample) }
