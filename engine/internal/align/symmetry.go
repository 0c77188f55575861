package align

import "seifert/internal/kernel"

// Symmetry describes an image that nearly equals itself after part of a turn.
type Symmetry struct {
	// Order is the number of such parts in a whole turn.
	Order int
	// Asymmetry is the energy in the frequencies that are not multiples of the order, as a share of the
	// set's mean energy. It is 0 for an image with exactly that symmetry.
	Asymmetry float64
}

// symmetry finds, among the given base points, where the template is closest to symmetric.
func (t *Template) symmetry(local kernel.Matrix) Symmetry {
	const (
		enough = 256
		// An order is named in place of its divisor if it leaves no more than this share unexplained besides.
		tolerance = 0.03
	)
	value, n := make([]float32, t.coefficients.Cols), len(t.likelihood.Frequencies)
	count := min(local.Rows, enough)
	var least [harmonics]float64
	var mean float64
	for i := range count {
		t.at(value, local.Row(i))
		var energy [harmonics]float64
		var total float64
		for c, m := range t.likelihood.Frequencies {
			e := float64(value[c]*value[c] + value[n+c]*value[n+c])
			if m > 0 {
				energy[m], total = energy[m]+e, total+e
			}
		}
		mean += total / float64(count)
		for order := 2; order < harmonics; order++ {
			rest := total
			for m := order; m < harmonics; m += order {
				rest -= energy[m]
			}
			if i == 0 || rest < least[order] {
				least[order] = rest
			}
		}
	}
	if mean == 0 {
		return Symmetry{Order: 2}
	}
	best := 2
	for order := 3; order < harmonics; order++ {
		if least[order] < least[best] {
			best = order
		}
	}
	s := Symmetry{Order: best, Asymmetry: max(least[best], 0) / mean}
	for order := 2 * best; order <= t.likelihood.Frequencies[n-1]; order += best {
		if least[order]-least[best] < tolerance*mean {
			s.Order = order
		}
	}
	return s
}
