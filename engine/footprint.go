package engine

import (
	"seifert/engine/internal/embed"
	"seifert/engine/internal/parallel"
	"seifert/engine/internal/source"
	"seifert/engine/internal/survey"
)

// Footprint estimates from above the bytes that a fit holds at once, besides its input. It does not
// grow with the rows once they outnumber the survey. Arrays of no rows stand for a count not yet known.
func Footprint(in Input, opts Options) int64 {
	opts, err := resolve(source.Input(in), opts)
	if err != nil {
		return 0
	}
	rows := int64(survey.Capacity(opts.Sets))
	if known := int64(source.Input(in).Arrays()[0].Len()); known > 0 && (known < rows || opts.Cover == Given) {
		rows = known
	}
	setsPerRow, columns, features := int64(3), int64(0), int64(0)
	switch opts.Cover {
	case Given:
		setsPerRow = int64(source.Width(in.MemberSets.Shape()))
	case Balls:
		setsPerRow = 16
	}
	if in.Samples != nil {
		columns = int64(source.Width(in.Samples.Shape()))
		features = min(columns, rows, int64(max(embed.Rank, opts.Components)))
	}
	const (
		perEntry  = 5 * 32   // a table and its indices, in the attempts that are alive together
		perWorker = 16 << 20 // blocks of rows and their results
	)
	surveyed := rows * (100 + setsPerRow*perEntry + 5*4*features)
	basis := 4 * (5*features*columns + min(3*features*columns, max(1<<24, features*columns)))
	charts := int64(max(opts.Sets, 240)) * (4096 + 2*4*64*features)
	return surveyed + basis + charts + int64(parallel.Workers(opts.Workers))*(perWorker+16*columns*12)
}
