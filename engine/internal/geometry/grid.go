package geometry

import "math"

// Grid cuts a space into cells of roughly equal size: a curve into arcs, a flat surface into squares,
// and a round one along the faces of a cube.
type Grid struct {
	Space Space
	Side  int
}

// Coarse returns the fixed grid over which the survey is spread.
func Coarse(s Space) Grid { return Grid{s, s.Traits().Side} }

// Fine returns a grid of at least the given number of cells, on a curve or a surface.
func Fine(s Space, cells int) Grid {
	t := s.Traits()
	return Grid{s, int(math.Ceil(math.Pow(float64(cells)/float64(t.Faces), 1/float64(t.Dim))))}
}

// Len is the number of cells.
func (g Grid) Len() int {
	if t := g.Space.Traits(); t.Dim == 2 {
		return t.Faces * g.Side * g.Side
	}
	return g.Side
}

// Cell returns the cell that holds p, counting from zero.
func (g Grid) Cell(p []float64) int { return g.Space.Cell(g.Side, p) }

// Middle writes the point in the middle of a cell.
func (g Grid) Middle(dst []float64, cell int) { g.Space.Middle(dst, g.Side, cell) }

// Radius bounds the distance from the middle of a cell to any of its points.
func (g Grid) Radius() float64 { return g.Space.CellRadius(g.Side) }

// cellAlong finds a fraction of a side among its cells. The result is in range whatever the fraction.
func cellAlong(side int, fraction float64) int {
	return min(max(int(fraction*float64(side)), 0), side-1)
}

// middleAlong is the fraction of a side at which the middle of cell i lies.
func middleAlong(side, i int) float64 { return (float64(i%side) + 0.5) / float64(side) }

// Bit is 1 for true and 0 for false. It compiles to no branch, so it cannot be mispredicted.
func Bit(b bool) int {
	if b {
		return 1
	}
	return 0
}
