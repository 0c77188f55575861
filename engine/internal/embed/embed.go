// Package embed turns samples into the features that charts see: centred, of unit size, in float32
// and, if they are wide, reduced to their leading principal components.
//
// The reduction is what makes wide data cheap, since it is done once for every cover and fitter that
// the search tries. It is also the denoising step.
package embed

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"seifert/engine/internal/linear"
	"seifert/engine/internal/param"
	"seifert/internal/kernel"
)

// Row is one sample, in one of its two fields.
type Row struct {
	Float32 []float32
	Float64 []float64
}

// Slice returns the values in [from, to).
func (r Row) Slice(from, to int) Row {
	if r.Float32 != nil {
		return Row{Float32: r.Float32[from:to]}
	}
	return Row{Float64: r.Float64[from:to]}
}

// At returns one value.
func (r Row) At(i int) float64 {
	if r.Float32 != nil {
		return float64(r.Float32[i])
	}
	return r.Float64[i]
}

// length is the Euclidean length of a row, or 1 for a row of zeros, which has no direction.
func (r Row) length(width int) float64 {
	if r.Float32 == nil {
		return cmp.Or(floats.Norm(r.Float64[:width], 2), 1)
	}
	var sum float64
	for _, v := range r.Float32[:width] {
		sum += float64(v) * float64(v)
	}
	return cmp.Or(math.Sqrt(sum), 1)
}

// Standard moves samples to the origin and scales them to about unit size.
type Standard struct {
	centre   []float64
	centre32 []float32
	scale    float64
	// picked, for a distance matrix, lists the columns whose squares are the sample.
	picked []int
	// paths, for a sparse distance matrix, gives the distances to those columns.
	paths *paths
	// cosine says that each sample is first divided by its length.
	cosine bool
	// weights, if set, first multiplies each column.
	weights []float64
}

func newStandard(centre []float64, scale float64, picked []int) *Standard {
	s := &Standard{centre: centre, centre32: make([]float32, len(centre)), scale: scale, picked: picked}
	for i, c := range centre {
		s.centre32[i] = float32(c)
	}
	return s
}

// Width is the number of values that Apply writes.
func (s *Standard) Width() int { return len(s.centre) }

// Apply writes a standardized sample.
func (s *Standard) Apply(dst []float32, row Row) {
	switch {
	case s.paths != nil:
		s.paths.complete(dst, row)
		for i, d := range dst {
			d := float64(d) * s.paths.unit * s.scale
			dst[i] = float32(d*d - s.centre[i])
		}
	case s.cosine:
		length := row.length(len(dst))
		for i := range dst {
			dst[i] = float32((row.At(i)/length - s.centre[i]) * s.scale)
		}
	case s.weights != nil:
		for i, weight := range s.weights {
			dst[i] = float32((row.At(i)*weight - s.centre[i]) * s.scale)
		}
	case s.picked != nil:
		for i, column := range s.picked {
			d := row.At(column) * s.scale
			dst[i] = float32(d*d - s.centre[i])
		}
	case row.Float32 != nil:
		kernel.Centre(dst, row.Float32, s.centre32, float32(min(s.scale, 0x1p126)))
	default:
		kernel.Centre64(dst, row.Float64, s.centre, s.scale)
	}
}

// Embedding maps samples to features. It is safe for concurrent use.
type Embedding struct {
	*Standard
	// basis and then rotation act on a standardized sample; both are nil for narrow samples.
	basis, rotation *factor
}

type factor struct {
	kernel.Matrix
	packed *kernel.Packed
}

func newFactor(m kernel.Matrix) *factor { return &factor{m, kernel.Pack(m)} }

// Columns is the number of features.
func (e *Embedding) Columns() int {
	if e.rotation == nil {
		return e.Width()
	}
	return e.rotation.Rows
}

// Components is the number of principal components kept, or 0 if the samples are not reduced.
func (e *Embedding) Components() int {
	if e.rotation == nil {
		return 0
	}
	return e.rotation.Rows
}

// Unit is the length, among the samples, of a unit of the features.
func (e *Embedding) Unit() float64 { return 1 / e.scale }

// Sparse reports whether the samples are the rows of a sparse distance matrix.
func (e *Embedding) Sparse() bool { return e.paths != nil }

// Leading returns the embedding that keeps only the first features of a reduction.
func (e *Embedding) Leading(components int) *Embedding {
	return &Embedding{e.Standard, e.basis, newFactor(e.rotation.Slice(0, components))}
}

