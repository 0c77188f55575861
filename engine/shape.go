package engine

import (
	"context"

	"seifert/engine/cocycle"
	"seifert/engine/cohomology"
	"seifert/engine/internal/covering"
	"seifert/engine/internal/discover"
	"seifert/engine/internal/verdict"
)

// Cloud is what samples that came without a base look like.
type Cloud struct {
	// Dimension is an estimate; 6 stands for 6 or more. Loops counts those that stand clear of the sampling.
	Dimension, Clusters, Loops int
	Description                string
}

// Piece is the bundle over one connected piece of a covering of the base.
type Piece struct {
	Sheets int
	// Base names the piece, such as "sphere", or is empty. Sets lists its sets in the cover.
	Base string
	Sets []int
	Reading
}

// keepCloud records what was seen in samples that came without a base, and which base they were given.
func (a *Atlas) keepCloud(r *discover.Result, anyBase bool) {
	c, settings, unit := r.Cloud, &a.Summary.Settings, r.Sample.Features.Unit()
	a.Summary.Cloud = &Cloud{c.Description.Dimension, c.Description.Clusters, c.Description.Loops, c.Description.Seen}
	a.BaseDiagram = newDiagram(r.Sample, &c.Diagram)
	a.BaseDiagram.Places, a.BaseDiagram.Angles = c.Picture(unit)
	if c.Geodesic {
		settings.Metric = Geodesic
	}
	switch {
	case r.Fit != nil:
		settings.BaseMap, settings.BaseSpace = BaseMap(c.BaseMap), r.Fit.Atlas.Sample.Map.Space
	case anyBase:
		settings.BaseMap, settings.BaseSpace, settings.Cover = "", 0, ""
	}
	if settings.BaseMap == Point {
		a.Options.Cover, settings.Cover = Balls, Balls
	}
}

// read names the bundle, and over a covering each of its pieces.
func (a *Atlas) read(ctx context.Context, s *Summary, classes *cohomology.Classes, cochain []cocycle.O2) error {
	c := a.charts.Covering
	if a.Options.Lift {
		s.Sheets = c.Degree()
	}
	if readable := verdict.Readable(a.overlaps) || a.charts.Base.IsPoint() && a.charts.Charted[0]; !readable || !classes.OmegaIsCocycle || verdict.Has(a.Findings, verdict.Sheets, verdict.Units, verdict.Dependence) {
		return nil
	}
	if c == nil {
		_, s.Reading = a.reading(a.cover.Nerve, classes)
		return nil
	}
	pieces, err := covering.Classify(ctx, a.cover.Nerve, c.Sheets, cochain)
	var names []string
	for _, p := range pieces {
		base, reading := a.reading(p.Nerve, p.Classes)
		s.Pieces, names = append(s.Pieces, Piece{p.Sheets, base, p.Sets, reading}), append(names, reading.TotalSpace)
		s.Reading = reading
	}
	if len(pieces) > 1 {
		s.Reading = Reading{Orientable: new(classes.OmegaIsCoboundary), TotalSpace: verdict.UnionName(names)}
	}
	return err
}

func (a *Atlas) reading(nerve *cohomology.Complex, classes *cohomology.Classes) (base string, r Reading) {
	r.Orientable = new(classes.OmegaIsCoboundary)
	if classes.HasEulerNumber {
		r.Euler = &EulerNumber{classes.EulerNumber, classes.EulerModulus}
	}
	base, r.TotalSpace = verdict.Names(a.cover.Space, a.charts.Covering != nil, nerve, classes)
	return base, r
}
