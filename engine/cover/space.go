package cover

import (
	"errors"
	"fmt"
	"math"

	"seifert/engine/internal/fault"
	"seifert/engine/internal/geometry"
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

// geometry returns nil for an unknown space.
func (s Space) geometry() geometry.Space { return geometry.Of(s) }

func (s Space) known() bool { return s.geometry() != nil }

func (s Space) traits() *geometry.Traits { return geometry.TraitsOf(s) }

// String returns the name of the space on the command line.
func (s Space) String() string {
	if !s.known() {
		return fmt.Sprintf("Space(%d)", int(s))
	}
	return s.traits().Name
}

// Dim returns 1 for a curve, 2 for a surface and 0 for Euclidean, whose shape is unknown.
func (s Space) Dim() int { return s.traits().Dim }

// MinSets returns the fewest sets that [Stars] takes, and 0 for Euclidean, which has no stars.
func (s Space) MinSets() int { return s.traits().MinSets }

// Columns returns the width of a canonical point made from input of the given width.
func (s Space) Columns(given int) (int, error) {
	t := s.traits()
	switch {
	case !s.known():
		return 0, fault.Field("base", "unknown base space %d", int(s))
	case t.Width == 0 && given > 0:
		return given, nil
	case t.Width > 0 && given == t.Width, t.Dim == 1 && given == 2:
		return t.Width, nil
	}
	return 0, fault.Field("base", "a point of the %s base is %s, but the rows have width %d", s, t.Takes, given)
}

var errNotFinite = errors.New("a coordinate is NaN or infinite")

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
	return s.geometry().Normalize(dst, src)
}

// Distance returns the length of the shortest path between two points.
func (s Space) Distance(p, q []float64) float64 {
	g := s.geometry()
	if g == nil {
		g = Euclidean.geometry()
	}
	return g.Distance(g.Chord(p, q))
}

// Cells returns the number of cells in a fixed partition of the space into pieces of roughly equal
// size: 64 on a curve, 256 to 300 on a surface and 1 for Euclidean.
func (s Space) Cells() int {
	if !s.known() {
		return 0
	}
	return geometry.Coarse(s.geometry()).Len()
}

// Cell returns the cell that holds p, counting from zero.
func (s Space) Cell(p []float64) int {
	if !s.known() {
		return 0
	}
	return geometry.Coarse(s.geometry()).Cell(p)
}