// Workspace is scratch memory for one goroutine. Its zero value is ready to use.
type Workspace struct {
	standard, projected kernel.Matrix
}

// batchRows is how many standardized rows to hold at once: a few megabytes, but enough to be worth
// one sweep through the basis.
func batchRows(width int) int { return min(max(1<<20/width, 12), 1008) / 12 * 12 }

// Apply writes the features of the rows in block to dst. Those of a row depend on that row alone.
func (e *Embedding) Apply(dst kernel.Matrix, block Row, w *Workspace) {
	if dst.Rows == 0 {
		return
	}
	width := (len(block.Float32) + len(block.Float64)) / dst.Rows
	if e.basis == nil {
		done := 0
		// Plain rows are standardized many at a time, as if they were one, since each is shorter than a vector.
		const tileRows = 64
		if e.picked == nil && e.weights == nil && !e.cosine && dst.Stride == width && dst.Rows >= 4*tileRows {
			tiled := newStandard(slices.Repeat(e.centre, tileRows), e.scale, nil)
			for ; done+tileRows <= dst.Rows; done += tileRows {
				tiled.Apply(dst.Data[done*width:][:tileRows*width], block.Slice(done*width, (done+tileRows)*width))
			}
		}
		for i := done; i < dst.Rows; i++ {
			e.Standard.Apply(dst.Row(i), block.Slice(i*width, (i+1)*width))
		}
		clamp(dst)
		return
	}
	for from, step := 0, batchRows(e.Width()); from < dst.Rows; from += step {
		rows := min(step, dst.Rows-from)
		standard := linear.Resize(&w.standard, rows, e.Width())
		for i := range rows {
			e.Standard.Apply(standard.Row(i), block.Slice((from+i)*width, (from+i+1)*width))
		}
		projected := linear.Resize(&w.projected, rows, e.basis.Rows)
		e.basis.packed.Apply(projected, standard)
		clamp(projected)
		e.rotation.packed.Apply(dst.Slice(from, from+rows), projected)
	}
}

// clamp bounds the features of an extreme row, so that their squares stay finite.
func clamp(m kernel.Matrix) {
	const bound = 1e6
	if m.Stride == m.Cols && m.Rows > 0 {
		m.Rows, m.Cols = 1, m.Rows*m.Cols
	}
	for i := range m.Rows {
		row := m.Row(i)
		for j, v := range row {
			if !(v >= -bound && v <= bound) {
				row[j] = bound
			}
		}
	}
}

// Store writes the embedding into a model's parameters.
func (e *Embedding) Store(s param.Store) {
	s.PutFloats("centre", e.centre...)
	s.PutFloats("scale", e.scale)
	if e.picked != nil {
		s.PutInts("picked", e.picked...)
	}
	if e.paths != nil {
		e.paths.store(s.In("paths"))
	}
	if e.weights != nil {
		s.PutFloats("weights", e.weights...)
	}
	if e.cosine {
		s.PutInts("cosine", 1)
	}
	if e.basis != nil {
		s.PutMatrix("basis", e.basis.Matrix)
		s.PutMatrix("rotation", e.rotation.Matrix)
	}
}

// Load reads what Store wrote, for samples of the given width. Damage shows in the store's error.
func Load(s param.Store, width int) *Embedding {
	var (
		picked []int
		sparse *paths
	)
	if s.Has("picked") {
		picked = s.Ints("picked")
		for _, column := range picked {
			s.Check(column >= 0 && column < width, "picked", "is out of range")
		}
		if s.Has("paths/distances") && s.Check(len(picked) > 0, "picked", "is empty") {
			sparse = loadPaths(s.In("paths"), width, len(picked))
		}
		width = len(picked)
	}
	e := &Embedding{Standard: newStandard(s.Floats("centre"), s.Float("scale"), picked)}
	e.paths, e.cosine = sparse, picked == nil && s.Has("cosine")
	if s.Has("weights") {
		e.weights = s.Floats("weights")
		s.Check(len(e.weights) == width && picked == nil, "weights", "has the wrong size")
	}
	s.Check(e.Width() == width && width > 0, "centre", "has the wrong size")
	s.Check(e.scale > 0 && e.scale <= math.MaxFloat64, "scale", "is out of range")
	if s.Has("basis") {
		e.basis = newFactor(s.Matrix("basis", width))
		e.rotation = newFactor(s.Matrix("rotation", e.basis.Rows))
	}
	return e
}
