package cloud

import (
	"math"
	"slices"

	"seifert/engine/rips"
	"seifert/internal/kernel"
)

// This file tells a loop from an open curve whose ends come near each other, as those of a spiral do. A
// loop can be travelled in steps from each row to one of its nearest neighbours.

const (
	// With pathNeighbours neighbours to a row, chance breaks one clean curve in several hundred.
	pathNeighbours = 16
	// smallJump is the birth of a loop, over its death, under which a jump across a gap is harmless. On a
	// circle it is a gap of 5°.
	smallJump = 0.05
	// minOverlap, in turns, is more than noise makes the two sides of a chance break overlap.
	minOverlap = 0.02
)

// Paths holds the nearest neighbours of some rows, nearest first.
type Paths struct {
	rows, each int
	index      []int32
}

// NewPaths finds the neighbours of at least one row.
func NewPaths(points kernel.Matrix) Paths {
	p := Paths{rows: points.Rows, each: min(pathNeighbours, points.Rows-1)}
	p.index, _ = kernel.Neighbours(points, p.each)
	return p
}

// jumps reports whether a loop closes only by a jump across empty space. Rows in many separate pieces,
// such as those taken in steps of an angle, show nothing either way.
func (p Paths) jumps(turns []float64, bar rips.Bar) bool {
	spiral, closes, pieces := p.follow(turns)
	return spiral || !closes && pieces == 1 && bar.Birth >= smallJump*bar.Death
}

// Spiral reports whether the rows lead through more than a whole turn of an angle and never back to where
// they began.
func (p Paths) Spiral(turns []float64) bool {
	spiral, _, _ := p.follow(turns)
	return spiral
}

// follow unwraps an angle, given in turns, along a graph that joins each row to more and more of its neighbours,
// and reports whether a path comes to go around. If none does, it also counts the graph's pieces.
//
// Chance can break a path among few neighbours, but cannot make its ends overlap. So the rows are a spiral if
// the angle spans over a turn on one piece of any of the graphs that have no such path.
func (p Paths) follow(turns []float64) (spiral, closes bool, pieces int) {
	u, rank := newUnwrapping(turns), 0
	for _, neighbours := range [...]int{6, 8, 11, pathNeighbours} {
		for ; rank < min(neighbours, p.each); rank++ {
			for i := range p.rows {
				if !u.join(int32(i), p.index[i*p.each+rank]) {
					return spiral, true, 0
				}
			}
		}
		var span float64
		pieces, span = u.pieces()
		spiral = spiral || span > 1+minOverlap
	}
	return spiral, false, pieces
}

// unwrapping is a union-find forest in which each row knows by how many whole turns its angle is shifted
// against its parent's.
type unwrapping struct {
	turns         []float64
	parent, shift []int32
}

func newUnwrapping(turns []float64) unwrapping {
	u := unwrapping{turns, make([]int32, len(turns)), make([]int32, len(turns))}
	for i := range u.parent {
		u.parent[i] = int32(i)
	}
	return u
}

// find returns a row's root and its shift against that root. It halves the path on the way.
func (u unwrapping) find(i int32) (root, shift int32) {
	for u.parent[i] != i {
		up := u.parent[i]
		u.parent[i], u.shift[i] = u.parent[up], u.shift[i]+u.shift[up]
		i, shift = u.parent[i], shift+u.shift[i]
	}
	return i, shift
}

// join links two rows by the shorter way between their angles. It reports false if that closes a path that
// goes around.
func (u unwrapping) join(i, j int32) bool {
	a, fromA := u.find(i)
	b, fromB := u.find(j)
	shift := fromA - int32(math.Round(u.turns[j]-u.turns[i])) - fromB
	if a == b {
		return shift == 0
	}
	u.parent[b], u.shift[b] = a, shift
	return true
}

// pieces counts the trees, and returns the widest range of the unwrapped angle on one of them.
func (u unwrapping) pieces() (count int, span float64) {
	least, greatest := slices.Clone(u.turns), slices.Clone(u.turns)
	for i, turns := range u.turns {
		root, shift := u.find(int32(i))
		if int(root) == i {
			count++
		}
		turns += float64(shift)
		least[root], greatest[root] = min(least[root], turns), max(greatest[root], turns)
		span = max(span, greatest[root]-least[root])
	}
	return count, span
}
