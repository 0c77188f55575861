package coords

import (
	"math"
	"math/cmplx"
	"slices"
	"sync"

	"seifert/engine/cocycle"
)

// fiber is the bundle map over one base point. Only the k sets that hold the point count, so its frames
// have 2k rows, or Dim rows if the map is reduced.
type fiber struct {
	sets, heaviest int
	// transitions holds Ω_ab for the k² pairs of sets, and roots the square roots of their weights.
	transitions []mat2
	roots       []float64
	// plane is an orthonormal frame V, and set a's projected frame is V·charts[a].
	plane  frame
	charts []mat2

	// frames holds the sets' frames before projection, one after another.
	frames, next frame
}

var fibers = sync.Pool{New: func() any { return new(fiber) }}

func borrowFiber() *fiber { return fibers.Get().(*fiber) }

func (f *fiber) release() { fibers.Put(f) }

func resize[S ~[]T, T any](s S, n int) S { return slices.Grow(s[:0], n)[:n] }

func (f *fiber) transition(a, b int) *mat2 { return &f.transitions[a*f.sets+b] }

// gather looks up a membership's transitions, and reports whether it is sound.
func (f *fiber) gather(m *BundleMap, sets []int32, weights []float64) bool {
	if !holds(m.nerve, sets, weights) {
		return false
	}
	k, total := len(sets), 0.0
	f.sets, f.heaviest = k, heaviest(weights)
	f.transitions, f.roots, f.charts = resize(f.transitions, k*k), resize(f.roots, k), resize(f.charts, k)
	for b, set := range sets {
		f.roots[b], *f.transition(b, b) = math.Sqrt(weights[b]), identity
		total += f.roots[b] * f.roots[b]
		for a, lower := range sets[:b] {
			e, ok := m.nerve.Edge(int(lower), int(set))
			if !ok || lower > set {
				return false
			}
			*f.transition(a, b), *f.transition(b, a) = m.transitions[e], m.transitions[e].transpose()
		}
	}
	return math.Abs(total-1) < 1e-3
}

// project finds the plane and the charts over a base point, and reports whether its membership is sound.
func (f *fiber) project(m *BundleMap, sets []int32, weights []float64) bool {
	if !f.gather(m, sets, weights) {
		return false
	}
	if m.isReduced() {
		f.iterate(m.spec.Dim, weights, func(dst frame, b int) {
			f.reduce(dst, b, sets, m.spec.Basis)
			dst.orthonormalize()
		})
	} else if !f.solveSmall(weights) {
		f.iterate(2*f.sets, weights, f.stack)
	}
	return true
}

// stack writes set b's frame, whose blocks are √ρ_a Ω_ab.
func (f *fiber) stack(dst frame, b int) {
	for a, root := range f.roots {
		dst.setBlock(a, f.transition(a, b).scaled(root))
	}
}

// reduce writes αᵀ times set b's frame.
func (f *fiber) reduce(dst frame, b int, sets []int32, basis []float64) {
	clear(dst)
	for a, set := range sets {
		dst.addRows(basis[2*int(set)*len(dst):], f.roots[a], f.transition(a, b))
	}
}

// iterate finds the plane as the top eigenspace of Σ ρ_b Ψ_b Ψ_bᵀ, and each chart as the polar factor of
// VᵀΨ_b. Subspace iteration takes a few rounds where the paper's projection is defined. Elsewhere the
// eigenvalues may tie, and it settles for some plane; the charts agree on any plane.
func (f *fiber) iterate(rows int, weights []float64, build func(dst frame, b int)) {
	f.frames, f.plane, f.next = resize(f.frames, f.sets*rows), resize(f.plane, rows), resize(f.next, rows)
	psi := func(b int) frame { return f.frames[b*rows : (b+1)*rows] }
	for b := range f.sets {
		build(psi(b), b)
	}
	copy(f.plane, psi(f.heaviest))
	for range 200 {
		clear(f.next)
		for b, w := range weights {
			f.next.addProduct(w, psi(b), psi(b).inner(f.plane))
		}
		f.next.orthonormalize()
		moved := 0.0
		for i, row := range f.next {
			moved += math.Abs(row[0]-f.plane[i][0]) + math.Abs(row[1]-f.plane[i][1])
		}
		if f.plane, f.next = f.next, f.plane; moved < 1e-11 {
			break
		}
	}
	for b := range f.charts {
		f.charts[b] = f.plane.inner(psi(b)).polar()
	}
}

// solveSmall is iterate in closed form, for up to three sets on which ω is a cocycle. It reports whether
// it applies.
//
// Read in set 0's chart, all transitions are the identity but for a rotation z on the edge 12. The plane
// is then the top eigenvector, with entries √ρ_a w_a, of the Hermitian matrix (√ρ_a Ω_ab √ρ_b), whose
// characteristic polynomial is λ³ − λ² + ρ₀ρ₁ρ₂|z−1|².
func (f *fiber) solveSmall(rho []float64) bool {
	w := [3]complex128{1, 1, 1}
	if f.sets > 3 {
		return false
	}
	if f.sets == 3 {
		loop := f.transition(0, 1).mul(*f.transition(1, 2)).mul(*f.transition(2, 0))
		if loop.det() < 0 || loop[0][0] < -0.9 {
			return false // near half a turn, the top two eigenvalues can meet
		}
		bend := complex(loop[0][0]-1, loop[1][0])
		coupling := rho[1] * rho[2] * squaredAbs(bend)
		lambda := 1.0
		for step := 1.0; step > 1e-8; lambda -= step {
			step = (lambda*lambda*(lambda-1) + rho[0]*coupling) / (lambda * (3*lambda - 2))
		}
		w = [3]complex128{
			complex(lambda-coupling/lambda, 0),
			complex(lambda, 0) + scale(rho[2], bend),
			complex(lambda, 0) + scale(rho[1], cmplx.Conj(bend)),
		}
	}
	norm := 0.0
	for a, weight := range rho {
		norm += weight * squaredAbs(w[a])
	}
	norm = 1 / math.Sqrt(norm)
	f.plane = resize(f.plane, 2*f.sets)
	for a := range f.sets {
		size := math.Sqrt(squaredAbs(w[a]))
		block := f.transition(a, 0).mul(orthogonal(real(w[a])/size, imag(w[a])/size, 1))
		f.charts[a] = block.transpose()
		f.plane.setBlock(a, block.scaled(f.roots[a]*size*norm))
	}
	return true
}

func squaredAbs(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }

// karcherMean carries the row's angles into the plane, and returns their weighted mean in turns, on the
// branch centred at the heaviest set's.
func (f *fiber) karcherMean(weights []float64, angles []cocycle.Phase) float64 {
	carried := func(a int) float64 {
		return f.charts[a].turns() + math.Copysign(angles[a].Turns(), f.charts[a].det())
	}
	anchor, offset := carried(f.heaviest), 0.0
	for a, w := range weights {
		if a != f.heaviest {
			offset += w * wrap(carried(a)-anchor)
		}
	}
	return anchor + offset
}
