package engine

import (
	"context"

	"seifert/engine/internal/budget"
	"seifert/engine/internal/footprint"
	"seifert/engine/internal/source"
)

// Footprint estimates from above the bytes that a fit holds at once, besides its input. It does not
// grow with the rows once they outnumber the survey. Arrays of no rows stand for a count not yet known.
//
// It assumes a cover whose sets overlap as on a surface. A fit that finds that it needs more asks for it
// through [WithMemory].
func Footprint(in Input, opts Options) int64 {
	opts, err := resolve(source.Input(in), opts)
	if err != nil {
		return 0
	}
	return footprint.Bytes(source.Input(in), footprint.Options{
		Cover: string(opts.Cover), Sets: opts.Sets, Components: opts.Components, Workers: opts.Workers,
		LearnSamples: opts.LearnSamples, Rotation: opts.Action == Rotation,
	})
}

// WithMemory returns a context for one fit or transform that must keep to a budget. Before the work
// allocates more than its [Footprint], it calls reserve with all the further bytes that it needs by then.
// The calls do not overlap, and their numbers only grow. An error from reserve ends the work.
func WithMemory(ctx context.Context, reserve func(bytes int64) error) context.Context {
	return budget.With(ctx, reserve)
}
