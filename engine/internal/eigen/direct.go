package eigen

import (
	"math"
	"slices"
	"sync"

	"seifert/internal/kernel"
)

// negligible is a size that counts for nothing in a matrix of norm 1 or more, yet whose square is
// far from underflow.
const negligible = 1e-100

// A reduction is a matrix brought to tridiagonal form by Householder reflections.
type reduction struct {
	// Row i of reflectors begins with the i entries of u, for the reflection I - u·uᵀ.
	reflectors    []float64
	diagonal, off []float64
}

var reductions = sync.Pool{New: func() any { return new(reduction) }}

// direct returns the k largest eigenpairs of scale*a by way of its tridiagonal form.
func direct(a []float64, n, k int, scale float64) ([]float64, [][]float64) {
	r := reductions.Get().(*reduction)
	defer reductions.Put(r)
	r.reduce(a, n, scale)
	values, vectors := tridiagonalTop(r.diagonal, r.off, k)
	// A few vectors at a time stay in the cache while the reflections pass by.
	for group := range slices.Chunk(vectors, 8) {
		for i := 2; i < n; i++ {
			u := r.reflectors[i*n:][:i]
			for _, v := range group {
				kernel.Axpy64(-kernel.Dot64(u, v[:i]), u, v[:i])
			}
		}
	}
	return values, vectors
}

// reduce clears the rows from the last to the first, so that what remains is always a leading block.
func (r *reduction) reduce(a []float64, n int, scale float64) {
	r.reflectors, r.diagonal, r.off = zeros(r.reflectors, n*n), zeros(r.diagonal, n), zeros(r.off, n)
	work := r.reflectors
	for i := range n {
		kernel.Axpy64(scale, a[i*n:][:i+1], work[i*n:][:i+1])
	}
	for i := n - 1; i > 0; i-- {
		u := work[i*n:][:i]
		r.diagonal[i], r.off[i-1] = work[i*n+i], u[i-1]
		if norm(u[:i-1]) < negligible {
			clear(u)
			continue
		}
		length := math.Copysign(norm(u), u[i-1])
		r.off[i-1] = -length
		u[i-1] += length
		multiply(u, 1/math.Sqrt(length*u[i-1]))

		w := r.diagonal[:i] // Not yet in use.
		kernel.SymMul(w, work, n, u)
		kernel.Axpy64(-kernel.Dot64(u, w)/2, u, w)
		kernel.SymSubtract(work, n, u, w)
	}
	r.diagonal[0] = work[0]
}

// zeros returns n zeros, in s's memory if they fit.
func zeros(s []float64, n int) []float64 {
	s = slices.Grow(s[:0], n)[:n]
	clear(s)
	return s
}
