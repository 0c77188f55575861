package coords

import (
	"context"
	"math"
	"slices"

	"seifert/engine/cocycle"
	"seifert/engine/cohomology"
	"seifert/engine/internal/fault"
)

// BundleMap sends each row to a unit vector, so that every fiber becomes a great circle. The plane of
// that circle, as a function of the base point, is the bundle's classifying map.
type BundleMap struct {
	nerve *cohomology.Complex
	spec  BundleMapSpec
	// transitions holds the cochain as matrices.
	transitions []mat2
}

// BundleMapSpec is a BundleMap as plain data. It has either Colours or a Basis.
type BundleMapSpec struct {
	// Cochain has one map per edge.
	Cochain []cocycle.O2
	Dim     int
	// Colours gives set j the coordinates 2c and 2c+1, where c is Colours[j].
	Colours []int32
	// Basis is the embedding α of Principal Stiefel Coordinates: two rows per set and Dim orthonormal
	// columns, row-major.
	Basis []float64
}

// NewBundleMap builds the bundle map of a cochain, which has one map per edge of the nerve. Sets that
// are far apart share coordinates, so the dimension does not grow with the cover. It follows
// the paper's section 6, with the projections of Constructions 3.24, 3.26 and 3.28.
func NewBundleMap(ctx context.Context, nerve *cohomology.Complex, cochain []cocycle.O2) (*BundleMap, error) {
	if err := nerve.Validate(); err != nil {
		return nil, err
	}
	colours, err := colour(ctx, nerve)
	if err != nil {
		return nil, err
	}
	spec := BundleMapSpec{Cochain: cochain, Dim: 2, Colours: colours}
	for _, c := range colours {
		spec.Dim = max(spec.Dim, 2*int(c)+2)
	}
	return LoadBundleMap(nerve, spec)
}

// LoadBundleMap rebuilds a BundleMap over the nerve that it was made for.
func LoadBundleMap(nerve *cohomology.Complex, spec BundleMapSpec) (*BundleMap, error) {
	if _, _, err := cocycle.Split(nerve, spec.Cochain); err != nil {
		return nil, err
	}
	if err := spec.validate(nerve); err != nil {
		return nil, err
	}
	m := &BundleMap{nerve: nerve, spec: spec.clone(), transitions: make([]mat2, len(spec.Cochain))}
	for e, t := range spec.Cochain {
		m.transitions[e] = matrixOf(t)
	}
	return m, nil
}

func (s BundleMapSpec) validate(nerve *cohomology.Complex) error {
	n := nerve.Vertices
	if n == 0 {
		return fault.Field("nerve", "a bundle map needs at least one set")
	}
	if s.Dim < 2 || s.Dim > 2*n {
		return fault.Field("bundle_map.dim", "%d is not from 2 to %d, twice the number of sets", s.Dim, 2*n)
	}
	if len(s.Colours) == 0 && len(s.Basis) == 2*n*s.Dim {
		if i := slices.IndexFunc(s.Basis, func(v float64) bool { return !(math.Abs(v) <= 1+1e-6) }); i >= 0 {
			return fault.At("bundle_map.basis", i/s.Dim, i%s.Dim, "%v is not an entry of a unit vector", s.Basis[i])
		}
		return nil
	}
	if len(s.Colours) != n || len(s.Basis) != 0 {
		return fault.Field("bundle_map", "%d colours and %d basis entries for %d sets", len(s.Colours), len(s.Basis), n)
	}
	for j, c := range s.Colours {
		if c < 0 || int(c) >= s.Dim/2 {
			return fault.At("bundle_map.colours", j, -1, "%d does not fit in %d dimensions", c, s.Dim)
		}
	}
	for _, e := range nerve.Edges {
		if s.Colours[e[0]] == s.Colours[e[1]] {
			return fault.Field("bundle_map.colours", "sets %d and %d overlap and have one colour", e[0], e[1])
		}
	}
	return nil
}

func (s BundleMapSpec) clone() BundleMapSpec {
	return BundleMapSpec{slices.Clone(s.Cochain), s.Dim, slices.Clone(s.Colours), slices.Clone(s.Basis)}
}

