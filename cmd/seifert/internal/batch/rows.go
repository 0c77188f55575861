package batch

import (
	"errors"
	"slices"
	"unsafe"

	"seifert/client"
	"seifert/engine"
)

// rows lets the engine read a client's array.
type rows struct{ client.Rows }

func (r rows) Len() int { return int(r.Rows.Rows()) }

func (r rows) Read(first, count int, buffer *engine.Block) (block engine.Block, err error) {
	values := count
	for _, n := range r.Shape() {
		values *= n
	}
	if count*r.RowBytes() == 4*values {
		block.Float32, err = fill(&buffer.Float32, values, r.Rows, first, count)
	} else {
		block.Float64, err = fill(&buffer.Float64, values, r.Rows, first, count)
	}
	return block, err
}

// fill reads straight into the numbers, since the program is built only for little-endian machines.
func fill[T float32 | float64](buffer *[]T, values int, from client.Rows, first, count int) ([]T, error) {
	*buffer = slices.Grow((*buffer)[:0], values)[:values]
	memory := unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(*buffer))), values*int(unsafe.Sizeof(T(0))))
	return *buffer, from.ReadRows(memory, int64(first), int64(count))
}

// asClientError restates the engine's complaint about the input as a server would have sent it.
func asClientError(err error) error {
	if fault, ok := errors.AsType[*engine.InputError](err); ok {
		return &client.InputError{Field: fault.Field, Row: int64(fault.Row), Column: int64(fault.Column), Reason: fault.Reason}
	}
	return err
}
