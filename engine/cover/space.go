package cover

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"seifert/engine/internal/fault"
)

// Space is a base space with its metric.
type Space int

// The base spaces, and the canonical form of their points.
const (
	// Circle has one angle in [0, 2π).
	Circle Space = iota + 1
	// RP1, the lines through the origin of the plane, has one angle in [0, π).
	RP1
	// Sphere has a unit vector of three entries.
	Sphere
	// RP2, the lines through the origin of space, has a unit vector of either sign.
	RP2
	// Torus has two angles in [0, 2π).
	Torus
	// Klein has two angles in [0, 2π), glued by (a, b) ~ (a + 2π, −b) ~ (a, b + 2π).
	Klein
	// Euclidean has any number of coordinates. It stands for whatever shape the points fill.
	Euclidean
)

const tau = 2 * math.Pi

// traits are the fixed facts about a space.
type traits struct {
	name, takes         string
	dim, width, minSets int
	// volume is the length or the area.
	volume float64
	// side is the number of cells along an edge of each face of the coarse grid.
	side, faces int
}

var spaces = [...]traits{
	Circle:    {"circle", "one angle or a vector of 2 entries", 1, 1, 3, tau, 64, 1},
	RP1:       {"rp1", "one angle or a vector of 2 entries", 1, 1, 3, math.Pi, 64, 1},
	Sphere:    {"sphere", "a vector of 3 entries", 2, 3, 4, 2 * tau, 7, 6},
	RP2:       {"rp2", "a vector of 3 entries", 2, 3, 6, tau, 10, 3},
	Torus:     {"torus", "two angles", 2, 2, 7, tau * tau, 16, 1},
	Klein:     {"klein", "two angles", 2, 2, 9, tau * tau, 16, 1},
	Euclidean: {"euclidean", "at least one coordinate", 0, 0, 0, 0, 1, 1},
}

func (s Space) known() bool { return s >= Circle && s <= Euclidean }

// round reports whether points are unit vectors.
func (s Space) round() bool { return s == Sphere || s == RP2 }

func (s Space) traits() *traits {
	if !s.known() {
		return &spaces[0]
	}
	return &spaces[s]
}

// String returns the name of the space on the command line.
func (s Space) String() string {
	if !s.known() {
		return fmt.Sprintf("Space(%d)", int(s))
	}
	return spaces[s].name
}

// Dim returns 1 for a curve, 2 for a surface and 0 for Euclidean, whose shape is unknown.
func (s Space) Dim() int { return s.traits().dim }

// MinSets returns the fewest sets that [Stars] takes, and 0 for Euclidean, which has no stars.
func (s Space) MinSets() int { return s.traits().minSets }

// Columns returns the width of a canonical point made from input of the given width.
func (s Space) Columns(given int) (int, error) {
	t := s.traits()
	switch {
	case !s.known():
		return 0, fault.Field("base", "unknown base space %d", int(s))
	case s == Euclidean && given > 0:
		return given, nil
	case s != Euclidean && given == t.width, t.dim == 1 && given == 2:
		return t.width, nil
	}
	return 0, fault.Field("base", "a point of the %s base is %s, but the rows have width %d", s, t.takes, given)
}

var (
	errNotFinite = errors.New("a coordinate is NaN or infinite")
	errZero      = errors.New("the zero vector has no direction")
)

// Normalize writes the canonical form of src to dst, which has the width that [Space.Columns]
// gives and may be src itself. A canonical point is left as it is.
func (s Space) Normalize(dst, src []float64) error {
	width, err := s.Columns(len(src))
	if err != nil {
		return err
	}
	if len(dst) < width {
		return fmt.Errorf("a point of the %s base needs room for %d values, not %d", s, width, len(dst))
	}
	for _, x := range src {
		if !(math.Abs(x) <= math.MaxFloat64) {
			return errNotFinite
		}
	}
	switch s {
	case Circle, RP1:
		angle := src[0]
		if len(src) == 2 {
			if src[0] == 0 && src[1] == 0 {
				return errZero
			}
			angle = math.Atan2(src[1], src[0])
		}
		dst[0] = reduce(angle, spaces[s].volume)
	case Sphere, RP2:
		return direction(dst, vector(src))
	case Torus:
		dst[0], dst[1] = reduce(src[0], tau), reduce(src[1], tau)
	case Klein:
		a, b := reduce(src[0], 2*tau), src[1]
		if a >= tau {
			a, b = a-tau, -b
		}
		dst[0], dst[1] = a, reduce(b, tau)
	default:
		copy(dst, src)
	}
	return nil
}

// reduce brings an angle into [0, period).
func reduce(angle, period float64) float64 {
	if math.Abs(angle) >= period {
		angle = math.Mod(angle, period)
	}
	if angle < 0 {
		angle += period
	}
	if angle == period { // A tiny negative angle rounds up to it.
		return 0
	}
	return angle
}

func direction(dst []float64, v r3.Vec) error {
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

// safeSquare reports whether a sum of squares lost nothing to overflow or underflow.
func safeSquare(square float64) bool { return square > 1e-280 && square < 1e280 }
