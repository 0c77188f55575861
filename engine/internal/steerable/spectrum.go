package steerable

import (
	"math"
	"slices"

	"seifert/engine/internal/linear"
	"seifert/engine/internal/param"
	"seifert/internal/kernel"
)

// Spectrum describes a row of features: the real parts of some components, followed by their imaginary
// parts. The noise has variance 1 in each part. A component of frequency zero is real.
type Spectrum struct {
	// Frequencies holds the angular frequency of each component, in ascending order.
	Frequencies []int
	// Signal holds the mean square of each component's parts beyond that of the noise.
	Signal []float64

	// shapes and filters have a row for each component, with the Hankel transforms of the image that it
	// stands for and of the function that measures it. They differ where the noise is coloured.
	shapes, filters kernel.Matrix
}

// Columns is the length of a row of features.
func (s Spectrum) Columns() int { return 2 * len(s.Frequencies) }

// Turn writes the features that an image would have if it were turned by an angle in radians. dst may be src.
func (s Spectrum) Turn(dst, src []float32, angle float64) {
	sin, cos := math.Sincos(angle)
	s.TurnBy(dst, src, complex(cos, sin))
}

// TurnBy is Turn for an angle given as a complex number of length 1.
func (s Spectrum) TurnBy(dst, src []float32, turn complex128) {
	n, power, m := len(s.Frequencies), complex(1, 0), 0
	for c, frequency := range s.Frequencies {
		for ; m < frequency; m++ {
			power *= turn
		}
		re, im, cos, sin := src[c], src[n+c], float32(real(power)), float32(imag(power))
		dst[c], dst[n+c] = re*cos-im*sin, re*sin+im*cos
	}
}

// Mirror changes a row of features, in place, into those of the mirror image.
func (s Spectrum) Mirror(row []float32) {
	for c := len(s.Frequencies); c < len(row); c++ {
		row[c] = -row[c]
	}
}

// Select returns the components that pass a test, and a copy of their features.
func (s Spectrum) Select(features kernel.Matrix, keep func(component int) bool) (Spectrum, kernel.Matrix) {
	var kept []int
	var chosen Spectrum
	for c, m := range s.Frequencies {
		if keep(c) {
			kept, chosen.Frequencies, chosen.Signal = append(kept, c), append(chosen.Frequencies, m), append(chosen.Signal, s.Signal[c])
		}
	}
	chosen.shapes, chosen.filters = linear.Gather(s.shapes, kept), linear.Gather(s.filters, kept)
	out := kernel.NewMatrix(features.Rows, chosen.Columns())
	for i := range features.Rows {
		from, to := features.Row(i), out.Row(i)
		for j, c := range kept {
			to[j], to[len(kept)+j] = from[c], from[len(s.Frequencies)+c]
		}
	}
	return chosen, out
}

// Store writes the spectrum into a model's parameters.
func (s Spectrum) Store(to param.Store) {
	to.PutInts("frequencies", s.Frequencies...)
	to.PutFloats("signal", s.Signal...)
	to.PutMatrix("shapes", s.shapes)
	to.PutMatrix("filters", s.filters)
}

// LoadSpectrum reads what [Spectrum.Store] wrote. Damage shows in the store's error.
func LoadSpectrum(from param.Store) Spectrum {
	s := Spectrum{Frequencies: from.Ints("frequencies"), Signal: from.Floats("signal")}
	s.shapes, s.filters = from.Matrix("shapes", shells), from.Matrix("filters", shells)
	n := len(s.Frequencies)
	sound := n > 0 && n <= 1024 && n == len(s.Signal) && slices.IsSorted(s.Frequencies) && slices.Min(s.Signal) >= 0 &&
		s.Frequencies[0] >= 0 && s.Frequencies[n-1] > 0 && s.Frequencies[n-1] <= MaxFrequency && s.shapes.Rows == n && s.filters.Rows == n
	if !from.Check(sound, "frequencies", "are out of order or out of range") {
		return Spectrum{Frequencies: []int{1}, Signal: []float64{1}, shapes: kernel.NewMatrix(1, shells), filters: kernel.NewMatrix(1, shells)}
	}
	return s
}
