package engine

import (
	"context"
	"math"

	"seifert/engine/cocycle"
	"seifert/engine/internal/member"
	"seifert/engine/internal/parallel"
)

// Tally is what a span of rows adds to the witness. It holds only integers, so tallies merge to the
// same value in any order.
type Tally struct {
	counts tallyCounts
}

type tallyCounts struct {
	Rows, Uncovered int
	Edges           []cocycle.Overlap
}

// Merge adds the tally of other rows, from the same atlas.
func (t *Tally) Merge(other *Tally) {
	t.counts.Rows += other.counts.Rows
	t.counts.Uncovered += other.counts.Uncovered
	for e := range min(len(t.counts.Edges), len(other.counts.Edges)) {
		if t.counts.Edges[e].Merge(other.counts.Edges[e]) != nil {
			t.counts.Rows = math.MinInt / 2 // from another atlas: Classify will refuse the count
		}
	}
}

// Witness sends a span of rows through their charts. It reads nothing if the survey held every row.
func (a *Atlas) Witness(ctx context.Context, in Input, span Span, workers int) (*Tally, error) {
	return a.witness(ctx, in, span, workers, nil)
}

func (a *Atlas) witness(ctx context.Context, in Input, span Span, workers int, watch *watcher) (*Tally, error) {
	if a.system == nil || a.whole() {
		return &Tally{tallyCounts{Rows: span.rows()}}, nil
	}
	if err := a.system.accept(in, span); err != nil {
		return nil, err
	}
	guesses, err := a.surveyed(ctx)
	if err != nil {
		return nil, err
	}
	evaluators := a.system.evaluators(in, workers)
	tallies := make([]Tally, len(evaluators))
	for i := range tallies {
		tallies[i].counts.Edges = make([]cocycle.Overlap, len(guesses))
		for e, guess := range guesses {
			tallies[i].counts.Edges[e] = cocycle.NewOverlap(guess.Map)
		}
	}
	step := in.blockRows()
	advance := watch.stage("witness", span.rows())
	err = parallel.For(ctx, workers, span.blocks(step), func(worker, b int) error {
		block := span.block(b, step)
		if err := evaluators[worker].evaluate(block); err != nil {
			return err
		}
		a.count(&tallies[worker].counts, &evaluators[worker].members)
		advance(block.rows())
		return nil
	})
	for i := 1; i < len(tallies); i++ {
		tallies[0].Merge(&tallies[i])
	}
	return &tallies[0], err
}

func (a *Atlas) count(counts *tallyCounts, t *member.Table) {
	counts.Rows += t.Len()
	for i := range t.Len() {
		sets, _, angles := t.Row(i)
		if len(sets) == 0 {
			counts.Uncovered++
		}
		for k := range sets {
			for j := range k {
				if e, ok := a.cover.Nerve.Edge(int(sets[j]), int(sets[k])); ok {
					counts.Edges[e].Add(angles[j], angles[k])
				}
			}
		}
	}
}

// surveyed returns the witness that the options ask for on the surveyed rows.
func (a *Atlas) surveyed(ctx context.Context) ([]cocycle.Estimate, error) {
	estimates := make([]cocycle.Estimate, len(a.Overlaps))
	for e, o := range a.Overlaps {
		estimates[e] = o.Estimate
	}
	if a.Options.Witness != Minimax {
		return estimates, nil
	}
	return estimates, a.eachOverlap(ctx, a.distinctIndex(), func(e int, fj, fk []cocycle.Phase) {
		if !a.Overlaps[e].Inferred {
			estimates[e] = cocycle.Minimax(fj, fk)
		}
	})
}

func (a *Atlas) distinctIndex() *member.Index {
	index := new(member.Index)
	index.Build(&a.Members, a.cover.Nerve.Vertices, a.Repeated)
	return index
}

// eachOverlap calls f, in parallel, with the surveyed angles on each edge.
func (a *Atlas) eachOverlap(ctx context.Context, index *member.Index, f func(e int, fj, fk []cocycle.Phase)) error {
	edges := a.cover.Nerve.Edges
	return parallel.For(ctx, a.Options.Workers, len(edges), func(_, e int) error {
		angles := index.Overlap(&a.Members, edges[e][:]...)
		f(e, angles[0], angles[1])
		return nil
	})
}

// transitions settles the witness: on all the rows where there is a tally of them, else on the survey.
func (a *Atlas) transitions(ctx context.Context, index *member.Index, tallied []cocycle.Overlap) ([]Transition, error) {
	estimates, err := a.surveyed(ctx)
	if err != nil {
		return nil, err
	}
	witness := make([]Transition, len(estimates))
	return witness, a.eachOverlap(ctx, index, func(e int, fj, fk []cocycle.Phase) {
		estimate := estimates[e]
		if tallied != nil && !a.Overlaps[e].Inferred {
			if estimate = tallied[e].LeastSquares(); a.Options.Witness == Minimax {
				estimate, _ = tallied[e].Minimax()
			}
		}
		t := Transition{Map: estimate.Map, Rows: int(estimate.Rows), Coherence: estimate.Coherence, Rival: estimate.Rival}
		t.Weight, t.MaxError = cocycle.Errors(t.Map, fj, fk)
		if len(fj) == 0 {
			t.Weight = 2 // the worst, so that an overlap with no evidence is the first to be cut
		}
		if tallied != nil {
			t.MaxError, _ = tallied[e].MaxError(t.Map)
		}
		t.Gap = max(cocycle.Gap(fj), cocycle.Gap(fk))
		witness[e] = t
	})
}
