package embed

import (
	"math"
	"slices"

	"seifert/engine/internal/linear"
	"seifert/internal/kernel"
)

// Projection is the basis of a fit, with the coordinates that it gave the sample.
type Projection struct {
	// A standardized sample is (sample − Centre) / Unit, and Axes has orthonormal rows.
	Centre []float64
	Unit   float64
	Axes   kernel.Matrix
	// Coordinates and Energies hold each standardized row along the axes, and its whole squared length.
	Coordinates kernel.Matrix
	Energies    []float64
	// Used counts the first rows of the sample, which the axes were found from.
	Used int
}

// Projection returns the leading axes of the basis, for a caller that would otherwise read the rows again to find
// its own. It returns nil if the rows were not reduced as they are, or if the basis holds under half of their variance.
func (f *Fitted) Projection(axes int) *Projection {
	if f == nil || f.basis == nil || f.picked != nil || f.cosine || f.weights != nil || f.captured < 0.5 || !(slices.Max(f.norms) <= f.maxNorm) {
		return nil
	}
	// The basis is padded with zeros where the rows span fewer dimensions.
	lengths := linear.SquaredNorms(f.basis.Slice(0, min(axes, f.basis.Rows)))
	if axes = slices.IndexFunc(lengths, func(l float64) bool { return math.Abs(l-1) > 1e-4 }); axes < 0 {
		axes = len(lengths)
	}
	return &Projection{f.centre, f.Unit(), f.basis.Slice(0, axes), linear.Columns(f.projected, 0, axes), f.norms, f.seedRows}
}
