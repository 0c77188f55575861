package steerable

import (
	"math"
	"slices"

	"seifert/engine/internal/linear"
	"seifert/internal/kernel"
)

// noiseSpectrum estimates the power of stationary, isotropic noise as a function of the wavenumber,
// from the second moments of the background pixels. It is the Blackman-Tukey estimate: the transform
// of the autocovariance, tapered to the short lags that the corners of an image hold.
func noiseSpectrum(d disk, moments kernel.Matrix) func(wavenumber float64) float64 {
	reach := 0.6 * d.radius
	type lag struct{ sum, pairs float64 }
	near := make([]lag, int(reach*reach)+1) // by squared length
	var far lag
	for i, first := range d.outside {
		for j, second := range d.outside[:i+1] {
			dx, dy := first%d.side-second%d.side, first/d.side-second/d.side
			l := &far
			if squared := dx*dx + dy*dy; squared < len(near) {
				l = &near[squared]
			}
			l.sum, l.pairs = l.sum+float64(moments.Row(i)[j]), l.pairs+1
		}
	}
	// Subtracting the mean of each background has lowered the covariance alike at every lag.
	offset := far.sum / max(far.pairs, 1)
	weights := make([]float64, len(near))
	for dy := -int(reach); dy <= int(reach); dy++ {
		for dx := -int(reach); dx <= int(reach); dx++ {
			if squared := dx*dx + dy*dy; squared < len(near) && near[squared].pairs > 0 {
				taper := (1 + math.Cos(math.Pi*math.Sqrt(float64(squared))/reach)) / 2
				weights[squared] += taper * (near[squared].sum/near[squared].pairs - offset)
			}
		}
	}
	return func(wavenumber float64) (power float64) {
		for squared, weight := range weights {
			if weight != 0 {
				power += weight * math.J0(wavenumber*math.Sqrt(float64(squared)))
			}
		}
		return power
	}
}

// noiseCovariances returns the covariance of the noise in each band. Images without a noisy background
// are taken to have white noise, at the level of their median coefficient.
func noiseCovariances(p *preparation, basis kernel.Matrix, bands []band, s *sums) []kernel.Matrix {
	const (
		// Noise-free images are given this share of their strongest coefficient as noise. Whitening would
		// otherwise give their finest details as much weight as their shape.
		cleanFloor = 0.005
		// The taper leaks a little power between wavenumbers, so the spectrum is not believed below this
		// share of its peak.
		spectrumFloor = 0.003
		samples       = 400
	)
	var variances []float64
	for i, b := range bands[1:] {
		for k := range b.wavenumbers {
			variances = append(variances, float64(s.bands[i+1].Row(k)[k]))
		}
	}
	white := max(linear.Quantile(variances, 0.5), cleanFloor*slices.Max(variances), 1e-20)
	power := slices.Repeat([]float64{white}, samples)
	if p.normalized {
		spectrum := noiseSpectrum(p.disk, s.background)
		for i := range power {
			power[i] = spectrum(math.Pi * (float64(i) + 0.5) / samples)
		}
		floor := max(spectrumFloor*slices.Max(power), 1e-20)
		for i := range power {
			power[i] = max(power[i], floor)
		}
	}
	covariances := make([]kernel.Matrix, len(bands))
	for i, b := range bands {
		covariances[i] = bandCovariance(b, p.disk.radius, power)
	}
	if p.normalized {
		ignoreBrightness(covariances[0], basis, slices.Max(power))
	}
	return covariances
}

// bandCovariance returns the covariance of a band's coefficients under noise whose power is given at
// evenly spaced wavenumbers from 0 to π. It is not diagonal for coloured noise, because the basis
// functions end at the rim and so spread over all wavenumbers.
func bandCovariance(b band, radius float64, power []float64) kernel.Matrix {
	n, step, last := len(b.wavenumbers), math.Pi/float64(len(power)), power[len(power)-1]
	covariance, transforms := kernel.NewMatrix(n, n), make([]float32, n)
	for i, level := range power {
		k := step * (float64(i) + 0.5)
		b.hankel(transforms, radius, k)
		for j, transform := range transforms {
			kernel.Axpy(float32((level-last)*k*step)*transform, transforms, covariance.Row(j))
		}
	}
	for j := range n {
		covariance.Row(j)[j] += float32(last)
	}
	return covariance
}

// ignoreBrightness makes the noise huge along the coefficients of a constant image. The mean of a
// background is too rough an estimate for the brightness that remains to say anything of the particle.
func ignoreBrightness(covariance, basis kernel.Matrix, level float64) {
	ones := slices.Repeat([]float32{1}, basis.Cols)
	constant := make([]float32, covariance.Rows)
	for j := range constant {
		constant[j] = kernel.Dot(basis.Row(j), ones)
	}
	weight := float32(100*level) / kernel.Dot(constant, constant)
	for j, v := range constant {
		kernel.Axpy(weight*v, constant, covariance.Row(j))
	}
}
