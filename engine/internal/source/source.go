// Package source reads and checks the caller's arrays, a block of rows at a time.
package source

import "slices"

// Rows is an array read in blocks of rows, so that it need not be in memory.
type Rows interface {
	// Len is the number of rows.
	Len() int
	// Shape is the shape of one row. Empty means one value.
	Shape() []int
	// Read returns count rows from first on, always in the same field of the Block. It may return its
	// own memory, which the caller leaves unchanged, or fill and grow the buffer. Calls may be
	// concurrent, each with its own buffer.
	Read(first, count int, buffer *Block) (Block, error)
}

// Block holds consecutive rows, row-major, in one of its two fields.
type Block struct {
	Float32 []float32
	Float64 []float64
}

// Array returns rows of the given shape that share memory with values. A last, partial row is ignored.
func Array[T float32 | float64](values []T, shape ...int) Rows {
	a := array{shape: shape, width: Width(shape)}
	switch v := any(values).(type) {
	case []float32:
		a.all.Float32 = v
	case []float64:
		a.all.Float64 = v
	}
	return a
}

type array struct {
	all   Block
	shape []int
	width int
}

func (a array) Len() int {
	if a.width <= 0 {
		return 0
	}
	return (len(a.all.Float32) + len(a.all.Float64)) / a.width
}

func (a array) Shape() []int { return a.shape }

func (a array) Read(first, count int, _ *Block) (Block, error) {
	return a.all.slice(first*a.width, (first+count)*a.width), nil
}

func (b Block) slice(from, to int) Block {
	if b.Float32 != nil {
		return Block{Float32: b.Float32[from:to]}
	}
	return Block{Float64: b.Float64[from:to]}
}

// Width is the number of values in a row of the given shape.
func Width(shape []int) int {
	w := 1
	for _, n := range shape {
		w *= n
	}
	return w
}

// Input is engine.Input, where its fields are described.
type Input struct {
	Samples, Base, MemberSets, MemberWeights, LocalAngles Rows
}

// Named is an array with its name in the API.
type Named struct {
	Name string
	Rows
}

// Arrays lists the arrays that are set.
func (in Input) Arrays() []Named {
	all := []Named{
		{"samples", in.Samples}, {"base", in.Base}, {"member_sets", in.MemberSets},
		{"member_weights", in.MemberWeights}, {"local_angles", in.LocalAngles},
	}
	return slices.DeleteFunc(all, func(a Named) bool { return a.Rows == nil })
}

// BlockRows is the number of rows to take at a time: about 4 MiB of a wide input.
func (in Input) BlockRows() int {
	widest := 1
	for _, a := range in.Arrays() {
		widest = max(widest, Width(a.Shape()))
	}
	return min(max(1<<20/widest, 1), 4096)
}

// Span is the rows from First up to, but not including, End.
type Span struct{ First, End int }

// Row is the span of one row.
func Row(row int) Span { return Span{row, row + 1} }

// Len is the number of rows.
func (s Span) Len() int { return s.End - s.First }

// Blocks counts the pieces of the given length that the span is cut into.
func (s Span) Blocks(rows int) int { return (s.Len() + rows - 1) / rows }

// Block returns one of those pieces.
func (s Span) Block(i, rows int) Span {
	return Span{s.First + i*rows, min(s.First+(i+1)*rows, s.End)}
}
