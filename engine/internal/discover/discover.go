// Package discover takes the surveyed rows to the fit that is reported: it gathers them, judges their
// base, and searches for charts over it.
//
// For samples that come without a base it finds one (the paper's section 7.2). It measures the cloud, and
// tries the bases that its shape suggests until a fit over one of them passes every check. If none does,
// it says what the cloud looks like.
package discover

import (
	"context"
	"slices"

	"seifert/engine/internal/basepoint"
	"seifert/engine/internal/sample"
	"seifert/engine/internal/search"
	"seifert/engine/internal/source"
	"seifert/engine/internal/verdict"
)

// Options steers Run.
type Options struct {
	Sample sample.Options
	Search search.Options
	// BaseMap is the kind of base that the caller wants from the samples' loops, or empty for any.
	BaseMap string
	// Straight and Geodesic say in which metrics to look for loops. With both, the geodesic one is the
	// second try.
	Straight, Geodesic bool
	// AutoScale allows a second fit, with standardized columns.
	AutoScale bool
	// AllRows counts the rows of the input, surveyed or not.
	AllRows  int
	Progress search.Progress
}

// Result is the fit to report.
type Result struct {
	// Sample has no base points if the base was to be found. Those are in the sample of Fit.
	Sample *sample.Sample
	// Fit is nil if the sample is not worth fitting or has no base.
	Fit *search.Result
	// Findings holds all that speaks against the fit, or says why there is none.
	Findings []verdict.Finding
	Notes    []string
	// CoreFraction and Stability are as in engine.Summary.
	CoreFraction, Stability *float64
	// Cloud is set if the base was looked for among the samples' loops.
	Cloud *Cloud
}

// fitRows is Run for one scale of the columns.
func fitRows(ctx context.Context, in source.Input, rows []int, o Options) (*Result, error) {
	advance := o.Progress("features", 1)
	s, err := sample.Gather(ctx, in, rows, o.Sample)
	if err != nil {
		return nil, err
	}
	advance(1)
	r := &Result{Sample: s, Findings: verdict.JudgeSample(s, o.AllRows)}
	switch {
	case len(r.Findings) > 0:
		return r, nil
	case basepoint.Found(o.Sample.BaseMap):
		r, err = findBase(ctx, s, o)
	default:
		r.Fit, r.Notes, err = fitOver(ctx, s, o)
	}
	if err != nil {
		return nil, err
	}
	r.Notes = append(r.Notes, verdict.DistanceNotes(s)...)
	if r.Fit != nil {
		r.Findings, r.Notes = r.Fit.Findings, append(r.Notes, verdict.Notes(r.Fit.Atlas.Sample, o.Search.ChoosesCover())...)
		err = r.MeasureFit(ctx, o.Search)
	}
	return r, err
}

// fitOver judges a sample's base, and searches for charts over it.
func fitOver(ctx context.Context, s *sample.Sample, o Options) (fit *search.Result, notes []string, err error) {
	findings, err := verdict.JudgeBase(s)
	if err == nil && !verdict.Baseless(findings) {
		var independent []verdict.Finding
		if independent, notes, err = judgeDependence(ctx, s, o); len(independent) > 0 {
			findings = independent // any other finding on such a base is only a symptom
		}
	}
	if err != nil {
		return nil, nil, err
	}
	o.Search.ReadingOnly, o.Search.Once = len(findings) > 0, o.Search.Once || verdict.Baseless(findings)
	if fit, err = search.Run(ctx, s, o.Search, o.Progress); err != nil {
		return nil, nil, err
	}
	if verdict.Baseless(findings) {
		// Over such a base the other checks show only symptoms, but rows that no chart fits are a fault of their own.
		fit.Findings = slices.DeleteFunc(slices.Clone(fit.Findings), func(f verdict.Finding) bool { return f.Check != verdict.Chart })
	}
	fit.Findings = append(findings, fit.Findings...)
	if len(fit.Findings) == 0 {
		if fit.Findings, err = secondLook(ctx, fit.Atlas, o.Search.Workers); len(fit.Findings) == 0 && isTornBase(aroundBase(fit.Atlas)) {
			fit.Findings = []verdict.Finding{verdict.TornGivenBase()}
		}
		return fit, notes, err
	}
	fit.Findings, err = search.CountCircles(ctx, s, o.Search, fit, o.Progress)
	return fit, notes, err
}
