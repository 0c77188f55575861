package align

import (
	"math"
	"math/cmplx"

	"seifert/engine/internal/linear"
	"seifert/engine/internal/steerable"
	"seifert/internal/kernel"
)

const (
	// angles is the number of evenly spaced turns that are weighed for each row.
	angles = 48
	// emptyShare is the prior probability that an image holds no particle.
	emptyShare = 0.1
	// harmonics is the number of angular frequencies, zero included.
	harmonics = steerable.MaxFrequency + 1
)

// waves holds cos(mθ) and sin(mθ) in columns 2m and 2m+1, with a row for each angle θ.
var waves = func() kernel.Matrix {
	w := kernel.NewMatrix(angles, 2*harmonics)
	for a := range angles {
		for m := range harmonics {
			sin, cos := math.Sincos(2 * math.Pi * float64(m*a) / angles)
			w.Row(a)[2*m], w.Row(a)[2*m+1] = float32(cos), float32(sin)
		}
	}
	return w
}()

var wavesTransposed = waves.Transposed()

// posterior describes the angles of some images, each given a template of its own. As in a
// [steerable.Batch], every matrix has a column for each image.
type posterior struct {
	// gains holds each image's log likelihood, less what it would be if the image were noise.
	gains []float64
	// means holds the mean of exp(iθ), times the probability that the image is not empty.
	means []complex128

	// The rest is scratch memory for one block of images. correlations holds, for each shift, the
	// Fourier series of the log likelihood in the angle, and moments that of the likelihood itself.
	correlations, scores, moments, sums kernel.Matrix
	peaks, norms, weights               [block]float32
}

// block is the number of images that are weighed at a time, which keeps the scratch memory in cache.
const block = 128

// weigh finds the posterior of each image's angle and shift, for as many images as there are templates.
// If aligned has rows, it receives the images turned back and centred, averaged over the posterior. If
// turns is not nil, it receives their angles.
func (p *posterior) weigh(b *steerable.Batch, templates, aligned kernel.Matrix, turns []float32) {
	p.gains, p.means = p.gains[:0], p.means[:0]
	for from := 0; from < templates.Cols; from += block {
		to := min(from+block, templates.Cols)
		p.correlate(b, linear.Columns(templates, from, to), from)
		p.integrate(b.Offsets.Rows)
		if aligned.Rows > 0 {
			p.turnBack(b, linear.Columns(aligned, from, to), from)
		}
		for i := from; i < to && turns != nil; i++ {
			turns[i] = p.angle(p.means[i], i-from)
		}
	}
}

// series returns the part of correlations or moments that belongs to one shift.
func series(m kernel.Matrix, shift int) kernel.Matrix {
	return m.Slice(2*harmonics*shift, 2*harmonics*(shift+1))
}

// correlate fills in the correlations and the templates' squared norms, for the images from first on.
func (p *posterior) correlate(b *steerable.Batch, templates kernel.Matrix, first int) {
	n, count := len(b.Frequencies), templates.Cols
	clear(linear.Resize(&p.correlations, 2*harmonics*b.Offsets.Rows, count).Data)
	for shift := range b.Offsets.Rows {
		x, sums := linear.Columns(b.Shifted(shift), first, first+count), series(p.correlations, shift)
		copy(sums.Row(0), b.Offsets.Row(shift)[first:])
		for c, m := range b.Frequencies {
			kernel.ConjugateMulAdd(x.Row(c), x.Row(n+c), templates.Row(c), templates.Row(n+c), sums.Row(2*m), sums.Row(2*m+1))
		}
	}
	clear(p.norms[:])
	for row := range templates.Rows {
		kernel.MulAdd(1, templates.Row(row), templates.Row(row), p.norms[:count])
	}
}

