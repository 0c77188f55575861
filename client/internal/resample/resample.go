// Package resample shifts, phase flips, reduces and masks particle images.
package resample

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/dsp/fourier"
)

// Resampler translates images by a phase shift and reduces them by Fourier cropping. Both treat an
// image as periodic and keep its mean. Pixel n/2 (rounded down) is the centre of n, as in RELION, and
// stays the centre. A Resampler is not safe for concurrent use.
type Resampler struct {
	x, y    *axis
	narrow  []float64 // the image with its lines resampled, and its columns not yet
	column  []float64
	flipper *flipper // nil until it is needed
}

// New returns a resampler from height x width pixels to newHeight x newWidth, which is no larger.
func New(height, width, newHeight, newWidth int) *Resampler {
	return &Resampler{
		x: newAxis(width, newWidth), y: newAxis(height, newHeight),
		narrow: make([]float64, height*newWidth), column: make([]float64, height),
	}
}

// Apply moves the content of src by (dx, dy) of its pixels, and writes the result at the new size to dst.
func (r *Resampler) Apply(dst, src []float64, dx, dy float64) {
	width, newWidth, height, newHeight := r.x.from.Len(), r.x.to.Len(), r.y.from.Len(), r.y.to.Len()
	r.x.setShift(dx)
	for y := range height {
		r.x.apply(r.narrow[y*newWidth:][:newWidth], src[y*width:][:width])
	}
	r.y.setShift(dy)
	for x := range newWidth {
		for y := range height {
			r.column[y] = r.narrow[y*newWidth+x]
		}
		r.y.apply(r.column[:newHeight], r.column)
		for y := range newHeight {
			dst[y*newWidth+x] = r.column[y]
		}
	}
}

// axis resamples sequences of one length.
type axis struct {
	from, to *fourier.FFT
	spectrum []complex128
	factors  []complex128 // for the frequencies that are kept
}

func newAxis(from, to int) *axis {
	return &axis{fourier.NewFFT(from), fourier.NewFFT(to), make([]complex128, from/2+1), make([]complex128, to/2+1)}
}

func (a *axis) setShift(shift float64) {
	n, m := a.from.Len(), a.to.Len()
	// New pixel j is the old position n/2 + (j - m/2) n/m - shift. This is that of j = 0, in turns.
	start := math.Mod((float64(n/2)-shift)/float64(n), 1) - float64(m/2)/float64(m)
	for k := range a.factors {
		a.factors[k] = cmplx.Rect(1/float64(n), 2*math.Pi*float64(k)*start)
	}
	if m < n && m%2 == 0 {
		a.factors[m/2] *= 2 // the frequencies m/2 and -m/2 fall together
	}
}

func (a *axis) apply(dst, src []float64) {
	kept := a.from.Coefficients(a.spectrum, src)[:len(a.factors)]
	for k, factor := range a.factors {
		kept[k] *= factor
	}
	a.to.Sequence(dst, kept)
}

// Mask returns the weights of a round mask about the centre pixel, whose diameter is the given
// fraction of the shorter side. They fall from 1 to 0 as a raised cosine over its outer tenth, since a
// hard edge would not turn with the image.
func Mask(height, width int, diameter float64) []float64 {
	const edge = 0.1
	radius := diameter * float64(min(height, width)) / 2
	weights := make([]float64, height*width)
	for i := range weights {
		r := math.Hypot(float64(i/width-height/2), float64(i%width-width/2)) / radius
		weights[i] = (1 - math.Cos(math.Pi*min(max((1-r)/edge, 0), 1))) / 2
	}
	return weights
}
