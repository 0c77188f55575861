package source

import (
	"context"
	"math"
	"slices"

	"seifert/engine/internal/embed"
	"seifert/engine/internal/fault"
	"seifert/engine/internal/parallel"
)

// Len returns the number of rows, on which the arrays must agree.
func (in Input) Len() (int, error) {
	arrays := in.Arrays()
	for _, a := range arrays[1:] {
		if first := arrays[0]; a.Len() != first.Len() {
			return 0, fault.Field(a.Name, "it has %d rows, but %s has %d", a.Len(), first.Name, first.Len())
		}
	}
	return arrays[0].Len(), nil
}

// CheckSpan reports a span that is not within the rows.
func (in Input) CheckSpan(span Span) error {
	rows := math.MaxInt
	for _, a := range in.Arrays() {
		rows = min(rows, a.Len())
	}
	if span.First < 0 || span.First > span.End || span.End > rows {
		return fault.Field("span", "rows %d to %d are not within the %d rows of the input", span.First, span.End, rows)
	}
	return nil
}

// CheckArrays reports arrays that are missing or whose shapes disagree. It reads no row and no row count.
func (in Input) CheckArrays() error {
	if in.Samples == nil && in.LocalAngles == nil {
		return fault.Field("samples", "there are none")
	}
	for _, a := range in.Arrays() {
		if slices.ContainsFunc(a.Shape(), func(n int) bool { return n <= 0 }) {
			return fault.Field(a.Name, "a row of shape %v holds no values", a.Shape())
		}
		if a.Name != "member_weights" && a.Name != "local_angles" {
			continue
		}
		if in.MemberSets == nil {
			return fault.Field(a.Name, "it needs member_sets, to say which set each value belongs to")
		}
		if have, want := Width(a.Shape()), Width(in.MemberSets.Shape()); have != want {
			return fault.Field(a.Name, "it has %d columns, but member_sets has %d", have, want)
		}
	}
	return nil
}

// CheckDistances reports the first entry, in a span's rows, that a matrix of distances cannot have.
func CheckDistances(ctx context.Context, matrix Rows, span Span, workers int) error {
	n := matrix.Len()
	if columns := Width(matrix.Shape()); columns != n {
		return fault.Field("samples", "a distance matrix is square, but this has %d rows and %d columns", n, columns)
	}
	step := max(1<<22/max(n, 1), 1)
	buffers := make([][2]Block, parallel.Workers(workers))
	return parallel.For(ctx, workers, span.Blocks(step), func(worker, b int) error {
		own := span.Block(b, step)
		rows, err := readDistances(matrix, own, &buffers[worker][0])
		if err != nil {
			return err
		}
		// Distances taken through a Gram matrix are off by the root of the rounding, times the largest.
		var slack float64
		for at := range own.Len() * n {
			if rows.At(at) < 0 {
				return fault.At("samples", own.First+at/n, at%n, "the distance %v is negative", rows.At(at))
			}
			if !embed.Absent(rows.At(at)) {
				slack = max(slack, 2e-3*rows.At(at))
			}
		}
		earlier := Span{0, own.End}
		for c := range earlier.Blocks(step) {
			other := earlier.Block(c, step)
			mirror, err := readDistances(matrix, other, &buffers[worker][1])
			if err != nil {
				return err
			}
			ownSparse, otherSparse := sparseRows(rows, own.Len(), n), sparseRows(mirror, other.Len(), n)
			for i := own.First; i < own.End; i++ {
				for j := other.First; j < min(other.End, i+1); j++ {
					d, back := rows.At((i-own.First)*n+j), mirror.At((j-other.First)*n+i)
					if i == j && d > slack {
						return fault.At("samples", i, j, "the diagonal of a distance matrix is zero, not %v", d)
					}
					// In a graph of nearest neighbours, a pair may be listed from one side only.
					oneSided := embed.Absent(d) && ownSparse[i-own.First] || embed.Absent(back) && otherSparse[j-other.First]
					if math.Abs(d-back) > slack && !oneSided {
						return fault.At("samples", i, j, "a distance matrix is symmetric, but this is %v and its mirror is %v", d, back)
					}
				}
			}
		}
		return ctx.Err()
	})
}

// sparseRows marks the rows of a block of distances in which over half of the entries are absent.
func sparseRows(block embed.Row, rows, columns int) []bool {
	sparse := make([]bool, rows)
	for i := range sparse {
		absent := 0
		for j := range columns {
			if embed.Absent(block.At(i*columns + j)) {
				absent++
			}
		}
		sparse[i] = absent > max(columns/2, 2)
	}
	return sparse
}
