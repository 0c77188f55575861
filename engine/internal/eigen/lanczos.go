package eigen

import (
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"seifert/internal/kernel"
)

// A lanczos builds Krylov spaces of an operator, orthogonal to the locked vectors.
type lanczos struct {
	apply func(dst, x []float64)
	n     int
	tol   float64
	// gapTol also accepts a residual of this share of the distance from an eigenvalue to 1.
	gapTol float64
	locked [][]float64
	random rand.PCG
	// size is at least the norm of every tridiagonal matrix so far, and at most √3 times the
	// operator's.
	size float64
	// After m steps the operator is tridiagonal on basis[:m], with the diagonal alpha and the
	// off-diagonal beta[:m-1]; beta[m-1]*basis[m] is the remainder.
	alpha, beta []float64
	basis       [][]float64
}

var processes = sync.Pool{New: func() any { return new(lanczos) }}

func newLanczos(apply func(dst, x []float64), n int, tol float64) *lanczos {
	l := processes.Get().(*lanczos)
	l.apply, l.n, l.tol, l.gapTol, l.size = apply, n, tol, 0, negligible
	l.random.Seed(1, 2)
	return l
}

func (l *lanczos) release() {
	l.apply, l.locked = nil, nil
	processes.Put(l)
}

// vector returns room for basis vector i, which is at most one past the last.
func (l *lanczos) vector(i int) []float64 {
	if i == len(l.basis) {
		l.basis = append(l.basis, nil)
	}
	l.basis[i] = slices.Grow(l.basis[i][:0], l.n)[:l.n]
	return l.basis[i]
}

// start begins a new space at from, or at a random vector if that is nil.
func (l *lanczos) start(from []float64) {
	v := l.vector(0)
	for i := copy(v, from); i < len(v); i++ {
		v[i] = float64(int64(l.random.Uint64())) * 0x1p-63
	}
	l.settle(v)
	l.alpha, l.beta = l.alpha[:0], l.beta[:0]
}

// settle makes v a unit vector orthogonal to the locked ones.
func (l *lanczos) settle(v []float64) {
	project(v, l.locked)
	project(v, l.locked)
	multiply(v, 1/norm(v))
}

// step extends the space by one vector, and reports whether it can grow further. If thorough, it
// undoes the loss of orthogonality that sets in once a Ritz pair has converged.
func (l *lanczos) step(thorough bool) bool {
	m := len(l.alpha)
	v, w := l.basis[m], l.vector(m+1)
	l.apply(w, v)
	previous := 0.0
	if m > 0 {
		previous = l.beta[m-1]
		kernel.Axpy64(-previous, l.basis[m-1], w)
	}
	alpha := kernel.Dot64(v, w)
	kernel.Axpy64(-alpha, v, w)
	if thorough {
		project(w, l.basis[:m+1])
	}
	project(w, l.locked)
	beta := norm(w)
	l.alpha, l.beta = append(l.alpha, alpha), append(l.beta, beta)
	l.size = max(l.size, previous+math.Abs(alpha)+beta)
	if beta > l.slack() {
		multiply(w, 1/beta)
		return true
	}
	return false
}

// slack is the residual at which a Ritz pair has converged.
func (l *lanczos) slack() float64 { return l.tol * l.size }

// converged reports on the Ritz pair that has these weights in the basis.
func (l *lanczos) converged(weights []float64) bool {
	last := len(weights) - 1
	return math.Abs(l.beta[last]*weights[last]) <= l.slack()
}

// leading returns the largest eigenpair, or a nil vector once it is clear that no eigenvalue
// reaches the ceiling. It needs no reorthogonalization, since it stops when its pair converges.
func (l *lanczos) leading(ceiling float64) (value float64, vector []float64) {
	for range 16 {
		l.start(vector)
		// The start vector's part in an eigenspace at or above the ceiling is at most 1/p, where p is
		// the Lanczos polynomial's value at the ceiling, as long as those values stay positive.
		p, previous := 1.0, 0.0
		for m, check := 1, 1; ; m++ {
			growing := l.step(false)
			if p > 0 && !math.IsInf(ceiling, 1) {
				p, previous = ((ceiling-l.alpha[m-1])*p-previous)/l.beta[m-1], l.beta[m-1]*p
				if p > 1e8 {
					return 0, nil
				}
			}
			if growing && m < check {
				continue
			}
			check = m + 1 + min(m/4, 8)
			var weights []float64
			value, weights = perron(l.alpha, l.beta, l.size)
			if done := !growing || l.converged(weights) || math.Abs(l.beta[m-1]*weights[m-1]) < l.gapTol*(1-value); done || m > 2*l.n+32 {
				vector = combine([][]float64{weights}, l.basis)[0]
				l.settle(vector)
				if done {
					return value, vector
				}
				break
			}
		}
	}
	return value, vector
}

// several returns the k largest eigenpairs that one Krylov space holds, or all if it holds fewer.
// It gives up, with nil, after the given number of steps.
func (l *lanczos) several(k, steps int) ([]float64, [][]float64) {
	l.start(nil)
	for m, check := 1, 2*k+4; m <= steps; m++ {
		growing := l.step(true)
		if growing && m < min(check, steps) {
			continue
		}
		check = m + 2 + m/4
		values, weights := tridiagonalTop(l.alpha, l.beta, min(k, m))
		if !slices.ContainsFunc(weights, func(w []float64) bool { return !l.converged(w) }) {
			return values, combine(weights, l.basis)
		}
	}
	return nil, nil
}

// scaled returns the operator of scale*a.
func scaled(a []float64, n int, scale float64) func(dst, x []float64) {
	return func(dst, x []float64) {
		kernel.SymMul(dst, a, n, x)
		multiply(dst, scale)
	}
}

// iterate returns the k largest eigenpairs of scale*a, or nil if a direct method would be quicker.
func iterate(a []float64, n, k int, scale float64) (values []float64, vectors [][]float64) {
	l := newLanczos(scaled(a, n, scale), n, denseTolerance/4)
	defer l.release()
	if values, vectors = l.several(k, n/2); values == nil {
		return nil, nil
	}
	// What one space misses are further copies of the eigenvalues it found. Those matter only where
	// they would displace the last one.
	for {
		ceiling := math.Inf(1)
		if len(values) == k {
			above := slices.IndexFunc(values, func(v float64) bool { return v <= values[k-1]+4*l.slack() })
			if above == 0 {
				return values, vectors
			}
			ceiling = values[above-1] - 2*l.slack()
		}
		l.locked = vectors
		value, vector := l.leading(ceiling)
		if vector == nil || len(values) == k && value <= values[k-1]+l.slack() {
			return values, vectors
		}
		rank := len(values)
		for rank > 0 && values[rank-1] < value {
			rank--
		}
		count := min(len(values)+1, k)
		values, vectors = slices.Insert(values, rank, value)[:count], slices.Insert(vectors, rank, vector)[:count]
	}
}

// project removes from v its parts along some orthonormal vectors.
func project(v []float64, along [][]float64) {
	for _, u := range along {
		kernel.Axpy64(-kernel.Dot64(u, v), u, v)
	}
}
