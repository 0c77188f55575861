package engine

import (
	"context"

	"seifert/engine/chart"
	"seifert/engine/cocycle"
	"seifert/engine/cohomology"
	"seifert/engine/internal/embed"
	"seifert/engine/internal/member"
	"seifert/engine/internal/parallel"
	"seifert/engine/internal/verdict"
)

// chartRows bounds the sample that one chart is fitted to. More rows would hardly change its angles.
const chartRows = 768

var methods = map[Fitter]chart.Method{PCA: chart.PCA, Graph: chart.Graph, Cohomology: chart.Cohomology}

// attempt is one cover and one fitter, carried through to a verdict on the pool.
type attempt struct {
	pool     *pool
	layout   *layout
	fitter   Fitter
	features *embed.Fitted

	// fits is nil for the caller's own angles.
	fits []*chart.Fitted
	// members adds the angles to the layout's table. all lists its entries, and distinct leaves out repeats.
	members       member.Table
	all, distinct member.Index

	overlaps []verdict.Overlap
	classes  *cohomology.Classes
	findings []verdict.Finding
}

// run fits the charts and judges them. It shows each chart as it is fitted if live is set.
func (a *attempt) run(ctx context.Context, watch *watcher, live bool) error {
	sets := a.layout.Nerve.Vertices
	a.members = a.layout.members.Clone()
	a.all.Build(&a.members, sets, nil)
	a.distinct.Build(&a.members, sets, a.pool.repeated)
	if a.features != nil {
		a.fits = make([]*chart.Fitted, sets)
	}
	gatherers := make([]gatherer, parallel.Workers(a.pool.opts.Workers))
	advance := watch.stage("charts", sets)
	err := parallel.For(ctx, a.pool.opts.Workers, sets, func(worker, set int) error {
		if err := a.fitSet(ctx, &gatherers[worker], set); err != nil {
			return err
		}
		if live {
			watch.trivialization(func() *Trivialization { return a.trivialization(&gatherers[worker], set) })
		}
		advance(1)
		return nil
	})
	if err != nil {
		return err
	}
	if a.overlaps, err = a.witness(ctx); err != nil {
		return err
	}
	if a.fitter == Graph {
		if err := a.repair(ctx, gatherers); err != nil {
			return err
		}
	}
	if a.classes, err = classify(ctx, a.layout.Nerve, maps(a.overlaps)); err != nil {
		return err
	}
	a.findings = verdict.Judge(verdict.Evidence{
		Nerve: a.layout.Nerve, Space: a.layout.Space, Triangulated: a.layout.Kind == Stars,
		Fits: a.fits, Overlaps: a.overlaps, Classes: a.classes,
	})
	return nil
}

func (a *attempt) gather(g *gatherer, set int, entries []member.Entry) chart.Points {
	return g.gather(a.layout.cover, set, entries, a.features.Features, &a.pool.points)
}

// sample returns the rows that a set's chart is fitted to. The pool's order is random.
func (a *attempt) sample(set int) []member.Entry {
	entries := a.distinct.Set(set)
	return entries[:min(len(entries), chartRows)]
}

func (a *attempt) fitSet(ctx context.Context, g *gatherer, set int) (err error) {
	if a.features == nil {
		return nil
	}
	sample, entries := a.sample(set), a.all.Set(set)
	rows := a.gather(g, set, sample)
	if a.fits[set], err = chart.Fit(ctx, methods[a.fitter], rows, a.pool.opts.Seed); err != nil || !a.fitted(set) {
		return err
	}
	if len(entries) > len(sample) {
		rows = a.gather(g, set, entries)
	}
	g.assign(&a.members, entries, a.fits[set].Chart, rows)
	return nil
}

func (a *attempt) fitted(set int) bool { return a.fits == nil || a.fits[set].Chart != nil }

// witness aligns the two charts on each edge by least squares.
func (a *attempt) witness(ctx context.Context) ([]verdict.Overlap, error) {
	nerve := a.layout.Nerve
	overlaps := make([]verdict.Overlap, len(nerve.Edges))
	err := parallel.For(ctx, a.pool.opts.Workers, len(overlaps), func(_, e int) error {
		overlaps[e].Map.Det = 1
		if j, k := nerve.Edges[e][0], nerve.Edges[e][1]; a.fitted(j) && a.fitted(k) {
			angles := a.distinct.Overlap(&a.members, j, k)
			overlaps[e].Estimate = cocycle.LeastSquares(angles[0], angles[1])
		}
		return nil
	})
	verdict.Infer(nerve, overlaps)
	return overlaps, err
}

func maps(overlaps []verdict.Overlap) []cocycle.O2 {
	cochain := make([]cocycle.O2, len(overlaps))
	for e, o := range overlaps {
		cochain[e] = o.Map
	}
	return cochain
}

func classify(ctx context.Context, nerve *cohomology.Complex, cochain []cocycle.O2) (*cohomology.Classes, error) {
	omega, theta, err := cocycle.Split(nerve, cochain)
	if err != nil {
		return nil, err
	}
	return cohomology.Classify(ctx, nerve, omega, theta)
}

func (a *attempt) record(confirmation bool) Attempt {
	r := Attempt{Sets: a.layout.Nerve.Vertices, Fitter: a.fitter, Confirmation: confirmation}
	if a.features != nil {
		r.Components = a.features.Components()
	}
	for _, f := range a.findings {
		r.Failed = append(r.Failed, string(f.Check))
	}
	return r
}
