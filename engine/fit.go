package engine

import "context"

// Fit finds the circle bundle that the input fills. For the rows' coordinates, call [Result.Transform].
//
// The same input and seed give the same result for any number of workers.
func Fit(ctx context.Context, in Input, opts Options, observer Observer) (*Result, error) {
	if err := Check(in, opts); err != nil {
		return nil, err
	}
	rows, err := in.rows()
	if err != nil {
		return nil, err
	}
	all, watch := Span{0, rows}, &watcher{Observer: observer}
	survey, err := locate(ctx, in, all, opts, watch)
	if err != nil {
		return nil, err
	}
	atlas, err := NewAtlas(ctx, in, survey, opts, observer)
	if err != nil {
		return nil, err
	}
	tally, err := atlas.witness(ctx, in, all, opts.Workers, watch)
	if err != nil {
		return nil, err
	}
	return atlas.Classify(ctx, tally)
}
