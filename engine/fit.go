package engine

import (
	"context"

	"seifert/engine/internal/source"
)

// Fit finds the circle bundle that the input fills. For the rows' coordinates, call [Result.Transform].
//
// The same input and seed give the same result for any number of workers.
func Fit(ctx context.Context, in Input, opts Options, observer Observer) (*Result, error) {
	if err := Check(in, opts); err != nil {
		return nil, err
	}
	arrays := source.Input(in)
	rows, err := arrays.Len()
	if err != nil {
		return nil, err
	}
	all, watch := source.Span{End: rows}, &watcher{Observer: observer}
	survey, err := locate(ctx, arrays, all, opts, watch)
	if err != nil {
		return nil, err
	}
	atlas, err := NewAtlas(ctx, in, survey, opts, observer)
	if err != nil {
		return nil, err
	}
	tally, err := atlas.tally(ctx, arrays, all, opts.Workers, watch)
	if err != nil {
		return nil, err
	}
	return atlas.Classify(ctx, tally)
}
