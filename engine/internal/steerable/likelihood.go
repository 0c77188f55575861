package steerable

import (
	"math"

	"seifert/engine/internal/linear"
	"seifert/internal/kernel"
)

// misfit is the share of a component's signal that a template is not expected to explain, because the
// CTF differs between images and no template is exact. It counts as noise.
const misfit = 0.25

// Likelihood models an image as a turned, and perhaps shifted, template plus Gaussian noise. It scales
// features so that the noise and the misfit together have variance 1, and its Spectrum describes the
// scaled features. It is safe for concurrent use.
type Likelihood struct {
	Spectrum
	factors []float32
	// shifter has no rows if the images are taken to be centred.
	shifter kernel.Matrix
}

// NewLikelihood returns the model for features with the given spectrum. With shifted set, it allows
// each image to be off centre by any of [Shifts].
func NewLikelihood(s Spectrum, shifted bool) *Likelihood {
	n := len(s.Frequencies)
	l := &Likelihood{factors: make([]float32, 2*n)}
	l.Spectrum = Spectrum{s.Frequencies, make([]float64, n), kernel.NewMatrix(n, shells), kernel.NewMatrix(n, shells)}
	for c, signal := range s.Signal {
		factor := float32(1 / math.Sqrt(1+misfit*signal))
		l.factors[c], l.factors[n+c], l.Signal[c] = factor, factor, signal/(1+misfit*signal)
		kernel.Axpy(1/factor, s.shapes.Row(c), l.shapes.Row(c))
		kernel.Axpy(factor, s.filters.Row(c), l.filters.Row(c))
	}
	if shifted {
		l.shifter = s.shifter()
		for row := range l.shifter.Rows {
			linear.Scale(l.shifter.Row(row), float64(l.factors[row%(2*n)]))
		}
	}
	return l
}

// Shifted reports whether images may be off centre.
func (l *Likelihood) Shifted() bool { return l.shifter.Rows > 0 }

// Scale writes the scaled form of a row of features. dst may be features.
func (l *Likelihood) Scale(dst, features []float32) {
	dst, features = dst[:len(l.factors)], features[:len(l.factors)]
	for column, factor := range l.factors {
		dst[column] = factor * features[column]
	}
}

// Unscale turns a scaled row back into features, in place.
func (l *Likelihood) Unscale(row []float32) {
	for column, factor := range l.factors {
		row[column] /= factor
	}
}

// Batch holds the scaled features of some images under each shift that the model allows. It has a
// column for each image, so that the vector units work on many images at once. Its zero value is ready to use.
type Batch struct {
	Frequencies []int
	// Offsets has a row for each shift, with the part of the log likelihood that depends on the shift
	// and not on the template.
	Offsets kernel.Matrix

	values, given kernel.Matrix
}

// Shifted returns the features under one shift. Shift 0 leaves the images as they were given.
func (b *Batch) Shifted(shift int) kernel.Matrix {
	columns := 2 * len(b.Frequencies)
	return b.values.Slice(shift*columns, (shift+1)*columns)
}

// Images returns a copy of the batch with a row for each image, which holds its features under each
// shift in turn.
func (b *Batch) Images() kernel.Matrix { return b.values.Transposed() }

// Prepare fills a batch from the features of some images.
func (l *Likelihood) Prepare(b *Batch, count int, features func(i int) []float32) {
	columns, shifts := l.Columns(), max(l.shifter.Rows/l.Columns(), 1)
	b.Frequencies = l.Frequencies
	clear(linear.Resize(&b.Offsets, shifts, count).Data)
	given := linear.Resize(&b.given, count, columns)
	if !l.Shifted() {
		for i := range count {
			l.Scale(given.Row(i), features(i))
		}
		b.values = given.Transposed()
		return
	}
	for i := range count {
		copy(given.Row(i), features(i))
	}
	kernel.MulNT(linear.Resize(&b.values, shifts*columns, count), l.shifter, given)
	for s := range shifts {
		// A shift moves energy between components whose misfit differs, and misfit excuses energy.
		values := b.Shifted(s)
		for column, factor := range l.factors {
			kernel.MulAdd((1/(factor*factor)-1)/2, values.Row(column), values.Row(column), b.Offsets.Row(s))
		}
	}
	for s := shifts - 1; s >= 0; s-- {
		offsets := b.Offsets.Row(s)
		for i, unshifted := range b.Offsets.Row(0) {
			offsets[i] += Shifts[s].logPrior - unshifted
		}
	}
}
