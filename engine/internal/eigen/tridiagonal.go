package eigen

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"seifert/internal/kernel"
)

const epsilon = 0x1p-52

// A diagonalization is a run of the implicit QL algorithm. It keeps its rotations instead of
// multiplying them up: played backwards on k unit vectors they give k eigenvectors in O(n²k), and
// these are orthogonal however close the eigenvalues are.
type diagonalization struct {
	values, off []float64
	sweeps      []sweep
	rotations   []float64 // a cosine and a sine each
	columns     []float64
}

// A sweep rotates the pairs of rows from (first, first+1) to (last-1, last).
type sweep struct{ first, last, offset int }

var diagonalizations = sync.Pool{New: func() any { return new(diagonalization) }}

// tridiagonalTop returns the k largest eigenpairs of the tridiagonal matrix in which off[i] joins
// rows i and i+1.
func tridiagonalTop(diagonal, off []float64, k int) ([]float64, [][]float64) {
	q := diagonalizations.Get().(*diagonalization)
	defer diagonalizations.Put(q)
	n := len(diagonal)
	q.run(diagonal, off)

	order := make([]int, n)
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Or(cmp.Compare(q.values[j], q.values[i]), i-j) })
	values, vectors, byPlace := make([]float64, k), newRows(k, n), make([][]float64, n)
	for rank, place := range order[:k] {
		values[rank], byPlace[place] = q.values[place], vectors[rank]
	}
	slices.Sort(order[:k])
	for places := range slices.Chunk(order[:k], kernel.RotateColumns) {
		q.replay(places)
		for j, place := range places {
			for i := range n {
				byPlace[place][i] = q.columns[i*kernel.RotateColumns+j]
			}
		}
	}
	return values, vectors
}

func (q *diagonalization) run(diagonal, off []float64) {
	n := len(diagonal)
	q.values, q.off = append(q.values[:0], diagonal...), append(append(q.off[:0], off[:n-1]...), 0)
	q.sweeps, q.rotations = q.sweeps[:0], q.rotations[:0]
	small := 0.0
	for i, d := range q.values {
		small = max(small, epsilon*(math.Abs(d)+math.Abs(q.off[i])))
	}
	// Convergence is cubic and certain; the cap only ends a run on NaN.
	for first := 0; first < n && len(q.sweeps) < 60*n; {
		last := first
		for math.Abs(q.off[last]) > small {
			last++
		}
		if last == first {
			first++
		} else {
			q.sweep(first, last)
		}
	}
}

// sweep makes one step with Wilkinson's shift on the unreduced block of rows first to last.
func (q *diagonalization) sweep(first, last int) {
	offset := len(q.rotations)
	q.sweeps = append(q.sweeps, sweep{first, last, offset})
	q.rotations = slices.Grow(q.rotations, 2*(last-first))[:offset+2*(last-first)]
	d, e, rotations := q.values[first:last+1], q.off[first:last+1], q.rotations[offset:]

	half := (d[1] - d[0]) / (2 * e[0])
	shift := d[0] - e[0]/(half+math.Copysign(math.Sqrt(half*half+1), half))
	// The explicit form of the step: no rotation is degenerate, because no e[i] is small.
	m := len(d) - 1
	pivot, c, s := d[m]-shift, 1.0, 0.0
	gamma := pivot
	for i := m - 1; i >= 0; i-- {
		b, a := e[i], d[i]-shift
		r := math.Sqrt(pivot*pivot + b*b)
		e[i+1] = s * r
		previousC, previousGamma := c, gamma
		c, s = pivot/r, b/r
		pivot = c*a - s*(previousC*b)
		gamma = c * pivot
		d[i+1] = previousGamma + (d[i] - gamma)
		rotations[2*i], rotations[2*i+1] = c, s
	}
	d[0], e[0] = gamma+shift, s*pivot
}

// replay leaves in q.columns the eigenvectors of the values at the given ascending places.
func (q *diagonalization) replay(places []int) {
	const width = kernel.RotateColumns
	q.columns = zeros(q.columns, len(q.values)*width)
	for j, place := range places {
		q.columns[place*width+j] = 1
	}
	for _, s := range slices.Backward(q.sweeps) {
		// Later sweeps begin further down, where these columns are still zero.
		if s.first <= places[len(places)-1] {
			kernel.Rotate(q.columns[s.first*width:(s.last+1)*width], q.rotations[s.offset:][:2*(s.last-s.first)])
		}
	}
}
