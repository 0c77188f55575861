package fitter

import (
	"math"

	"seifert/engine/internal/linear"
	"seifert/internal/kernel"
)

// regression holds the normal equations of a least-squares fit of many responses to one design. Its methods
// reuse its memory, so each result lasts until the next call.
type regression struct {
	gram, moment kernel.Matrix
	// whitener is the inverse of the Gram matrix's Cholesky factor. Being triangular, it makes the design's
	// functions orthonormal in their order, and whitened holds the responses' products with those.
	whitener, whitened, solution kernel.Matrix
	cholesky                     linear.Cholesky
}

// set forms the equations for some samples.
func (r *regression) set(design, responses kernel.Matrix) *regression {
	kernel.Gram(linear.Resize(&r.gram, design.Rows, design.Rows), design)
	kernel.Mul(linear.Resize(&r.moment, design.Rows, responses.Cols), design, responses)
	return r
}

// setSum forms the equations for the samples of several parts.
func (r *regression) setSum(parts []regression) {
	copy(linear.Resize(&r.gram, parts[0].gram.Rows, parts[0].gram.Cols).Data, parts[0].gram.Data)
	copy(linear.Resize(&r.moment, parts[0].moment.Rows, parts[0].moment.Cols).Data, parts[0].moment.Data)
	for _, part := range parts[1:] {
		kernel.Axpy(1, part.gram.Data, r.gram.Data)
		kernel.Axpy(1, part.moment.Data, r.moment.Data)
	}
}

// setDifference forms the equations for the first functions of the design, and the samples that are not in part.
func (r *regression) setDifference(all, part *regression, functions int) *regression {
	gram, moment := linear.Resize(&r.gram, functions, functions), linear.Resize(&r.moment, functions, all.moment.Cols)
	for i := range functions {
		kernel.Centre(gram.Row(i), all.gram.Row(i)[:functions], part.gram.Row(i)[:functions], 1)
	}
	kernel.Centre(moment.Data, all.moment.Data[:len(moment.Data)], part.moment.Data[:len(moment.Data)], 1)
	return r
}

// factor prepares for choose and solve.
func (r *regression) factor() *regression {
	n := r.gram.Rows
	r.cholesky.Invert(linear.Resize(&r.whitener, n, n), r.gram)
	kernel.Mul(linear.Resize(&r.whitened, n, r.moment.Cols), r.whitener, r.moment)
	return r
}

// solve returns a row of coefficients for each of the first functions of the design, fitted without the rest.
func (r *regression) solve(functions int) kernel.Matrix {
	solution := linear.Resize(&r.solution, functions, r.moment.Cols)
	kernel.MulTN(solution, linear.Columns(r.whitener.Slice(0, functions), 0, functions), r.whitened.Slice(0, functions))
	return solution
}

// choose picks among nested models, given by their ascending sizes, by generalized cross-validation.
// total is the responses' sum of squares. Each function costs twice the usual, since a circle has too
// few dimensions for the plain rule to be steady.
func (r *regression) choose(sizes []int, total float64, rows int) int {
	floor := 1e-6 * total // float32 cannot resolve a smaller residual
	best, least, used := 0, math.Inf(1), 0
	for i, size := range sizes {
		for ; used < size; used++ {
			total -= float64(kernel.Dot(r.whitened.Row(used), r.whitened.Row(used)))
		}
		free := 1 - float64(size)/float64(rows)
		if score := max(total, floor) / (free * free * free * free); score < least {
			best, least = i, score
		}
	}
	return best
}
