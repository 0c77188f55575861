package survey

import (
	"context"
	"math"
	"slices"

	"seifert/engine/cover"
	"seifert/engine/internal/basepoint"
	"seifert/engine/internal/fault"
	"seifert/engine/internal/geometry"
	"seifert/engine/internal/member"
	"seifert/engine/internal/parallel"
	"seifert/engine/internal/source"
)

const (
	// usualRows bounds the rows that the search sees. It leaves over a hundred on each overlap of the
	// finest cover that the search tries.
	usualRows = 32768
	// rowsPerSet raises that bound for a caller who asks for many sets.
	rowsPerSet = 64
)

// Capacity is the most rows that are surveyed for a cover of the given size, which is 0 if not yet known.
func Capacity(sets int) int { return max(usualRows, rowsPerSet*sets) }

// Options steers Draw.
type Options struct {
	// Base spreads the sample over the base space. If it is nil, the sample is uniform.
	Base *basepoint.Map
	// Sets is the size of the cover, if it is known. MaxSets bounds that of the caller's own cover.
	Sets, MaxSets int
	Seed          uint64
	// Distances says that the samples are a matrix of distances.
	Distances bool
	Workers   int
}

// Draw is the first pass over the rows. It checks every value in a span, and draws the span's part of
// the survey. It calls advance with the number of rows in each block that it has finished.
func Draw(ctx context.Context, in source.Input, span source.Span, o Options, advance func(int)) (*Sample, error) {
	cells, capacity := 1, Capacity(o.Sets)
	if o.Base != nil {
		cells = o.Base.Space.Cells()
	}
	if in.MemberSets != nil {
		capacity = math.MaxInt32 // the nerve is known only from all the rows
	}
	workers := make([]worker, parallel.Workers(o.Workers))
	for i := range workers {
		workers[i] = worker{reader: source.Reader{In: in, Distances: o.Distances}, sample: New(o.Seed, cells, capacity)}
	}
	step := in.BlockRows()
	err := parallel.For(ctx, o.Workers, span.Blocks(step), func(id, i int) error {
		block := span.Block(i, step)
		err := workers[id].draw(block, o)
		if err == nil {
			advance(block.Len())
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	for i := 1; i < len(workers); i++ {
		workers[0].sample.Merge(workers[i].sample)
	}
	return workers[0].sample, nil
}

// worker holds one goroutine's buffers and its part of the sample.
type worker struct {
	reader  source.Reader
	points  basepoint.Points
	members member.Table
	cells   []int
	sample  *Sample
}

func (w *worker) draw(block source.Span, o Options) error {
	samples, err := w.reader.Samples(block)
	switch {
	case err != nil:
	case w.reader.In.MemberSets != nil:
		w.members.Reset()
		if err = w.reader.Members(&w.members, cover.MaxSets, block); err == nil && len(w.members.Sets) > 0 {
			err = fault.AtMost("sets", int(slices.Max(w.members.Sets))+1, o.MaxSets)
		}
		if widest := w.members.Widest(); err == nil && widest > member.MostSetsPerRow {
			err = member.TooDense(true, widest)
		}
	case o.Base != nil:
		err = o.Base.Locate(&w.points, &w.reader, samples, block)
	}
	if err != nil {
		return err
	}
	// With no branch between one cell and the next, the processor finds several at once.
	w.cells = append(w.cells[:0], make([]int, block.Len())...)
	if len(w.sample.Cells) > 1 {
		grid := geometry.Coarse(geometry.Of(o.Base.Space))
		for i := range w.cells {
			w.cells[i] = grid.Cell(w.points.At(i))
		}
	}
	for i, cell := range w.cells {
		w.sample.Add(block.First+i, cell)
	}
	return nil
}
