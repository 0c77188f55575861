// Package upload checks a chunked upload and serves its arrays to the engine.
package upload

import (
	"context"
	"io"
	"math"

	"seifert/engine"
	pb "seifert/gen/go/seifert/v1"
	"seifert/server/internal/problem"
	"seifert/server/internal/spool"
)

// Upload is the arrays of one call. One goroutine may append while others read.
type Upload struct {
	arrays []*array
	// declared is the first array whose header gives the number of rows, if any does.
	declared *array
}

// New checks the headers. It allocates nothing for the rows that they announce.
func New(ctx context.Context, headers *pb.Arrays, rows *spool.Spool) (*Upload, error) {
	u := new(Upload)
	for _, kind := range kinds {
		header := kind.header(headers)
		if header == nil {
			continue
		}
		a, err := newArray(ctx, kind, header, rows)
		if err != nil {
			return nil, err
		}
		u.arrays = append(u.arrays, a)
		switch {
		case header.Rows == nil:
		case u.declared == nil:
			u.declared = a
		case a.declared != u.declared.declared:
			return nil, mismatch(a, a.declared, u.declared, u.declared.declared)
		}
	}
	if len(u.arrays) == 0 {
		return nil, noArrays()
	}
	return u, nil
}

func noArrays() error {
	return problem.Invalid("arrays", "no array is announced; give samples, or member_sets with local_angles")
}

func mismatch(a *array, rows int64, other *array, otherRows int64) error {
	return problem.Invalid(a.name, "it has %d rows, but %s has %d", rows, other.name, otherRows)
}

// Append adds a copy of the next chunk of an array.
func (u *Upload) Append(chunk *pb.Chunk) error {
	if a := u.find(chunk.GetArray()); a != nil {
		return a.append(chunk)
	}
	for _, kind := range kinds {
		if kind.id == chunk.GetArray() {
			return problem.Invalid("chunk.array", "the start did not announce %s", kind.name)
		}
	}
	return problem.Invalid("chunk.array", "%v names no array", chunk.GetArray())
}

// Fill reads the announced rows of an array from r, in place of its chunks.
func (u *Upload) Fill(id pb.Array, r io.Reader) error {
	const bufferBytes = 256 << 10 // stays in the cache between its two copies
	a := u.find(id)
	if a == nil || a.declared < 0 {
		return problem.Invalid("arrays", "the start must announce the rows of %v", id)
	}
	if _, err := io.CopyBuffer(appender{a.bytes}, io.LimitReader(r, a.declared*a.rowBytes), make([]byte, bufferBytes)); err != nil {
		return err
	}
	return a.finish()
}

// find returns nil for an array that was not announced.
func (u *Upload) find(id pb.Array) *array {
	for _, a := range u.arrays {
		if a.id == id {
			return a
		}
	}
	return nil
}

type appender struct{ storage }

func (a appender) Write(data []byte) (int, error) {
	if err := a.Append(data); err != nil {
		return 0, err
	}
	return len(data), nil
}

// Finish checks that the upload may end here.
func (u *Upload) Finish() error {
	for _, a := range u.arrays {
		if err := a.finish(); err != nil {
			return err
		}
		if first := u.arrays[0]; a.rows() != first.rows() {
			return mismatch(a, a.rows(), first, first.rows())
		}
	}
	return nil
}

// Declared is the number of rows that the headers announce, or 0 if they do not.
func (u *Upload) Declared() int {
	if u.declared == nil {
		return 0
	}
	return int(u.declared.declared)
}

// Rows is the number of rows that have arrived whole in every array.
func (u *Upload) Rows() int {
	rows := int64(math.MaxInt)
	for _, a := range u.arrays {
		rows = min(rows, a.rows())
	}
	return int(rows)
}

// RowBytes is the size of one row of all the arrays together.
func (u *Upload) RowBytes() int64 {
	var total int64
	for _, a := range u.arrays {
		total += a.rowBytes
	}
	return total
}

// Input presents the arrays as having the given number of rows. Only those that have arrived and
// have not been released can be read.
func (u *Upload) Input(rows int) engine.Input {
	var in engine.Input
	for _, a := range u.arrays {
		*a.field(&in) = view{a, rows}
	}
	return in
}

// Release frees the rows before end.
func (u *Upload) Release(end int) {
	for _, a := range u.arrays {
		a.bytes.Release(int64(end) * a.rowBytes)
	}
}

// Close frees all the rows.
func (u *Upload) Close() {
	for _, a := range u.arrays {
		a.bytes.Close()
	}
}
