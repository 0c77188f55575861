package source

import (
	"context"

	"seifert/engine/internal/parallel"
)

const (
	// NarrowWidth is the most values in a row that Hold keeps in memory.
	NarrowWidth = 64
	// gapValues is the most unwanted values that are read in order to join two reads, which costs less than
	// a call for each.
	gapValues = 2048
)

// Hold reads some rows of the samples and the base, if those are narrow, and returns an input that has them
// in memory. Reading such rows one at a time, from a file or in random order, would be nearly all overhead.
func Hold(ctx context.Context, in Input, rows []int, workers int) (Input, error) {
	var set *rowSet
	for _, a := range []struct {
		name  string
		array *Rows
	}{{"samples", &in.Samples}, {"base", &in.Base}} {
		array := a.array
		if *array == nil || Width((*array).Shape()) > NarrowWidth || len(rows) == 0 {
			continue
		}
		if set == nil {
			set = newRowSet(rows)
		}
		h := &held{Rows: *array, width: Width((*array).Shape()), set: set}
		if err := h.fill(ctx, a.name, workers); err != nil {
			return in, err
		}
		*array = h
	}
	return in, nil
}

// held is an array with some of its rows in memory.
type held struct {
	Rows
	width  int
	set    *rowSet
	values Block
}

func (h *held) Read(first, count int, buffer *Block) (Block, error) {
	if place, ok := h.set.find(first); ok && count == 1 {
		return h.values.slice(place*h.width, (place+1)*h.width), nil
	}
	return h.Rows.Read(first, count, buffer)
}

func (h *held) fill(ctx context.Context, name string, workers int) error {
	sorted, buffers := h.set.sorted, make([]Block, parallel.Workers(workers))
	switch first, err := read(name, h.Rows, Row(sorted[0]), &buffers[0]); {
	case err != nil:
		return err
	case first.Float32 != nil:
		h.values.Float32 = make([]float32, len(sorted)*h.width)
	default:
		h.values.Float64 = make([]float64, len(sorted)*h.width)
	}
	const blockRows = 4096
	starts := []int{0}
	for i, row := range sorted[1:] {
		if (row-sorted[i])*h.width > gapValues || row-sorted[starts[len(starts)-1]] >= blockRows {
			starts = append(starts, i+1)
		}
	}
	starts = append(starts, len(sorted))
	return parallel.For(ctx, workers, len(starts)-1, func(worker, run int) error {
		span := Span{sorted[starts[run]], sorted[starts[run+1]-1] + 1}
		block, err := read(name, h.Rows, span, &buffers[worker])
		for place := starts[run]; place < starts[run+1] && err == nil; place++ {
			at := (sorted[place] - span.First) * h.width
			from, to := block.Slice(at, at+h.width), h.values.slice(place*h.width, (place+1)*h.width)
			copy(to.Float32, from.Float32)
			copy(to.Float64, from.Float64)
		}
		return err
	})
}
