package discover

import (
	"slices"

	"seifert/engine/internal/atlas"
	"seifert/engine/internal/geometry"
	"seifert/engine/internal/inspect"
	"seifert/engine/internal/linear"
	"seifert/engine/internal/sample"
	"seifert/engine/internal/verdict"
	"seifert/internal/kernel"
)

// aroundBase fits a curve to the samples around a circle that the caller gave as their base. It returns nil for
// any other base, and over a covering, whose sheets may change places around it.
func aroundBase(f *atlas.Fitted) *inspect.Fiber {
	const mostRows = 768
	s := f.Sample
	if f.Features == nil || s.Map.Space.Dim() != 1 || s.Map.FromSamples() || s.Steps != nil || f.Nerve.Covering != nil {
		return nil
	}
	rows, period := sample.Unmarked(s.Ignored, mostRows), geometry.TraitsOf(s.Map.Space).Period
	turns := make([]float64, len(rows))
	for i, row := range rows {
		turns[i] = s.Points.At(row)[0] / period
	}
	return inspect.Fit(inspect.Rows{Features: linear.Gather(f.Features.Features, rows), Local: kernel.NewMatrix(len(rows), 0), Turns: turns})
}

// isTornBase reports whether a curve around the base has ends that miss each other. Charts bridge such a tear,
// and a cylinder then passes for a torus.
func isTornBase(around *inspect.Fiber) bool {
	return around != nil && slices.ContainsFunc(around.Tears(), verdict.IsTornBase)
}
