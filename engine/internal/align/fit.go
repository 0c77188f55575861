package align

import (
	"context"

	"seifert/engine/internal/linear"
	"seifert/engine/internal/parallel"
	"seifert/engine/internal/steerable"
	"seifert/internal/kernel"
)

const (
	// MinRows is the fewest rows to which a set's template is fitted.
	MinRows = 20
	// One row in every heldOutEvery is held out.
	heldOutEvery = 5
	// maxRows bounds the rows that a template is fitted to. The search for a starting point, which
	// takes most of the time, uses at most maxSearchRows.
	maxRows, maxSearchRows = 2048, 768
)

// Set lists the rows over one set of a cover.
type Set struct {
	// Rows indexes the features, in ascending order.
	Rows []int
	// Local holds the base point of each row, in coordinates in which the set has radius about 1.
	Local kernel.Matrix
}

// Problem is a sample of distinct images, in random order, with a cover of their base.
type Problem struct {
	Likelihood *steerable.Likelihood
	Features   kernel.Matrix
	Sets       []Set
	// Edges lists the pairs of sets that overlap.
	Edges   [][2]int
	Seed    uint64
	Workers int
}

// Result holds the fitted templates. A set with fewer than MinRows rows has none.
type Result struct {
	Templates []*Template
	// Turns holds the angle of each of a set's rows, in turns, by a template that leaves that row out.
	Turns [][]float32
	// Trial holds the templates as they were before they saw the held-out rows.
	Trial *Trial
	// Agreements says, for each edge, how nearly one turn takes one template to the other: 1 if exactly.
	Agreements []float64
}

// Fit finds a template for each set. The result is the same for any number of workers.
func Fit(ctx context.Context, p Problem) (*Result, error) {
	f := &fitter{Problem: p, estimators: make([]estimator, parallel.Workers(p.Workers))}
	f.neighbours = make([][]int, len(p.Sets))
	for _, edge := range p.Edges {
		j, k := edge[0], edge[1]
		f.neighbours[j], f.neighbours[k] = append(f.neighbours[j], k), append(f.neighbours[k], j)
	}
	found, err := f.search(ctx)
	if err != nil {
		return nil, err
	}
	r := &Result{Templates: make([]*Template, len(p.Sets)), Turns: make([][]float32, len(p.Sets))}
	r.Trial = &Trial{Problem: p, neighbours: f.neighbours, templates: make([]*Template, len(p.Sets))}
	err = f.eachSet(ctx, func(e *estimator, set int) {
		f.resume(e, set, f.places(set, false, maxRows), found[set].template)
		e.iterate(3, 2)
		r.Trial.templates[set] = e.template()

		f.resume(e, set, f.places(set, true, maxRows), r.Trial.templates[set])
		e.iterate(2, 2)
		r.Turns[set] = make([]float32, len(p.Sets[set].Rows))
		e.round(2, r.Turns[set])
		r.Templates[set] = e.template()
		if s := p.Sets[set]; len(s.Rows) > maxRows {
			r.Templates[set].Turns(r.Turns[set][maxRows:], linear.Gather(p.Features, s.Rows[maxRows:]), s.Local.Slice(maxRows, len(s.Rows)), new(Workspace))
		}
	})
	if err == nil {
		r.Agreements, err = p.agreements(ctx, r.Templates)
	}
	return r, err
}

type fitter struct {
	Problem
	neighbours [][]int
	estimators []estimator
}

// eachSet calls do, in parallel, for each set that has enough rows.
func (f *fitter) eachSet(ctx context.Context, do func(e *estimator, set int)) error {
	return parallel.For(ctx, f.Workers, len(f.Sets), func(worker, set int) error {
		if len(f.places(set, false, MinRows)) == MinRows {
			do(&f.estimators[worker], set)
		}
		return nil
	})
}

func heldOut(row int) bool { return row%heldOutEvery == 0 }

// places returns the places in a set of its first rows, with or without the held-out ones.
func (f *fitter) places(set int, all bool, most int) []int {
	var places []int
	for place, row := range f.Sets[set].Rows {
		if len(places) < most && (all || !heldOut(row)) {
			places = append(places, place)
		}
	}
	return places
}

// resume gives the estimator some of a set's rows, aligned to a template.
func (f *fitter) resume(e *estimator, set int, places []int, start *Template) {
	e.reset(f.Likelihood, f.Features, f.Sets[set], places)
	start.values(e.templates, func(i int) []float32 { return f.Sets[set].Local.Row(places[i]) })
	e.realign(nil)
}
