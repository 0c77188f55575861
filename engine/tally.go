package engine

import (
	"context"

	"seifert/engine/internal/member"
	"seifert/engine/internal/source"
	"seifert/engine/internal/witness"
)

// Tally is what a span of rows adds to the witness. It holds only integers, so tallies merge to the
// same value in any order.
type Tally struct {
	counts witness.Tally
}

// Merge adds the tally of other rows, from the same atlas.
func (t *Tally) Merge(other *Tally) { t.counts.Merge(&other.counts) }

// Witness sends a span of rows through their charts. It reads nothing if the survey held every row.
func (a *Atlas) Witness(ctx context.Context, in Input, span Span, workers int) (*Tally, error) {
	return a.tally(ctx, source.Input(in), source.Span(span), workers, nil)
}

func (a *Atlas) tally(ctx context.Context, in source.Input, span source.Span, workers int, watch *watcher) (*Tally, error) {
	if a.charts == nil || a.whole() {
		return &Tally{witness.Tally{Rows: span.Len()}}, nil
	}
	if err := a.charts.Accept(in, span); err != nil {
		return nil, err
	}
	_, surveyed, err := a.surveyed(ctx)
	if err != nil {
		return nil, err
	}
	counter := witness.Counter{Atlas: a.charts, Nerve: a.cover.Nerve, Surveyed: surveyed, Workers: workers}
	counts, err := counter.Count(ctx, in, span, watch.stage("witness", span.Len()))
	return &Tally{*counts}, err
}

// surveyed returns the angles of the surveyed rows, and the witness on them that the options ask for.
func (a *Atlas) surveyed(ctx context.Context) (angles witness.Angles, overlaps []witness.Overlap, err error) {
	angles = witness.Angles{Nerve: a.cover.Nerve, Members: &a.Members, Index: new(member.Index), Workers: a.Options.Workers}
	angles.Index.Build(&a.Members, a.cover.Nerve.Vertices, a.Repeated)
	if overlaps = a.overlaps; a.Options.Witness == Minimax {
		overlaps, err = witness.Minimax(ctx, angles, overlaps)
	}
	return angles, overlaps, err
}
