package decoder

import (
	"slices"

	"seifert/engine/internal/param"
)

// Store writes the decoder into a model's parameters.
func (d *Decoder) Store(s param.Store) {
	s.PutFloats("centre", d.space.centre...)
	s.PutFloats("units", d.space.units...)
	s.PutMatrix("axes", d.space.axes)
	s.PutInts("degrees", d.basis.degrees...)
	for set, surface := range d.sets {
		if surface != nil {
			s.In("set").In(set).PutMatrix("coefficients", surface.coefficients)
		}
	}
	s.PutFloats("noise", d.scale.noise...)
	s.PutFloats("medians", d.scale.medians[:]...)
	s.PutFloats("spreads", d.scale.spreads[:]...)
	s.PutFloats("quantiles", d.scale.quantiles...)
}

// Load reads what Store wrote, and returns nil if it wrote nothing. Damage shows in the store's error.
func Load(s param.Store, width, sets, localDim int) *Decoder {
	if !s.Has("centre") {
		return nil
	}
	positive := func(values []float64) bool { return len(values) > 0 && slices.Min(values) > 0 }
	centre, units, axes, degrees := s.Floats("centre"), s.Floats("units"), s.Matrix("axes", width), s.Ints("degrees")
	scale := scoreScale{noise: s.Floats("noise"), quantiles: s.Floats("quantiles")}
	s.Check(copy(scale.medians[:], s.Floats("medians")) == parts, "medians", "has the wrong size")
	copy(scale.spreads[:], s.Floats("spreads"))
	s.Check(len(centre) == width, "centre", "has the wrong size")
	s.Check(positive(units) && (len(units) == 1 || len(units) == width), "units", "is out of range")
	s.Check(positive(scale.noise) && len(scale.noise) == axes.Rows, "noise", "is out of range")
	s.Check(positive(scale.spreads[:]), "spreads", "is out of range")
	s.Check(len(scale.quantiles) > 0 && slices.IsSorted(scale.quantiles), "quantiles", "is not ascending")
	sound := len(degrees) > 0 && len(degrees) <= maxHarmonic+1 && degrees[0] >= 0 && slices.Max(degrees) <= maxDegree
	if !s.Check(sound && countTerms(localDim, degrees) <= maxTerms, "degrees", "is out of range") {
		return nil
	}
	d := &Decoder{space: newSpace(centre, units, axes), basis: newBasis(localDim, degrees), sets: make([]*surface, sets), scale: scale}
	for set := range d.sets {
		if stored := s.In("set").In(set); stored.Has("coefficients") {
			coefficients := stored.Matrix("coefficients", len(d.basis.terms))
			if !stored.Check(coefficients.Rows == axes.Rows, "coefficients", "has the wrong size") {
				return nil
			}
			d.sets[set] = newSurface(coefficients, d.basis)
		}
	}
	return d
}
