package cocycle

import "math"

// O2 is the isometry R(2π Turns) diag(1, Det) of the circle. Det is +1 for a rotation and -1 for a
// reflection. Turns may be any real lift, and the methods carry lifts along without reducing them.
type O2 struct {
	Turns float64
	Det   int8
}

// Mul returns the map that applies b and then a.
func (a O2) Mul(b O2) O2 {
	return O2{Turns: a.Apply(b.Turns), Det: a.Det * b.Det}
}

// Inverse returns the map that undoes a.
func (a O2) Inverse() O2 {
	return O2{Turns: -float64(a.Det) * a.Turns, Det: a.Det}
}

// Apply returns the image of an angle, in turns.
func (a O2) Apply(turns float64) float64 {
	return a.Turns + float64(a.Det)*turns
}

// Distance returns the Frobenius norm of a − b, at most 2√2. Every rotation is 2 away from every
// reflection.
func (a O2) Distance(b O2) float64 {
	if a.Det != b.Det {
		return 2
	}
	return 2 * math.Sqrt2 * math.Abs(math.Sin(math.Pi*math.Remainder(a.Turns-b.Turns, 1)))
}
