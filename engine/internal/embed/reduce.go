package embed

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"seifert/engine/internal/kernel"
	"seifert/engine/internal/linear"
	"seifert/engine/internal/parallel"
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
	// polishRounds is the number of power iterations, and polishRows the most rows in each.
	polishRounds = 2
	polishRows   = 16384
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
	f.rotate()
	return f, nil
}

// Polish returns an embedding with a better basis, by power iteration over many more rows. It returns
// f itself where the basis already holds nearly everything.
func (f *Fitted) Polish(ctx context.Context, s Sample) (*Fitted, error) {
	if f.basis == nil || f.picked != nil || f.captured > 0.9 {
		return f, nil
	}
	better := *f
	better.Embedding = &Embedding{Standard: f.Standard, basis: f.basis}
	for range polishRounds {
		basis, err := better.powerStep(ctx, s)
		if err == nil {
			err = better.project(ctx, s, basis)
		}
		if err != nil {
			return nil, err
		}
	}
	better.rotate()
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
	step := batchRows(f.Width())
	scratch := make([]kernel.Matrix, parallel.Workers(s.Workers))
	return parallel.For(ctx, s.Workers, (s.Rows+step-1)/step, func(worker, b int) error {
		from, to := b*step, min((b+1)*step, s.Rows)
		rows := linear.Resize(&scratch[worker], to-from, f.Width())
		if err := f.read(rows, s, worker, from); err != nil {
			return err
		}
		f.basis.packed.Apply(f.projected.Slice(from, to), rows)
		clamp(f.projected.Slice(from, to))
		copy(f.norms[from:], linear.SquaredNorms(rows))
		return nil
	})
}

// spectrum returns the principal axes of the projected rows, within the basis, with their variances
// and the total variance of the rows themselves. It also gives the rows used and their mean.
func (f *Fitted) spectrum() (variances []float64, axes kernel.Matrix, total float64, used []int, mean []float32) {
	used = linear.AtMost(f.norms[:min(len(f.norms), polishRows)], f.maxNorm)
	rows := linear.Gather(f.projected, used)
	mean = linear.SubtractMean(rows)
	variances, axes = linear.Principal(rows, rows.Cols)
	for _, i := range used {
		total += f.norms[i] / float64(len(used))
	}
	return variances, axes, total - float64(kernel.Dot(mean, mean)), used, mean
}

// rotate orders the features by variance, and counts those that stand out from the noise.
func (f *Fitted) rotate() {
	variances, axes, total, used, _ := f.spectrum()
	f.captured = floats.Sum(variances) / total
	f.Signal = min(signalRank(variances, total, f.Width(), len(used)), axes.Rows)
	f.rotation = newFactor(axes)
	f.Features = kernel.NewMatrix(f.projected.Rows, f.rotation.Rows)
	f.rotation.packed.Apply(f.Features, f.projected)
}

// signalRank counts the variances above the Marchenko-Pastur edge of white noise. The noise level is
// the mean of what the leading variances leave. That is on the low side, and so errs towards keeping.
func signalRank(variances []float64, total float64, width, rows int) int {
	lead := min(len(variances), width/2)
	noise := max(total-floats.Sum(variances[:lead]), 0) / float64(width-lead)
	spread := 1 + math.Sqrt(float64(width)/float64(rows))
	count := slices.IndexFunc(variances, func(v float64) bool { return v <= 1.1*noise*spread*spread })
	if count < 0 {
		count = len(variances)
	}
	return max(count, minComponents)
}
