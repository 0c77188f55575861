package search

import (
	"cmp"
	"context"
	"slices"

	"seifert/engine/cocycle"
	"seifert/engine/cohomology"
	"seifert/engine/internal/atlas"
	"seifert/engine/internal/covering"
	"seifert/engine/internal/embed"
	"seifert/engine/internal/fitter"
	"seifert/engine/internal/nerve"
	"seifert/engine/internal/sample"
	"seifert/engine/internal/verdict"
	"seifert/engine/internal/witness"
)

const (
	// minComponents is the fewest principal components worth trying in place of the usual number.
	minComponents = 12
	// refinements bounds the rounds in which charts are restarted from their neighbours.
	refinements = 3
)

// Outcome is what one candidate showed, on its own.
type Outcome struct {
	Candidate Candidate
	// Skipped says that the sample does not have the background, or the components, that the candidate asks for. The fields
	// below are then zero.
	Skipped bool
	// Abandoned says that the first few sets showed a failure. Only Sets, Components and Findings are then set.
	Abandoned bool
	// Sets and Components are the numbers that were used.
	Sets, Components int

	Atlas    *atlas.Fitted
	Overlaps []witness.Overlap
	Classes  *cohomology.Classes
	// Pieces is nil unless the bundle is over a covering of the base.
	Pieces []covering.Piece
	Misfit verdict.Misfit
	// Cluttered says that many rows lie off their fibers. Background is the share of the rows that was set aside.
	Cluttered  bool
	Background float64
	Findings   []verdict.Finding
}

// Evaluate carries one candidate from its cover to its findings.
func Evaluate(ctx context.Context, rows Rows, o Options, c Candidate, progress Progress) (Outcome, error) {
	out := Outcome{Candidate: c, Skipped: true}
	chosen, err := rows.of(c)
	s := chosen.Sample
	if s == nil || err != nil {
		return out, err
	}
	features, usable, err := featuresFor(s, o, c)
	if out.Skipped = !usable; err != nil || out.Skipped {
		return out, err
	}
	n, err := rows.nerve(ctx, s, o, c.Sets, c.Position)
	if err != nil {
		return out, err
	}
	if n, out.Findings, err = lift(ctx, s, o, n, features); err != nil {
		return out, err
	}
	fitting := atlas.Options{Fitter: c.Fitter.In(o.Geodesic), Features: features, Seed: o.Seed, Workers: o.Workers}
	var failed verdict.Check
	if c.Optional {
		fitting.GiveUp = func(few []*fitter.Fitted) bool {
			failed, out.Abandoned = verdict.Hopeless(few)
			return out.Abandoned
		}
	}
	if out.Sets = n.Vertices / n.Covering.Degree(); features != nil {
		out.Components = features.Components()
	}
	charts, err := atlas.Fit(ctx, s, n, fitting, progress("charts", n.Vertices))
	if err != nil || out.Abandoned {
		out.Findings = []verdict.Finding{{Check: failed}}
		return out, err
	}
	if out.Atlas, out.Overlaps, err = align(ctx, charts, o.Workers); err != nil {
		return out, err
	}
	if out.Classes, err = witness.Classify(ctx, n.Complex, witness.Cochain(out.Overlaps)); err != nil {
		return out, err
	}
	if n.Covering != nil {
		if out.Pieces, err = covering.Classify(ctx, n.Complex, n.Covering.Sheets, witness.Cochain(out.Overlaps)); err != nil {
			return out, err
		}
	}
	out.Misfit = verdict.MeanMisfit(out.Atlas.Fits)
	out.Cluttered, out.Background = verdict.Cluttered(out.Atlas.Fits), s.BackgroundShare
	out.Findings = slices.Concat(chosen.findings, out.Findings, verdict.Judge(verdict.Evidence{
		Nerve: n.Complex, Space: s.Map.Space, Triangulated: o.Cover.Kind == nerve.Stars,
		Fits: out.Atlas.Fits, Overlaps: out.Overlaps, Classes: out.Classes, Lifted: n.Covering != nil, Point: s.Map.IsPoint(),
	}))
	if s.Steps != nil && len(out.Findings) == 0 {
		var matches []cocycle.Estimate
		for _, link := range s.Steps.Links {
			if estimate, ok := witness.Match(&out.Atlas.Members, link.Matches); ok {
				matches = append(matches, estimate)
			}
		}
		out.Findings = verdict.JudgeMatches(matches)
	}
	return out, nil
}

// featuresFor returns the features that a candidate's charts see, which are nil for given angles.
func featuresFor(s *sample.Sample, o Options, c Candidate) (features *embed.Fitted, usable bool, err error) {
	if features = s.Features; features == nil {
		return nil, true, nil
	}
	if c.Fitter.Polished {
		if features, err = s.Polished(); err != nil {
			return nil, false, err
		}
	}
	components := cmp.Or(o.Components, int(c.Multiple*float64(features.Signal)))
	if c.Multiple != 1 && (components < minComponents || components > features.Components()) {
		return nil, false, nil
	}
	return features.Leading(components), true, nil
}

// align estimates the witness. For a flexible fitter it alternates that with refining the charts, and
// returns the last of both.
func align(ctx context.Context, charts *atlas.Fitted, workers int) (*atlas.Fitted, []witness.Overlap, error) {
	for round := 0; ; round++ {
		angles := witness.Angles{Nerve: charts.Nerve.Complex, Members: &charts.Members, Index: &charts.Evidence, Workers: workers}
		overlaps, err := witness.Estimate(ctx, angles, charts.Charted)
		if err != nil {
			return nil, nil, err
		}
		overlaps = witness.Infer(angles.Nerve, overlaps, verdict.Thin)
		if round == refinements || charts.Fitter == nil || !charts.Fitter.Flexible {
			return charts, overlaps, nil
		}
		t := atlas.Transitions{Maps: witness.Cochain(overlaps)}
		for _, o := range overlaps {
			t.Firm, t.Weak = append(t.Firm, verdict.Firm(o)), append(t.Weak, !verdict.Firm(o) && !o.Inferred)
		}
		refined, err := charts.Refine(ctx, t, workers)
		if err != nil || refined == charts {
			return charts, overlaps, err
		}
		charts = refined
	}
}
