package density

import (
	"cmp"
	"context"
	"math"
	"slices"

	"seifert/engine/internal/parallel"
	"seifert/internal/kernel"
)

// cellSize balances tight balls against the cost of starting on each.
const cellSize = 128

// A cloud is the rows, reordered so that each run of cellSize lies in a small ball.
type cloud struct {
	points kernel.Matrix
	origin []int // the caller's index of each point
	cells  []cell
	// The centres of the cells, as rows and packed.
	centreRows kernel.Matrix
	centres    *kernel.Packed
	// visits is the number of cells, around a point's own, in which its neighbours are sought.
	visits  int
	workers int
}

type cell struct {
	points *kernel.Packed
	size   int
	radius float32
}

func newCloud(ctx context.Context, rows kernel.Matrix, workers int) (*cloud, error) {
	rows = nearUnitSize(rows)
	c := &cloud{origin: indices(rows.Rows), workers: workers}
	for parts := [][]int{c.origin}; len(parts) > 0; {
		halves := make([][]int, 2*len(parts))
		err := parallel.For(ctx, workers, len(parts), func(_, i int) error {
			halves[2*i], halves[2*i+1] = bisect(rows, parts[i])
			return nil
		})
		if err != nil {
			return nil, err
		}
		parts = slices.DeleteFunc(halves, func(part []int) bool { return len(part) <= cellSize })
	}

	c.points, c.cells = kernel.NewMatrix(rows.Rows, rows.Cols), make([]cell, (rows.Rows+cellSize-1)/cellSize)
	centres := kernel.NewMatrix(len(c.cells), rows.Cols)
	err := parallel.For(ctx, workers, len(c.cells), func(_, i int) error {
		members, centre := c.points.Slice(i*cellSize, min((i+1)*cellSize, rows.Rows)), centres.Row(i)
		for j := range members.Rows {
			copy(members.Row(j), rows.Row(c.origin[i*cellSize+j]))
			kernel.Axpy(1/float32(members.Rows), members.Row(j), centre)
		}
		var farthest float32
		for j := range members.Rows {
			farthest = max(farthest, kernel.SquaredDistance(members.Row(j), centre))
		}
		c.cells[i] = cell{points: kernel.Pack(members), size: members.Rows, radius: root(farthest)}
		return nil
	})
	c.centreRows, c.centres, c.visits = centres, kernel.Pack(centres), len(c.cells)
	return c, err
}

// nearUnitSize returns a copy scaled by a power of two, in which squared distances stay in range.
func nearUnitSize(rows kernel.Matrix) kernel.Matrix {
	scaled, scale := kernel.NewMatrix(rows.Rows, rows.Cols), unitScale(rows.Data)
	for i, v := range rows.Data {
		scaled.Data[i] = float32(float64(v) * scale)
	}
	return scaled
}

// bisect orders some rows along their longest direction, and cuts them between two cells.
func bisect(rows kernel.Matrix, part []int) (left, right []int) {
	if len(part) <= cellSize {
		return nil, nil
	}
	axis := longAxis(rows, part)
	type position struct {
		along float32
		row   int
	}
	positions := make([]position, len(part))
	for i, row := range part {
		positions[i] = position{kernel.Dot(rows.Row(row), axis), row}
	}
	slices.SortFunc(positions, func(p, q position) int { return cmp.Compare(p.along, q.along) })
	for i, p := range positions {
		part[i] = p.row
	}
	cut := (len(part) + cellSize - 1) / cellSize / 2 * cellSize
	return part[:cut], part[cut:]
}

// longAxis roughly finds the first principal axis of some rows, by power iteration on a sample.
func longAxis(rows kernel.Matrix, part []int) []float32 {
	sample, mean := kernel.NewMatrix(cellSize, rows.Cols), make([]float32, rows.Cols)
	for i := range sample.Rows {
		copy(sample.Row(i), rows.Row(part[i*len(part)/sample.Rows]))
		kernel.Axpy(1/float32(sample.Rows), sample.Row(i), mean)
	}
	for i := range sample.Rows {
		kernel.Axpy(-1, mean, sample.Row(i))
	}
	axis, next := slices.Clone(sample.Row(0)), mean
	for range 4 {
		length := root(kernel.Dot(axis, axis))
		if length == 0 {
			break
		}
		clear(next)
		for i := range sample.Rows {
			kernel.Axpy(kernel.Dot(sample.Row(i), axis)/length, sample.Row(i), next)
		}
		axis, next = next, axis
	}
	return axis
}

func root(x float32) float32 { return float32(math.Sqrt(float64(x))) }
