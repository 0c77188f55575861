package discover

import (
	"context"

	"seifert/engine/internal/basepoint"
	"seifert/engine/internal/dependence"
	"seifert/engine/internal/sample"
	"seifert/engine/internal/search"
	"seifert/engine/internal/verdict"
)

// judgeDependence tests that the samples depend on base points that the caller gave. If they do not, it returns
// a finding, or a note if they all lie on one circle.
func judgeDependence(ctx context.Context, s *sample.Sample, o Options) (findings []verdict.Finding, notes []string, err error) {
	if s.Features == nil || s.Map.FromSamples() {
		return nil, nil, nil
	}
	m := dependence.Of(s, o.Search.Seed)
	if verdict.Depends(m) {
		return nil, nil, nil
	}
	// The checks of one set are not enough here, since a thin Klein bottle passes them for a thick circle.
	alone := Options{BaseMap: basepoint.Point, Straight: true, Progress: o.Progress}
	alone.Search = search.Options{Components: o.Search.Components, MaxSets: 1, Seed: o.Search.Seed, Workers: o.Search.Workers}
	circle, err := measure(ctx, s, alone, false)
	if err == nil {
		err = circle.tryBases(ctx, s, alone)
	}
	if err != nil {
		return nil, nil, err
	}
	if findings = verdict.JudgeIndependence(s, m, circle.conclusive()); len(findings) == 0 {
		notes = append(notes, verdict.ProductNote)
	}
	return findings, notes, nil
}
