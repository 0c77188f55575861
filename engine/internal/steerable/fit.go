package steerable

import (
	"cmp"
	"context"
	"math"
	"slices"

	"seifert/engine/internal/embed"
	"seifert/engine/internal/linear"
	"seifert/engine/internal/parallel"
	"seifert/internal/kernel"
)

const (
	// covarianceRows and backgroundRows bound the images from which the components and the spectrum of
	// the noise are estimated.
	covarianceRows = 12288
	backgroundRows = 1920
	blockRows      = 192

	// MaxComponents bounds the components that are kept, and minComponents are kept even if they do not
	// stand above the noise, so that there is always something to test.
	MaxComponents = 80
	minComponents = 8
)

// Fit finds the components of square images, and returns the features of each image. It keeps the
// given number of components, or those above the noise if that is zero.
func Fit(ctx context.Context, images embed.Sample, side, components int) (*Embedding, kernel.Matrix, error) {
	p, err := fitPreparation(images, side)
	if err != nil {
		return nil, kernel.Matrix{}, err
	}
	basis, bands := fourierBessel(p.disk)
	s, err := accumulate(ctx, images, p, basis, bands)
	if err != nil {
		return nil, kernel.Matrix{}, err
	}
	e := assemble(p, basis, strongest(principal(bands, s, noiseCovariances(p, basis, bands, s)), components))

	features := kernel.NewMatrix(images.Rows, e.Columns())
	work := make([]Workspace, parallel.Workers(images.Workers))
	err = parallel.For(ctx, images.Workers, (images.Rows+blockRows-1)/blockRows, func(worker, b int) error {
		first := b * blockRows
		return e.apply(features.Slice(first, min(first+blockRows, images.Rows)), &work[worker], func(i int) (embed.Row, error) {
			return images.Row(worker, first+i)
		})
	})
	return e, features, err
}

// sums holds the moments of the images.
type sums struct {
	rows int
	// bands holds the second moments of each band's coefficients. They are real, which is right for
	// images that are as likely as their mirror images, and makes mirroring act simply on the components.
	// The mean is not removed, so that an empty image has features of about zero.
	bands      []kernel.Matrix
	background kernel.Matrix
}

// accumulate adds the blocks of images in order, so that its result is the same for any number of workers.
func accumulate(ctx context.Context, images embed.Sample, p *preparation, basis kernel.Matrix, bands []band) (*sums, error) {
	outside := len(p.disk.outside)
	s := &sums{rows: min(images.Rows, covarianceRows), background: kernel.NewMatrix(outside, outside)}
	for _, b := range bands {
		s.bands = append(s.bands, kernel.NewMatrix(len(b.wavenumbers), len(b.wavenumbers)))
	}
	type block struct {
		Workspace
		coefficients, background kernel.Matrix
	}
	blocks, packed := make([]block, parallel.Workers(images.Workers)), kernel.Pack(basis)
	err := parallel.Ordered(ctx, images.Workers, (s.rows+blockRows-1)/blockRows, func(worker, at int) error {
		b, first := &blocks[worker], at*blockRows
		count := min(blockRows, s.rows-first)
		inside := linear.Resize(&b.inside, count, basis.Cols)
		background := linear.Resize(&b.background, max(0, min(count, backgroundRows-first)), outside)
		for i := range count {
			row, err := images.Row(worker, first+i)
			if err != nil {
				return err
			}
			pixels := p.pixels(row, &b.Workspace)
			pick(inside.Row(i), pixels, p.disk.inside)
			if i < background.Rows {
				pick(background.Row(i), pixels, p.disk.outside)
			}
		}
		packed.Apply(linear.Resize(&b.coefficients, count, basis.Rows), inside)
		limitEnergy(b.coefficients, linear.Quantile(linear.SquaredNorms(b.coefficients), 0.75))
		return nil
	}, func(worker int) error {
		s.add(bands, blocks[worker].coefficients, blocks[worker].background)
		return nil
	})
	linear.Scale(s.background.Data, 1/float64(min(s.rows, backgroundRows)))
	for i, b := range bands {
		linear.Scale(s.bands[i].Data, 1/float64(b.parts()*s.rows))
	}
	return s, err
}

