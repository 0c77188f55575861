package format

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"sync"

	"seifert/client/internal/seekable"
	"seifert/internal/raw"
)

// Array is a run of rows of one shape, stored one after another.
type Array struct {
	Data   io.ReaderAt
	Number Number
	Rows   int64
	Shape  []int // of one row
	// Strides holds, for each axis of a row, the distance in values between neighbours along it.
	// Nil means row-major.
	Strides []int
	// Names has the names of the columns of a table that has a header.
	Names []string
	// Place, if it is set, names a value as the file would: by its line and the name of its column. A
	// negative column stands for the whole row.
	Place func(row int64, column int) string
	// ColumnMajor says that Data is in Fortran's order, so that it needs [Array.Arrange] before it is read.
	ColumnMajor bool
}

// NewArray lays an array of the given shape, rows first, over the bytes of data from offset on, and
// checks that they are there. It also returns the number of bytes left over. An array with one axis
// has one value in each row.
func NewArray(data *io.SectionReader, offset int64, number Number, shape []int) (*Array, int64, error) {
	switch len(shape) {
	case 0:
		shape = []int{1, 1}
	case 1:
		shape = []int{shape[0], 1}
	}
	if slices.Min(shape) < 0 {
		return nil, 0, Errorf("header", "the shape %s has a negative size", Dimensions(shape))
	}
	if slices.Contains(shape[1:], 0) {
		return nil, 0, Errorf("header", "the shape %s leaves no values in a row", Dimensions(shape))
	}
	size := int64(number.Size)
	for _, n := range shape {
		// The margin lets callers widen the values without overflow.
		if size > math.MaxInt64/16/int64(max(n, 1)) {
			return nil, 0, Errorf("header", "the shape %s is too large for any file", Dimensions(shape))
		}
		size *= int64(max(n, 1))
	}
	if shape[0] == 0 {
		size = 0
	}
	spare := data.Size() - offset - size
	if spare < 0 {
		return nil, 0, Errorf("", "truncated: %s values of %s need %d bytes with their header, but there are %d",
			Dimensions(shape), number, offset+size, data.Size())
	}
	rows := io.NewSectionReader(data, offset, size)
	return &Array{Data: rows, Number: number, Rows: int64(shape[0]), Shape: shape[1:]}, spare, nil
}

// Width is the number of values in a row of the given shape.
func Width(shape []int) int { return raw.Width(shape) }

const pieceBytes = 256 << 10

var pieces = sync.Pool{New: func() any { return new([pieceBytes]byte) }}

// Read fills dst with whole rows from first on, row-major, as Float32 or Float64.
func (a *Array) Read(dst []byte, as Number, first int64) error {
	width := Width(a.Shape)
	if a.Strides == nil {
		return a.readValues(dst, as, first*int64(width))
	}
	stored := make([]byte, width*as.Size)
	for row := range slices.Chunk(dst, len(stored)) {
		if err := a.readValues(stored, as, first*int64(width)); err != nil {
			return err
		}
		gather(row, stored, as.Size, a.Shape, a.Strides)
		first++
	}
	return nil
}

// readValues fills dst with the stored values from the given one on.
func (a *Array) readValues(dst []byte, as Number, from int64) error {
	size := a.Number.Size
	if a.Number == as {
		return a.readBytes(dst, from*int64(size))
	}
	piece := pieces.Get().(*[pieceBytes]byte)
	defer pieces.Put(piece)
	for out := range slices.Chunk(dst, pieceBytes/size*as.Size) {
		n := len(out) / as.Size
		if err := a.readBytes(piece[:n*size], from*int64(size)); err != nil {
			return err
		}
		for i := range n {
			as.Put(out, i, a.Number.Value(piece[:], i))
		}
		from += int64(n)
	}
	return nil
}

func (a *Array) readBytes(dst []byte, offset int64) error {
	n, err := a.Data.ReadAt(dst, offset)
	if n == len(dst) {
		return nil
	}
	if errors.Is(err, io.EOF) {
		err = errors.New("the file has become shorter since it was opened")
	}
	row := (offset + int64(n)) / int64(Width(a.Shape)*a.Number.Size)
	return &Error{Place: fmt.Sprintf("row %d", row), Err: err}
}

