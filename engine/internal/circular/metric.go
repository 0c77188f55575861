package circular

import (
	"math"

	"seifert/engine/internal/fault"
	"seifert/engine/internal/kernel"
)

// A metric prepares to measure towards some rows.
type metric func(targets []int) ruler

// A ruler fills dst with the squared distances, all finite, from a row to its targets.
type ruler func(dst []float32, row int) error

func euclidean(points kernel.Matrix) metric {
	return func(targets []int) ruler {
		packed := kernel.Pack(gather(points, targets))
		return func(dst []float32, row int) error {
			packed.SquaredDistances(oneRow(dst), oneRow(points.Row(row)))
			if j := kernel.FirstNonFinite(dst); j >= 0 {
				return fault.At("samples", row, -1, "the squared distance to row %d overflows float32: scale the data down", targets[j])
			}
			return nil
		}
	}
}

func tabulated(distance func(i, j int) float32) metric {
	return func(targets []int) ruler {
		return func(dst []float32, row int) error {
			for at, target := range targets {
				d := distance(row, target)
				switch dst[at] = d * d; {
				case !(d >= 0):
					return fault.At("distances", row, target, "%v is not a distance", d)
				case dst[at] > math.MaxFloat32:
					return fault.At("distances", row, target, "the square of %v overflows float32", d)
				case row == target && d != 0:
					return fault.At("distances", row, target, "the diagonal holds %v, not 0", d)
				}
			}
			return nil
		}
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
