package linear

import (
	"math"

	"seifert/engine/internal/eigen"
	"seifert/internal/kernel"
)

// negligible is the share of the largest eigenvalue below which float32 rounding takes over.
const negligible = 1e-7

// A solver returns the k largest eigenpairs of a symmetric matrix of order n, as eigen.Top does.
type solver func(a []float64, n, k int) ([]float64, [][]float64)

// Eigen returns the k largest eigenvalues of a positive semidefinite matrix with their eigenvectors as
// rows. Those past its order, or lost in rounding, are zero, and so are their vectors.
func Eigen(symmetric kernel.Matrix, k int) (values []float64, vectors kernel.Matrix) {
	return solver(eigen.Top).eigen(symmetric, k)
}

// Principal returns the k leading principal axes of centred rows and the variance along each, as Eigen
// does. It works in the smaller of the matrix's two dimensions.
func Principal(rows kernel.Matrix, k int) (variances []float64, axes kernel.Matrix) {
	return solver(eigen.Top).principal(rows, k)
}

// RoughPrincipal is Principal for a statistic that sampling error blurs anyway. It is quicker, and resolves
// variances to a thousandth of the largest.
func RoughPrincipal(rows kernel.Matrix, k int) (variances []float64, axes kernel.Matrix) {
	return solver(eigen.RoughTop).principal(rows, k)
}

func (top solver) eigen(symmetric kernel.Matrix, k int) (values []float64, vectors kernel.Matrix) {
	found, foundVectors := top(Widen(symmetric), symmetric.Rows, k)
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

func (top solver) principal(rows kernel.Matrix, k int) (variances []float64, axes kernel.Matrix) {
	order := min(rows.Rows, rows.Cols)
	gram := kernel.NewMatrix(order, order)
	if rows.Cols <= rows.Rows {
		kernel.GramTN(gram, rows)
		variances, axes = top.eigen(gram, k)
	} else {
		kernel.Gram(gram, rows)
		variances, axes = top.eigen(gram, k)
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
