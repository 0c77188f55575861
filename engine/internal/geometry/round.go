package geometry

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"seifert/engine/cohomology"
)

// round is the sphere or the projective plane. A point is a unit vector, which is also its
// homogeneous coordinates.
type round struct{ traits Traits }

var (
	sphere = &round{Traits{
		Name: "sphere", Takes: "a vector of 3 entries", Dim: 2, Width: 3, MinSets: 4,
		Volume: 2 * tau, Homology: cohomology.Sphere, Side: 7, Faces: 6,
	}}
	rp2 = &round{Traits{
		Name: "rp2", Takes: "a vector of 3 entries", Dim: 2, Width: 3, MinSets: 6,
		Volume: tau, Projective: true, Homology: cohomology.ProjectivePlane, Side: 10, Faces: 3,
	}}
)

func vector(p []float64) r3.Vec { return r3.Vec{X: p[0], Y: p[1], Z: p[2]} }

func put(dst []float64, v r3.Vec) { dst[0], dst[1], dst[2] = v.X, v.Y, v.Z }

func (s *round) Traits() *Traits { return &s.traits }

func (s *round) Normalize(dst, src []float64) error {
	v := vector(src)
	square := r3.Norm2(v)
	if !safeSquare(square) {
		largest := max(math.Abs(v.X), math.Abs(v.Y), math.Abs(v.Z))
		if largest == 0 {
			return errZero
		}
		v = r3.Vec{X: v.X / largest, Y: v.Y / largest, Z: v.Z / largest}
		square = r3.Norm2(v)
	}
	if math.Abs(square-1) > 2e-15 {
		v = r3.Scale(1/math.Sqrt(square), v)
	}
	put(dst, v)
	return nil
}

// nearer returns the unit vector that stands for the same point as v and is nearest to centre.
func (s *round) nearer(v, centre r3.Vec) r3.Vec {
	if s.traits.Projective {
		return r3.Scale(math.Copysign(1, r3.Dot(v, centre)), v)
	}
	return v
}

func (s *round) Chord(p, q []float64) float64 {
	u := vector(p)
	return math.Sqrt(r3.Norm2(r3.Sub(u, s.nearer(vector(q), u))))
}

func (s *round) Distance(chord float64) float64 { return 2 * math.Asin(min(chord/2, 1)) }

func (s *round) ChordOf(distance float64) float64 {
	if distance < math.Pi {
		return 2 * math.Sin(distance/2)
	}
	return distance
}

func (s *round) BallVolume(radius float64) float64 { return 1 - math.Cos(radius) }

// Local is the stereographic projection, which unlike the orthogonal one is injective past the equator.
func (s *round) Local(centre []float64, radius float64) func(dst, p []float64) {
	up, axis := vector(centre), r3.Vec{Z: 1}
	if math.Abs(up.Z) > 0.7 {
		axis = r3.Vec{X: 1}
	}
	east := r3.Unit(r3.Cross(axis, up))
	north, unit := r3.Cross(up, east), 1/math.Tan(min(radius, 0.9*math.Pi)/2)
	return func(dst, p []float64) {
		v := vector(p)
		scale, height := unit, r3.Dot(v, up)
		if s.traits.Projective {
			scale, height = math.Copysign(scale, height), math.Abs(height)
		}
		scale /= 1 + 1e-12 + height
		dst[0], dst[1] = scale*r3.Dot(v, east), scale*r3.Dot(v, north)
	}
}

// bulge narrows the cells in the middle of a cube's face, which would otherwise have five times
// the area of those in its corners.
const bulge = 0.375

// warp takes a coordinate of a cube's face, in [−1, 1], to a fraction of the side.
func warp(u float64) float64 { return 0.5 + u*((1+bulge)/2-bulge/2*math.Abs(u)) }

func unwarp(fraction float64) float64 {
	w := 2*fraction - 1
	return 2 * w / (1 + bulge + math.Sqrt((1+bulge)*(1+bulge)-4*bulge*math.Abs(w)))
}

func (s *round) Cell(side int, p []float64) int {
	// The face is found on integers, which compiles to no branch that could be mispredicted.
	x, y, z := math.Float64bits(p[0])<<1, math.Float64bits(p[1])<<1, math.Float64bits(p[2])<<1
	face := Bit(y > x)
	face += (2 - face) * Bit(z > max(x, y))
	ring := [5]float64{p[0], p[1], p[2], p[0], p[1]}
	inverse := 1 / ring[face]
	u, v := ring[face+1]*inverse, ring[face+2]*inverse
	if !s.traits.Projective {
		face += 3 * Bit(inverse < 0)
	}
	return (face*side+cellAlong(side, warp(u)))*side + cellAlong(side, warp(v))
}

func (s *round) Middle(dst []float64, side, cell int) {
	face := cell / (side * side)
	dst[face%3], dst[(face+1)%3], dst[(face+2)%3] = 1, unwarp(middleAlong(side, cell/side)), unwarp(middleAlong(side, cell))
	v := vector(dst)
	put(dst, r3.Scale(float64(1-face/3*2)/math.Sqrt(r3.Norm2(v)), v))
}

func (s *round) CellRadius(side int) float64 { return math.Sqrt2 / (1 - bulge) / float64(side) }

func (s *round) Triangulate(centres [][]float64) []int { return roundRings(s, centres) }

func (s *round) Isometry(rng *rand.Rand) func(p []float64) {
	q := quat.Number{Real: rng.NormFloat64(), Imag: rng.NormFloat64(), Jmag: rng.NormFloat64(), Kmag: rng.NormFloat64()}
	rotation := r3.Rotation(quat.Scale(1/quat.Abs(q), q))
	return func(p []float64) { put(p, rotation.Rotate(vector(p))) }
}

func (s *round) Homogeneous(_, p []float64) r3.Vec { return vector(p) }

func (s *round) Lift(p, q, r []float64) ([3]r3.Vec, bool) {
	u := vector(p)
	v, w := s.nearer(vector(q), u), s.nearer(vector(r), u)
	return [3]r3.Vec{u, v, w}, !s.traits.Projective || min(r3.Dot(u, v), r3.Dot(u, w), r3.Dot(v, w)) > 0
}

// Area uses the formula of Van Oosterom and Strackee.
func (s *round) Area(c [3]r3.Vec) float64 {
	return 2 * math.Atan2(math.Abs(Determinant(c)), 1+r3.Dot(c[0], c[1])+r3.Dot(c[1], c[2])+r3.Dot(c[0], c[2]))
}
