// Package npy writes NumPy .npy files row by row. Package input reads them.
package npy

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"seifert/client/input"
	"seifert/client/internal/format"
	"seifert/client/internal/format/npy"
)

// UnknownRows asks for the number of rows to be filled in by [Writer.Close].
const UnknownRows = -1

// Writer writes one array. It does not buffer.
type Writer struct {
	w       io.Writer
	dtype   input.DType
	rows    int64
	shape   []int
	start   int64 // where the header begins, if it is to be written again
	written int64
}

// NewWriter writes the header of an array of rows of the given shape; with no shape, the array has
// one axis. If rows is [UnknownRows], w must be an [io.WriteSeeker].
func NewWriter(w io.Writer, dtype input.DType, rows int64, shape ...int) (*Writer, error) {
	if dtype != input.Float32 && dtype != input.Float64 {
		return nil, fmt.Errorf("npy: unknown dtype %d", int(dtype))
	}
	if rows < UnknownRows || len(shape) >= 64 || slices.ContainsFunc(shape, func(n int) bool { return n <= 0 }) {
		return nil, fmt.Errorf("npy: cannot write %d rows of shape %v", rows, shape)
	}
	out := &Writer{w: w, dtype: dtype, rows: rows, shape: slices.Clone(shape)}
	if rows == UnknownRows {
		seeker, ok := w.(io.Seeker)
		if !ok {
			return nil, errors.New("npy: an unknown number of rows needs a writer that can seek")
		}
		var err error
		if out.start, err = seeker.Seek(0, io.SeekCurrent); err != nil {
			return nil, err
		}
	}
	if _, err := w.Write(out.header(max(rows, 0))); err != nil {
		return nil, err
	}
	return out, nil
}

// header has the same length for any number of rows.
func (w *Writer) header(rows int64) []byte {
	const lead, align, maxDigits = len(npy.Magic) + 4, 64, 19
	var rest strings.Builder
	for _, n := range w.shape {
		fmt.Fprintf(&rest, ", %d", n)
	}
	if len(w.shape) == 0 {
		rest.WriteString(",")
	}
	before := fmt.Sprintf("{'descr': '<f%d', 'fortran_order': False, 'shape': (", w.dtype.Size())
	after := rest.String() + "), }"
	length := (lead+len(before)+maxDigits+len(after)+align)/align*align - lead
	header := binary.LittleEndian.AppendUint16([]byte(npy.Magic+"\x01\x00"), uint16(length))
	return fmt.Appendf(header, "%-*s\n", length-1, fmt.Sprint(before, rows, after))
}

// Write appends raw little-endian values in row-major order. It need not end on a row.
func (w *Writer) Write(p []byte) (int, error) {
	n, err := w.w.Write(p)
	w.written += int64(n)
	return n, err
}

// WriteValues appends values, rounded to the array's dtype.
func (w *Writer) WriteValues(values []float64) error {
	number := format.Number{Kind: format.Float, Size: w.dtype.Size()}
	raw := make([]byte, len(values)*number.Size)
	for i, v := range values {
		number.Put(raw, i, v)
	}
	_, err := w.Write(raw)
	return err
}

// Close checks that the promised rows were written, or records how many were. It does not close the
// underlying writer.
func (w *Writer) Close() error {
	rowBytes := int64(format.Width(w.shape) * w.dtype.Size())
	rows := w.written / rowBytes
	switch {
	case w.written%rowBytes != 0:
		return fmt.Errorf("npy: %d bytes are not a whole number of rows of %d bytes", w.written, rowBytes)
	case w.rows == rows:
		return nil
	case w.rows != UnknownRows:
		return fmt.Errorf("npy: %d rows were promised and %d written", w.rows, rows)
	}
	seeker := w.w.(io.Seeker)
	if _, err := seeker.Seek(w.start, io.SeekStart); err != nil {
		return err
	}
	if _, err := w.w.Write(w.header(rows)); err != nil {
		return err
	}
	w.rows = rows
	_, err := seeker.Seek(w.written, io.SeekCurrent)
	return err
}
