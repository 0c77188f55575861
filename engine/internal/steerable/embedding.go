package steerable

import (
	"math"

	"seifert/engine/internal/embed"
	"seifert/engine/internal/linear"
	"seifert/engine/internal/param"
	"seifert/internal/kernel"
)

// Embedding maps images to features. It is safe for concurrent use.
type Embedding struct {
	Spectrum
	*preparation
	// The features are axes·(the pixels of the disk).
	axes   kernel.Matrix
	packed *kernel.Packed
	// pictures holds the pixels of the disk that each feature stands for. It is not stored.
	pictures kernel.Matrix
}

// Normalized reports whether each image is scaled by its background, and the noise is whitened.
func (e *Embedding) Normalized() bool { return e.normalized }

// Picture returns the image that a row of features stands for, at the working size. It
// is for an embedding that was fitted, and not loaded.
func (e *Embedding) Picture(features []float32) []float32 {
	inside := make([]float32, e.pictures.Cols)
	for column, v := range features {
		kernel.Axpy(v, e.pictures.Row(column), inside)
	}
	pixels := make([]float32, e.disk.side*e.disk.side)
	for i, pixel := range e.disk.inside {
		pixels[pixel] = inside[i]
	}
	return pixels
}

// Apply writes the features of the images in block to dst. Those of an image depend on it alone.
func (e *Embedding) Apply(dst kernel.Matrix, block embed.Row, w *Workspace) {
	width := e.side * e.side
	for first := 0; first < dst.Rows; first += blockRows {
		_ = e.apply(dst.Slice(first, min(first+blockRows, dst.Rows)), w, func(i int) (embed.Row, error) {
			return block.Slice((first+i)*width, (first+i+1)*width), nil
		})
	}
}

// apply returns no errors but those of image.
func (e *Embedding) apply(dst kernel.Matrix, w *Workspace, image func(i int) (embed.Row, error)) error {
	inside := linear.Resize(&w.inside, dst.Rows, e.axes.Cols)
	for i := range dst.Rows {
		row, err := image(i)
		if err != nil {
			return err
		}
		pick(inside.Row(i), e.pixels(row, w), e.disk.inside)
	}
	e.packed.Apply(dst, inside)
	var usual float64
	for c, m := range e.Frequencies {
		usual += float64(min(m+1, 2)) * (1 + e.Signal[c])
	}
	limitEnergy(dst, usual)
	return nil
}

// limitEnergy scales down each row whose squared length is several times the usual one. Ice, carbon and hot
// pixels give such images, and a few of them would outweigh all the particles.
func limitEnergy(rows kernel.Matrix, usual float64) {
	const most = 3
	for i, energy := range linear.SquaredNorms(rows) {
		if !(energy <= math.MaxFloat32) {
			clear(rows.Row(i))
		} else if energy > most*usual {
			linear.Scale(rows.Row(i), math.Sqrt(most*usual/energy))
		}
	}
}

// Store writes the embedding into a model's parameters.
func (e *Embedding) Store(s param.Store) {
	normalized := 0
	if e.normalized {
		normalized = 1
	}
	s.PutInts("side", e.side)
	s.PutInts("normalized", normalized)
	s.PutFloats("offset", e.offset)
	s.PutFloats("scale", e.scale)
	s.PutMatrix("axes", e.axes)
	e.Spectrum.Store(s)
}

// Load reads what Store wrote, for samples of the given width. Damage shows in the store's error.
func Load(s param.Store, width int) *Embedding {
	side := s.Int("side", MinSide, math.MaxInt16)
	if !s.Check(side*side == width, "side", "does not match the width of a sample") {
		return &Embedding{}
	}
	p := newPreparation(side, s.Float("offset"), s.Float("scale"), s.Int("normalized", 0, 1) == 1)
	e := &Embedding{Spectrum: LoadSpectrum(s), preparation: p, axes: s.Matrix("axes", len(p.disk.inside))}
	e.packed = kernel.Pack(e.axes)
	s.Check(e.axes.Rows == e.Columns(), "axes", "has the wrong size")
	return e
}
