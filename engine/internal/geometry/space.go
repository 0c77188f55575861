// Package geometry holds each base space behind one interface, [Space].
//
// To add a space, implement the interface in a new file, append it to [All], and give its number a
// name in package cover.
package geometry

import (
	"errors"
	"math"
	"math/rand/v2"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"seifert/engine/cohomology"
)

const tau = 2 * math.Pi

// All lists the spaces by their number, which stored models hold: add new ones at the end. No space has
// the number 0.
var All = []Space{nil, circle, rp1, sphere, rp2, torus, klein, euclidean{}}

// Of returns the space with a number, or nil if there is none.
func Of[Number ~int](n Number) Space {
	if n < 0 || int(n) >= len(All) {
		return nil
	}
	return All[n]
}

// TraitsOf returns the traits of the space with a number. They are all zero if there is none.
func TraitsOf[Number ~int](n Number) *Traits {
	if s := Of(n); s != nil {
		return s.Traits()
	}
	return new(Traits)
}

// Names lists the spaces for a message.
func Names() string {
	var names []string
	for _, s := range All[1:] {
		names = append(names, s.Traits().Name)
	}
	return strings.Join(names[:len(names)-1], ", ") + " or " + names[len(names)-1]
}

// Traits are the fixed facts about a space.
type Traits struct {
	// Name is the spelling on the command line and in the API. Takes describes a point, for messages.
	Name, Takes string
	// Dim is 1 for a curve and 2 for a surface. It is 0 if the space has no triangulation.
	Dim int
	// Width is the number of values in a canonical point, or 0 if any number will do.
	Width int
	// MinSets is the fewest vertices that Triangulate takes.
	MinSets int
	// Volume is the length or the area.
	Volume float64
	// Period is that of each coordinate, if the coordinates are angles, and otherwise 0.
	Period float64
	// Projective says that a point is a line, so that a vector and its opposite are the same point.
	Projective bool
	// Homology is what the nerve of a good cover must have, if Dim is not 0.
	Homology cohomology.Space
	// The coarse grid has Faces squares, or arcs, of Side cells along each edge.
	Side, Faces int
}

// Space is a base space with its metric. Points are in canonical form, except for Normalize's source.
type Space interface {
	Traits() *Traits
	// Normalize writes the canonical form of a finite point. dst may be src.
	Normalize(dst, src []float64) error

	// Chord orders pairs of points as their distance does, and may be quicker to compute. Distance and
	// ChordOf convert between the two.
	Chord(p, q []float64) float64
	Distance(chord float64) float64
	ChordOf(distance float64) float64
	// BallVolume is the volume of a small ball, up to a constant factor.
	BallVolume(radius float64) float64
	// Local returns smooth coordinates about a centre, scaled so that the given radius becomes 1.
	Local(centre []float64, radius float64) func(dst, p []float64)

	// Cell finds p in the [Grid] with the given side, and Middle writes the middle of a cell. No point of
	// a cell is farther from its middle than CellRadius.
	Cell(side int, p []float64) int
	Middle(dst []float64, side, cell int)
	CellRadius(side int) float64

	// Triangulate spreads the centres evenly, and returns the vertices of all the top simplices, one
	// simplex after another.
	Triangulate(centres [][]float64) (corners []int)
	// Isometry draws a random isometry. It moves a point in place, and leaves it to be normalized.
	Isometry(rng *rand.Rand) func(p []float64)
}

// Surface is a space of dimension 2. Its triangles are flat in homogeneous coordinates.
type Surface interface {
	Space
	// Lift returns homogeneous coordinates for three points, each lifted next to the first. They span a
	// triangle of the surface if the other two are then next to each other as well.
	Lift(p, q, r []float64) (corners [3]r3.Vec, ok bool)
	// Homogeneous returns the coordinates of p for a triangle whose first corner is origin.
	Homogeneous(origin, p []float64) r3.Vec
	// Area measures a lifted triangle.
	Area(corners [3]r3.Vec) float64
}

// Determinant is the signed volume that a lifted triangle's corners span.
func Determinant(c [3]r3.Vec) float64 { return r3.Dot(c[0], r3.Cross(c[1], c[2])) }

var errZero = errors.New("the zero vector has no direction")

// unbent is part of every space whose chord is its distance.
type unbent struct{}

func (unbent) Distance(chord float64) float64 { return chord }

func (unbent) ChordOf(distance float64) float64 { return distance }

// safeSquare reports whether a sum of squares lost nothing to overflow or underflow.
func safeSquare(square float64) bool { return square > 1e-280 && square < 1e280 }
