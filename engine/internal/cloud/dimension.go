package cloud

import (
	"math"

	"seifert/engine/internal/linear"
	"seifert/internal/kernel"
)

const (
	// MaxDimension is the highest dimension that is told from those above it.
	MaxDimension = 6
	// centres is the number of neighbourhoods whose spectra are averaged.
	centres = 48
	// minVariance is the share, of the variance that an evenly filled ball would show along a direction,
	// that the data must show for the direction to count.
	minVariance = 0.5
)

// dimension is the least number of directions that neighbourhoods span, over several sizes of them. Noise
// adds directions to small neighbourhoods and curvature to large ones, so the least is the best estimate
// (Little, Maggioni and Rosasco 2017). The landmarks are means of rows, and so have less noise.
func dimension(rows, landmarks kernel.Matrix) int {
	least := directions(rows, min(16, rows.Rows))
	for _, scale := range []struct {
		points kernel.Matrix
		size   int
	}{{rows, 8}, {rows, 64}, {landmarks, 12}, {landmarks, 30}} {
		// Only a cloud too small for the other sizes is judged by as few as eight rows.
		if 8*scale.size <= scale.points.Rows && (scale.size > 8 || rows.Rows < 128) {
			least = min(least, directions(scale.points, scale.size))
		}
	}
	return least
}

// directions counts the principal directions of the neighbourhoods of a given number of points.
func directions(points kernel.Matrix, size int) int {
	var spectrum [MaxDimension]float64
	count := min(centres, points.Rows)
	squared := kernel.NewMatrix(count, points.Rows)
	picked := make([]int, count)
	for c := range picked {
		picked[c] = c * points.Rows / count
	}
	kernel.Pack(points).SquaredDistances(squared, linear.Gather(points, picked))
	for c := range count {
		near := make([]int, size)
		for i := range near {
			near[i] = kernel.ArgMin(squared.Row(c))
			squared.Row(c)[near[i]] = math.MaxFloat32
		}
		neighbourhood := linear.Gather(points, near)
		linear.SubtractMean(neighbourhood)
		variances, _ := linear.Principal(neighbourhood, MaxDimension)
		for d, v := range variances {
			if v > 0 {
				spectrum[d] += v / variances[0] / float64(count)
			}
		}
	}
	d := 1
	for d < MaxDimension && spectrum[d] >= minVariance*evenSpectrum(d+1, size) {
		d++
	}
	return d
}

// evenSpectrum is the usual ratio of the least to the greatest variance of some points drawn evenly from
// a ball. The formula is an empirical fit, for dimensions 2 to 5 and 16 to 256 points.
func evenSpectrum(dimension, points int) float64 {
	return math.Exp(-1.55 * math.Sqrt(float64(dimension*(dimension-1))/float64(points)))
}
