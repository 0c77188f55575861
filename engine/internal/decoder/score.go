package decoder

import (
	"math"
	"slices"

	"seifert/engine/internal/linear"
	"seifert/internal/kernel"
)

// The parts of a sample's distance from the bundle. They are judged apart, because in many dimensions
// the noise in one would hide a large error in another: a blank picture is nearer to a faint clean one
// than a noisy copy is.
const (
	// radial is the error towards or away from the fiber's centre.
	radial = iota
	// inside is the error within the decoder's space, with each axis in units of its noise.
	inside
	// outside is the distance to that space.
	outside
	parts
)

// scoreScale turns a sample's error into the share of held-out rows with a larger one.
type scoreScale struct {
	// noise is the variance of the error along each axis.
	noise []float64
	// Each part is measured from its median, in units of its spread. The distance is the largest result.
	medians, spreads [parts]float64
	// quantiles holds the distances of the held-out rows, ascending, at even steps of their rank.
	quantiles []float64
}

// measure takes a sample's coordinates and squared length, and its typical sample and fiber centre.
func (s *scoreScale) measure(coordinates []float32, energy float64, predicted []float32) (errors [parts]float64) {
	var along, radius float64
	for axis, noise := range s.noise {
		value, typical := float64(coordinates[axis]), float64(predicted[axis])
		miss, outwards := value-typical, typical-float64(predicted[len(s.noise)+axis])
		along, radius = along+miss*outwards/noise, radius+outwards*outwards/noise
		errors[inside] += miss * miss / noise
		errors[outside] -= value * value
	}
	const rounding = 1e-5 // of the difference of two sums in float32
	errors[outside] = math.Sqrt(max(errors[outside]+energy*(1-rounding), 0))
	errors[inside] = math.Sqrt(errors[inside])
	errors[radial] = math.Abs(along) / math.Sqrt(max(radius, 1e-30))
	return errors
}

func (s *scoreScale) distance(errors [parts]float64) float64 {
	distance := math.Inf(-1)
	for part, e := range errors {
		if part != outside || e > 0 { // samples that fill the space would all tie here
			distance = max(distance, (e-s.medians[part])/s.spreads[part])
		}
	}
	return distance
}

func (s *scoreScale) score(errors [parts]float64) float64 {
	distance, last := s.distance(errors), len(s.quantiles)-1
	if !(distance <= s.quantiles[last]) {
		return 0
	}
	above, _ := slices.BinarySearch(s.quantiles, distance)
	if above == 0 {
		return 1
	}
	low, high := s.quantiles[above-1], s.quantiles[above]
	return 1 - (float64(above-1)+(distance-low)/(high-low))/float64(last)
}

func (s *scoreScale) calibrate(heldOut projection, predicted kernel.Matrix) {
	var measured [][parts]float64
	for i, energy := range heldOut.energies {
		if e := s.measure(heldOut.coordinates.Row(i), energy, predicted.Row(i)); e[radial]+e[inside]+e[outside] < math.Inf(1) {
			measured = append(measured, e)
		}
	}
	values := make([]float64, len(measured))
	// No part is held to a tighter standard than rounding allows.
	least := [parts]float64{radial: 1e-3, inside: 1e-3, outside: 1e-3*math.Sqrt(min(linear.Quantile(heldOut.energies, 0.5), 1e30)) + 1e-30}
	for part := range parts {
		for i, e := range measured {
			values[i] = e[part]
		}
		s.medians[part] = linear.Quantile(values, 0.5)
		// A quartile, since clutter among the rows would stretch any farther quantile.
		s.spreads[part] = max(linear.Quantile(values, 0.75)-s.medians[part], least[part])
	}
	for i, e := range measured {
		values[i] = s.distance(e)
	}
	slices.Sort(values)
	const steps = 500
	s.quantiles = make([]float64, max(min(len(values), steps+1), 1))
	for i := range min(len(values), len(s.quantiles)) {
		s.quantiles[i] = values[i*(len(values)-1)/max(len(s.quantiles)-1, 1)]
	}
}
