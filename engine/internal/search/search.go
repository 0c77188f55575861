// Package search tries covers and fitters, from fast to slow, until one pair passes every check and a
// second, independent cover agrees with it. The caller's own choices are never varied.
//
// It is two functions. [Evaluate] takes a candidate to an outcome, and knows nothing of other attempts.
// [Next] chooses a candidate from the outcomes so far, and reads no rows.
package search

import (
	"context"
	"slices"

	"seifert/engine/internal/fitter"
	"seifert/engine/internal/nerve"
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
	// Once fits only the first candidate.
	Once bool
	// Lift fits over the covering of the base that has a sheet for each piece of a fiber.
	Lift bool
	// Geodesic has the cohomology fitter measure along a graph of neighbours.
	Geodesic bool
	Seed     uint64
	Workers  int
}

// ChoosesCover reports whether the cover is the search's to choose, and so to confirm.
func (o Options) ChoosesCover() bool { return o.Sets == 0 && o.Cover.Kind != nerve.Given }

// Progress announces some work, and returns the function that counts it as done.
type Progress func(stage string, total int) (advance func(int))

// Result is the attempt to report.
type Result struct {
	Outcome
	// Findings adds to the outcome's own what the other attempts showed.
	Findings []verdict.Finding
	// Attempts is the log of the search, and Chosen the place of this outcome in it.
	Attempts []Attempt
	Chosen   int
}

// Run alternates Next and Evaluate until no candidate is left.
func Run(ctx context.Context, s *sample.Sample, o Options, progress Progress) (*Result, error) {
	plan := NewPlan(s, o)
	rows := NewRows(ctx, s, o, progress)
	var outcomes []Outcome
	for candidate, ok := Next(plan, nil); ok; candidate, ok = Next(plan, outcomes) {
		outcome, err := Evaluate(ctx, rows, o, candidate, progress)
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
	chosen := len(slices.DeleteFunc(slices.Clone(outcomes[:r.best]), func(o Outcome) bool { return o.Skipped }))
	return &Result{Outcome: outcomes[r.best], Findings: r.findings, Attempts: r.attempts, Chosen: chosen}, nil
}
