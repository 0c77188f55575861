// Package footprint adds up the memory that the stages of a fit hold at once.
package footprint

import (
	"seifert/engine/internal/atlas"
	"seifert/engine/internal/decoder"
	"seifert/engine/internal/embed"
	"seifert/engine/internal/nerve"
	"seifert/engine/internal/parallel"
	"seifert/engine/internal/rotation"
	"seifert/engine/internal/source"
	"seifert/engine/internal/survey"
)

// Options holds the resolved options that bear on memory, as in engine.Options.
type Options struct {
	Cover                     string
	Sets, Components, Workers int
	LearnSamples, Rotation    bool
}

// Bytes is the estimate that engine.Footprint describes.
func Bytes(in source.Input, o Options) int64 {
	rows := int64(survey.Capacity(o.Sets))
	if known := int64(in.Arrays()[0].Len()); known > 0 && (known < rows || o.Cover == nerve.Given) {
		rows = known
	}
	var given, columns, features int64
	if o.Cover == nerve.Given {
		given = int64(source.Width(in.MemberSets.Shape()))
	}
	if in.Samples != nil {
		columns = int64(source.Width(in.Samples.Shape()))
		features = min(columns, rows, int64(max(embed.Rank, o.Components)))
	}
	const (
		perGiven  = 40       // the caller's own table, while it grows
		perWorker = 16 << 20 // blocks of rows and their results
	)
	surveyed := rows * (100 + nerve.EntryBytes*int64(nerve.AssumedSetsPerRow(o.Cover)) + perGiven*given + 5*4*features)
	for _, a := range []source.Rows{in.Samples, in.Base} {
		if a != nil && source.Width(a.Shape()) <= source.NarrowWidth {
			surveyed += rows * 8 * int64(2+source.Width(a.Shape())) // as source.Hold keeps them
		}
	}
	basis := 4 * (5*features*columns + min(3*features*columns, max(1<<24, features*columns)))
	if o.LearnSamples { // after the search, which leaves only its basis behind
		basis = max(basis, 4*2*features*columns+decoder.Footprint(rows, columns))
	}
	charts := int64(max(o.Sets, 240)) * atlas.ChartBytes(int(features))
	if o.Rotation {
		charts += rotation.SharedBytes + int64(parallel.Workers(o.Workers))*rotation.WorkerBytes
	}
	return surveyed + basis + charts + int64(parallel.Workers(o.Workers))*(perWorker+16*columns*12)
}
