package steerable

import (
	"math"

	"seifert/engine/internal/linear"
	"seifert/internal/kernel"
)

const (
	// MaxFrequency is the highest angular frequency that is expanded. Finer detail changes too quickly
	// with the viewing direction to help in aligning neighbouring views.
	MaxFrequency = 18
	// bandLimit is the highest radial frequency, in radians per pixel. It stays below π, where the
	// pixels no longer resolve the functions.
	bandLimit = 0.85 * math.Pi
)

// disk divides the pixels of a square image into those of the inscribed disk and the background.
type disk struct {
	side            int
	radius          float64
	inside, outside []int
}

func newDisk(side int) disk {
	d := disk{side: side, radius: float64((side-1)/2) + 0.5}
	for pixel := range side * side {
		if x, y := d.offset(pixel); math.Hypot(float64(x), float64(y)) < d.radius {
			d.inside = append(d.inside, pixel)
		} else {
			d.outside = append(d.outside, pixel)
		}
	}
	return d
}

// offset returns the position of a pixel relative to the centre.
func (d disk) offset(pixel int) (x, y int) { return pixel%d.side - d.side/2, pixel/d.side - d.side/2 }

// band lists the basis functions of one angular frequency.
type band struct {
	frequency int
	// wavenumbers holds the radial frequency of each function, in radians per pixel.
	wavenumbers []float64
	// first is the row of the basis at which the cosine parts start. Unless the frequency is zero, as
	// many sine parts follow them.
	first int
}

// parts is the number of real values in one coefficient.
func (b band) parts() int { return min(b.frequency+1, 2) }

// rows returns the range of the basis that holds the cosine parts (0) or the sine parts (1).
func (b band) rows(part int) (from, to int) {
	from = b.first + part*len(b.wavenumbers)
	return from, from + len(b.wavenumbers)
}

// fourierBessel returns the real and imaginary parts of J_m(kr) exp(imφ) as unit rows over the pixels
// of the disk, for each k that makes the function vanish on the rim.
func fourierBessel(d disk) (basis kernel.Matrix, bands []band) {
	rows := 0
	for m := range MaxFrequency + 1 {
		b := band{frequency: m, first: rows}
		for _, zero := range besselZeros(m, bandLimit*d.radius) {
			b.wavenumbers = append(b.wavenumbers, zero/d.radius)
		}
		if len(b.wavenumbers) == 0 {
			break
		}
		bands, rows = append(bands, b), rows+b.parts()*len(b.wavenumbers)
	}
	basis = kernel.NewMatrix(rows, len(d.inside))
	for _, b := range bands {
		radial := map[int][]float64{} // by squared radius, which many pixels share
		for column, pixel := range d.inside {
			x, y := d.offset(pixel)
			values := radial[x*x+y*y]
			if values == nil {
				for _, k := range b.wavenumbers {
					values = append(values, math.Jn(b.frequency, k*math.Hypot(float64(x), float64(y))))
				}
				radial[x*x+y*y] = values
			}
			sin, cos := math.Sincos(float64(b.frequency) * math.Atan2(float64(y), float64(x)))
			for part, angular := range []float64{cos, sin}[:b.parts()] {
				from, _ := b.rows(part)
				for k, v := range values {
					basis.Row(from + k)[column] = float32(v * angular)
				}
			}
		}
	}
	for i, norm := range linear.SquaredNorms(basis) {
		linear.Scale(basis.Row(i), 1/math.Sqrt(norm))
	}
	return basis, bands
}

// besselZeros returns the positive zeros of J_m up to about a bound. They all exceed m and lie more
// than 3 apart, so steps of 1 miss none.
func besselZeros(m int, bound float64) []float64 {
	var zeros []float64
	for x := float64(m) + 1; x < bound; x++ {
		low, high, positive := x, x+1, math.Jn(m, x) > 0
		if (math.Jn(m, high) > 0) == positive {
			continue
		}
		for range 24 {
			if middle := (low + high) / 2; (math.Jn(m, middle) > 0) == positive {
				low = middle
			} else {
				high = middle
			}
		}
		zeros = append(zeros, low)
	}
	return zeros
}
