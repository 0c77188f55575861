// Package chunked puts together arrays that are stored in rectangular pieces: the strips and tiles of
// TIFF, and the chunks of HDF5.
package chunked

import (
	"context"
	"io"
	"slices"

	"seifert/client/internal/format"
	"seifert/client/internal/seekable"
)

// Grid is an array that is cut into chunks of one shape. Those at the far edges may overhang it.
type Grid struct {
	Shape, Chunk []int
	ValueBytes   int
	// Load returns a chunk's values in row-major order, up to the last one that lies in the array at
	// least. Chunks are numbered in row-major order too. The bytes need last only until the next call.
	Load func(number int) ([]byte, error)
}

// Counts returns the number of chunks along each axis.
func Counts(shape, chunk []int) []int {
	counts := make([]int, len(shape))
	for axis := range shape {
		counts[axis] = (shape[axis] + chunk[axis] - 1) / chunk[axis]
	}
	return counts
}

// blockBytes bounds the rows that are assembled at once. It is a variable for the tests.
var blockBytes = 16 << 20

// Unpack writes the array to w in row-major order, and loads each chunk once. Where the chunks that
// share a row are too large for memory together, they wait in a temporary file in scratchDir.
func (g Grid) Unpack(ctx context.Context, w io.Writer, scratchDir string) error {
	// Last axes that are not cut are copied as one long value.
	for last := len(g.Shape) - 1; last > 0 && g.Chunk[last] == g.Shape[last]; last-- {
		g.Shape, g.Chunk, g.ValueBytes = g.Shape[:last], g.Chunk[:last], g.ValueBytes*g.Shape[last]
	}
	u := unpacker{Grid: g, w: w, scratchDir: scratchDir}
	return u.unpack(ctx, 0, 0)
}

type unpacker struct {
	Grid
	w          io.Writer
	scratchDir string
	block      []byte
}

// unpack writes the part of the array that has the axes from axis on, and starts with chunk first.
func (u *unpacker) unpack(ctx context.Context, axis, first int) error {
	across := format.Width(Counts(u.Shape[axis+1:], u.Chunk[axis+1:]))
	for top := 0; top < u.Shape[axis]; top, first = top+u.Chunk[axis], first+across {
		var err error
		switch rows := min(u.Chunk[axis], u.Shape[axis]-top); {
		case axis == len(u.Shape)-1:
			err = u.copyChunk(ctx, u.w, first, rows*u.ValueBytes)
		case u.Chunk[axis] == 1:
			err = u.unpack(ctx, axis+1, first)
		default:
			err = u.unpackLayer(ctx, axis, first, rows)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (u *unpacker) load(ctx context.Context, number int) ([]byte, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return u.Load(number)
}

func (u *unpacker) copyChunk(ctx context.Context, w io.Writer, number, size int) error {
	values, err := u.load(ctx, number)
	if err == nil {
		_, err = w.Write(values[:size])
	}
	return err
}

// unpackLayer writes the rows that lie in one layer of chunks, which starts with chunk first.
func (u *unpacker) unpackLayer(ctx context.Context, axis, first, rows int) error {
	shape, chunk := u.Shape[axis+1:], u.Chunk[axis+1:]
	counts := Counts(shape, chunk)
	rowBytes, pieceBytes := format.Width(shape)*u.ValueBytes, format.Width(chunk)*u.ValueBytes
	blockRows := min(rows, max(1, blockBytes/rowBytes))
	// part returns count rows of the layer's i-th chunk.
	part := func(i, _, _ int) ([]byte, error) { return u.load(ctx, first+i) }
	if blockRows < rows {
		scratch := seekable.Scratch{Dir: u.scratchDir}
		defer scratch.Close()
		spool := scratch.NewSpool(ctx)
		for i := range format.Width(counts) {
			if err := u.copyChunk(ctx, spool, first+i, rows*pieceBytes); err != nil {
				return err
			}
		}
		layer, buffer := spool.Reader(), make([]byte, blockRows*pieceBytes)
		part = func(i, top, count int) ([]byte, error) {
			return buffer, format.ReadAt(layer, buffer[:count*pieceBytes], int64(i*rows+top)*int64(pieceBytes), "")
		}
	}
	corner := make([]int, len(shape))
	for top := 0; top < rows; top += blockRows {
		count := min(blockRows, rows-top)
		u.block = slices.Grow(u.block[:0], count*rowBytes)[:count*rowBytes]
		for i := range format.Width(counts) {
			values, err := part(i, top, count)
			if err != nil {
				return err
			}
			for a, rest := len(shape)-1, i; a >= 0; a, rest = a-1, rest/counts[a] {
				corner[a] = rest % counts[a] * chunk[a]
			}
			for row := range count {
				place(u.block[row*rowBytes:][:rowBytes], values[row*pieceBytes:][:pieceBytes], shape, chunk, corner)
			}
		}
		if _, err := u.w.Write(u.block); err != nil {
			return err
		}
	}
	return nil
}

// place copies src, an array of shape chunk, into dst at corner, and leaves out what overhangs.
func place(dst, src []byte, shape, chunk, corner []int) {
	dstStep, srcStep := len(dst)/shape[0], len(src)/chunk[0]
	dst = dst[corner[0]*dstStep:]
	if len(shape) == 1 {
		copy(dst, src)
		return
	}
	for i := range min(chunk[0], shape[0]-corner[0]) {
		place(dst[i*dstStep:][:dstStep], src[i*srcStep:][:srcStep], shape[1:], chunk[1:], corner[1:])
	}
}
