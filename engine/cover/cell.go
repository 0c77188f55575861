package cover

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// Cells returns the number of cells in a fixed partition of the space into pieces of roughly equal
// size: 64 on a curve, 256 to 300 on a surface and 1 for Euclidean.
func (s Space) Cells() int { return s.coarse().len() }

// Cell returns the cell that holds p, counting from zero.
func (s Space) Cell(p []float64) int { return s.coarse().cell(p) }

// A grid cuts a curve into equal arcs, a flat surface into equal squares, and a round one along the
// faces of a cube, of which RP² has three.
type grid struct {
	space Space
	side  int
}

// bulge narrows the cells in the middle of a cube's face, which would otherwise have five times
// the area of those in its corners.
const bulge = 0.375

func (s Space) coarse() grid { return grid{s, s.traits().side} }

// fine returns a grid of at least the given number of cells.
func (s Space) fine(cells int) grid {
	perFace := float64(cells) / float64(spaces[s].faces)
	return grid{s, int(math.Ceil(math.Pow(perFace, 1/float64(s.Dim()))))}
}

func (g grid) len() int {
	if t := g.space.traits(); t.dim == 2 {
		return t.faces * g.side * g.side
	}
	return g.side
}

// step places a fraction of a side. It is in range whatever the fraction.
func (g grid) step(fraction float64) int {
	return min(max(int(fraction*float64(g.side)), 0), g.side-1)
}

func (g grid) cell(p []float64) int {
	switch g.space {
	case Circle:
		return g.step(p[0] * (1 / tau))
	case RP1:
		return g.step(p[0] * (1 / math.Pi))
	case Torus, Klein:
		return g.step(p[0]*(1/tau))*g.side + g.step(p[1]*(1/tau))
	case Sphere, RP2:
		// The face is found on integers, which compiles to no branch that could be mispredicted.
		x, y, z := math.Float64bits(p[0])<<1, math.Float64bits(p[1])<<1, math.Float64bits(p[2])<<1
		face := bit(y > x)
		face += (2 - face) * bit(z > max(x, y))
		ring := [5]float64{p[0], p[1], p[2], p[0], p[1]}
		inverse := 1 / ring[face]
		u, v := ring[face+1]*inverse, ring[face+2]*inverse
		if g.space == Sphere {
			face += 3 * bit(inverse < 0)
		}
		return (face*g.side+g.step(warp(u)))*g.side + g.step(warp(v))
	}
	return 0
}

func bit(b bool) int {
	if b {
		return 1
	}
	return 0
}

// warp takes a coordinate of a cube's face, in [−1, 1], to a fraction of the side.
func warp(u float64) float64 { return 0.5 + u*((1+bulge)/2-bulge/2*math.Abs(u)) }

func unwarp(fraction float64) float64 {
	w := 2*fraction - 1
	return 2 * w / (1 + bulge + math.Sqrt((1+bulge)*(1+bulge)-4*bulge*math.Abs(w)))
}

// middle writes the point in the middle of a cell.
func (g grid) middle(dst []float64, cell int) {
	fraction := func(i int) float64 { return (float64(i%g.side) + 0.5) / float64(g.side) }
	switch g.space {
	case Circle, RP1:
		dst[0] = fraction(cell) * spaces[g.space].volume
	case Torus, Klein:
		dst[0], dst[1] = fraction(cell/g.side)*tau, fraction(cell)*tau
	case Sphere, RP2:
		face := cell / (g.side * g.side)
		dst[face%3], dst[(face+1)%3], dst[(face+2)%3] = 1, unwarp(fraction(cell/g.side)), unwarp(fraction(cell))
		v := vector(dst)
		put(dst, r3.Scale(float64(1-face/3*2)/math.Sqrt(r3.Norm2(v)), v))
	}
}

// reach bounds the distance from the middle of a cell to any of its points.
func (g grid) reach() float64 {
	switch g.space {
	case Euclidean:
		return math.Inf(1)
	case Sphere, RP2:
		return math.Sqrt2 / (1 - bulge) / float64(g.side)
	}
	return tau / math.Sqrt2 / float64(g.side)
}
