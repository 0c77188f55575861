package upload

import (
	"fmt"
	"slices"
	"strings"

	"google.golang.org/protobuf/reflect/protoreflect"

	"seifert/engine"
	pb "seifert/gen/go/seifert/v1"
	"seifert/server/internal/problem"
)

// Layout is the arrays of rows that are kept elsewhere, in the order of pb.Arrays.
type Layout struct{ arrays []*array }

// NewLayout checks the headers, and ignores their row counts.
func NewLayout(headers *pb.Arrays) (Layout, error) {
	var l Layout
	for _, kind := range kinds {
		if header := kind.header(headers); header != nil {
			a, err := checkHeader(kind, header)
			if err != nil {
				return l, err
			}
			l.arrays = append(l.arrays, a)
		}
	}
	if len(l.arrays) == 0 {
		return l, noArrays()
	}
	return l, nil
}

// Name is the API's name of one of the arrays.
func (l Layout) Name(array int) string { return l.arrays[array].name }

// RowBytes is the size of a row in each array.
func (l Layout) RowBytes() []int64 {
	sizes := make([]int64, len(l.arrays))
	for i, a := range l.arrays {
		sizes[i] = a.rowBytes
	}
	return sizes
}

// Equal takes the two ways to announce one value per row, the shapes [] and [1], to be the same.
func (l Layout) Equal(other Layout) bool {
	return slices.EqualFunc(l.arrays, other.arrays, func(a, b *array) bool {
		return a.id == b.id && a.dtype == b.dtype && (slices.Equal(a.shape, b.shape) || a.width == 1 && b.width == 1)
	})
}

// Headers describes the arrays, without row counts.
func (l Layout) Headers() *pb.Arrays {
	headers := new(pb.Arrays).ProtoReflect()
	for _, a := range l.arrays {
		header := &pb.ArrayHeader{Dtype: a.dtype}
		for _, n := range a.shape {
			header.RowShape = append(header.RowShape, int64(n))
		}
		headers.Set(headers.Descriptor().Fields().ByTextName(a.name), protoreflect.ValueOfMessage(header.ProtoReflect()))
	}
	return headers.Interface().(*pb.Arrays)
}

func (l Layout) String() string {
	var parts []string
	for _, a := range l.arrays {
		parts = append(parts, fmt.Sprintf("%s of %s %v", a.name, strings.ToLower(strings.TrimPrefix(a.dtype.String(), "D_TYPE_")), a.shape))
	}
	return strings.Join(parts, ", ")
}

// Split returns a chunk's bytes of each array.
func (l Layout) Split(chunk *pb.RowChunk) ([][]byte, error) {
	var data [][]byte
	for _, kind := range kinds {
		if i := len(data); i < len(l.arrays) && l.arrays[i].id == kind.id {
			data = append(data, kind.chunk(chunk))
		} else if len(kind.chunk(chunk)) > 0 {
			return nil, problem.Invalid(kind.name, "the dataset has no such array; it has %v", l)
		}
	}
	return data, nil
}

// Rows counts the rows in data, which must be the same whole number in each array.
func (l Layout) Rows(data [][]byte) (int64, error) {
	first := l.arrays[0]
	rows := int64(len(data[0])) / first.rowBytes
	for i, a := range l.arrays {
		switch size := int64(len(data[i])); {
		case size%a.rowBytes != 0:
			return 0, problem.Invalid(a.name, "a chunk's %d bytes are not whole rows of %d", size, a.rowBytes)
		case size/a.rowBytes != rows:
			return 0, mismatch(a, size/a.rowBytes, first, rows)
		}
	}
	return rows, nil
}

// Input presents rows to the engine. A call of read fills dst with one array's rows, from first on.
func (l Layout) Input(rows int, read func(array int, dst []byte, first int64) error) engine.Input {
	var in engine.Input
	for i, a := range l.arrays {
		stored := *a
		stored.bytes = lent{func(dst []byte, first, _ int64) error { return read(i, dst, first) }, int64(rows), a.rowBytes}
		*a.field(&in) = view{&stored, rows}
	}
	return in
}
