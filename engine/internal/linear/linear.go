// Package linear holds the small pieces of linear algebra and statistics that the fitters share.
package linear

import (
	"math"
	"slices"

	"seifert/engine/internal/eigen"
	"seifert/engine/internal/kernel"
)

// negligible is the share of the largest eigenvalue below which float32 rounding takes over.
const negligible = 1e-7

// Resize gives m a new shape, keeping its memory if that is enough. The entries are left undefined.
func Resize(m *kernel.Matrix, rows, cols int) kernel.Matrix {
	if cap(m.Data) < rows*cols {
		m.Data = make([]float32, rows*cols)
	}
	*m = kernel.Matrix{Rows: rows, Cols: cols, Stride: cols, Data: m.Data[:rows*cols]}
	return *m
}

// Columns returns the columns of m in [from, to), which share its memory.
func Columns(m kernel.Matrix, from, to int) kernel.Matrix {
	if m.Rows > 0 {
		m.Data = m.Data[from:]
	}
	m.Cols = to - from
	return m
}

// Gather copies the given rows of m.
func Gather(m kernel.Matrix, rows []int) kernel.Matrix {
	out := kernel.NewMatrix(len(rows), m.Cols)
	for i, row := range rows {
		copy(out.Row(i), m.Row(row))
	}
	return out
}

// Product returns a·b.
func Product(a, b kernel.Matrix) kernel.Matrix {
	out := kernel.NewMatrix(a.Rows, b.Cols)
	kernel.Mul(out, a, b)
	return out
}

// Project returns a·bᵀ: the coordinates of the rows of a along the rows of b.
func Project(a, b kernel.Matrix) kernel.Matrix {
	out := kernel.NewMatrix(a.Rows, b.Rows)
	kernel.MulNT(out, a, b)
	return out
}

// Moment returns aᵀ·b.
func Moment(a, b kernel.Matrix) kernel.Matrix {
	out := kernel.NewMatrix(a.Cols, b.Cols)
	kernel.AddMulTN(out, a, b)
	return out
}

// Scale multiplies x by a factor.
func Scale(x []float32, factor float64) {
	for i := range x {
		x[i] *= float32(factor)
	}
}

// SubtractMean centres the rows of m, and returns their mean.
func SubtractMean(m kernel.Matrix) []float32 {
	mean := make([]float32, m.Cols)
	for i := range m.Rows {
		kernel.Axpy(1/float32(m.Rows), m.Row(i), mean)
	}
	for i := range m.Rows {
		kernel.Axpy(-1, mean, m.Row(i))
	}
	return mean
}

// SquaredNorms returns the squared length of each row.
func SquaredNorms(m kernel.Matrix) []float64 {
	norms := make([]float64, m.Rows)
	for i := range norms {
		norms[i] = float64(kernel.Dot(m.Row(i), m.Row(i)))
	}
	return norms
}

// Widen copies a matrix to float64, row-major.
func Widen(m kernel.Matrix) []float64 {
	wide := make([]float64, 0, m.Rows*m.Cols)
	for i := range m.Rows {
		for _, v := range m.Row(i) {
			wide = append(wide, float64(v))
		}
	}
	return wide
}

// Eigen returns the k largest eigenvalues of a positive semidefinite matrix with their eigenvectors as
// rows. Those past its order, or lost in rounding, are zero, and so are their vectors.
func Eigen(symmetric kernel.Matrix, k int) (values []float64, vectors kernel.Matrix) {
	found, foundVectors := eigen.Top(Widen(symmetric), symmetric.Rows, k)
	values, vectors = make([]float64, k), kernel.NewMatrix(k, symmetric.Rows)
	for i, value := range found {
		if !(value > negligible*found[0]) {
			break
		}
		values[i] = value
		for j, v := range foundVectors[i] {
			vectors.Row(i)[j] = float32(v)
		}
	}
	return values, vectors
}

// Principal returns the k leading principal axes of centred rows and the variance along each, as Eigen
// does. It works in the smaller of the matrix's two dimensions.
func Principal(rows kernel.Matrix, k int) (variances []float64, axes kernel.Matrix) {
	if rows.Cols <= rows.Rows {
		variances, axes = Eigen(Moment(rows, rows), k)
	} else {
		gram := kernel.NewMatrix(rows.Rows, rows.Rows)
		kernel.Gram(gram, rows)
		variances, axes = Eigen(gram, k)
		axes = Product(Whiten(variances, axes), rows)
	}
	for i := range variances {
		variances[i] /= float64(rows.Rows)
	}
	return variances, axes
}

// Whiten divides each eigenvector, in place, by the square root of its eigenvalue.
func Whiten(values []float64, vectors kernel.Matrix) kernel.Matrix {
	for i, value := range values {
		if value > 0 {
			Scale(vectors.Row(i), 1/math.Sqrt(value))
		}
	}
	return vectors
}

// Quantile returns the value of rank q, from 0 to 1, among the values, or 0 if there are none.
func Quantile(values []float64, q float64) float64 {
	if len(values) == 0 {
		return 0
	}
	return selectRank(slices.Clone(values), int(q*float64(len(values)-1)+0.5))
}

// selectRank is Hoare's selection; sorting would dominate the cost of a small set.
func selectRank(x []float64, rank int) float64 {
	for low, high := 0, len(x)-1; low < high; {
		pivot, i, j := x[rank], low, high
		for i <= j {
			for x[i] < pivot {
				i++
			}
			for x[j] > pivot {
				j--
			}
			if i <= j {
				x[i], x[j] = x[j], x[i]
				i, j = i+1, j-1
			}
		}
		if j < rank {
			low = i
		}
		if rank < i {
			high = j
		}
	}
	return x[rank]
}

// AtMost returns the indices of the values that do not exceed the bound.
func AtMost(values []float64, bound float64) []int {
	indices := make([]int, 0, len(values))
	for i, v := range values {
		if v <= bound {
			indices = append(indices, i)
		}
	}
	return indices
}
