package witness

import (
	"context"
	"math"

	"seifert/engine/cocycle"
	"seifert/engine/cohomology"
	"seifert/engine/internal/atlas"
	"seifert/engine/internal/member"
	"seifert/engine/internal/parallel"
	"seifert/engine/internal/source"
)

// Tally is what a span of rows adds to the witness. It holds only integers, so tallies merge to the
// same value in any order.
type Tally struct {
	Rows, Uncovered int
	Edges           []cocycle.Overlap
}

// Merge adds the tally of other rows, from the same atlas.
func (t *Tally) Merge(other *Tally) {
	t.Rows += other.Rows
	t.Uncovered += other.Uncovered
	for e := range min(len(t.Edges), len(other.Edges)) {
		if t.Edges[e].Merge(other.Edges[e]) != nil {
			t.Rows = math.MinInt / 2 // it came from another atlas, and this count makes the final check fail
		}
	}
}

// Counter sends rows through an atlas and tallies their angles on each overlap.
type Counter struct {
	Atlas *atlas.Atlas
	Nerve *cohomology.Complex
	// Surveyed is the witness on the surveyed rows. The worst errors are measured about its maps.
	Surveyed []Overlap
	Workers  int
}

// Count tallies a span. It calls advance with the number of rows in each block that it has finished.
func (c Counter) Count(ctx context.Context, in source.Input, span source.Span, advance func(int)) (*Tally, error) {
	evaluators := c.Atlas.Evaluators(in, c.Workers)
	tallies := make([]Tally, len(evaluators))
	for i := range tallies {
		for _, o := range c.Surveyed {
			tallies[i].Edges = append(tallies[i].Edges, cocycle.NewOverlap(o.Map))
		}
	}
	step, edges := in.BlockRows(), newEdgeTable(c.Nerve)
	err := parallel.For(ctx, c.Workers, span.Blocks(step), func(worker, b int) error {
		block := span.Block(b, step)
		if err := evaluators[worker].Evaluate(block); err != nil {
			return err
		}
		tallies[worker].add(edges, &evaluators[worker].Members)
		advance(block.Len())
		return nil
	})
	for i := 1; i < len(tallies); i++ {
		tallies[0].Merge(&tallies[i])
	}
	return &tallies[0], err
}

func (t *Tally) add(edges edgeTable, members *member.Table) {
	t.Rows += members.Len()
	for i := range members.Len() {
		sets, _, angles := members.Row(i)
		if len(sets) == 0 {
			t.Uncovered++
		}
		for k := range sets {
			for j := range k {
				if e := edges.find(int(sets[j]), int(sets[k])); e >= 0 {
					t.Edges[e].Add(angles[j], angles[k])
				}
			}
		}
	}
}
