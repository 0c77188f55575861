package engine

import "seifert/engine/internal/source"

// Rows is an array read in blocks of rows, so that it need not be in memory. It has three methods:
//
//	Len() int        // the number of rows
//	Shape() []int    // the shape of one row; empty means one value
//	Read(first, count int, buffer *Block) (Block, error)
//
// Read returns count rows from first on, always in the same field of the Block. It may return its own
// memory, which the caller leaves unchanged, or fill and grow the buffer. Calls may be concurrent, each
// with its own buffer.
type Rows = source.Rows

// Block holds consecutive rows, row-major, in one of its two fields, Float32 and Float64.
type Block = source.Block

// Array returns rows of the given shape that share memory with values. A last, partial row is ignored.
func Array[T float32 | float64](values []T, shape ...int) Rows { return source.Array(values, shape...) }

// Input is the arrays of a fit or a transform. Those that are set have the same number of rows.
type Input struct {
	// Samples is required unless LocalAngles is set.
	Samples Rows
	// Base holds a base point for each row. Without it, a base map or MemberSets takes its place.
	Base Rows
	// MemberSets is the caller's own cover: the numbers of the sets that hold each row, padded with -1.
	MemberSets Rows
	// MemberWeights, of the same shape, is an optional partition of unity.
	MemberWeights Rows
	// LocalAngles, of the same shape, optionally gives each row's angle in each set, in radians.
	LocalAngles Rows
}

// Span is the rows from First up to, but not including, End.
type Span struct{ First, End int }
