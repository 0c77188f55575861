package kernel

import "fmt"

// Matrix is a row-major view: entry (i, j) is Data[i*Stride+j].
type Matrix struct {
	Rows, Cols, Stride int
	Data               []float32
}

// NewMatrix returns a matrix of zeros with no gap between its rows.
func NewMatrix(rows, cols int) Matrix {
	return Matrix{Rows: rows, Cols: cols, Stride: cols, Data: make([]float32, rows*cols)}
}

// Row returns row i, which shares m's memory. A value receiver would be copied at every call.
func (m *Matrix) Row(i int) []float32 {
	start := i * m.Stride
	return m.Data[start : start+m.Cols : start+m.Cols]
}

// Slice returns the rows in [from, to), which share m's memory.
func (m Matrix) Slice(from, to int) Matrix {
	if from < 0 || from > to || to > m.Rows {
		panic(fmt.Sprintf("kernel: rows [%d, %d) of %d", from, to, m.Rows))
	}
	m.Rows, m.Data = to-from, m.Data[min(from*m.Stride, len(m.Data)):]
	m.Data = m.Data[:min(m.Rows*m.Stride, len(m.Data))]
	return m
}

// Copy sets dst = src.
func Copy(dst, src Matrix) {
	dst.mustBe(src.Rows, src.Cols)
	copyRows(dst.Data, dst.Stride, src.Data, src.Stride, src.Rows, src.Cols)
}

// Transposed returns a copy of mᵀ.
func (m Matrix) Transposed() Matrix {
	t := NewMatrix(m.Cols, m.Rows)
	Transpose(t, m)
	return t
}

// Transpose sets dst = srcᵀ.
func Transpose(dst, src Matrix) {
	src.mustBe(src.Rows, src.Cols)
	dst.mustBe(src.Cols, src.Rows)
	transpose(dst.Data, dst.Stride, src.Data, src.Stride, src.Rows, src.Cols)
}

// mustBe guards the assembly, which checks no bounds.
func (m Matrix) mustBe(rows, cols int) {
	fits := rows == 0 || m.Stride >= cols && (rows-1)*m.Stride+cols <= len(m.Data)
	if m.Rows != rows || m.Cols != cols || rows < 0 || cols < 0 || !fits {
		panic(fmt.Sprintf("kernel: need a %d x %d matrix, have %d x %d with stride %d in %d values",
			rows, cols, m.Rows, m.Cols, m.Stride, len(m.Data)))
	}
}

// transpose sets dst[j*dstStride+i] = src[i*srcStride+j] for i < rows and j < cols.
func transpose(dst []float32, dstStride int, src []float32, srcStride, rows, cols int) {
	for i := 0; i < rows; i += 8 {
		height, done := min(8, rows-i), 0
		if height == 8 && cols >= 8 {
			done = cols &^ 7
			transpose8(dst[i:], dstStride, src[i*srcStride:], srcStride, done)
		}
		if done < cols {
			transposeGo(dst[done*dstStride+i:], dstStride, src[i*srcStride+done:], srcStride, height, cols-done)
		}
	}
}

func transpose8Go(dst []float32, dstStride int, src []float32, srcStride, cols int) {
	transposeGo(dst, dstStride, src, srcStride, 8, cols)
}

func transposeGo(dst []float32, dstStride int, src []float32, srcStride, rows, cols int) {
	for i := range rows {
		for j, v := range src[i*srcStride:][:cols] {
			dst[j*dstStride+i] = v
		}
	}
}
