package engine

import (
	"context"
	"math"

	"seifert/engine/internal/fault"
	"seifert/engine/internal/parallel"
)

// checkDistances reports the first entry, in a span's rows, that a matrix of distances cannot have.
func checkDistances(ctx context.Context, matrix Rows, span Span, workers int) error {
	n := matrix.Len()
	if columns := width(matrix.Shape()); columns != n {
		return fault.Field("samples", "a distance matrix is square, but this has %d rows and %d columns", n, columns)
	}
	step := max(1<<22/max(n, 1), 1)
	buffers := make([][2]Block, parallel.Workers(workers))
	return parallel.For(ctx, workers, span.blocks(step), func(worker, b int) error {
		own := span.block(b, step)
		rows, err := readFinite("samples", matrix, own, &buffers[worker][0])
		if err != nil {
			return err
		}
		// Distances taken through a Gram matrix are off by the root of the rounding, times the largest.
		var slack float64
		for at := range own.rows() * n {
			if rows.At(at) < 0 {
				return fault.At("samples", own.First+at/n, at%n, "the distance %v is negative", rows.At(at))
			}
			slack = max(slack, 2e-3*rows.At(at))
		}
		earlier := Span{0, own.End}
		for c := range earlier.blocks(step) {
			other := earlier.block(c, step)
			mirror, err := readFinite("samples", matrix, other, &buffers[worker][1])
			if err != nil {
				return err
			}
			for i := own.First; i < own.End; i++ {
				for j := other.First; j < min(other.End, i+1); j++ {
					d, back := rows.At((i-own.First)*n+j), mirror.At((j-other.First)*n+i)
					if i == j && d > slack {
						return fault.At("samples", i, j, "the diagonal of a distance matrix is zero, not %v", d)
					}
					if math.Abs(d-back) > slack {
						return fault.At("samples", i, j, "a distance matrix is symmetric, but this is %v and its mirror is %v", d, back)
					}
				}
			}
		}
		return ctx.Err()
	})
}
