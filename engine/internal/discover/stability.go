package discover

import (
	"context"

	"seifert/engine/internal/search"
	"seifert/engine/internal/verdict"
	"seifert/engine/internal/witness"
)

// MeasureFit fills in the numbers that describe a fit as a whole. A low stability is a finding.
func (r *Result) MeasureFit(ctx context.Context, o search.Options) error {
	if verdict.Baseless(r.Findings) {
		return nil
	}
	f := r.Fit.Atlas
	held := func(set int) int { return len(f.Evidence.Set(set)) }
	if fraction, ok := verdict.CoreFraction(f.Sample.BackgroundShare, f.Fits, held); ok {
		r.CoreFraction = &fraction
	}
	if !verdict.Readable(r.Fit.Overlaps) || !r.Fit.Classes.OmegaIsCocycle {
		return nil
	}
	angles := witness.Angles{Nerve: f.Nerve.Complex, Members: &f.Members, Index: &f.Evidence, Workers: o.Workers}
	resampler := witness.Resampler{Angles: angles, Rows: f.Sample.Rows, Seed: o.Seed}
	stability, err := resampler.Stability(ctx, r.Fit.Overlaps)
	if r.Stability = &stability; len(r.Findings) == 0 {
		r.Findings = verdict.JudgeStability(stability)
	}
	return err
}
