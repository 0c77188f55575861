// Package ctf describes the contrast transfer function of an electron microscope, in RELION's conventions.
//
// At the spatial frequency k, in cycles per Angstrom, the function is sin χ with
//
//	χ = π λ Δf(φ) |k|² − (π/2) Cs λ³ |k|⁴ + phase shift + arcsin(amplitude contrast).
//
// Here φ is the angle of k from the image's x axis (along a line of pixels) toward its y axis (from one
// line to the next), and the defocus Δf runs from U at the astigmatism angle to V at right angles to it.
// Underfocus is positive, so the function is positive at low frequencies.
package ctf

import (
	"errors"
	"fmt"
	"math"
)

// Parameters describes the function of one image.
type Parameters struct {
	// DefocusU and DefocusV are in Angstroms. Angle is the direction of DefocusU.
	DefocusU, DefocusV float64
	// Angle and PhaseShift are in radians.
	Angle, PhaseShift float64
	Kilovolts         float64
	// SphericalAberration is in millimetres.
	SphericalAberration float64
	// AmplitudeContrast is a fraction from 0 to 1.
	AmplitudeContrast float64
	// PixelSize is in Angstroms.
	PixelSize float64
}

// Check says what is missing or impossible in the parameters.
func (p Parameters) Check() error {
	switch {
	case !(math.Abs(p.DefocusU)+math.Abs(p.DefocusV)+math.Abs(p.Angle)+math.Abs(p.PhaseShift)+math.Abs(p.SphericalAberration) < 1e9):
		return errors.New("its defocus, astigmatism angle, phase shift or spherical aberration is not a usable number")
	case !(p.PixelSize > 1e-6 && p.PixelSize < 1e9):
		return errors.New("its pixel size is not given")
	case p.Kilovolts == 0:
		return errors.New("its voltage is not given")
	case !(p.Kilovolts >= 1 && p.Kilovolts <= 5000):
		return fmt.Errorf("its voltage is %g, which is not a number of kilovolts", p.Kilovolts)
	case !(p.AmplitudeContrast >= 0 && p.AmplitudeContrast <= 1):
		return fmt.Errorf("its amplitude contrast is %g, which is not a fraction from 0 to 1", p.AmplitudeContrast)
	}
	return nil
}

// Phase is χ as a polynomial in the frequency.
type Phase struct{ xx, xy, yy, quartic, constant float64 }

// Phase returns χ for parameters that pass Check.
func (p Parameters) Phase() Phase {
	volts := 1e3 * p.Kilovolts
	wavelength := 12.2643247 / math.Sqrt(volts*(1+0.978466e-6*volts)) // in Angstroms, with the relativistic term
	scale := math.Pi * wavelength / (p.PixelSize * p.PixelSize)
	mean, half := (p.DefocusU+p.DefocusV)/2, (p.DefocusU-p.DefocusV)/2
	sin, cos := math.Sincos(2 * p.Angle)
	return Phase{
		xx: scale * (mean + half*cos), xy: scale * 2 * half * sin, yy: scale * (mean - half*cos),
		quartic:  -scale * scale / (2 * math.Pi) * wavelength * 1e7 * p.SphericalAberration,
		constant: p.PhaseShift + math.Asin(p.AmplitudeContrast),
	}
}

// At returns χ, in radians, at a frequency in cycles per pixel.
func (p *Phase) At(x, y float64) float64 {
	squared := x*x + y*y
	return p.xx*x*x + p.xy*x*y + p.yy*y*y + p.quartic*squared*squared + p.constant
}

// Sign returns that of the function, 1 or -1, at a frequency in cycles per pixel.
func (p *Phase) Sign(x, y float64) float64 {
	return float64(1 - 2*(int64(math.Floor(p.At(x, y)/math.Pi))&1))
}
