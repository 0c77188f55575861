package fitter

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"seifert/engine/internal/linear"
	"seifert/internal/kernel"
)

// maxDegree bounds the trend's degree. A high one is needed where the base dwarfs the fiber.
const maxDegree = 6

// trend is the drift of the rows along the base: a polynomial in the local coordinates.
type trend struct {
	degree int
	// coefficients has one row per term.
	coefficients kernel.Matrix
}

// terms counts the terms of a polynomial. In more than three variables it is at most linear.
func terms(variables, degree int) int {
	switch {
	case variables == 0 || degree == 0:
		return 1
	case variables == 1:
		return degree + 1
	case variables == 2:
		return (degree + 1) * (degree + 2) / 2
	case variables == 3:
		return (degree + 1) * (degree + 2) * (degree + 3) / 6
	}
	return 1 + variables
}

// polynomial writes the terms at u in order of degree, starting with 1 and u. They are products of
// Chebyshev polynomials, which keep the normal equations well conditioned.
func polynomial(dst, u []float32, degree int) {
	dst[0] = 1
	if len(dst) == 1 {
		return
	}
	next := 1 + copy(dst[1:], u)
	if next == len(dst) {
		return
	}
	var t [3][maxDegree + 1]float32
	for v := range t {
		t[v][0] = 1
	}
	for v, x := range u {
		t[v][1] = x
		for d := 2; d <= degree; d++ {
			t[v][d] = 2*x*t[v][d-1] - t[v][d-2]
		}
	}
	for d := 2; d <= degree; d++ {
		for c := 0; c <= d && (c == 0 || len(u) > 2); c++ {
			for b := 0; b <= d-c && (b == 0 || len(u) > 1); b++ {
				dst[next] = t[0][d-b-c] * t[1][b] * t[2][c]
				next++
			}
		}
	}
}

// plus returns the sum of two trends.
func (t trend) plus(other trend) trend {
	if other.degree > t.degree {
		t, other = other, t
	}
	sum := t.coefficients
	sum.Data = slices.Clone(sum.Data)
	for i := range other.coefficients.Rows {
		kernel.Axpy(1, other.coefficients.Row(i), sum.Row(i))
	}
	return trend{t.degree, sum}
}

// subtractFrom returns the rows less the trend at their base points.
func (t trend) subtractFrom(rows, local kernel.Matrix) kernel.Matrix {
	flat := linear.Clone(rows)
	subtractFit(flat, polynomialDesign(local, t.degree), t.coefficients, new(kernel.Matrix))
	return flat
}

// fitTrend chooses the degree from the data, with at least eight rows to a term. It centres the rows
// in place.
func fitTrend(rows, local kernel.Matrix) trend {
	mean := linear.SubtractMean(rows)
	sizes := []int{1}
	for degree := 1; degree <= maxDegree; degree++ {
		size := terms(local.Cols, degree)
		if size == sizes[degree-1] || size > min(rows.Rows/8, 21) {
			break
		}
		sizes = append(sizes, size)
	}
	r := new(regression).set(polynomialDesign(local, len(sizes)-1), rows).factor()
	degree := r.choose(sizes, floats.Sum(linear.SquaredNorms(rows)), rows.Rows)
	coefficients := r.solve(sizes[degree])
	kernel.Axpy(1, mean, coefficients.Row(0))
	return trend{degree, coefficients}
}

// fiber is the sample of one set, with its drift and its far outliers removed.
type fiber struct {
	trend       trend
	rows, local kernel.Matrix
	// kept gives each row's place in the sample, and dropped counts the rest.
	kept    []int
	dropped int
	// cluttered says that some of the rows may be background.
	cluttered bool
	// squares holds the rows' squared lengths, and polynomials the design of a trend of degree 2 or more.
	squares     []float64
	polynomials kernel.Matrix
}

// newFiber alternates between fitting the trend and dropping the rows far from it. The yardstick is a
// high quantile, since on an unevenly filled circle most rows lie close to their mean.
func newFiber(rows, local kernel.Matrix) *fiber {
	f := &fiber{kept: linear.UpTo(rows.Rows)}
	var flat kernel.Matrix
	for range 8 {
		f.trend = fitTrend(linear.Gather(rows, f.kept), linear.Gather(local, f.kept))
		flat = f.trend.subtractFrom(rows, local)
		norms := linear.SquaredNorms(flat)
		near := linear.AtMost(norms, 4*linear.Quantile(norms, 0.85))
		if slices.Equal(near, f.kept) {
			break
		}
		f.kept = near
	}
	if f.rows, f.local, f.dropped = flat, local, rows.Rows-len(f.kept); f.dropped > 0 {
		f.rows, f.local = linear.Gather(flat, f.kept), linear.Gather(local, f.kept)
	}
	f.squares, f.polynomials = linear.SquaredNorms(f.rows), polynomialDesign(f.local, max(f.trend.degree, 2))
	return f
}
