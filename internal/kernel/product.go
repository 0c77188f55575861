package kernel

import "sync"

// A product is cut so that a strip of the left factor stays in the first-level cache while a block
// of the right factor streams past it from the second. Every entry is summed in the order of the
// inner index, blockDepth terms at a time, whichever strip and panel it falls in.
const (
	stripRows  = 6
	blockDepth = 256
	blockWidth = 256
)

// A factor is a matrix or its transpose: entry (i, k) is data[i*stride+k*step].
type factor struct {
	data                      []float32
	rows, depth, stride, step int
}

func plain(m Matrix) factor {
	m.mustBe(m.Rows, m.Cols)
	return factor{data: m.Data, rows: m.Rows, depth: m.Cols, stride: m.Stride, step: 1}
}

func transposed(m Matrix) factor {
	m.mustBe(m.Rows, m.Cols)
	return factor{data: m.Data, rows: m.Cols, depth: m.Rows, stride: 1, step: m.Stride}
}

// part returns at most the given rows and blockDepth columns, from entry (i, k) on.
func (f factor) part(i, k, rows int) factor {
	f.data = f.data[i*f.stride+k*f.step:]
	f.rows, f.depth = min(rows, f.rows-i), min(blockDepth, f.depth-k)
	return f
}

// pack lays f out as panels of panelWidth rows, each transposed, the last one padded with zeros.
func (f factor) pack(dst []float32) {
	width := panelWidth()
	whole := f.rows &^ (width - 1)
	if whole < f.rows {
		clear(dst[whole*f.depth:][:width*f.depth])
	}
	if f.step == 1 {
		for i := 0; i < f.rows; i += width {
			transpose(dst[i*f.depth:], width, f.data[i*f.stride:], f.stride, min(width, f.rows-i), f.depth)
		}
		return
	}
	// Reading a few source rows from end to end lets the processor fetch ahead.
	const band = 8
	for k := 0; k < f.depth; k += band {
		src, height := f.data[k*f.step:], min(band, f.depth-k)
		for i := 0; i < whole; i += width {
			copyPanel(dst[i*f.depth+k*width:], src[i:], f.step, height)
		}
		if whole < f.rows {
			copyRows(dst[whole*f.depth+k*width:], width, src[whole:], f.step, height, f.rows-whole)
		}
	}
}

// A mode says what a product computes.
type mode int

const (
	adding    mode = 1 << iota // add to the destination
	distances                  // sum squared differences in place of products
	lower                      // entries above the diagonal may be left out
)

// Packed is the right factor of many products, laid out once for the vector units.
type Packed struct {
	rows, depth int
	data        []float32
}

// Pack copies b for use as the right factor.
func Pack(b Matrix) *Packed {
	p := new(Packed)
	p.fill(plain(b))
	return p
}

func (p *Packed) fill(b factor) {
	p.rows, p.depth = b.rows, b.depth
	padded := roundUp(b.rows, panelWidth())
	p.data = resize(p.data, padded*b.depth)
	for k := 0; k < b.depth && b.rows > 0; k += blockDepth {
		b.part(0, k, b.rows).pack(p.data[k*padded:])
	}
}

// Apply sets dst = a·bᵀ, where b is the packed matrix. The bits of a row of dst depend on that row
// of a alone, and not on its place or on the other rows.
func (p *Packed) Apply(dst, a Matrix) { p.apply(dst, plain(a), 0) }

// Padded returns p with rows of zeros added to fill its last panel. A product then has more columns, but
// takes less time if they are few.
func (p *Packed) Padded() *Packed { return &Packed{roundUp(p.rows, panelWidth()), p.depth, p.data} }

// Rows is the number of rows of the packed matrix.
func (p *Packed) Rows() int { return p.rows }

// SquaredDistances sets entry (i, j) of dst to the squared distance from row i of a to row j of the
// packed matrix. It sums squared differences, so equal rows are at exactly 0, and the bits of an
// entry depend on its two rows alone.
func (p *Packed) SquaredDistances(dst, a Matrix) { p.apply(dst, plain(a), distances) }

func (p *Packed) apply(dst Matrix, a factor, how mode) {
	if !prepare(dst, a, p.rows, p.depth, how) {
		return
	}
	padded := roundUp(p.rows, panelWidth())
	for k := 0; k < a.depth; k += blockDepth {
		left := a.part(0, k, a.rows)
		for j := 0; j < p.rows; j += blockWidth {
			multiplyBlock(dst, j, left, p.data[k*padded+j*left.depth:], how)
		}
		how |= adding
	}
}

// MulNT sets dst = a·bᵀ, with the same bits as Pack(b).Apply(dst, a).
func MulNT(dst, a, b Matrix) { multiply(dst, plain(a), plain(b), 0) }

// Mul sets dst = a·b.
func Mul(dst, a, b Matrix) { multiply(dst, plain(a), transposed(b), 0) }

// MulTN sets dst = aᵀ·b.
func MulTN(dst, a, b Matrix) { multiply(dst, transposed(a), transposed(b), 0) }

// MulTT sets dst = aᵀ·bᵀ.
func MulTT(dst, a, b Matrix) { multiply(dst, transposed(a), plain(b), 0) }