// integrate sums the likelihood over the angles and shifts. It appends the gains and means, and leaves
// in weights the factors that turn moments into those of the posterior.
func (p *posterior) integrate(shifts int) {
	count := p.correlations.Cols
	scores, peaks := linear.Resize(&p.scores, angles*shifts, count), p.peaks[:count]
	for shift := range shifts {
		kernel.Mul(scores.Slice(angles*shift, angles*(shift+1)), waves, series(p.correlations, shift))
	}
	copy(peaks, scores.Row(0))
	for row := range scores.Rows {
		kernel.Raise(peaks, scores.Row(row))
	}
	for row := range scores.Rows {
		kernel.Odds(scores.Row(row), peaks)
	}
	linear.Resize(&p.moments, 2*harmonics*shifts, count)
	sums := linear.Resize(&p.sums, 4, count)
	clear(sums.Data)
	for shift := range shifts {
		moments := series(p.moments, shift)
		kernel.Mul(moments, wavesTransposed, scores.Slice(angles*shift, angles*(shift+1)))
		kernel.Axpy(1, moments.Data[:len(sums.Data)], sums.Data)
	}
	for i, total := range sums.Row(0) {
		gain, present := withEmpty(float64(peaks[i]-p.norms[i]/2) + math.Log(float64(total/angles)))
		weight := max(present, 1e-6) / float64(total)
		p.weights[i], p.gains = float32(weight), append(p.gains, gain)
		p.means = append(p.means, complex(weight*float64(sums.Row(2)[i]), weight*float64(sums.Row(3)[i])))
	}
}

// turnBack writes the aligned images, from first on.
func (p *posterior) turnBack(b *steerable.Batch, aligned kernel.Matrix, first int) {
	n, count := len(b.Frequencies), aligned.Cols
	sums := linear.Resize(&p.sums, 2*n, count)
	clear(sums.Data)
	for shift := range b.Offsets.Rows {
		x, moments := linear.Columns(b.Shifted(shift), first, first+count), series(p.moments, shift)
		for c, m := range b.Frequencies {
			kernel.ConjugateMulAdd(x.Row(c), x.Row(n+c), moments.Row(2*m), moments.Row(2*m+1), sums.Row(c), sums.Row(n+c))
		}
	}
	for row := range sums.Rows {
		clear(aligned.Row(row))
		kernel.MulAdd(1, sums.Row(row), p.weights[:count], aligned.Row(row))
	}
}

// withEmpty takes the log odds of a particle against noise. It returns those of an image that may be
// either, and the probability that it is a particle.
func withEmpty(logOdds float64) (gain, present float64) {
	if logOdds > 30 {
		return logOdds + math.Log(1-emptyShare), 1
	}
	odds := (1 - emptyShare) * math.Exp(logOdds)
	return math.Log(odds + emptyShare), odds / (odds + emptyShare)
}

// angle returns the angle of image i of the block, in turns from 0 to 1. It is the direction of the
// posterior mean, which has the least expected error. Where the posterior is narrower than the steps
// between the angles, it is moved to the peak of the likelihood by a step of Newton's method.
func (p *posterior) angle(mean complex128, i int) float32 {
	const narrow = 0.99
	length, angle := cmplx.Polar(mean)
	if length > narrow {
		likeliest := 0
		for shift := range p.moments.Rows / (2 * harmonics) {
			if p.moments.Row(2 * harmonics * shift)[i] > p.moments.Row(2 * harmonics * likeliest)[i] {
				likeliest = shift
			}
		}
		angle += newtonStep(series(p.correlations, likeliest), i, angle)
	}
	turns := angle / (2 * math.Pi)
	if wrapped := float32(turns - math.Floor(turns)); wrapped < 1 {
		return wrapped
	}
	return 0
}

func newtonStep(correlations kernel.Matrix, i int, angle float64) float64 {
	var slope, curvature float64
	power, back := complex(1, 0), cmplx.Rect(1, -angle)
	for m := 1; m < harmonics; m++ {
		power *= back
		term := complex(float64(correlations.Row(2 * m)[i]), float64(correlations.Row(2*m + 1)[i])) * power
		slope, curvature = slope+float64(m)*imag(term), curvature+float64(m*m)*real(term)
	}
	if curvature <= 0 {
		return 0
	}
	return min(max(slope/curvature, -math.Pi/angles), math.Pi/angles)
}
