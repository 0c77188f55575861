package circular

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// lovasz is the parameter δ of the reduction. Near 1 it gives the shortest bases.
const lovasz = 0.99

// reduceLattice finds a basis of short vectors for the lattice that some independent vectors span, by
// the algorithm of Lenstra, Lenstra and Lovász (1982). It returns the integer coordinates of each new
// vector in the given ones, the shortest first.
func reduceLattice(vectors [][]float64) [][]int32 {
	n := len(vectors)
	gram, basis := make([][]float64, n), make([][]int32, n)
	for i := range n {
		gram[i], basis[i] = make([]float64, n), make([]int32, n)
		basis[i][i] = 1
		for j := range n {
			gram[i][j] = floats.Dot(vectors[i], vectors[j])
		}
	}
	dot := func(a, b []int32) (sum float64) {
		for i := range a {
			for j := range b {
				sum += float64(a[i]) * float64(b[j]) * gram[i][j]
			}
		}
		return sum
	}

	// The bound on the steps matters only if rounding makes the vectors seem dependent.
	for k, steps := 1, 0; k < n && steps < 1000*n; steps++ {
		for j := k - 1; j >= 0; j-- {
			mu, _ := orthogonalize(basis[:k+1], dot)
			multiple := int32(math.Round(mu[k][j]))
			for i := range n {
				basis[k][i] -= multiple * basis[j][i]
			}
		}
		if mu, squares := orthogonalize(basis[:k+1], dot); squares[k] >= (lovasz-mu[k][k-1]*mu[k][k-1])*squares[k-1] {
			k++
		} else {
			basis[k-1], basis[k] = basis[k], basis[k-1]
			k = max(k-1, 1)
		}
	}
	slices.SortStableFunc(basis, func(a, b []int32) int { return cmp.Compare(dot(a, a), dot(b, b)) })
	return basis
}

// orthogonalize returns the Gram-Schmidt coefficients of a basis, and the squared lengths of the
// orthogonal vectors.
func orthogonalize(basis [][]int32, dot func(a, b []int32) float64) (mu [][]float64, squares []float64) {
	mu, squares = make([][]float64, len(basis)), make([]float64, len(basis))
	for i := range basis {
		mu[i] = make([]float64, i)
		for j := range i + 1 {
			rest := dot(basis[i], basis[j])
			for k := range j {
				rest -= mu[i][k] * mu[j][k] * squares[k]
			}
			if j == i {
				squares[i] = rest
			} else if squares[j] > 0 {
				mu[i][j] = rest / squares[j]
			}
		}
	}
	return mu, squares
}
