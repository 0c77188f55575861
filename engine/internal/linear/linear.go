// Package linear holds the small pieces of linear algebra and statistics that the fitters share.
package linear

import (
	"math/bits"
	"slices"

	"seifert/internal/kernel"
)

// Resize gives m a new shape, keeping its memory if that is enough. The entries are left undefined.
func Resize(m *kernel.Matrix, rows, cols int) kernel.Matrix {
	if cap(m.Data) < rows*cols {
		m.Data = make([]float32, rows*cols)
	}
	*m = kernel.Matrix{Rows: rows, Cols: cols, Stride: cols, Data: m.Data[:rows*cols]}
	return *m
}

// Columns returns the columns of m in [from, to), which share its memory.
func Columns(m kernel.Matrix, from, to int) kernel.Matrix {
	if m.Rows > 0 {
		m.Data = m.Data[from:]
	}
	m.Cols = to - from
	return m
}

// Gather copies the given rows of m.
func Gather(m kernel.Matrix, rows []int) kernel.Matrix {
	out := kernel.NewMatrix(len(rows), m.Cols)
	for i, row := range rows {
		copy(out.Row(i), m.Row(row))
	}
	return out
}

// Clone copies m, and closes any gaps between its rows.
func Clone(m kernel.Matrix) kernel.Matrix {
	out := kernel.NewMatrix(m.Rows, m.Cols)
	kernel.Copy(out, m)
	return out
}

// Product returns a·b.
func Product(a, b kernel.Matrix) kernel.Matrix {
	out := kernel.NewMatrix(a.Rows, b.Cols)
	kernel.Mul(out, a, b)
	return out
}

// Project returns a·bᵀ: the coordinates of the rows of a along the rows of b.
func Project(a, b kernel.Matrix) kernel.Matrix {
	out := kernel.NewMatrix(a.Rows, b.Rows)
	kernel.MulNT(out, a, b)
	return out
}

// Moment returns aᵀ·b.
func Moment(a, b kernel.Matrix) kernel.Matrix {
	out := kernel.NewMatrix(a.Cols, b.Cols)
	kernel.AddMulTN(out, a, b)
	return out
}

// Scale multiplies x by a factor.
func Scale(x []float32, factor float64) {
	for i := range x {
		x[i] *= float32(factor)
	}
}

// SubtractMean centres the rows of m, and returns their mean.
func SubtractMean(m kernel.Matrix) []float32 {
	mean := make([]float32, m.Cols)
	for i := range m.Rows {
		kernel.Axpy(1/float32(m.Rows), m.Row(i), mean)
	}
	for i := range m.Rows {
		kernel.Axpy(-1, mean, m.Row(i))
	}
	return mean
}

// SquaredNorms returns the squared length of each row.
func SquaredNorms(m kernel.Matrix) []float64 {
	norms := make([]float64, m.Rows)
	for i := range norms {
		norms[i] = float64(kernel.Dot(m.Row(i), m.Row(i)))
	}
	return norms
}

// Widen copies a matrix to float64, row-major.
func Widen(m kernel.Matrix) []float64 {
	wide := make([]float64, m.Rows*m.Cols)
	for i := range m.Rows {
		to := wide[i*m.Cols:][:m.Cols]
		for j, v := range m.Row(i) {
			to[j] = float64(v)
		}
	}
	return wide
}

// Quantile returns the value of rank q, from 0 to 1, among the values, or 0 if there are none.
func Quantile(values []float64, q float64) float64 {
	if len(values) == 0 {
		return 0
	}
	return Select(slices.Clone(values), int(q*float64(len(values)-1)+0.5))
}

// Select returns the value of a rank, counted from 0, and leaves x in another order. It is Hoare's selection.
func Select[T float64 | uint64](x []T, rank int) T {
	for low, high := 0, len(x)-1; low < high; {
		pivot, i, j := x[rank], low, high
		for i <= j {
			for x[i] < pivot {
				i++
			}
			for x[j] > pivot {
				j--
			}
			if i <= j {
				x[i], x[j] = x[j], x[i]
				i, j = i+1, j-1
			}
		}
		if j < rank {
			low = i
		}
		if rank < i {
			high = j
		}
	}
	return x[rank]
}

// UpTo lists the integers from 0 to n - 1.
func UpTo(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}

// Ranked returns the places of some keys in ascending order of key, with ties in their own order. The keys
// are not negative, and a key times twice their number must fit in an int.
func Ranked(keys []int) []int {
	// Sorting plain integers, each a key above a place, is several times as fast as sorting with a comparison.
	shift, places := bits.Len(uint(len(keys))), make([]int, len(keys))
	for place, key := range keys {
		places[place] = key<<shift | place
	}
	slices.Sort(places)
	for i := range places {
		places[i] &= 1<<shift - 1
	}
	return places
}

// AtMost returns the indices of the values that do not exceed the bound.
func AtMost(values []float64, bound float64) []int {
	indices := make([]int, 0, len(values))
	for i, v := range values {
		if v <= bound {
			indices = append(indices, i)
		}
	}
	return indices
}
