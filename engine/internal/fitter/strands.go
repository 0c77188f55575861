package fitter

import (
	"math"

	"seifert/engine/internal/linear"
	"seifert/internal/kernel"
)

const (
	// rowsPerArc is enough to tell two clumps from one.
	rowsPerArc = 24
	maxArcs    = 12
)

// Section describes a cross-section of the tube by its first two principal components. Noise makes one
// lump there. Parallel circles, and a chart that winds several times, make separate strands; a torus
// makes a ring. It is zero for a section that is narrower than minResidual.
type Section struct {
	// Spread is the standard deviation along the first component, in radii.
	Spread float64
	// Round is the variance along the second component over that along the first.
	Round float64
	// Unimodality is kurtosis − skewness² − 1 along the first component. It is 0 for any two points, 0.8
	// for an evenly filled interval and 2 for Gaussian noise.
	Unimodality float64
	// Filling is the relative variance of the squared distance from the section's middle. It is 0 for a
	// ring, 1/3 for a disk and 1 for Gaussian noise.
	Filling float64
}

// sections cuts the rows into arcs of equal count, and describes the cross-section in each.
func (t *tube) sections(rows []int, radius float64) []Section {
	rows = byAngle(t.nearest, rows)
	sections := make([]Section, min(max(len(rows)/rowsPerArc, 1), maxArcs))
	for a := range sections {
		offsets := linear.Gather(t.residuals, rows[a*len(rows)/len(sections):(a+1)*len(rows)/len(sections)])
		linear.SubtractMean(offsets)
		if whole := math.Sqrt(float64(kernel.Dot(offsets.Data, offsets.Data))/float64(offsets.Rows)) / radius; whole < minResidual {
			continue
		}
		if variances, axes := linear.RoughPrincipal(offsets, 2); variances[0] > 0 {
			sections[a] = Section{Spread: math.Sqrt(variances[0]) / radius, Round: variances[1] / variances[0]}
			sections[a].Unimodality, sections[a].Filling = moments(linear.Project(offsets, linear.Whiten(variances, axes)))
		}
	}
	return sections
}

// byAngle returns some rows in the order of their angles, which lie in [0, 1).
func byAngle(turns []float32, rows []int) []int {
	keys := make([]int, len(rows))
	for i, row := range rows {
		keys[i] = int(math.Float32bits(turns[row]))
	}
	sorted := linear.Ranked(keys)
	for rank, place := range sorted {
		sorted[rank] = rows[place]
	}
	return sorted
}

// moments takes points of the plane with unit variance along each axis.
func moments(section kernel.Matrix) (unimodality, filling float64) {
	var skewness, kurtosis float64
	n := float64(section.Rows)
	for i := range section.Rows {
		x, y := float64(section.Row(i)[0]), float64(section.Row(i)[1])
		skewness += x * x * x / n
		kurtosis += x * x * x * x / n
		excess := (x*x+y*y)/2 - 1
		filling += excess * excess / n
	}
	return kurtosis - skewness*skewness - 1, filling
}
