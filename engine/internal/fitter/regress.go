package fitter

import (
	"math"

	"seifert/engine/internal/kernel"
	"seifert/engine/internal/linear"
)

// regression holds the normal equations of a least-squares fit of many responses to one design.
type regression struct {
	gram, moment kernel.Matrix
}

func regress(design, responses kernel.Matrix) regression {
	return regression{gram: linear.Moment(design, design), moment: linear.Moment(design, responses)}
}

// leading keeps the first columns of the design.
func (r regression) leading(columns int) regression {
	return regression{linear.Columns(r.gram.Slice(0, columns), 0, columns), r.moment.Slice(0, columns)}
}

// without removes the rows that gave part.
func (r regression) without(part regression) regression {
	return regression{difference(r.gram, part.gram), difference(r.moment, part.moment)}
}

// difference returns a − b.
func difference(a, b kernel.Matrix) kernel.Matrix {
	out := kernel.NewMatrix(a.Rows, a.Cols)
	for i := range a.Rows {
		kernel.Centre(out.Row(i), a.Row(i), b.Row(i), 1)
	}
	return out
}

// whitener returns the inverse of the Gram matrix's Cholesky factor. Being triangular, it makes the
// design's columns orthonormal in their order. A ridge, as small as will do, covers a singular design.
func (r regression) whitener() kernel.Matrix {
	n := r.gram.Rows
	out := kernel.NewMatrix(n, n)
	var largest float64
	for i := range n {
		largest = max(largest, float64(r.gram.Row(i)[i]))
	}
	factor, column := make([]float64, n*(n+1)/2), make([]float64, n)
	row := func(i int) []float64 { return factor[i*(i+1)/2:][:i+1] }
	for ridge := 1e-7; !cholesky(row, r.gram, ridge*largest); ridge *= 100 {
		if ridge >= 0.1 {
			return out
		}
	}
	for j := range n {
		for i, unit := j, 1.0; i < n; i, unit = i+1, 0 {
			l := row(i)
			column[i] = (unit - kernel.Dot64(l[j:i], column[j:i])) * l[i]
			out.Data[i*n+j] = float32(column[i])
		}
	}
	return out
}

// cholesky writes the rows of the lower factor, with reciprocals on its diagonal, and reports whether
// there is one. At these sizes LAPACK's calls cost several times their arithmetic.
func cholesky(row func(int) []float64, gram kernel.Matrix, ridge float64) bool {
	for i := range gram.Rows {
		own, entries := row(i), gram.Row(i)
		for j := range i {
			other := row(j)
			own[j] = (float64(entries[j]) - kernel.Dot64(own[:j], other[:j])) * other[j]
		}
		pivot := float64(entries[i]) + ridge - kernel.Dot64(own[:i], own[:i])
		if !(pivot > 0) {
			return false
		}
		own[i] = 1 / math.Sqrt(pivot)
	}
	return true
}

// solve returns one row of coefficients per column of the design.
func (r regression) solve() kernel.Matrix {
	w := r.whitener()
	return linear.Moment(w, linear.Product(w, r.moment))
}

// choose picks among nested models, given by their ascending column counts, by generalized
// cross-validation. total is the responses' sum of squares. Each column costs twice the usual, since
// a circle has too few dimensions for the plain rule to be steady.
func (r regression) choose(sizes []int, total float64, rows int) int {
	explained := linear.SquaredNorms(linear.Product(r.whitener(), r.moment))
	floor := 1e-6 * total // float32 cannot resolve a smaller residual
	best, least, used := 0, math.Inf(1), 0
	for i, size := range sizes {
		for ; used < size; used++ {
			total -= explained[used]
		}
		free := 1 - float64(size)/float64(rows)
		if score := max(total, floor) / (free * free * free * free); score < least {
			best, least = i, score
		}
	}
	return best
}
