package source

import (
	"context"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"seifert/engine/internal/embed"
	"seifert/engine/internal/fault"
	"seifert/engine/internal/parallel"
	"seifert/internal/kernel"
)

const (
	// blockValues is the size of the blocks in which a matrix of distances is read.
	blockValues = 1 << 22
	// heldEntries is the number of entries that are compared with their mirrors in one pass over the matrix.
	heldEntries = 1 << 20
	// Distances taken through a Gram matrix are off by the root of the rounding, times the largest. So an entry
	// may differ from its mirror by this share of the largest distance in its block.
	tolerance = 2e-3
	// A row is compared entry by entry if one of its sums differs from its column's by this share of that allowance.
	suspicion = 0.01
	// probes is the number of weighted sums that are taken of each row and column.
	probes = 2
)

// CheckDistances reports an entry, in a span's rows, that a matrix of distances cannot have.
//
// The matrix can only be read by rows, and may be larger than the memory, so reaching the mirror of every
// entry would take many passes. Instead one pass compares randomly weighted sums of each row and its column,
// as in Freivalds' test, and only the rows whose sums differ are compared entry by entry. A row with one
// wrong entry is always among those. Several in one row cancel in all of its sums with a chance of 1e-4 at most.
func CheckDistances(ctx context.Context, matrix Rows, span Span, workers int) error {
	n := matrix.Len()
	if columns := Width(matrix.Shape()); columns != n {
		return fault.Field("samples", "a distance matrix is square, but this has %d rows and %d columns", n, columns)
	}
	c := &distanceCheck{
		matrix: matrix, n: n, span: span, step: max(blockValues/max(n, 1), 1),
		buffers: make([]Block, parallel.Workers(workers)), slack: make([]float64, span.Len()),
	}
	suspects, err := c.suspects(ctx)
	for err == nil && len(suspects) > 0 {
		suspects, err = c.compare(ctx, suspects)
	}
	return err
}

type distanceCheck struct {
	matrix Rows
	// n is the side of the matrix, and step the number of rows in a block.
	n, step int
	span    Span
	// buffers has a block for each worker.
	buffers []Block
	// slack is how far the entries of each row of the span may be from their mirrors.
	slack []float64
}

// eachBlock reads the rows before end, and calls f with each block of them.
func (c *distanceCheck) eachBlock(ctx context.Context, end int, f func(worker int, rows Span, values embed.Row) error) error {
	all := Span{0, end}
	return parallel.For(ctx, len(c.buffers), all.Blocks(c.step), func(worker, b int) error {
		rows := all.Block(b, c.step)
		values, err := readDistances(c.matrix, rows, &c.buffers[worker])
		if err != nil {
			return err
		}
		return f(worker, rows, values)
	})
}

// suspects checks the signs and the diagonal, and returns the rows of the span that may differ from their columns
// before the diagonal. A row or column with an infinite entry is among them.
func (c *distanceCheck) suspects(ctx context.Context) ([]int, error) {
	first, end := c.span.First, c.span.End
	var weights [probes][]float64
	random := rand.New(rand.NewPCG(1, 2))
	for p := range weights {
		for range end {
			weights[p] = append(weights[p], math.Copysign(1+random.Float64(), random.Float64()-0.5))
		}
	}
	// Each worker adds up its own part of every row's sum less its column's.
	differences, scratch := make([][probes][]float64, len(c.buffers)), make([][]float64, len(c.buffers))
	for worker := range differences {
		scratch[worker] = make([]float64, c.n)
		for p := range probes {
			differences[worker][p] = make([]float64, end)
		}
	}
	err := c.eachBlock(ctx, end, func(worker int, rows Span, values embed.Row) error {
		var largest float64
		for i := rows.First; i < rows.End; i++ {
			row, from := scratch[worker], max(i+1, first)
			negative, rowLargest := widenDistances(row, values.Slice((i-rows.First)*c.n, (i-rows.First+1)*c.n))
			if negative >= 0 {
				return fault.At("samples", i, negative, "the distance %v is negative", row[negative])
			}
			largest = max(largest, rowLargest)
			for p, sums := range differences[worker] {
				sums[i] += kernel.Dot64(weights[p][:i], row[:i])
				kernel.Axpy64(-weights[p][i], row[from:end], sums[from:])
			}
		}
		for i := max(rows.First, first); i < rows.End; i++ {
			c.slack[i-first] = tolerance * largest
			if d := values.At((i-rows.First)*c.n + i); d > c.slack[i-first] {
				return fault.At("samples", i, i, "the diagonal of a distance matrix is zero, not %v", d)
			}
		}
		return nil
	})
	total := differences[0]
	for _, part := range differences[1:] {
		for p := range total {
			floats.Add(total[p], part[p])
		}
	}
	var suspects []int
	for i := first; i < end; i++ {
		for _, sums := range total {
			if !(math.Abs(sums[i]) <= suspicion*c.slack[i-first]) {
				suspects = append(suspects, i)
				break
			}
		}
	}
	return suspects, err
}

// widenDistances copies a row to dst. It returns the column of a negative entry or -1, and the largest finite one.
func widenDistances(dst []float64, row embed.Row) (negative int, largest float64) {
	copy(dst, row.Float64)
	for j, d := range row.Float32 {
		dst[j] = float64(d)
	}
	for j, d := range dst {
		if d < 0 {
			return j, 0
		}
		if d > largest && d <= math.MaxFloat64 {
			largest = d
		}
	}
	return -1, largest
}

// compare checks as many of the suspect rows against their columns as one pass can, and returns the others.
func (c *distanceCheck) compare(ctx context.Context, suspects []int) ([]int, error) {
	type entry struct {
		row      int
		distance float64
	}
	byColumn, held, last := make([][]entry, c.span.End), 0, 0
	for ; len(suspects) > 0 && held < heldEntries; suspects = suspects[1:] {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		last = suspects[0]
		row, err := read("samples", c.matrix, Row(last), &c.buffers[0])
		if err != nil {
			return nil, err
		}
		sparse := isSparse(row, c.n)
		for j := range last {
			if d := row.At(j); !sparse || !embed.Absent(d) {
				byColumn[j], held = append(byColumn[j], entry{last, d}), held+1
			}
		}
	}
	return suspects, c.eachBlock(ctx, last, func(_ int, rows Span, values embed.Row) error {
		for j := rows.First; j < rows.End; j++ {
			mirror, sparse := values.Slice((j-rows.First)*c.n, (j-rows.First+1)*c.n), false
			for _, e := range byColumn[j] {
				back := mirror.At(e.row)
				if !(math.Abs(e.distance-back) > c.slack[e.row-c.span.First]) {
					continue
				}
				if sparse = sparse || isSparse(mirror, c.n); !sparse || !embed.Absent(back) {
					return fault.At("samples", e.row, j, "a distance matrix is symmetric, but this is %v and its mirror is %v", e.distance, back)
				}
			}
		}
		return nil
	})
}

// isSparse reports whether over half of a row's entries are absent. Such a row may leave out a pair that its
// mirror lists, as in a graph of nearest neighbours.
func isSparse(row embed.Row, columns int) bool {
	absent := 0
	for j := range columns {
		if embed.Absent(row.At(j)) {
			absent++
		}
	}
	return absent > max(columns/2, 2)
}
