package steerable

import (
	"math"

	"seifert/engine/internal/linear"
	"seifert/internal/kernel"
)

// shells is the number of evenly spaced wavenumbers, up to the band limit, at which the transforms of
// the components are kept. That is half as many again as the largest disk needs.
const shells = 30

func shellWavenumber(shell int) float64 { return bandLimit * (float64(shell) + 0.5) / shells }

// hankel writes the Hankel transform at wavenumber k of each of a band's basis functions, by Lommel's
// integral. The integral of its square times k is 1.
func (b band) hankel(dst []float32, radius, k float64) {
	rim := math.Jn(b.frequency, k*radius)
	for j, own := range b.wavenumbers {
		if math.Abs(own-k) < 1e-5 {
			dst[j] = float32(radius * math.Abs(math.Jn(b.frequency+1, k*radius)) / math.Sqrt2)
		} else {
			dst[j] = float32(math.Sqrt2 * own * rim / (own*own - k*k) * float64(1-2*(j%2)))
		}
	}
}

// profile writes the Hankel transform, at each shell, of a combination of a band's basis functions.
func (b band) profile(dst, combination []float32, radius float64) {
	transforms := make([]float32, len(b.wavenumbers))
	for shell := range dst {
		b.hankel(transforms, radius, shellWavenumber(shell))
		dst[shell] = kernel.Dot(transforms, combination)
	}
}

// Polar converts between features and the Hartley transform of an image, which is the real part of its
// Fourier transform less the imaginary part. The transform is sampled on evenly spaced rays from the
// origin, starting along the x axis, with Shells values on each.
type Polar struct {
	Rays, Shells int
	// Samples are features·Synthesis, and features are samples·Analysisᵀ.
	Synthesis, Analysis kernel.Matrix
}

// Polar returns the conversion for an even number of rays.
func (s Spectrum) Polar(rays int) Polar {
	p := Polar{rays, shells, kernel.NewMatrix(s.Columns(), rays*shells), kernel.NewMatrix(s.Columns(), rays*shells)}
	n, cell := len(s.Frequencies), bandLimit/shells*2*math.Pi/float64(rays)
	for c, m := range s.Frequencies {
		// The Fourier transform of frequency m has the factor (−i)^m, which leaves this sign.
		factor := float64(1-(m&2)) / math.Sqrt(math.Pi)
		if m == 0 {
			factor /= math.Sqrt2
		}
		for ray := range rays {
			sin, cos := math.Sincos(2 * math.Pi * float64(m*ray) / float64(rays))
			for part, wave := range [2]float64{factor * cos, factor * sin} {
				synthesis, analysis := p.Synthesis.Row(part*n + c)[ray*shells:], p.Analysis.Row(part*n + c)[ray*shells:]
				for shell := range shells {
					synthesis[shell] = float32(wave) * s.shapes.Row(c)[shell]
					analysis[shell] = float32(wave*cell*shellWavenumber(shell)) * s.filters.Row(c)[shell]
				}
			}
		}
	}
	return p
}

// Shift is a translation of an image, in pixels of the working size.
type Shift struct {
	X, Y float64
	// logPrior is the log of the probability that this shift is the one that centres an image.
	logPrior float32
}

// Shifts lists the translations that are tried on images that may be off centre: none, and the two
// nearest rings of a hexagonal lattice. They reach about 2 pixels, or 5% of the side.
var Shifts = func() []Shift {
	shifts := []Shift{{logPrior: float32(math.Log(0.22))}}
	for i := range 12 {
		radius, prior := 1.0, 0.09
		if i%2 == 1 {
			radius, prior = math.Sqrt(3), 0.04
		}
		sin, cos := math.Sincos(math.Pi * float64(i) / 6)
		shifts = append(shifts, Shift{radius * cos, radius * sin, float32(math.Log(prior))})
	}
	return shifts
}()

// shifter returns the matrix that takes a row of features to those of the image under each of
// Shifts in turn, as far as the components can hold them.
func (s Spectrum) shifter() kernel.Matrix {
	const rays = 48
	p, columns := s.Polar(rays), s.Columns()
	all, shifted := kernel.NewMatrix(len(Shifts)*columns, columns), kernel.NewMatrix(columns, rays*shells)
	for c := range columns {
		all.Row(c)[c] = 1
	}
	for i, shift := range Shifts[1:] {
		for sample := range shifted.Cols {
			ray, shell := sample/shells, sample%shells
			dy, dx := math.Sincos(2 * math.Pi * float64(ray) / rays)
			sin, cos := math.Sincos(shellWavenumber(shell) * (dx*shift.X + dy*shift.Y))
			opposite := (sample + shifted.Cols/2) % shifted.Cols
			for c := range columns {
				from := p.Synthesis.Row(c)
				shifted.Row(c)[sample] = float32(cos)*from[sample] + float32(sin)*from[opposite]
			}
		}
		copy(all.Data[(i+1)*columns*columns:], linear.Project(p.Analysis, shifted).Data)
	}
	return all
}
