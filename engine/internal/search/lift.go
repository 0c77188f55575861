package search

import (
	"context"
	"errors"

	"seifert/engine/cocycle"
	"seifert/engine/internal/covering"
	"seifert/engine/internal/embed"
	"seifert/engine/internal/nerve"
	"seifert/engine/internal/sample"
	"seifert/engine/internal/verdict"
	"seifert/engine/internal/witness"
)

// lift replaces a nerve by that of the covering over which the fibers are connected, if the caller asks
// for that and there is one. The findings are those on the base and on the covering.
func lift(ctx context.Context, s *sample.Sample, o Options, n *nerve.Nerve, features *embed.Fitted) (*nerve.Nerve, []verdict.Finding, error) {
	if !o.Lift {
		return n, nil, nil
	}
	c, err := n.FindCovering(ctx, s, features.Features, o.Workers)
	if mismatch, ok := errors.AsType[*covering.Mismatch](err); ok {
		return n, []verdict.Finding{verdict.NoCovering(mismatch)}, nil
	}
	if c == nil {
		return n, nil, err
	}
	// The base's nerve must still be a model of the base, which only its own homology can show.
	identity := make([]cocycle.O2, len(n.Edges))
	for e := range identity {
		identity[e].Det = 1
	}
	classes, err := witness.Classify(ctx, n.Complex, identity)
	if err != nil {
		return nil, nil, err
	}
	lifted, err := n.Lift(ctx, c, s, features.Features, o.Cover)
	return lifted, verdict.JudgeNerve(verdict.Evidence{Nerve: n.Complex, Space: s.Map.Space, Classes: classes}), err
}

// CountCircles looks into a failed search. If the fibers are several circles, a finding that says so takes
// the place of the others, which are only its symptoms.
func CountCircles(ctx context.Context, s *sample.Sample, o Options, failed *Result, progress Progress) ([]verdict.Finding, error) {
	if len(failed.Findings) == 0 || o.Lift || o.ReadingOnly || s.Features == nil {
		return failed.Findings, nil
	}
	o.Lift, o.ReadingOnly = true, true
	o.Cover.MaxSimplices = 0 // the bound is on the nerve that the caller asked for, which has passed it
	n, err := nerve.Build(ctx, s, o.Cover, coverSizes(s, o)[0], 0)
	if err != nil {
		return nil, err
	}
	c, err := n.FindCovering(ctx, s, s.Features.Leading(o.Components).Features, o.Workers)
	if _, mismatch := errors.AsType[*covering.Mismatch](err); mismatch || c == nil && err == nil {
		return failed.Findings, nil
	}
	if err != nil {
		return nil, err
	}
	lifted, err := Run(ctx, s, o, progress)
	if err != nil || len(lifted.Findings) > 0 || lifted.Pieces == nil {
		return failed.Findings, err
	}
	return []verdict.Finding{verdict.SeveralCircles(lifted.Atlas.Nerve.Covering.Sheets, len(lifted.Pieces))}, nil
}
