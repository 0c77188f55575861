package chart

import (
	"cmp"
	"math"
	"slices"

	"seifert/engine/internal/kernel"
	"seifert/engine/internal/linear"
)

const (
	// rowsPerArc is enough to tell two clumps from one.
	rowsPerArc = 24
	maxArcs    = 12
	// thinSpread is the spread, in radii, under which a cross-section counts as a point.
	thinSpread = 0.02
	// twoClumps bounds kurtosis − skewness² − 1, which is 0 for any two points, 0.8 for an evenly
	// filled interval and 2 for Gaussian noise.
	twoClumps = 0.6
	// ring bounds the relative variance of the squared radius, which is 0 for a ring, 1/3 for a disk and
	// 1 for Gaussian noise.
	ring = 0.25
)

// strands looks at the cross-section of the tube in each of several arcs. Noise makes one lump there.
// Parallel circles, and a chart that winds several times, make separate strands; a torus makes a ring.
// drifting says that the drift along the base could not be removed, for want of local coordinates.
func (t *tube) strands(rows []int, radius float64, drifting bool) (arcs, split int) {
	rows = slices.Clone(rows)
	slices.SortFunc(rows, func(a, b int) int { return cmp.Or(cmp.Compare(t.nearest[a], t.nearest[b]), a-b) })
	arcs = min(max(len(rows)/rowsPerArc, 1), maxArcs)
	for a := range arcs {
		section := linear.Gather(t.residuals, rows[a*len(rows)/arcs:(a+1)*len(rows)/arcs])
		linear.SubtractMean(section)
		variances, axes := linear.Principal(section, 2)
		if math.Sqrt(variances[0]) < thinSpread*radius {
			continue
		}
		if isSplit(linear.Project(section, linear.Whiten(variances, axes)), variances, drifting) {
			split++
		}
	}
	return arcs, split
}

// isSplit judges a cross-section by its first two principal components, each of unit variance.
func isSplit(section kernel.Matrix, variances []float64, drifting bool) bool {
	var skewness, kurtosis, radial float64
	n := float64(section.Rows)
	for i := range section.Rows {
		x, y := float64(section.Row(i)[0]), float64(section.Row(i)[1])
		skewness += x * x * x / n
		kurtosis += x * x * x * x / n
		excess := (x*x+y*y)/2 - 1
		radial += excess * excess / n
	}
	strictness := 1.0
	if drifting {
		strictness = 2 // the section is then an evenly filled piece of the base, which comes near the bounds
	}
	return strictness*(kurtosis-skewness*skewness-1) < twoClumps || (variances[1] > variances[0]/10 && strictness*radial < ring)
}
