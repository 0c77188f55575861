// Package workfile stores what one task of a batch hands to another.
//
// A file appears whole or not at all. It starts with a version and a key, which says what it is the
// result of. Then come records, each between its length and the checksum of everything so far. It ends
// with its own size and the last checksum, so that a glance tells a complete file.
package workfile

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"iter"
	"os"
)

// ErrDamaged marks a file that is cut short, or whose bytes have changed.
var ErrDamaged = errors.New("the file is damaged")

// ErrStale marks a file of another version, or with another key.
var ErrStale = errors.New("the file is from another run")

const (
	lengthBytes = 8
	sumBytes    = 4
	frameBytes  = lengthBytes + sumBytes // around a record, and at the end of the file
)

var (
	castagnoli = crc32.MakeTable(crc32.Castagnoli)
	order      = binary.LittleEndian
)

func header(key string) []byte { return fmt.Appendf(nil, "seifert work file 1 %q\n", key) }

// Writer writes a file of records.
type Writer struct {
	draft *Draft
	size  int
	sum   uint32
}

// Create starts the file at path.
func Create(path, key string) (*Writer, error) {
	draft, err := NewDraft(path)
	if err != nil {
		return nil, err
	}
	w := &Writer{draft: draft, sum: crc32.Checksum(header(key), castagnoli)}
	_ = w.write(header(key)) // the buffer keeps an error for Commit
	return w, nil
}

func (w *Writer) write(pieces ...[]byte) error {
	for _, piece := range pieces {
		w.size += len(piece)
		if _, err := w.draft.Write(piece); err != nil {
			return err
		}
	}
	return nil
}

// Add appends a record.
func (w *Writer) Add(record []byte) error {
	length := order.AppendUint64(nil, uint64(len(record)))
	w.sum = crc32.Update(crc32.Update(w.sum, castagnoli, length), castagnoli, record)
	return w.write(length, record, order.AppendUint32(nil, w.sum))
}

// Commit ends the file and puts it in place.
func (w *Writer) Commit() error {
	if err := w.write(order.AppendUint32(order.AppendUint64(nil, uint64(w.size+frameBytes)), w.sum)); err != nil {
		return err
	}
	return w.draft.Commit()
}

// Discard removes the file, unless it was committed.
func (w *Writer) Discard() { w.draft.Discard() }

// Sum returns the checksum that a complete file with this key ends in. It reads no record.
func Sum(path, key string) (uint32, error) {
	file, err := os.Open(path)
	if err != nil {
		return 0, err
	}
	defer file.Close()
	_, sum, err := body(file, key)
	return sum, err
}

// body returns the part of a file that holds the records, and their checksum.
func body(file *os.File, key string) (*io.SectionReader, uint32, error) {
	info, err := file.Stat()
	if err != nil {
		return nil, 0, err
	}
	want := header(key)
	start, end := make([]byte, len(want)), make([]byte, frameBytes)
	size := info.Size() - int64(len(start)+len(end))
	if size < 0 {
		return nil, 0, ErrDamaged
	}
	_, startErr := file.ReadAt(start, 0)
	_, endErr := file.ReadAt(end, info.Size()-frameBytes)
	switch err := errors.Join(startErr, endErr); {
	case err != nil:
		return nil, 0, err
	case order.Uint64(end) != uint64(info.Size()):
		return nil, 0, ErrDamaged
	case string(start) != string(want):
		return nil, 0, ErrStale
	}
	return io.NewSectionReader(file, int64(len(start)), size), order.Uint32(end[lengthBytes:]), nil
}

// Records yields the records of a file, each once it is checked. It ends at the first error.
func Records(path, key string) iter.Seq2[[]byte, error] {
	return func(yield func([]byte, error) bool) {
		if err := read(path, key, yield); err != nil {
			yield(nil, err)
		}
	}
}

func read(path, key string, yield func([]byte, error) bool) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	records, last, err := body(file, key)
	if err != nil {
		return err
	}
	sum, length := crc32.Checksum(header(key), castagnoli), make([]byte, lengthBytes)
	for left := uint64(records.Size()); left > 0; {
		if left < frameBytes {
			return ErrDamaged
		}
		if _, err := io.ReadFull(records, length); err != nil {
			return err
		}
		n := order.Uint64(length)
		if n > left-frameBytes {
			return ErrDamaged
		}
		record := make([]byte, n+sumBytes)
		if _, err := io.ReadFull(records, record); err != nil {
			return err
		}
		if sum = crc32.Update(crc32.Update(sum, castagnoli, length), castagnoli, record[:n]); sum != order.Uint32(record[n:]) {
			return ErrDamaged
		}
		if left -= n + frameBytes; !yield(record[:n], nil) {
			return nil
		}
	}
	if sum != last {
		return ErrDamaged
	}
	return nil
}
