package engine

import (
	"context"

	"seifert/engine/internal/atlas"
	"seifert/engine/internal/budget"
	"seifert/engine/internal/decoder"
	"seifert/engine/internal/embed"
	"seifert/engine/internal/nerve"
	"seifert/engine/internal/parallel"
	"seifert/engine/internal/rotation"
	"seifert/engine/internal/source"
	"seifert/engine/internal/survey"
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
	rows := int64(survey.Capacity(opts.Sets))
	if known := int64(source.Input(in).Arrays()[0].Len()); known > 0 && (known < rows || opts.Cover == Given) {
		rows = known
	}
	var given, columns, features int64
	if opts.Cover == Given {
		given = int64(source.Width(in.MemberSets.Shape()))
	}
	if in.Samples != nil {
		columns = int64(source.Width(in.Samples.Shape()))
		features = min(columns, rows, int64(max(embed.Rank, opts.Components)))
	}
	const (
		perGiven  = 40       // the caller's own table, while it grows
		perWorker = 16 << 20 // blocks of rows and their results
	)
	surveyed := rows * (100 + nerve.EntryBytes*int64(nerve.AssumedSetsPerRow(string(opts.Cover))) + perGiven*given + 5*4*features)
	basis := 4 * (5*features*columns + min(3*features*columns, max(1<<24, features*columns)))
	if opts.LearnSamples { // after the search, which leaves only its basis behind
		basis = max(basis, 4*2*features*columns+decoder.Footprint(rows, columns))
	}
	charts := int64(max(opts.Sets, 240)) * atlas.ChartBytes(int(features))
	if opts.Action == Rotation {
		charts += rotation.SharedBytes + int64(parallel.Workers(opts.Workers))*rotation.WorkerBytes
	}
	return surveyed + basis + charts + int64(parallel.Workers(opts.Workers))*(perWorker+16*columns*12)
}

// WithMemory returns a context for one fit or transform that must keep to a budget. Before the work
// allocates more than its [Footprint], it calls reserve with all the further bytes that it needs by then.
// The calls do not overlap, and their numbers only grow. An error from reserve ends the work.
func WithMemory(ctx context.Context, reserve func(bytes int64) error) context.Context {
	return budget.With(ctx, reserve)
}
