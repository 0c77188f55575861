package linear

import (
	"math"
	"slices"

	"seifert/internal/kernel"
)

// Cholesky is scratch memory for factoring small matrices, at whose sizes LAPACK's calls cost several times
// their arithmetic. Its zero value is ready to use.
type Cholesky struct {
	factor, inverse []float64
}

// Invert sets dst to L⁻¹, where L is lower triangular and L·Lᵀ is the Gram matrix. A ridge, as small as will
// do, covers a singular matrix. If none does, dst is zero.
func (c *Cholesky) Invert(dst, gram kernel.Matrix) {
	n := gram.Rows
	var largest float64
	for i := range n {
		largest = max(largest, float64(gram.Row(i)[i]))
		clear(dst.Row(i))
	}
	for ridge := 1e-7; !c.eliminate(gram, ridge*largest); ridge *= 100 {
		if ridge >= 0.1 {
			return
		}
	}
	for j := range n {
		for i, v := range c.inverse[j*n+j : (j+1)*n] {
			dst.Data[(j+i)*dst.Stride+j] = float32(v)
		}
	}
}

// eliminate finds L and the transpose of its inverse a column at a time, and reports whether they exist. The
// second is what becomes of the identity matrix when it is treated as further rows of the first.
func (c *Cholesky) eliminate(gram kernel.Matrix, ridge float64) bool {
	n := gram.Rows
	size := (n + 3) * n // rows are taken four at a time
	c.factor, c.inverse = slices.Grow(c.factor[:0], size)[:size], slices.Grow(c.inverse[:0], size)[:size]
	clear(c.inverse)
	clear(c.factor[n*n:])
	for i := range n {
		for j, v := range gram.Row(i)[:i+1] {
			c.factor[i*n+j] = float64(v)
		}
		c.inverse[i*n+i] = 1
	}
	for j := range n {
		own := c.factor[j*n:][:j]
		pivot := c.factor[j*n+j] + ridge
		for _, v := range own {
			pivot -= v * v
		}
		if !(pivot > 0) {
			return false
		}
		scale := 1 / math.Sqrt(pivot)
		for i := j + 1; i < n; i += 4 {
			finishColumn(c.factor[i*n:], n, own, scale)
		}
		for i := 0; i <= j; i += 4 {
			finishColumn(c.inverse[i*n+i:], n, own[i:], scale)
		}
	}
	return true
}

// finishColumn computes the entry after the first len(own) in each of four rows.
func finishColumn(rows []float64, stride int, own []float64, scale float64) {
	j := len(own)
	a, b, c, d := rows[:j+1], rows[stride:][:j+1], rows[2*stride:][:j+1], rows[3*stride:][:j+1]
	sa, sb, sc, sd := a[j], b[j], c[j], d[j]
	for k, v := range own {
		sa, sb, sc, sd = sa-a[k]*v, sb-b[k]*v, sc-c[k]*v, sd-d[k]*v
	}
	a[j], b[j], c[j], d[j] = sa*scale, sb*scale, sc*scale, sd*scale
}
