package engine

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
	a := array{shape: shape, width: width(shape)}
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

func width(shape []int) int {
	w := 1
	for _, n := range shape {
		w *= n
	}
	return w
}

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