// Spec returns a copy of the map's data.
func (m *BundleMap) Spec() BundleMapSpec { return m.spec.clone() }

// Dim returns the number of coordinates of a point.
func (m *BundleMap) Dim() int { return m.spec.Dim }

func (m *BundleMap) isReduced() bool { return len(m.spec.Basis) > 0 }

// Point writes a row's unit vector to dst[:Dim].
func (m *BundleMap) Point(dst []float64, sets []int32, weights []float64, angles []cocycle.Phase) {
	dst = dst[:m.spec.Dim]
	f := borrowFiber()
	defer f.release()
	if len(angles) != len(sets) || !f.project(m, sets, weights) {
		fillNaN(dst)
		return
	}
	sin, cos := math.Sincos(2 * math.Pi * f.karcherMean(weights, angles))
	clear(dst)
	for i, row := range f.plane {
		dst[m.coordinate(sets, i)] = row[0]*cos + row[1]*sin
	}
}

// Frame writes the frame Ψ_j of the set j = sets[chart] to dst[:2·Dim], as Dim rows of two. Its columns
// are orthonormal, and it carries the unit circle of that set's chart onto the fiber. The frames of one
// membership span one plane, and Ψ_jᵀΨ_k is the projection of Ω_jk onto true cocycles. A negative chart
// stands for the heaviest set.
func (m *BundleMap) Frame(dst []float64, chart int, sets []int32, weights []float64) {
	dst = dst[:2*m.spec.Dim]
	f := borrowFiber()
	defer f.release()
	if chart >= len(sets) || !f.project(m, sets, weights) {
		fillNaN(dst)
		return
	}
	if chart < 0 {
		chart = f.heaviest
	}
	clear(dst)
	for i, row := range f.plane {
		turned := times(row, &f.charts[chart])
		copy(dst[2*m.coordinate(sets, i):], turned[:])
	}
}

// Projector writes the classifying map's value to dst[:Dim·Dim]: the matrix ΨΨᵀ of the projection onto
// the fiber's plane (Constructions 3.22 and 3.24).
func (m *BundleMap) Projector(dst []float64, sets []int32, weights []float64) {
	dst = dst[:m.spec.Dim*m.spec.Dim]
	f := borrowFiber()
	defer f.release()
	if !f.project(m, sets, weights) {
		fillNaN(dst)
		return
	}
	clear(dst)
	for i, a := range f.plane {
		row := dst[m.coordinate(sets, i)*m.spec.Dim:]
		for j, b := range f.plane {
			row[m.coordinate(sets, j)] = a[0]*b[0] + a[1]*b[1]
		}
	}
}

// ProjectionDistance returns d_Z over the given base points: the greatest Frobenius distance from an
// Ω_jk to the true cocycle Ψ_jᵀΨ_k there. Empty memberships are skipped.
func (m *BundleMap) ProjectionDistance(ctx context.Context, points []Membership) (float64, error) {
	f := borrowFiber()
	defer f.release()
	greatest := 0.0
	for row, p := range points {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		if len(p.Sets) == 0 {
			continue
		}
		if !f.project(m, p.Sets, p.Weights) {
			return 0, notSimplex(row)
		}
		for a := range f.sets {
			for b := range a {
				difference := f.charts[a].transpose().mul(f.charts[b]).plus(f.transition(a, b).scaled(-1))
				square := difference.mul(difference.transpose())
				greatest = max(greatest, square[0][0]+square[1][1])
			}
		}
	}
	return math.Sqrt(greatest), nil
}

func notSimplex(row int) error {
	return fault.At("memberships", row, -1, "these are not sets that all overlap, with weights that sum to 1")
}

// coordinate returns the place in the output of row i of a fiber's plane.
func (m *BundleMap) coordinate(sets []int32, i int) int {
	if m.isReduced() {
		return i
	}
	return 2*int(m.spec.Colours[sets[i/2]]) + i%2
}

func fillNaN(dst []float64) {
	for i := range dst {
		dst[i] = math.NaN()
	}
}
