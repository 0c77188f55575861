package format

import (
	"bytes"
	"context"
	"io"
	"math"

	"seifert/client/internal/seekable"
)

// MaxHeaderBytes is enough of a file for any header that declares the file's size.
const MaxHeaderBytes = 1 << 20

// Endless stands for a file whose size is not yet known. It has no bytes to read.
func Endless() *io.SectionReader { return io.NewSectionReader(bytes.NewReader(nil), 0, math.MaxInt64) }

// End returns the offset at which an array that starts at offset ends.
func End(offset int64, number Number, shape []int) (int64, error) {
	file := Endless()
	_, spare, err := NewArray(file, offset, number, shape)
	return file.Size() - spare, err
}

// CopyDeclared copies a stream that is being decompressed into scratch space, but stops soon after the
// size that its header declares: a small file can unpack to far more than any disk holds. The function
// declared is given the start of the stream.
func CopyDeclared(ctx context.Context, stream io.Reader, declared func(start *io.SectionReader) (int64, error), scratch *seekable.Scratch, remarks *Remarks) (*io.SectionReader, error) {
	// Reading a little further reaches the checksum of an ordinary file, and lets a reader count a few stray bytes.
	const margin = 64 << 10
	start, err := io.ReadAll(io.LimitReader(stream, MaxHeaderBytes))
	if err != nil {
		return nil, err
	}
	if len(start) < MaxHeaderBytes {
		return scratch.Copy(ctx, bytes.NewReader(start))
	}
	size, err := declared(io.NewSectionReader(bytes.NewReader(start), 0, int64(len(start))))
	if err != nil {
		return nil, err
	}
	copied, err := scratch.Copy(ctx, io.LimitReader(io.MultiReader(bytes.NewReader(start), stream), size+margin))
	if err != nil || copied.Size() < size+margin {
		return copied, err
	}
	remarks.Warnf("the compressed data go on past the %d bytes that the header declares; the rest is not unpacked, so the checksum is not verified", size)
	return io.NewSectionReader(copied, 0, size), nil
}