func (s *sums) add(bands []band, coefficients, background kernel.Matrix) {
	kernel.AddMulTN(s.background, background, background)
	for i, b := range bands {
		for part := range b.parts() {
			from, to := b.rows(part)
			values := linear.Columns(coefficients, from, to)
			kernel.AddMulTN(s.bands[i], values, values)
		}
	}
}

// component is a principal component of one band.
type component struct {
	band band
	// weights act on the band's coefficients, and include their whitening. shape holds the coefficients
	// of the image that a unit of the component stands for.
	weights, shape []float32
	// excess is the eigenvalue over the largest that noise alone would give, and signal is the
	// variance that the component has beyond the noise's 1.
	excess, signal float64
}

// principal returns all the principal components of the whitened bands.
func principal(bands []band, s *sums, noise []kernel.Matrix) []component {
	var all []component
	for i, b := range bands {
		n := len(b.wavenumbers)
		whitening := linear.Whiten(linear.Eigen(noise[i], n))
		values, vectors := linear.Eigen(linear.Project(linear.Product(whitening, s.bands[i]), whitening), n)
		weights := linear.Product(vectors, whitening)
		shapes := linear.Product(weights, noise[i])
		ratio := float64(n) / float64(b.parts()*s.rows)
		edge := (1 + math.Sqrt(ratio)) * (1 + math.Sqrt(ratio)) // of the Marchenko-Pastur law
		for j, value := range values {
			all = append(all, component{band: b, weights: weights.Row(j), shape: shapes.Row(j), excess: value / edge, signal: max(value-edge, 0) + math.Sqrt(ratio)})
		}
	}
	return all
}

// strongest chooses the components to keep, and orders them by frequency.
func strongest(all []component, count int) []component {
	// The spectrum of the noise is itself an estimate, good to a few percent.
	const margin = 1.03
	slices.SortStableFunc(all, func(a, b component) int { return cmp.Compare(b.excess, a.excess) })
	if count == 0 {
		for count < min(len(all), MaxComponents) && (count < minComponents || all[count].excess > margin) {
			count++
		}
	}
	kept := slices.Clone(all[:min(count, len(all))])
	if !slices.ContainsFunc(kept, func(c component) bool { return c.band.frequency > 0 }) {
		kept = append(kept, all[slices.IndexFunc(all, func(c component) bool { return c.band.frequency > 0 })])
	}
	slices.SortStableFunc(kept, func(a, b component) int { return cmp.Compare(a.band.frequency, b.band.frequency) })
	return kept
}

// assemble combines the expansion and the components into one matrix that acts on the pixels.
func assemble(p *preparation, basis kernel.Matrix, kept []component) *Embedding {
	e := &Embedding{preparation: p, axes: kernel.NewMatrix(2*len(kept), basis.Cols)}
	e.pictures = kernel.NewMatrix(2*len(kept), basis.Cols)
	e.shapes, e.filters = kernel.NewMatrix(len(kept), shells), kernel.NewMatrix(len(kept), shells)
	for i, c := range kept {
		e.Frequencies, e.Signal = append(e.Frequencies, c.band.frequency), append(e.Signal, c.signal)
		for part := range c.band.parts() {
			from, _ := c.band.rows(part)
			for k, weight := range c.weights {
				kernel.Axpy(weight, basis.Row(from+k), e.axes.Row(part*len(kept)+i))
				kernel.Axpy(c.shape[k], basis.Row(from+k), e.pictures.Row(part*len(kept)+i))
			}
		}
		c.band.profile(e.shapes.Row(i), c.shape, p.disk.radius)
		c.band.profile(e.filters.Row(i), c.weights, p.disk.radius)
	}
	e.packed = kernel.Pack(e.axes)
	return e
}
