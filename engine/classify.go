package engine

import (
	"context"
	"slices"

	"seifert/engine/cocycle"
	"seifert/engine/cohomology"
	"seifert/engine/coords"
	"seifert/engine/internal/fault"
	"seifert/engine/internal/member"
	"seifert/engine/internal/parallel"
	"seifert/engine/internal/verdict"
)

// Classify settles the witness, and from it the classes, their persistence, the verdict and the model.
// The tally is that of all the rows. If it is nil the surveyed rows stand for them, at a cost that does
// not grow with the input.
func (a *Atlas) Classify(ctx context.Context, tally *Tally) (*Result, error) {
	r := &Result{Summary: a.Summary, Cover: a.cover, BaseDiagram: a.BaseDiagram, atlas: a}
	r.Summary.Notes = slices.Clone(a.Summary.Notes)
	if a.system == nil {
		r.conclude(a.Findings)
		return r, nil
	}
	var tallied []cocycle.Overlap
	if tally != nil && !a.whole() {
		if tally.counts.Rows != a.Summary.Rows || len(tally.counts.Edges) != len(a.Overlaps) {
			return nil, fault.Field("tally", "it is not that of this atlas's %d rows, each counted once", a.Summary.Rows)
		}
		tallied, r.Summary.UncoveredRows = tally.counts.Edges, tally.counts.Uncovered
	} else {
		for i := range a.Members.Len() {
			if sets, _, _ := a.Members.Row(i); len(sets) == 0 {
				r.Summary.UncoveredRows++
			}
		}
	}

	var err error
	index := a.distinctIndex()
	if r.Witness, err = a.transitions(ctx, index, tallied); err != nil {
		return nil, err
	}
	cochain, weights := make([]cocycle.O2, len(r.Witness)), make([]float64, len(r.Witness))
	for e, t := range r.Witness {
		cochain[e], weights[e] = t.Map, t.Weight
	}
	if r.Classes, err = classify(ctx, a.cover.Nerve, cochain); err != nil {
		return nil, err
	}
	filtration, err := cohomology.NewFiltration(a.cover.Nerve, weights)
	if err != nil {
		return nil, err
	}
	if r.Persistence, err = cohomology.Persist(ctx, filtration, r.Classes); err != nil {
		return nil, err
	}
	if r.Quality, err = a.quality(ctx, index, r.Witness, cochain); err != nil {
		return nil, err
	}
	findings, err := a.judge(ctx, cochain, r.Classes)
	if err != nil {
		return nil, err
	}
	r.conclude(findings)
	r.Summary.Reading = a.reading(r.Classes)
	return r, r.coordinatize(ctx, filtration, cochain)
}

// judge adds to the search's findings what the final witness shows, where that differs.
func (a *Atlas) judge(ctx context.Context, cochain []cocycle.O2, classes *cohomology.Classes) ([]verdict.Finding, error) {
	searched := maps(a.Overlaps)
	if slices.Equal(searched, cochain) {
		return a.Findings, nil
	}
	findings := slices.DeleteFunc(slices.Clone(a.Findings), func(f verdict.Finding) bool { return f.Check == verdict.Cocycle })
	if findings = append(findings, verdict.JudgeClasses(a.cover.Nerve, classes)...); len(findings) > 0 {
		return findings, nil
	}
	before, err := classify(ctx, a.cover.Nerve, searched)
	if err == nil && (len(a.Findings) > 0 || !verdict.SameBundle(before, classes)) {
		findings = append(findings, verdict.Unsteady())
	}
	return findings, err
}

func (r *Result) conclude(findings []verdict.Finding) {
	r.Summary.Conclusive = len(findings) == 0
	for _, f := range findings {
		r.Summary.Findings = append(r.Summary.Findings, Finding{string(f.Check), f.Reason, f.Sets})
	}
}

func (a *Atlas) reading(classes *cohomology.Classes) Reading {
	var r Reading
	if !classes.OmegaIsCocycle || !verdict.Readable(a.Overlaps) {
		return r
	}
	r.Orientable = new(classes.OmegaIsCoboundary)
	if classes.HasEulerNumber {
		r.Euler = &EulerNumber{classes.EulerNumber, classes.EulerModulus}
	}
	if verdict.ModelsBase(a.cover.Space, a.cover.Nerve, classes) {
		r.TotalSpace = cohomology.TotalSpace(classes)
	}
	return r
}

func (a *Atlas) quality(ctx context.Context, index *member.Index, witness []Transition, cochain []cocycle.O2) (*Quality, error) {
	q, nerve := new(Quality), a.cover.Nerve
	for _, t := range witness {
		q.Epsilon, q.EdgeDelta = max(q.Epsilon, t.MaxError), max(q.EdgeDelta, t.Gap)
	}
	gaps := make([]float64, parallel.Workers(a.Options.Workers))
	err := parallel.For(ctx, a.Options.Workers, len(nerve.Triangles), func(worker, t int) error {
		for _, angles := range index.Overlap(&a.Members, nerve.Triangles[t][:]...) {
			gaps[worker] = max(gaps[worker], cocycle.Gap(angles))
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	q.Delta = slices.Max(gaps)
	q.Roughness = cocycle.Roughness(q.Epsilon, q.Delta)
	if q.CocycleDefect, err = cocycle.Defect(nerve, cochain); err != nil {
		return nil, err
	}
	q.Guarantees = cocycle.Guarantees(q.Epsilon, q.Delta, q.CocycleDefect)
	projection, err := coords.NewBundleMap(ctx, nerve, cochain)
	if err != nil {
		return nil, err
	}
	parts := slices.Collect(slices.Chunk(a.memberships(nerve), 512))
	distances := make([]float64, len(parts)+1)
	err = parallel.For(ctx, a.Options.Workers, len(parts), func(_, i int) (err error) {
		distances[i], err = projection.ProjectionDistance(ctx, parts[i])
		return err
	})
	q.ProjectionDistance = slices.Max(distances)
	return q, err
}

// memberships returns a few thousand surveyed base points, as the cut cover of a stage sees them.
func (a *Atlas) memberships(stage *cohomology.Complex) []coords.Membership {
	points := make([]coords.Membership, min(a.Members.Len(), max(4096, 16*stage.Vertices)))
	var table member.Table
	table.Grow(len(points), 3*len(points))
	for i := range points {
		table.AppendRow(&a.Members, i)
	}
	for i := range points {
		sets, weights, _ := table.Row(i)
		kept := coords.Cut(stage, sets, weights, nil)
		points[i] = coords.Membership{Sets: sets[:kept], Weights: weights[:kept]}
	}
	return points
}
