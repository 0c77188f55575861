package engine

import (
	"context"
	"fmt"
	"slices"

	"seifert/engine/cocycle"
	"seifert/engine/cohomology"
	"seifert/engine/internal/fault"
	"seifert/engine/internal/model"
	"seifert/engine/internal/verdict"
	"seifert/engine/internal/witness"
)

// Classify settles the witness, and from it the classes, their persistence, the verdict and the model.
// The tally is that of all the rows. If it is nil the surveyed rows stand for them, at a cost that does
// not grow with the input.
func (a *Atlas) Classify(ctx context.Context, tally *Tally) (*Result, error) {
	r := &Result{Summary: a.Summary, Cover: a.cover, BaseDiagram: a.BaseDiagram, atlas: a}
	r.Summary.Notes = slices.Clone(a.Summary.Notes)
	if a.charts == nil {
		r.Summary.conclude(a.Findings, a.Options)
		return r, nil
	}
	var tallied []cocycle.Overlap
	if tally != nil && !a.whole() {
		if tally.counts.Rows != a.Summary.Rows || len(tally.counts.Edges) != len(a.overlaps) {
			return nil, fault.Field("tally", "it is not that of this atlas's %d rows, each counted once", a.Summary.Rows)
		}
		// Background is removed from the surveyed rows only. The tally of all rows would still count it,
		// so if any was found, the witness comes from the survey alone.
		if r.Summary.UncoveredRows = tally.counts.Uncovered; !a.background {
			tallied = tally.counts.Edges
		}
	} else {
		r.Summary.UncoveredRows = a.Members.EmptyRows()
	}

	angles, surveyed, err := a.surveyed(ctx)
	if err != nil {
		return nil, err
	}
	final, err := witness.Final(ctx, angles, surveyed, tallied, a.Options.Witness == Minimax)
	if err != nil {
		return nil, err
	}
	r.Witness = make([]Transition, len(final))
	cochain, weights := make([]cocycle.O2, len(final)), make([]float64, len(final))
	for e, t := range final {
		r.Witness[e], cochain[e], weights[e] = Transition(t), t.Map, t.Weight
	}
	quality, err := witness.Measure(ctx, angles, final, cochain)
	if err != nil {
		return nil, err
	}
	r.Quality = (*Quality)(quality)

	// The search's classes and findings stand, unless the final witness differs from its own.
	findings := a.Findings
	if r.Classes = a.classes; !slices.Equal(cochain, witness.Cochain(a.overlaps)) {
		if r.Classes, err = witness.Classify(ctx, a.cover.Nerve, cochain); err != nil {
			return nil, err
		}
		findings = verdict.JudgeFinal(findings, a.cover.Nerve, a.classes, r.Classes)
	}
	r.Summary.conclude(findings, a.Options)
	if err := a.read(ctx, &r.Summary, r.Classes, cochain); err != nil {
		return nil, err
	}
	if r.Summary.Conclusive {
		r.Summary.Notes = append(verdict.CoreNotes(r.Summary.CoreFraction, r.Summary.TotalSpace), r.Summary.Notes...)
	}

	filtration, err := cohomology.NewFiltration(a.cover.Nerve, weights)
	if err != nil {
		return nil, err
	}
	if r.Persistence, err = cohomology.Persist(ctx, filtration, r.Classes); err != nil {
		return nil, err
	}
	bundle := model.Bundle{Atlas: a.charts, Cochain: cochain, Filtration: filtration, Persistence: r.Persistence, Members: &a.Members}
	built, err := model.Build(ctx, bundle, a.Options.forModel())
	if err == nil {
		r.setModel(built, a.Options)
	}
	return r, err
}

func (s *Summary) conclude(findings []verdict.Finding, opts Options) {
	fixed := verdict.Fixed{Sets: opts.Sets != 0, Fitter: opts.Fitter != "" && opts.Fitter != Alignment}
	s.Conclusive = len(findings) == 0
	for _, f := range findings {
		s.Findings = append(s.Findings, Finding{string(f.Check), verdict.Explain(f, fixed), f.Sets})
	}
}

func (r *Result) setModel(built model.Built, opts Options) {
	s := &r.Summary
	r.Model = &Model{*built.Model}
	s.Settings.Coordinates, s.Settings.Cut, s.Settings.Dim = CoordinateKind(built.Kind), built.Cut, built.Dim()
	if curve := built.Reduction; curve != nil {
		if r.ReductionDims, r.ReductionErrors = curve.Dims, curve.Errors; curve.Tears > 0 {
			s.Notes = append(s.Notes, fmt.Sprintf(
				"%d dimensions are too few to hold this bundle whole, so the coordinates jump in some places. Try a larger dim.", opts.Dim))
		}
	}
	if built.Cut > 0 && opts.Cut == nil {
		s.Notes = append(s.Notes, fmt.Sprintf(
			"To make these coordinates, %d of the %d overlaps were cut, the worst first. The coordinates jump across the cuts.", built.Cut, len(r.Witness)))
	}
}
