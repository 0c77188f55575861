package engine

import (
	"context"
	"slices"

	"seifert/engine/cohomology"
	"seifert/engine/internal/atlas"
	"seifert/engine/internal/member"
	"seifert/engine/internal/search"
	"seifert/engine/internal/source"
	"seifert/engine/internal/verdict"
	"seifert/engine/internal/witness"
)

// Atlas is a cover with a chart on each set, chosen and judged on a survey.
type Atlas struct {
	// charts is nil if the fit ended before any chart.
	charts *atlas.Atlas
	cover  *Cover
	// overlaps and classes are those that the search found.
	overlaps   []witness.Overlap
	classes    *cohomology.Classes
	background bool      // some rows were set aside, and are marked in Repeated too
	scores     []float64 // of the surveyed rows, if learning the samples already computed them
	record
}

// record is the part of an atlas that is plain data. Callers can reach its fields through the Atlas, so
// they are released: put new ones in the Atlas itself.
type record struct {
	Options Options
	// Summary holds all that is known before the final witness, but for the findings.
	Summary     Summary
	Findings    []verdict.Finding
	BaseDiagram *Diagram

	// The rest describes the surveyed rows, in the sample's order.
	Rows     []int
	Repeated []bool
	Base     []float64
	Members  member.Table
	// Overlaps is a copy for callers. The engine does not read it.
	Overlaps []overlap
}

// overlap is the witness on one edge of the nerve.
type overlap witness.Overlap

// Firm reports whether the two charts agree with room to spare.
func (o overlap) Firm() bool { return verdict.Firm(witness.Overlap(o)) }

// whole reports whether the survey holds every row, so that no other pass needs to read them.
func (a *Atlas) whole() bool { return len(a.Rows) == a.Summary.Rows }

// NewAtlas reads the surveyed rows, with at most the short gaps between them, and searches for a cover
// and charts that pass the checks. The options are those that made the survey.
func NewAtlas(ctx context.Context, in Input, survey *Survey, opts Options, observer Observer) (*Atlas, error) {
	asked := opts
	opts, err := resolve(source.Input(in), opts)
	if err != nil {
		return nil, err
	}
	a := &Atlas{record: record{Options: opts, Summary: Summary{Rows: survey.sample.Seen(), Settings: opts.settings()}}}
	a.Summary.ColumnNames, a.Summary.BaseColumnNames = opts.ColumnNames, opts.BaseColumnNames
	if in.Samples != nil {
		a.Summary.Dimension = source.Width(in.Samples.Shape())
	}
	rows := survey.sample.Rows()
	if len(rows) < verdict.MinRows {
		a.Findings = []verdict.Finding{verdict.TooFewRows(len(rows), len(rows))}
		return a, nil
	}
	if err := source.Input(in).CheckSpan(source.Span{First: slices.Min(rows), End: slices.Max(rows) + 1}); err != nil {
		return nil, err
	}
	arrays, err := source.Hold(ctx, source.Input(in), rows, opts.Workers)
	if err != nil {
		return nil, err
	}

	watch := &watcher{Observer: observer}
	choices := opts.forDiscovery(asked)
	choices.AllRows, choices.Progress = a.Summary.Rows, watch.stage
	r, err := a.findCharts(ctx, arrays, rows, choices)
	if err != nil {
		return nil, err
	}
	if a.Findings, a.Summary.Notes = r.Findings, r.Notes; r.Cloud != nil {
		a.keepCloud(r, choices.BaseMap == "")
	}
	if r.Fit == nil {
		return a, nil
	}
	a.keep(r.Fit)
	if a.Summary.CoreFraction, a.Summary.Stability = r.CoreFraction, r.Stability; r.Sample.Standardized {
		a.Summary.Settings.Scale = ScaleColumns
	}
	if opts.LearnSamples && !opts.DistanceMatrix {
		if a.scores, err = a.charts.LearnSamples(ctx, arrays, r.Fit.Atlas.Sample, &a.Members, opts.Workers); err != nil {
			return nil, err
		}
	}
	return a, watch.show(ctx, a.cover, r.Fit.Atlas, opts.Workers)
}

// keep stores only what later passes need of the chosen attempt, so that its features can be freed.
func (a *Atlas) keep(found *search.Result) {
	fitted := found.Atlas
	a.charts, a.cover = fitted.Atlas(a.Summary.Dimension), newCover(fitted.Nerve, a.Options)
	a.Rows, a.Repeated, a.Base = fitted.Sample.Rows, fitted.Sample.Ignored, fitted.Sample.Points.Values
	if a.Members = fitted.Members; slices.Contains(a.charts.Charted, false) {
		a.Members = a.Members.Clone()
		a.Members.Keep(a.charts.Charted)
	}
	a.overlaps, a.classes, a.background = found.Overlaps, found.Classes, found.Candidate.Core
	for _, o := range found.Overlaps {
		a.Overlaps = append(a.Overlaps, overlap(o))
	}
	settings := &a.Summary.Settings
	settings.Sets, settings.Fitter, settings.Components = found.Sets, fitterName(fitted.Fitter), found.Components
	for _, attempt := range found.Attempts {
		a.Summary.Attempts = append(a.Summary.Attempts, newAttempt(attempt))
	}
}