// AddMulTN adds aᵀ·b to dst.
func AddMulTN(dst, a, b Matrix) { multiply(dst, transposed(a), transposed(b), adding) }

// Gram sets dst = a·aᵀ. It computes one triangle and mirrors it.
func Gram(dst, a Matrix) { gram(dst, plain(a)) }

// GramTN is Gram for aᵀ·a.
func GramTN(dst, a Matrix) { gram(dst, transposed(a)) }

func gram(dst Matrix, a factor) {
	multiply(dst, a, a, lower)
	for i := 0; i < dst.Rows; i += 8 {
		end := min(i+8, dst.Rows)
		transpose(dst.Data[i:], dst.Stride, dst.Data[i*dst.Stride:], dst.Stride, end-i, i)
		for row := i; row < end; row++ {
			for col := i; col < row; col++ {
				dst.Data[col*dst.Stride+row] = dst.Data[row*dst.Stride+col]
			}
		}
	}
}

var blocks = sync.Pool{New: func() any { return new([blockWidth * blockDepth]float32) }}

// multiply computes a·bᵀ, packing each block of b just before its use.
func multiply(dst Matrix, a, b factor, how mode) {
	if !prepare(dst, a, b.rows, b.depth, how) {
		return
	}
	block := blocks.Get().(*[blockWidth * blockDepth]float32)
	defer blocks.Put(block)
	for k := 0; k < a.depth; k += blockDepth {
		for j := 0; j < b.rows; j += blockWidth {
			b.part(j, k, blockWidth).pack(block[:])
			multiplyBlock(dst, j, a.part(0, k, a.rows), block[:], how)
		}
		how |= adding
	}
}

// prepare checks the shapes, deals with the empty ones, and reports whether work remains.
func prepare(dst Matrix, a factor, cols, depth int, how mode) bool {
	dst.mustBe(a.rows, cols)
	sameLength(a.depth, depth)
	if depth == 0 && how&adding == 0 {
		for i := range dst.Rows {
			clear(dst.Row(i))
		}
	}
	return a.rows > 0 && cols > 0 && depth > 0
}

// multiplyBlock computes up to blockWidth columns of dst, from column j on, against packed panels.
func multiplyBlock(dst Matrix, j int, a factor, b []float32, how mode) {
	width, first := panelWidth(), 0
	if how&lower != 0 {
		first = j
	}
	// A last, partial panel goes through this tile, so that the same instructions compute it.
	var edge [stripRows * maxPanelWidth]float32
	for i := first; i < a.rows; i += stripRows {
		rows, cols := min(stripRows, a.rows-i), min(blockWidth, dst.Cols-j)
		if how&lower != 0 {
			cols = min(cols, (i+rows-j+width-1)&-width)
		}
		countProduct(rows, cols, a.depth)
		c, strip, whole := dst.Data[i*dst.Stride+j:], a.data[i*a.stride:], cols&-width
		if whole > 0 {
			a.tiles(c, dst.Stride, strip, rows, b, whole, how)
		}
		if whole == cols {
			continue
		}
		if how&adding != 0 {
			copyRows(edge[:], width, c[whole:], dst.Stride, rows, cols-whole)
		}
		a.tiles(edge[:], width, strip, rows, b[whole*a.depth:], width, how)
		copyRows(c[whole:], dst.Stride, edge[:], width, rows, cols-whole)
	}
}

// tiles runs a strip of f against whole panels.
func (f *factor) tiles(c []float32, cStride int, strip []float32, rows int, b []float32, cols int, how mode) {
	if how&distances != 0 {
		distanceTiles(c, strip, b, cStride, f.stride, f.step, rows, cols, f.depth, how&adding != 0)
	} else {
		productTiles(c, strip, b, cStride, f.stride, f.step, rows, cols, f.depth, how&adding != 0)
	}
}

// copyPanelGo copies rows of panelWidth values and closes the gaps between them.
func copyPanelGo(dst, src []float32, stride, rows int) {
	copyRows(dst, panelWidth(), src, stride, rows, panelWidth())
}

func copyRows(dst []float32, dstStride int, src []float32, srcStride, rows, cols int) {
	// For the commonest short rows, a call to copy would cost more than the move.
	switch cols {
	case 1:
		for i := range rows {
			dst[i*dstStride] = src[i*srcStride]
		}
	case 2:
		for i := range rows {
			row := [2]float32(src[i*srcStride:])
			*(*[2]float32)(dst[i*dstStride:]) = row
		}
	case 4:
		for i := range rows {
			row := [4]float32(src[i*srcStride:]) // without this copy the compiler calls memmove
			*(*[4]float32)(dst[i*dstStride:]) = row
		}
	default:
		for i := range rows {
			copy(dst[i*dstStride:][:cols], src[i*srcStride:][:cols])
		}
	}
}

// roundUp rounds n up to a multiple of a power of two.
func roundUp(n, multiple int) int { return (n + multiple - 1) & -multiple }

// resize returns a slice of length n, in s's memory if it fits.
func resize[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n)
	}
	return s[:n]
}
