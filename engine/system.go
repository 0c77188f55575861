package engine

import (
	"math"
	"slices"

	"seifert/engine/chart"
	"seifert/engine/cocycle"
	"seifert/engine/cover"
	"seifert/engine/internal/embed"
	"seifert/engine/internal/kernel"
	"seifert/engine/internal/linear"
	"seifert/engine/internal/member"
)

const tau = 2 * math.Pi

// system is the paper's system of local circular coordinates: it takes any row to its sets, and to an
// angle in each.
type system struct {
	// width is that of a sample, and 0 if the caller supplies the angles.
	width int
	base  *base
	// cover is nil for the caller's own, and embedding and charts for the caller's own angles.
	cover     *cover.Cover
	embedding *embed.Embedding
	charts    []*chart.Chart
	// fitted marks the sets that have angles.
	fitted []bool
}

// evaluator applies a system to blocks of rows on one goroutine. Its points and members hold the results.
type evaluator struct {
	*system
	reader
	points  points
	members member.Table

	index    member.Index
	features kernel.Matrix
	work     embed.Workspace
	gatherer gatherer
}

func (e *evaluator) evaluate(span Span) error {
	samples, err := e.readSamples(span)
	if err != nil {
		return err
	}
	if err := e.system.base.locate(&e.points, &e.reader, samples, span); err != nil {
		return err
	}
	e.members.Reset()
	if e.cover != nil {
		place(&e.members, e.cover, &e.points)
	} else if err := e.readMembers(&e.members, len(e.fitted), span); err != nil {
		return err
	}
	if slices.Contains(e.fitted, false) {
		e.members.Keep(e.fitted)
	}
	if e.embedding == nil {
		return nil
	}
	features := linear.Resize(&e.features, span.rows(), e.embedding.Columns())
	e.embedding.Apply(features, samples, &e.work)
	e.index.Build(&e.members, len(e.charts), nil)
	for set, c := range e.charts {
		if entries := e.index.Set(set); len(entries) > 0 {
			e.gatherer.assign(&e.members, entries, c, e.gatherer.gather(e.cover, set, entries, features, &e.points))
		}
	}
	return nil
}

// place appends the sets that hold each base point.
func place(t *member.Table, c *cover.Cover, p *points) {
	for i, remote := range p.remote {
		if !remote {
			t.Sets, t.Weights = c.Locate(p.at(i), t.Sets, t.Weights)
		}
		t.EndRow()
	}
}

// gatherer collects the rows of one set, in memory that it reuses.
type gatherer struct {
	rows, local kernel.Matrix
	offset      []float64
	turns       []float32
	work        chart.Workspace
}

func localColumns(c *cover.Cover) int {
	if c == nil {
		return 0
	}
	return c.LocalDim()
}

func (g *gatherer) gather(c *cover.Cover, set int, entries []member.Entry, features kernel.Matrix, p *points) chart.Points {
	rows := linear.Resize(&g.rows, len(entries), features.Cols)
	local := linear.Resize(&g.local, len(entries), localColumns(c))
	g.offset = slices.Grow(g.offset[:0], local.Cols)[:local.Cols]
	for i, entry := range entries {
		copy(rows.Row(i), features.Row(int(entry.Row)))
		if c != nil {
			c.Local(g.offset, set, p.at(int(entry.Row)))
			for j, u := range g.offset {
				local.Data[i*local.Cols+j] = float32(u)
			}
		}
	}
	return chart.Points{Rows: rows.Data, Columns: rows.Cols, Local: local.Data, LocalColumns: local.Cols}
}

// assign gives the entries their angles in a chart.
func (g *gatherer) assign(t *member.Table, entries []member.Entry, c *chart.Chart, p chart.Points) {
	g.turns = slices.Grow(g.turns[:0], len(entries))[:len(entries)]
	c.Turns(g.turns, p, &g.work)
	for i, entry := range entries {
		t.Angles[entry.At] = cocycle.Phase(int64(g.turns[i] * (1 << 32)))
	}
}
