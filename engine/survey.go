package engine

import (
	"context"

	"seifert/engine/internal/basepoint"
	"seifert/engine/internal/source"
	"seifert/engine/internal/survey"
)

// Survey is a bounded random sample of the rows, spread over the base. An [Atlas] is fitted to it.
type Survey struct {
	sample *survey.Sample
}

// Locate checks a span of rows, finds their base points and draws their part of the survey.
func Locate(ctx context.Context, in Input, span Span, opts Options) (*Survey, error) {
	return locate(ctx, source.Input(in), source.Span(span), opts, nil)
}

func locate(ctx context.Context, in source.Input, span source.Span, opts Options, watch *watcher) (*Survey, error) {
	opts, err := resolve(in, opts)
	if err != nil {
		return nil, err
	}
	if err := in.CheckSpan(span); err != nil {
		return nil, err
	}
	if opts.DistanceMatrix {
		if err := source.CheckDistances(ctx, in.Samples, span, opts.Workers); err != nil {
			return nil, err
		}
	}
	draw := survey.Options{Sets: opts.Sets, MaxSets: opts.maxSets(), Seed: opts.Seed, Workers: opts.Workers, Distances: opts.DistanceMatrix}
	if opts.Cover != Given && !basepoint.Learned(string(opts.BaseMap)) {
		if draw.Base, err = basepoint.New(in, opts.BaseSpace, string(opts.BaseMap), opts.notation()); err != nil {
			return nil, err
		}
	}
	drawn, err := survey.Draw(ctx, in, span, draw, watch.stage("locate", span.Len()))
	if err != nil {
		return nil, err
	}
	return &Survey{drawn}, nil
}

// Merge adds the survey of other rows of the same input, made with the same options.
func (s *Survey) Merge(other *Survey) { s.sample.Merge(other.sample) }
