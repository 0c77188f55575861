package cloud

import (
	"math"
	"slices"

	"seifert/engine/internal/kernel"
	"seifert/engine/rips"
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
	closes, pieces, _ := p.follow(turns, p.each)
	return !closes && pieces == 1 && bar.Birth >= smallJump*bar.Death || p.Spiral(turns)
}

// Spiral reports whether the rows lead through more than a whole turn of an angle and never back to where
// they began. Chance can break a path among few neighbours, but cannot make its ends overlap, so graphs
// with fewer neighbours are asked too.
func (p Paths) Spiral(turns []float64) bool {
	return slices.ContainsFunc([]int{pathNeighbours, 11, 8, 6}, func(neighbours int) bool {
		closes, _, span := p.follow(turns, min(neighbours, p.each))
		return !closes && span > 1+minOverlap
	})
}

// follow unwraps an angle, given in turns, along the graph with some neighbours to each row. It reports
// whether a path goes around. If none does, it also returns the number of the graph's pieces, and the
// widest range of the unwrapped angle on one of them.
func (p Paths) follow(turns []float64, neighbours int) (closes bool, pieces int, span float64) {
	graph := make([][]int32, p.rows)
	for i := range graph {
		for _, j := range p.index[i*p.each:][:neighbours] {
			graph[i], graph[j] = append(graph[i], j), append(graph[j], int32(i))
		}
	}
	unwrapped, seen := slices.Clone(turns), make([]bool, p.rows)
	for first := range graph {
		if seen[first] {
			continue
		}
		seen[first], pieces = true, pieces+1
		least, greatest := turns[first], turns[first]
		for queue := []int32{int32(first)}; len(queue) > 0; queue = queue[1:] {
			i := queue[0]
			for _, j := range graph[i] {
				step := turns[j] - turns[i]
				there := unwrapped[i] + step - math.Round(step)
				if !seen[j] {
					unwrapped[j], seen[j], queue = there, true, append(queue, j)
					least, greatest = min(least, there), max(greatest, there)
				} else if math.Abs(there-unwrapped[j]) > 0.5 {
					return true, 0, 0
				}
			}
		}
		span = max(span, greatest-least)
	}
	return false, pieces, span
}