// gather copies the strided array in src, of values of size bytes, to dst in row-major order.
func gather(dst, src []byte, size int, shape, strides []int) {
	step := strides[0] * size
	if len(shape) == 1 {
		for i := range shape[0] {
			copy(dst[i*size:(i+1)*size], src[i*step:])
		}
		return
	}
	slab := len(dst) / shape[0]
	for i := range shape[0] {
		gather(dst[i*slab:(i+1)*slab], src[i*step:], size, shape[1:], strides[1:])
	}
}

// Arrange makes the rows the steps along the first axis, or with lastAxis those along the last, and
// brings the values of each row together. An array with one value in each row stays as it is.
func (a *Array) Arrange(ctx context.Context, scratch *seekable.Scratch, lastAxis bool) error {
	columnMajor := a.ColumnMajor
	a.ColumnMajor = false
	if !lastAxis || Width(a.Shape) == 1 || a.Rows == 0 {
		if columnMajor {
			return a.transpose(ctx, scratch)
		}
		return nil
	}
	a.Names = nil
	if place := a.Place; place != nil {
		a.Place = func(row int64, column int) string { return place(int64(max(column, 0)), int(row)) }
	}
	last := len(a.Shape) - 1
	shape := append([]int{int(a.Rows)}, a.Shape[:last]...)
	a.Rows, a.Shape = int64(a.Shape[last]), shape
	if columnMajor { // then each row lies together already, itself in column-major order
		for axis := 0; axis < len(shape) && len(shape) > 1; axis++ {
			a.Strides = append(a.Strides, Width(shape[:axis]))
		}
		return nil
	}
	a.Shape = []int{Width(shape)}
	err := a.transpose(ctx, scratch)
	a.Shape = shape
	return err
}

// transpose takes a.Data to be in column-major (Fortran) order, where each row is spread over the
// whole file, and replaces it by a row-major copy in scratch space.
func (a *Array) transpose(ctx context.Context, scratch *seekable.Scratch) error {
	const blockBytes = 16 << 20
	width, size := Width(a.Shape), a.Number.Size
	if width == 1 || a.Rows == 0 {
		return nil
	}
	blockRows := min(a.Rows, int64(max(1, blockBytes/(width*size))))
	columns := make([]byte, int(blockRows)*width*size)
	rows := make([]byte, len(columns))
	spool := scratch.NewSpool(ctx)
	for first := int64(0); first < a.Rows; first += blockRows {
		count := int(min(blockRows, a.Rows-first))
		if err := a.readColumns(columns, first, count); err != nil {
			return err
		}
		shape := append([]int{count}, a.Shape...)
		strides := make([]int, len(shape))
		for axis := range strides {
			strides[axis] = Width(shape[:axis])
		}
		block := rows[:count*width*size]
		gather(block, columns, size, shape, strides)
		if _, err := spool.Write(block); err != nil {
			return err
		}
	}
	a.Data = spool.Reader()
	return nil
}

// readColumns reads count values, from row first on, of each column of a column-major array.
func (a *Array) readColumns(dst []byte, first int64, count int) error {
	const shortColumn = 8 << 10 // reading past this many bytes costs about one system call
	width, size := Width(a.Shape), a.Number.Size
	stride, run := a.Rows*int64(size), count*size
	together := 1
	if stride <= shortColumn {
		together = pieceBytes / int(stride)
	}
	span := make([]byte, (together-1)*int(stride)+run)
	for column := 0; column < width; column += together {
		n := min(together, width-column)
		if err := ReadAt(a.Data, span[:(n-1)*int(stride)+run], int64(column)*stride+first*int64(size), "data"); err != nil {
			return err
		}
		for i := range n {
			copy(dst[(column+i)*run:][:run], span[i*int(stride):])
		}
	}
	return nil
}
