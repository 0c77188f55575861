package client

import (
	"fmt"
	"slices"

	pb "seifert/gen/go/seifert/v1"
	"seifert/internal/raw"
)

// Rows is an array of float32 or float64 values that is read a few rows at a time. A *input.Source is
// one. A retry reads the rows again.
type Rows interface {
	// Rows is the number of rows.
	Rows() int64
	// Shape is the shape of one row. Empty means one value.
	Shape() []int
	// RowBytes is the size of one row: 4 bytes a value for float32, and 8 for float64.
	RowBytes() int
	// ReadRows puts count rows, from row first on, in dst as little-endian, row-major values.
	ReadRows(dst []byte, first, count int64) error
}

// Input is the arrays of a fit or a transform. Those that are set have the same number of rows.
type Input struct {
	// Samples is required unless LocalAngles is set.
	Samples Rows
	// Base holds a base point for each row. Without it, a base map or MemberSets takes its place.
	Base Rows
	// MemberSets is the caller's own cover: the numbers of the sets that hold each row, padded with -1.
	// MemberWeights and LocalAngles optionally give the row's weight and angle in each of them.
	MemberSets, MemberWeights, LocalAngles Rows
}

// Slice returns values as rows of the given shape, without copying them.
func Slice[T float32 | float64](values []T, shape ...int) Rows {
	return slice{data: raw.Bytes(values), shape: slices.Clone(shape), rowBytes: raw.Width(shape) * raw.Size[T]()}
}

type slice struct {
	data     []byte
	shape    []int
	rowBytes int
}

func (s slice) Rows() int64   { return int64(len(s.data) / max(s.rowBytes, 1)) }
func (s slice) Shape() []int  { return s.shape }
func (s slice) RowBytes() int { return s.rowBytes }

func (s slice) ReadRows(dst []byte, first, count int64) error {
	if first < 0 || count < 0 || count > s.Rows()-first || int64(len(dst)) < count*int64(s.rowBytes) {
		return fmt.Errorf("client: cannot read %d rows from row %d of %d into %d bytes", count, first, s.Rows(), len(dst))
	}
	copy(dst, s.view(first, count))
	return nil
}

func (s slice) view(first, count int64) []byte {
	return s.data[first*int64(s.rowBytes):][:count*int64(s.rowBytes)]
}

// header announces an array. The server checks the rest.
func header(field string, rows Rows) (*pb.ArrayHeader, error) {
	invalid := func(format string, args ...any) error {
		return &InputError{Field: field, Row: -1, Column: -1, Reason: fmt.Sprintf(format, args...)}
	}
	h := &pb.ArrayHeader{RowShape: int64s(rows.Shape()), Rows: new(rows.Rows())}
	switch values := raw.Width(rows.Shape()); {
	case values <= 0:
		return nil, invalid("rows of shape %v hold no values", rows.Shape())
	case rows.RowBytes() == 4*values:
		h.Dtype = pb.DType_D_TYPE_FLOAT32
	case rows.RowBytes() == 8*values:
		h.Dtype = pb.DType_D_TYPE_FLOAT64
	default:
		return nil, invalid("%d bytes are not %d values of float32 or float64", rows.RowBytes(), values)
	}
	if s, ok := rows.(slice); ok && len(s.data)%s.rowBytes != 0 {
		return nil, invalid("the values end partway through a row of shape %v", s.shape)
	}
	return h, nil
}
