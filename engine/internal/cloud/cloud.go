// Package cloud says what a point cloud with no base looks like: its dimension, its clusters and its
// loops. From those it proposes the bases over which the cloud may be a circle bundle, and where there is
// none it describes the cloud in words.
//
// A proposal proves nothing. The fit over it must still pass every check.
package cloud

import (
	"context"
	"math"

	"seifert/engine/internal/circular"
	"seifert/engine/internal/cluster"
	"seifert/internal/kernel"
)

const (
	// MaxRows is the most rows worth measuring.
	MaxRows = 8192
	// angleRows is the most rows whose angles are compared.
	angleRows = 2048
	// With curveNeighbours neighbours to a row, chance breaks a curve at about one gap in ten million.
	curveNeighbours = 24
	// minFill is the share of the torus that the angles of two loops must reach if the loops cross, as on
	// a torus. Loops that only meet, as in a figure eight, reach under a half.
	minFill = 0.8
)

// Shape is what was seen in a cloud.
type Shape struct {
	// Dimension is an estimate, from 1 to MaxDimension, which stands for that many or more.
	Dimension int
	*circular.Loops

	points kernel.Matrix
	// turns holds each loop's angle on the first rows.
	turns [][]float64
	// crossing lists the pairs of loops whose angles fill the torus, the smoothest first.
	crossing [][2]int
}

// Measure finds the shape of some distinct rows in random order.
func Measure(ctx context.Context, points kernel.Matrix, options circular.LoopOptions) (*Shape, error) {
	if options.Geodesic && directions(points, min(16, points.Rows)) == 1 {
		options.Neighbours = curveNeighbours
	}
	loops, err := circular.FindLoops(ctx, points, options)
	if err != nil {
		return nil, err
	}
	s := &Shape{Dimension: dimension(points, loops.Vectors), Loops: loops, points: points}
	if len(loops.Maps) == 0 {
		return s, nil
	}
	first, scratch := points.Slice(0, min(points.Rows, angleRows)), make([]float32, len(loops.Landmarks))
	found, graph := loops.Maps, NewPaths(first)
	loops.Maps = nil
	for _, m := range found {
		turns := make([]float64, first.Rows)
		for i := range turns {
			turns[i], _ = m.Turns(first.Row(i), scratch)
		}
		if graph.jumps(turns, m.Bar) {
			continue
		}
		for j, earlier := range loops.Maps {
			// The landmarks are spread evenly, however unevenly the rows are.
			if fill(earlier.Angles, m.Angles) >= minFill {
				s.crossing = append(s.crossing, [2]int{j, len(loops.Maps)})
			}
		}
		loops.Maps, s.turns = append(loops.Maps, m), append(s.turns, turns)
	}
	return s, ctx.Err()
}

// fill is the share of the cells of a grid on the torus that hold a pair of angles, given in turns.
func fill(first, second []float64) float64 {
	const perCell, finest = 6, 8
	side := min(max(int(math.Sqrt(float64(len(first))/perCell)), 3), finest)
	held := map[int]bool{}
	for i := range first {
		held[int(first[i]*float64(side))*side+int(second[i]*float64(side))] = true
	}
	return float64(len(held)) / float64(side*side)
}

// clusters counts the separate pieces that each hold a fair number of the rows.
func (s *Shape) clusters() int {
	const most = 4096
	points := s.points.Slice(0, min(s.points.Rows, most))
	_, pieces := cluster.Split(points, cluster.Options{Neighbours: curveNeighbours, MinRows: max(curveNeighbours/2, points.Rows/200), MinInside: 0.75})
	return max(pieces, 1)
}
