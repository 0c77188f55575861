package circular

import (
	"context"
	"math"

	"seifert/engine/internal/fault"
	"seifert/internal/kernel"
)

// blockRows is the number of rows that are measured at a time.
const blockRows = 24

// A space holds numbered points.
type space interface {
	towards(targets []int) ruler
}

// A ruler fills a row of dst for each given row with its squared distances to the ruler's targets.
// They are all finite.
type ruler func(dst kernel.Matrix, rows []int) error

// sweep calls visit(i, squared) with the squared distances from rows[i] to the targets, which it
// may overwrite.
func sweep(ctx context.Context, s space, rows, targets []int, visit func(i int, squared []float32)) error {
	measure, table := s.towards(targets), kernel.NewMatrix(blockRows, len(targets))
	for from := 0; from < len(rows); from += blockRows {
		if err := ctx.Err(); err != nil {
			return err
		}
		block := rows[from:min(from+blockRows, len(rows))]
		if err := measure(table.Slice(0, len(block)), block); err != nil {
			return err
		}
		for i := range block {
			visit(from+i, table.Row(i))
		}
	}
	return nil
}

// euclidean is the space of the rows of a matrix.
type euclidean struct{ points kernel.Matrix }

func (e euclidean) towards(targets []int) ruler {
	packed, block := kernel.Pack(gather(e.points, targets)), kernel.NewMatrix(blockRows, e.points.Cols)
	return func(dst kernel.Matrix, rows []int) error {
		for i, row := range rows {
			copy(block.Row(i), e.points.Row(row))
		}
		packed.SquaredDistances(dst, block.Slice(0, len(rows)))
		for i, row := range rows {
			if j := kernel.FirstNonFinite(dst.Row(i)); j >= 0 {
				return fault.At("samples", row, -1, "the squared distance to row %d overflows float32", targets[j])
			}
		}
		return nil
	}
}

// metric is the space of a distance function.
type metric func(i, j int) float32

func (distance metric) towards(targets []int) ruler {
	return func(dst kernel.Matrix, rows []int) error {
		for i, row := range rows {
			squared := dst.Row(i)
			for j, target := range targets {
				d := distance(row, target)
				switch squared[j] = d * d; {
				case !(d >= 0):
					return fault.At("distances", row, target, "%v is not a distance", d)
				case squared[j] > math.MaxFloat32:
					return fault.At("distances", row, target, "the square of %v overflows float32", d)
				case row == target && d != 0:
					return fault.At("distances", row, target, "the diagonal holds %v, not 0", d)
				}
			}
		}
		return nil
	}
}

func oneRow(x []float32) kernel.Matrix {
	return kernel.Matrix{Rows: 1, Cols: len(x), Stride: len(x), Data: x}
}

func gather(points kernel.Matrix, rows []int) kernel.Matrix {
	out := kernel.NewMatrix(len(rows), points.Cols)
	for at, row := range rows {
		copy(out.Row(at), points.Row(row))
	}
	return out
}

// checkMatrix refuses a shape that does not fit its data, and values that are not finite.
func checkMatrix(field string, m kernel.Matrix) error {
	if m.Rows == 0 && m.Cols >= 0 {
		return nil
	}
	if m.Rows < 0 || m.Cols < 1 || m.Stride < m.Cols || len(m.Data) < m.Cols || (len(m.Data)-m.Cols)/m.Stride < m.Rows-1 {
		return fault.Field(field, "%d values do not make %d rows of %d with stride %d", len(m.Data), m.Rows, m.Cols, m.Stride)
	}
	for i := range m.Rows {
		if j := kernel.FirstNonFinite(m.Row(i)); j >= 0 {
			return fault.At(field, i, j, "%v is not finite", m.Row(i)[j])
		}
	}
	return nil
}
