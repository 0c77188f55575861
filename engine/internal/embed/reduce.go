package embed

import (
	"cmp"
	"context"

	"seifert/engine/internal/linear"
	"seifert/engine/internal/parallel"
	"seifert/internal/kernel"
)

const (
	// narrow is the widest sample that is used as it is.
	narrow = 48
	// Rank is the size of the basis. A fiber's first harmonic, over all of a base surface, must lie within
	// it. Spherical harmonics up to degree l span (l+1)² dimensions, so this leaves room for detail up to
	// degree 11, while the basis still costs no more than a few passes over wide rows.
	Rank = 144
	// MaxComponents bounds a requested number of components.
	MaxComponents = 512
	// minComponents is kept even where the spectrum shows nothing above the noise.
	minComponents = 8
	// polishRows is the most rows in a step of power iteration. One step finds the strong components. If it
	// finds fewer than fewComponents, the signal is weak, and a second step captures about a tenth more of it.
	polishRows    = 16384
	fewComponents = 32
)

// Fitted is an embedding with the features of the sample that it was fitted to.
type Fitted struct {
	*Embedding
	Features kernel.Matrix
	// Signal is the number of leading components that stand out from the noise; 0 with no reduction.
	Signal int
	// Stretch is the share by which the features of a distance matrix exceed its mean squared distance.
	// It is 0 for Euclidean distances, and 0.5 for distances measured along a circle.
	Stretch float64

	projected kernel.Matrix
	// norms holds each standardized row's squared length, and maxNorm bounds that of a usable row.
	norms   []float64
	maxNorm float64
	// captured is the share of the variance that the basis holds.
	captured float64
	// seedRows counts the first rows, which the quick basis was found from.
	seedRows int
	spectrum spectrum
}

// Fit embeds a sample, with at least the given number of components where it has them. With components
// at 0, narrow samples are not reduced. The basis is quick to find, and rough where the noise is
// strong: see Polish.
func Fit(ctx context.Context, s Sample, components int) (*Fitted, error) {
	standard, err := fitStandard(s, nil)
	if err != nil {
		return nil, err
	}
	f := &Fitted{Embedding: &Embedding{Standard: standard}}
	if s.Width <= narrow && components == 0 {
		if f.Features, err = f.standardize(ctx, s, 0, s.Rows); err != nil {
			return nil, err
		}
		clamp(f.Features)
		return f, nil
	}
	size := min(max(Rank, components), s.Width, s.Rows)
	seed, err := f.standardize(ctx, s, 0, min(s.Rows, max(size, min(3*size, 1<<24/s.Width))))
	if err != nil {
		return nil, err
	}
	norms := linear.SquaredNorms(seed)
	f.seedRows = seed.Rows
	f.maxNorm = 1000 * max(linear.Quantile(norms, 0.75), 1)
	for i, norm := range norms {
		if !(norm <= f.maxNorm) {
			clear(seed.Row(i))
		}
	}
	basis, err := leadingAxes(ctx, seed, size, s.Workers)
	if err != nil {
		return nil, err
	}
	if err := f.project(ctx, s, basis); err != nil {
		return nil, err
	}
	return f, f.rotate(ctx, s.Workers)
}

// Polish returns an embedding with a better basis, by power iteration over many more rows. It returns
// f itself where the basis already holds nearly everything.
func (f *Fitted) Polish(ctx context.Context, s Sample) (*Fitted, error) {
	if f.basis == nil || f.picked != nil || f.captured > 0.9 {
		return f, nil
	}
	better := *f
	better.Embedding = &Embedding{f.Standard, f.basis, f.rotation}
	for round := 0; round == 0 || (round == 1 && better.Signal < fewComponents); round++ {
		basis, err := better.powerStep(ctx, s)
		if err == nil {
			err = better.project(ctx, s, basis)
		}
		if err == nil {
			err = better.rotate(ctx, s.Workers)
		}
		if err != nil {
			return nil, err
		}
	}
	return &better, nil
}

// Leading returns the fit with at most the given number of principal components, or with 0, those of
// the signal.
func (f *Fitted) Leading(components int) *Fitted {
	if components = cmp.Or(components, f.Signal); components >= f.Components() {
		return f
	}
	fewer := *f
	fewer.Embedding, fewer.Features = f.Embedding.Leading(components), linear.Columns(f.Features, 0, components)
	return &fewer
}

// standardize reads the sample's rows in [from, to).
func (f *Fitted) standardize(ctx context.Context, s Sample, from, to int) (kernel.Matrix, error) {
	rows := kernel.NewMatrix(to-from, f.Width())
	step := batchRows(f.Width())
	return rows, parallel.For(ctx, s.Workers, (rows.Rows+step-1)/step, func(worker, b int) error {
		return f.read(rows.Slice(b*step, min((b+1)*step, rows.Rows)), s, worker, from+b*step)
	})
}

func (f *Fitted) read(dst kernel.Matrix, s Sample, worker, first int) error {
	for i := range dst.Rows {
		row, err := s.Row(worker, first+i)
		if err != nil {
			return err
		}
		f.Standard.Apply(dst.Row(i), row)
	}
	return nil
}

// project adopts a basis and takes every row's coordinates in it.
func (f *Fitted) project(ctx context.Context, s Sample, basis kernel.Matrix) error {
	f.basis = newFactor(basis)
	f.projected, f.norms = kernel.NewMatrix(s.Rows, basis.Rows), make([]float64, s.Rows)
	step, order := min(batchRows(f.Width()), 120), s.ReadingOrder(linear.UpTo(s.Rows))
	scratch := make([]Workspace, parallel.Workers(s.Workers))
	return parallel.Ranges(ctx, s.Workers, s.Rows, step, func(worker, from, to int) error {
		part, w := order[from:to], &scratch[worker]
		rows, projected := linear.Resize(&w.standard, len(part), f.Width()), linear.Resize(&w.projected, len(part), basis.Rows)
		for i, row := range part {
			if err := f.read(rows.Slice(i, i+1), s, worker, row); err != nil {
				return err
			}
			f.norms[row] = float64(kernel.Dot(rows.Row(i), rows.Row(i)))
		}
		f.basis.packed.Apply(projected, rows)
		clamp(projected)
		for i, row := range part {
			copy(f.projected.Row(row), projected.Row(i))
		}
		return nil
	})
}
