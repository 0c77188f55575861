package nerve

import (
	"context"

	"seifert/engine/cover"
	"seifert/engine/internal/basepoint"
	"seifert/engine/internal/covering"
	"seifert/engine/internal/fault"
	"seifert/engine/internal/linear"
	"seifert/engine/internal/member"
	"seifert/engine/internal/sample"
	"seifert/internal/kernel"
)

// splitRows bounds the rows of one set that are split into pieces.
const splitRows = 1536

// FindCovering looks for a covering of the base over which the fibers are connected. It returns nil if
// they already are, and a *covering.Mismatch if their pieces do not fit together.
func (n *Nerve) FindCovering(ctx context.Context, s *sample.Sample, features kernel.Matrix, workers int) (*covering.Covering, error) {
	var index member.Index
	index.Build(&n.Members, n.Vertices, s.Repeated)
	return covering.Find(ctx, n.Complex, func(set int) covering.Set {
		entries := index.Set(set)
		entries = entries[:min(len(entries), splitRows)]
		over, local := covering.Set{Rows: make([]int32, len(entries))}, localCoordinates(n.Cover, &s.Points)
		over.Local = kernel.NewMatrix(len(entries), 0)
		if n.Cover != nil {
			over.Local = kernel.NewMatrix(len(entries), n.Cover.LocalDim())
		}
		for i, entry := range entries {
			over.Rows[i] = entry.Row
			for j, u := range local(int(entry.Row), set) {
				over.Local.Row(i)[j] = float32(u)
			}
		}
		over.Features = linear.Gather(features, member.Convert[int](over.Rows))
		return over
	}, workers)
}

// Lift returns the nerve of a covering of n's base, with each row of the sample on its sheet.
func (n *Nerve) Lift(ctx context.Context, c *covering.Covering, s *sample.Sample, features kernel.Matrix, o Options) (_ *Nerve, err error) {
	lifted := *n
	lifted.Covering, lifted.Members = c, n.Members.Clone()
	LiftRows(&lifted.Members, c, n.Cover, &s.Points, features)
	if lifted.Complex, err = c.Nerve(ctx); err == nil && o.MaxSimplices > 0 {
		err = fault.AtMost("simplices", len(lifted.Edges)+len(lifted.Triangles)+len(lifted.Tetrahedra), o.MaxSimplices)
	}
	return &lifted, err
}

// LiftRows replaces the sets of the base in a table by those of a covering.
func LiftRows(t *member.Table, c *covering.Covering, base *cover.Cover, p *basepoint.Points, features kernel.Matrix) {
	var work covering.Workspace
	local := localCoordinates(base, p)
	for i := range t.Len() {
		sets, weights, _ := t.Row(i)
		c.Lift(sets, weights, features.Row(i), func(set int) []float64 { return local(i, set) }, &work)
	}
}

// localCoordinates returns a function from a row and a set to the row's coordinates about the set's
// centre, which are valid until its next call. The caller's own cover has none.
func localCoordinates(c *cover.Cover, p *basepoint.Points) func(row, set int) []float64 {
	if c == nil {
		return func(int, int) []float64 { return nil }
	}
	local := make([]float64, c.LocalDim())
	return func(row, set int) []float64 {
		c.Local(local, set, p.At(row))
		return local
	}
}
