package engine

import (
	"context"

	"seifert/engine/internal/model"
	"seifert/engine/internal/source"
)

// DecodeOptions has two fields. CanonicalBase says that the base points are as in [Coordinates], whatever
// form and units the fit had them in. Workers is all the cores by default.
type DecodeOptions = model.DecodeOptions

// Samples holds the decoded samples of Rows rows from First on: their Values, row-major, and the Shape of
// one. A row is NaN if no fitted set holds it, or if one of its coordinates is NaN. The slices are valid
// only during the call that receives them.
type Samples = model.Samples

// Decode is the inverse of Transform: it gives the typical sample at each row's base point and
// coordinates. The fit must have had [Options.LearnSamples].
//
// in.Samples holds the coordinates: a row of [Coordinates.Values] or, for any model, a fiber angle. in.Base
// is needed even if the fit had a base map. A given cover takes the member arrays in its place.
func (m *Model) Decode(ctx context.Context, in Input, span Span, opts DecodeOptions, emit func(*Samples) error) error {
	return m.model.Decode(ctx, source.Input(in), source.Span(span), opts, emit)
}
