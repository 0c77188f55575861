// Package sphere holds evenly spread points on the unit sphere, and rotations of them.
package sphere

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// Points returns n points on a Fibonacci spiral, from the top of the sphere to the bottom.
func Points(n int) []r3.Vec {
	points := make([]r3.Vec, n)
	for i := range points {
		z := 1 - (2*float64(i)+1)/float64(n)
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / math.Phi)
		r := math.Sqrt(1 - z*z)
		points[i] = r3.Vec{X: r * cos, Y: r * sin, Z: z}
	}
	return points
}

// Tangents returns the two unit vectors that make a right-handed frame with a unit vector as the third.
func Tangents(v r3.Vec) (first, second r3.Vec) {
	other := r3.Vec{Z: 1}
	if math.Abs(v.Z) > 0.9 {
		other = r3.Vec{X: 1}
	}
	first = r3.Unit(r3.Cross(other, v))
	return first, r3.Cross(v, first)
}

// Matrix is a linear map of space, given by its rows.
type Matrix [3]r3.Vec

// Rotation returns the rotation by an angle in radians about an axis.
func Rotation(axis r3.Vec, angle float64) Matrix {
	inverse := r3.NewRotation(-angle, axis)
	return Matrix{inverse.Rotate(r3.Vec{X: 1}), inverse.Rotate(r3.Vec{Y: 1}), inverse.Rotate(r3.Vec{Z: 1})}
}

// Apply returns the image of a vector.
func (m *Matrix) Apply(v r3.Vec) r3.Vec {
	return r3.Vec{X: r3.Dot(m[0], v), Y: r3.Dot(m[1], v), Z: r3.Dot(m[2], v)}
}

// cells is the number of cells along an edge of the cube that a Grid looks directions up in.
const cells = 64

// Grid is evenly spread points, with a table that finds the nearest of them quickly.
type Grid struct {
	Points []r3.Vec
	// nearest holds the answer for the middle of each cell on the faces of a cube.
	nearest []int32
}

// NewGrid returns a grid of n points.
func NewGrid(n int) *Grid {
	g := &Grid{Points: Points(n), nearest: make([]int32, 6*cells*cells)}
	// The points are in order of height, and the nearest one is within two spacings.
	band := int(2*math.Sqrt(math.Pi*float64(n))) + 1
	for cell := range g.nearest {
		face := cell / (cells * cells)
		var c [3]float64
		c[face/2] = float64(1 - 2*(face%2))
		c[(face/2+1)%3], c[(face/2+2)%3] = float64(2*(cell/cells%cells)+1)/cells-1, float64(2*(cell%cells)+1)/cells-1
		v := r3.Unit(r3.Vec{X: c[0], Y: c[1], Z: c[2]})
		level, best := int((1-v.Z)*float64(n)/2), -2.0
		for i := max(level-band, 0); i < min(level+band, n); i++ {
			if cos := r3.Dot(v, g.Points[i]); cos > best {
				g.nearest[cell], best = int32(i), cos
			}
		}
	}
	return g
}

// Nearest returns the point nearest to the direction of a nonzero vector, give or take 1.3°.
func (g *Grid) Nearest(v r3.Vec) int {
	face, out, a, b := 0, v.X, v.Y, v.Z
	if math.Abs(v.Y) > math.Abs(out) {
		face, out, a, b = 2, v.Y, v.Z, v.X
	}
	if math.Abs(v.Z) > math.Abs(out) {
		face, out, a, b = 4, v.Z, v.X, v.Y
	}
	if out < 0 {
		face, out = face+1, -out
	}
	scale := cells / 2 / out
	row, column := min(max(int(a*scale+cells/2), 0), cells-1), min(max(int(b*scale+cells/2), 0), cells-1)
	return int(g.nearest[(face*cells+row)*cells+column])
}
