package cover

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"seifert/engine/internal/fault"
)

// Stars covers a curve or surface by the open stars of an even triangulation with exactly the given
// number of vertices, from [Space.MinSets] to [MaxSets]. The weights are barycentric coordinates.
// A turn of 0 gives the standard position, and any other seeds a random isometry of it.
func Stars(space Space, sets int, turn uint64) (*Cover, error) {
	switch {
	case space.Dim() == 0:
		return nil, fault.Field("cover", "the %s base has no triangulation: cover it by balls", space)
	case sets < space.MinSets():
		return nil, fault.Field("sets", "the %s base needs at least %d sets, not %d", space, space.MinSets(), sets)
	case sets > MaxSets:
		return nil, &fault.Limit{Name: "sets", Need: int64(sets), Max: MaxSets}
	}
	spec := Spec{Space: space, Centres: table[float64](sets, spaces[space].width)}
	var corners []int
	switch space {
	case Circle, RP1:
		corners = regularPolygon(spec.Centres, spaces[space].volume)
	case Torus:
		corners = torusLattice(spec.Centres)
	case Klein:
		corners = kleinRings(spec.Centres)
	default:
		corners = roundRings(space, spec.Centres)
	}
	for simplex := range slices.Chunk(corners, space.Dim()+1) {
		slices.Sort(simplex)
		spec.Simplices = append(spec.Simplices, simplex)
	}
	slices.SortFunc(spec.Simplices, slices.Compare)
	move := space.isometry(turn)
	for _, centre := range spec.Centres {
		move(centre)
		if err := space.Normalize(centre, centre); err != nil {
			return nil, err
		}
	}
	return build(spec)
}

// isometry returns a function that moves a point in place, leaving it to be normalized.
func (s Space) isometry(turn uint64) func(p []float64) {
	if turn == 0 {
		return func([]float64) {}
	}
	rng := rand.New(rand.NewPCG(turn, 0))
	if s.round() {
		q := quat.Number{Real: rng.NormFloat64(), Imag: rng.NormFloat64(), Jmag: rng.NormFloat64(), Kmag: rng.NormFloat64()}
		rotation := r3.Rotation(quat.Scale(1/quat.Abs(q), q))
		return func(p []float64) { put(p, rotation.Rotate(vector(p))) }
	}
	a, b, sign := tau*rng.Float64(), tau*rng.Float64(), float64(1-2*rng.IntN(2))
	if s == Klein { // Only half turns of the second angle commute with its flip.
		b = math.Pi * float64(rng.IntN(2))
	}
	return func(p []float64) {
		p[0] += a
		if len(p) == 2 {
			p[1] = sign*p[1] + b
		}
	}
}

// regularPolygon, like each triangulator, places the centres and returns the vertices of all top
// simplices, one simplex after another.
func regularPolygon(centres [][]float64, period float64) (corners []int) {
	n := len(centres)
	for i, centre := range centres {
		centre[0] = period * float64(i) / float64(n)
		corners = append(corners, i, (i+1)%n)
	}
	return corners
}

// torusLattice puts vertex i at (i, slope·i)/n turns. Its triangles are all congruent, and the slope
// is the one that brings them nearest to equilateral.
func torusLattice(centres [][]float64) (corners []int) {
	n := len(centres)
	var (
		slope int
		u, v  step
		least = int64(math.MaxInt64)
	)
	for s := 1; s <= n/2; s++ {
		a, b := reducedBasis(step{1, int64(s)}, step{0, int64(n)})
		c := step{a.x - b.x, a.y - b.y}
		// Edges shorter than half a turn cannot join the same two vertices twice.
		simplicial := 2*max(a.span(), b.span(), c.span()) < int64(n)
		if size := a.dot(a) + b.dot(b) + c.dot(c); simplicial && size < least {
			slope, u, v, least = s, a, b, size
		}
	}
	for i, centre := range centres {
		centre[0] = tau * float64(i) / float64(n)
		centre[1] = tau * float64(int64(i)*int64(slope)%int64(n)) / float64(n)
		at := func(x int64) int { return (i + n + int(x)) % n }
		corners = append(corners, i, at(u.x), at(v.x), i, at(-u.x), at(-v.x))
	}
	return corners
}

// A step is a vector of the integer lattice.
type step struct{ x, y int64 }

func (a step) dot(b step) int64 { return a.x*b.x + a.y*b.y }

func (a step) span() int64 { return max(a.x, -a.x, a.y, -a.y) }

// reducedBasis returns the two shortest vectors that span the same lattice as a and b, at an angle
// of at most 90°, by Lagrange's reduction.
func reducedBasis(a, b step) (step, step) {
	for {
		k := int64(math.Round(float64(a.dot(b)) / float64(a.dot(a))))
		b = step{b.x - k*a.x, b.y - k*a.y}
		if b.dot(b) >= a.dot(a) {
			break
		}
		a, b = b, a
	}
	if a.dot(b) < 0 {
		b = step{-b.x, -b.y}
	}
	return a, b
}
