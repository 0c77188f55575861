package upload

import (
	"context"
	"slices"

	"seifert/engine"
	pb "seifert/gen/go/seifert/v1"
	"seifert/internal/raw"
	"seifert/server/internal/problem"
	"seifert/server/internal/spool"
)

// A header past these bounds is taken for a mistake.
const (
	maxAxes       = 32
	maxRowValues  = 512 * 512 * 512
	maxArrayBytes = 1 << 56
)

// kind ties together the names that one array has in the API and in the engine.
type kind struct {
	id     pb.Array
	name   string
	header func(*pb.Arrays) *pb.ArrayHeader
	field  func(*engine.Input) *engine.Rows
	chunk  func(*pb.RowChunk) []byte
}

var kinds = []kind{
	{pb.Array_ARRAY_SAMPLES, "samples", (*pb.Arrays).GetSamples,
		func(in *engine.Input) *engine.Rows { return &in.Samples }, (*pb.RowChunk).GetSamples},
	{pb.Array_ARRAY_BASE, "base", (*pb.Arrays).GetBase,
		func(in *engine.Input) *engine.Rows { return &in.Base }, (*pb.RowChunk).GetBase},
	{pb.Array_ARRAY_MEMBER_SETS, "member_sets", (*pb.Arrays).GetMemberSets,
		func(in *engine.Input) *engine.Rows { return &in.MemberSets }, (*pb.RowChunk).GetMemberSets},
	{pb.Array_ARRAY_MEMBER_WEIGHTS, "member_weights", (*pb.Arrays).GetMemberWeights,
		func(in *engine.Input) *engine.Rows { return &in.MemberWeights }, (*pb.RowChunk).GetMemberWeights},
	{pb.Array_ARRAY_LOCAL_ANGLES, "local_angles", (*pb.Arrays).GetLocalAngles,
		func(in *engine.Input) *engine.Rows { return &in.LocalAngles }, (*pb.RowChunk).GetLocalAngles},
}

type array struct {
	kind
	dtype    pb.DType
	shape    []int
	width    int
	rowBytes int64
	declared int64 // rows, or -1
	bytes    storage
}

// storage is where an array's bytes are. A [spool.Log] is the usual one.
type storage interface {
	Size() int64
	Append(data []byte) error
	View(offset, n int64) []byte
	Copy(dst []byte, offset int64) error
	Release(offset int64)
	Close()
}

// checkHeader returns an array with no storage and no row count.
func checkHeader(kind kind, header *pb.ArrayHeader) (*array, error) {
	a := &array{kind: kind, dtype: header.GetDtype(), width: 1, declared: -1}
	sets := kind.id == pb.Array_ARRAY_MEMBER_SETS
	var valueBytes int64
	switch {
	case a.dtype == pb.DType_D_TYPE_FLOAT32, sets && a.dtype == pb.DType_D_TYPE_INT32:
		valueBytes = 4
	case a.dtype == pb.DType_D_TYPE_FLOAT64, sets && a.dtype == pb.DType_D_TYPE_INT64:
		valueBytes = 8
	case sets:
		return nil, problem.Invalid(a.name, "its dtype must be INT32, INT64, FLOAT32 or FLOAT64, not %v", a.dtype)
	default:
		return nil, problem.Invalid(a.name, "its dtype must be FLOAT32 or FLOAT64, not %v", a.dtype)
	}

	shape := header.GetRowShape()
	if len(shape) > maxAxes {
		return nil, problem.Invalid(a.name, "its row shape has %d axes, and at most %d are allowed", len(shape), maxAxes)
	}
	for _, n := range shape {
		if n < 1 {
			return nil, problem.Invalid(a.name, "its row shape %v has an axis that is not positive", shape)
		}
		if n > int64(maxRowValues/a.width) {
			return nil, problem.Invalid(a.name, "its row shape %v has more than %d values", shape, maxRowValues)
		}
		a.shape, a.width = append(a.shape, int(n)), a.width*int(n)
	}
	a.rowBytes = int64(a.width) * valueBytes
	return a, nil
}

