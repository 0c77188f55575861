package atlas

import (
	"slices"

	"seifert/engine/cocycle"
	"seifert/engine/cover"
	"seifert/engine/internal/basepoint"
	"seifert/engine/internal/fitter"
	"seifert/engine/internal/linear"
	"seifert/engine/internal/member"
	"seifert/internal/kernel"
)

// setBuffer collects the rows of one set, in memory that it reuses.
type setBuffer struct {
	rows, local kernel.Matrix
	offset      []float64
	turns       []float32
	work        fitter.Workspace
}

func localColumns(c *cover.Cover) int {
	if c == nil {
		return 0
	}
	return c.LocalDim()
}

func (b *setBuffer) gather(c *cover.Cover, set int, entries []member.Entry, features kernel.Matrix, p *basepoint.Points) fitter.Points {
	rows := linear.Resize(&b.rows, len(entries), features.Cols)
	local := linear.Resize(&b.local, len(entries), localColumns(c))
	b.offset = slices.Grow(b.offset[:0], local.Cols)[:local.Cols]
	width, offset := features.Cols, b.offset
	for i, entry := range entries {
		copy(rows.Data[i*width:][:width], features.Data[int(entry.Row)*features.Stride:])
	}
	for i := 0; i < len(entries) && c != nil; i++ {
		c.Local(offset, set, p.At(int(entries[i].Row)))
		for j, u := range offset {
			local.Data[i*len(offset)+j] = float32(u)
		}
	}
	return fitter.Points{Rows: rows.Data, Columns: rows.Cols, Local: local.Data, LocalColumns: local.Cols}
}

// assign gives the entries their angles in a chart.
func (b *setBuffer) assign(t *member.Table, entries []member.Entry, c *fitter.Chart, p fitter.Points) {
	b.turns = slices.Grow(b.turns[:0], len(entries))[:len(entries)]
	c.Turns(b.turns, p, &b.work)
	for i, entry := range entries {
		t.Angles[entry.At] = cocycle.Phase(int64(b.turns[i] * (1 << 32)))
	}
}
