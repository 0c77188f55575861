// Package search tries covers and fitters, from fast to slow, until one pair passes every check and a
// second, independent cover agrees with it. The caller's own choices are never varied.
//
// It is two functions. [Evaluate] takes a candidate to an outcome, and knows nothing of other attempts.
// [Next] chooses a candidate from the outcomes so far, and reads no rows.
package search

import (
	"context"

	"seifert/engine/internal/atlas"
	"seifert/engine/internal/fitter"
	"seifert/engine/internal/nerve"
	"seifert/engine/internal/parallel"
	"seifert/engine/internal/sample"
	"seifert/engine/internal/verdict"
)

// Options are the caller's choices. A zero Sets, Fitter or Components is left to the search.
type Options struct {
	Cover            nerve.Options
	Sets, Components int
	Fitter           *fitter.Fitter
	MaxSets          int
	// ReadingOnly says that the base has already failed a check. The search then looks only for a best
	// reading, on one size of cover.
	ReadingOnly bool
	Seed        uint64
	Workers     int
}

// ChoosesCover reports whether the cover is the search's to choose, and so to confirm.
func (o Options) ChoosesCover() bool { return o.Sets == 0 && o.Cover.Kind != nerve.Given }

// Observer is told of the search's progress, and of the cover and charts that it chooses.
type Observer struct {
	// Stage announces some work, and returns the function that counts it as done.
	Stage func(name string, total int) (advance func(int))
	Cover func(*nerve.Nerve)
	// Chart is called once for each set, after Cover, and from several goroutines.
	Chart func(f *atlas.Fitted, set int)
}

// Result is the attempt to report.
type Result struct {
	Outcome
	// Findings adds to the outcome's own what the other attempts showed.
	Findings []verdict.Finding
	Attempts []Attempt
}

// Run alternates Next and Evaluate until no candidate is left.
func Run(ctx context.Context, s *sample.Sample, o Options, observer Observer) (*Result, error) {
	plan := NewPlan(s, o)
	// With one candidate, whose charts will not be refined, each chart can be shown as soon as it is fitted.
	live := len(plan.candidates) == 1 && !o.ChoosesCover() && (o.Fitter == nil || !o.Fitter.Flexible)
	during := Observer{Stage: observer.Stage, Cover: func(*nerve.Nerve) {}, Chart: func(*atlas.Fitted, int) {}}
	if live {
		during = observer
	}
	var outcomes []Outcome
	for candidate, ok := Next(plan, nil); ok; candidate, ok = Next(plan, outcomes) {
		outcome, err := Evaluate(ctx, s, o, candidate, during)
		if err != nil {
			return nil, err
		}
		outcomes = append(outcomes, outcome)
		// Charts take much memory, so only those that may yet be reported are kept.
		r := review(plan, outcomes)
		for i := range outcomes {
			if i != r.best && i != r.unconfirmed {
				outcomes[i].Atlas = nil
			}
		}
	}
	r := review(plan, outcomes)
	result := &Result{Outcome: outcomes[r.best], Findings: r.findings, Attempts: r.attempts}
	if live {
		return result, nil
	}
	observer.Cover(result.Atlas.Nerve)
	return result, parallel.For(ctx, o.Workers, result.Atlas.Nerve.Vertices, func(_, set int) error {
		observer.Chart(result.Atlas, set)
		return nil
	})
}