func newArray(ctx context.Context, kind kind, header *pb.ArrayHeader, rows *spool.Spool) (*array, error) {
	a, err := checkHeader(kind, header)
	if err != nil {
		return nil, err
	}
	if header.Rows != nil {
		if a.declared = header.GetRows(); a.declared < 0 || a.declared > maxArrayBytes/a.rowBytes {
			return nil, problem.Invalid(a.name, "it cannot have %d rows of %d bytes", a.declared, a.rowBytes)
		}
	}
	if read, ok := ctx.Value(lentKey(kind.id)).(ReadFunc); ok && a.declared >= 0 {
		a.bytes = lent{read, a.declared, a.rowBytes}
	} else {
		a.bytes = rows.NewLog(a.declared * a.rowBytes)
	}
	return a, nil
}

func (a *array) rows() int64 { return a.bytes.Size() / a.rowBytes }

func (a *array) append(chunk *pb.Chunk) error {
	size := a.bytes.Size()
	if chunk.GetOffsetBytes() != size {
		return problem.Invalid("chunk.offset_bytes", "a chunk of %s is at offset %d, but the next is due at %d",
			a.name, chunk.GetOffsetBytes(), size)
	}
	if a.declared >= 0 && size+int64(len(chunk.GetData())) > a.declared*a.rowBytes {
		return problem.Invalid(a.name, "more than the %d announced rows were sent", a.declared)
	}
	return a.bytes.Append(chunk.GetData())
}

func (a *array) finish() error {
	if rest := a.bytes.Size() % a.rowBytes; rest != 0 {
		return problem.InvalidRow(a.name, int(a.rows()), "the upload ended after %d of the row's %d bytes", rest, a.rowBytes)
	}
	if a.declared >= 0 && a.rows() != a.declared {
		return problem.Invalid(a.name, "%d rows were announced, but the upload ended after %d", a.declared, a.rows())
	}
	return nil
}

// view is the first rows of an array, as an engine.Rows.
type view struct {
	*array
	length int
}

func (v view) Len() int     { return v.length }
func (v view) Shape() []int { return v.shape }

func (v view) Read(first, count int, buffer *engine.Block) (block engine.Block, err error) {
	if buffer == nil {
		buffer = new(engine.Block)
	}
	offset, n := int64(first)*v.rowBytes, count*v.width
	switch v.dtype {
	case pb.DType_D_TYPE_FLOAT32:
		block.Float32, err = read(v.bytes, offset, n, &buffer.Float32)
	case pb.DType_D_TYPE_FLOAT64:
		block.Float64, err = read(v.bytes, offset, n, &buffer.Float64)
	case pb.DType_D_TYPE_INT32:
		block.Float64, err = readIntegers[int32](v.bytes, offset, n, &buffer.Float64)
	default:
		block.Float64, err = readIntegers[int64](v.bytes, offset, n, &buffer.Float64)
	}
	return block, err
}

// read returns n values, in place if they lie together in memory and otherwise in the buffer.
func read[T raw.Number](from storage, offset int64, n int, buffer *[]T) ([]T, error) {
	if n == 0 {
		return []T{}, nil
	}
	if data := from.View(offset, int64(n)*int64(raw.Size[T]())); data != nil {
		return raw.Values[T](data), nil
	}
	*buffer = slices.Grow((*buffer)[:0], n)[:n]
	return *buffer, from.Copy(raw.Bytes(*buffer), offset)
}

func readIntegers[T int32 | int64](from storage, offset int64, n int, buffer *[]float64) ([]float64, error) {
	integers, err := read(from, offset, n, new([]T))
	*buffer = slices.Grow((*buffer)[:0], n+1)[:n] // never nil, which would name the other field
	for i, value := range integers {
		(*buffer)[i] = float64(value)
	}
	return *buffer, err
}
