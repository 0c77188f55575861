// Package eigen finds the largest eigenpairs of symmetric matrices and operators.
//
// Results are deterministic. Eigenvalues come in descending order, each as often as it is repeated.
// Eigenvectors are orthonormal, and the first entry of greatest size in each is positive.
package eigen

import (
	"math"
	"slices"

	"seifert/internal/kernel"
)

// denseTolerance bounds the residuals of Top, relative to the norm of the matrix.
const denseTolerance = 1e-10

// Top returns the min(k, n) largest eigenpairs of the symmetric n x n matrix a, which is row-major.
// It reads the lower triangle and changes nothing. Each residual |a·v - λv| is within about 1e-10 of
// a's norm. If an entry is not finite, the eigenvalues are NaN.
func Top(a []float64, n, k int) (values []float64, vectors [][]float64) {
	return top(a, n, k, func(k int, scale float64) ([]float64, [][]float64) {
		if n < 32+6*k {
			return nil, nil
		}
		return iterate(a, n, k, scale)
	})
}

// RoughTop is Top with residuals of up to a thousandth of a's norm.
func RoughTop(a []float64, n, k int) (values []float64, vectors [][]float64) {
	return top(a, n, k, func(k int, scale float64) ([]float64, [][]float64) {
		if n < 8+6*k {
			return nil, nil
		}
		return newLanczos(scaled(a, n, scale), n, 5e-4).inTurn(k, nil)
	})
}

// top scales the matrix, and uses a direct method wherever the iterative one returns nil.
func top(a []float64, n, k int, iterative func(k int, scale float64) ([]float64, [][]float64)) (values []float64, vectors [][]float64) {
	k = min(k, n)
	if k <= 0 {
		return nil, nil
	}
	size := largestEntry(a, n)
	if size == 0 || size*0 != 0 {
		vectors = newRows(k, n)
		for i, v := range vectors {
			v[i] = 1
		}
		return slices.Repeat([]float64{size * 0}, k), vectors
	}
	// A power of two brings the entries near 1 without rounding, so that squares stay in range.
	scale := math.Ldexp(1, -max(math.Ilogb(size), -1000))
	if values, vectors = iterative(k, scale); values == nil {
		values, vectors = direct(a, n, k, scale)
	}
	for i := range values {
		values[i] /= scale
	}
	fixSigns(vectors)
	return values, vectors
}

// TopOf returns the k largest eigenpairs of a symmetric operator on the orthogonal complement of
// deflate, whose vectors are orthonormal; fewer if the complement is smaller. apply must set all of
// dst to the operator's value at x, and keep neither. Within the complement, each residual is at most
// tol times the operator's norm, which should be neither huge nor tiny; a tol under 1e-10 is raised
// to that.
func TopOf(apply func(dst, x []float64), n, k int, deflate [][]float64, tol float64) (values []float64, vectors [][]float64) {
	// The margin on tol leaves time for a larger eigenvalue, faint in the start vector, to show.
	return newLanczos(apply, n, max(tol, denseTolerance)/16).inTurn(k, deflate)
}

// NearOne is TopOf for an operator of norm 1 whose leading eigenvalues crowd towards 1, as those of a
// normalized graph do. Each residual is at most tol times the distance from its eigenvalue to 1.
func NearOne(apply func(dst, x []float64), n, k int, deflate [][]float64, tol float64) (values []float64, vectors [][]float64) {
	const closest = 4e-6 // a graph in several pieces has eigenvalues at 1 itself
	l := newLanczos(apply, n, closest)
	l.gapTol = tol
	return l.inTurn(k, deflate)
}

// inTurn finds k eigenpairs one after another, and releases l. A Krylov space holds one direction of each
// eigenspace, so each vector gets a space of its own.
func (l *lanczos) inTurn(k int, deflate [][]float64) (values []float64, vectors [][]float64) {
	defer l.release()
	if k = min(k, l.n-len(deflate)); k <= 0 {
		return nil, nil
	}
	l.locked = slices.Clone(deflate)
	for range k {
		_, v := l.leading(math.Inf(1))
		l.locked = append(l.locked, v)
	}
	values, vectors = rayleighRitz(l.apply, l.locked[len(deflate):])
	fixSigns(vectors)
	return values, vectors
}

// rayleighRitz returns the eigenpairs of the operator compressed to an orthonormal basis.
func rayleighRitz(apply func(dst, x []float64), basis [][]float64) ([]float64, [][]float64) {
	k := len(basis)
	compressed, image := make([]float64, k*k), make([]float64, len(basis[0]))
	for i, v := range basis {
		apply(image, v)
		for j, u := range basis[:i+1] {
			compressed[i*k+j] = kernel.Dot64(u, image)
		}
	}
	values, weights := Top(compressed, k, k)
	return values, combine(weights, basis)
}

// largestEntry returns the greatest size in the lower triangle, which is NaN if any entry is.
func largestEntry(a []float64, n int) float64 {
	var largest uint64 // Sizes are ordered as their bits are, with NaN last.
	for i := range n {
		for _, v := range a[i*n:][:i+1] {
			largest = max(largest, math.Float64bits(v)<<1)
		}
	}
	return math.Float64frombits(largest >> 1)
}

func fixSigns(vectors [][]float64) {
	for _, v := range vectors {
		peak := 0.0
		for _, x := range v {
			if math.Abs(x) > math.Abs(peak) {
				peak = x
			}
		}
		if peak < 0 {
			multiply(v, -1)
		}
	}
}

// combine returns, for each row of weights, that combination of the first basis vectors.
func combine(weights, basis [][]float64) [][]float64 {
	sums := newRows(len(weights), len(basis[0]))
	for i, row := range weights {
		for j, w := range row {
			kernel.Axpy64(w, basis[j], sums[i])
		}
	}
	return sums
}

func newRows(count, length int) [][]float64 {
	rows, data := make([][]float64, count), make([]float64, count*length)
	for i := range rows {
		rows[i] = data[i*length:][:length:length]
	}
	return rows
}

func multiply(v []float64, factor float64) {
	for i := range v {
		v[i] *= factor
	}
}

func norm(v []float64) float64 { return math.Sqrt(kernel.Dot64(v, v)) }
