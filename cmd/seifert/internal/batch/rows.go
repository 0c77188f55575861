package batch

import (
	"errors"
	"slices"

	"seifert/client"
	"seifert/engine"
	"seifert/internal/raw"
)

// rows lets the engine read a client's array.
type rows struct{ client.Rows }

func (r rows) Len() int { return int(r.Rows.Rows()) }

func (r rows) Read(first, count int, buffer *engine.Block) (block engine.Block, err error) {
	values := count * raw.Width(r.Shape())
	if count*r.RowBytes() == 4*values {
		block.Float32, err = fill(&buffer.Float32, values, r.Rows, first, count)
	} else {
		block.Float64, err = fill(&buffer.Float64, values, r.Rows, first, count)
	}
	return block, err
}

// fill reads rows into a buffer, which it grows if need be.
func fill[T float32 | float64](buffer *[]T, values int, from client.Rows, first, count int) ([]T, error) {
	*buffer = slices.Grow((*buffer)[:0], values)[:values]
	return *buffer, from.ReadRows(raw.Bytes(*buffer), int64(first), int64(count))
}

// asClientError restates the engine's complaint about the input as a server would have sent it.
func asClientError(err error) error {
	if fault, ok := errors.AsType[*engine.InputError](err); ok {
		return &client.InputError{Field: fault.Field, Row: int64(fault.Row), Column: int64(fault.Column), Reason: fault.Reason}
	}
	return err
}
