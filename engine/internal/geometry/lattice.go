package geometry

import "math"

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
