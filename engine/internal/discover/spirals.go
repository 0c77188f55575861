package discover

import (
	"seifert/engine/internal/atlas"
	"seifert/engine/internal/cloud"
	"seifert/engine/internal/fitter"
	"seifert/engine/internal/kernel"
	"seifert/engine/internal/linear"
	"seifert/engine/internal/verdict"
)

// judgeSpirals looks, in a few sets of charts that have passed, for fibers that are open curves with
// overlapping ends. A chart takes those ends for two sides of one thick circle.
func judgeSpirals(f *atlas.Fitted) []verdict.Finding {
	const enough = 6
	if f.Features == nil {
		return nil
	}
	var open []int
	asked := min(f.Nerve.Vertices, enough)
	for i := range asked {
		set := i * f.Nerve.Vertices / asked
		entries := f.Training(set)
		turns := make([]float64, len(entries))
		for at, entry := range entries {
			turns[at] = f.Members.Angles[entry.At].Turns()
		}
		if cloud.NewPaths(withoutDrift(f.Points(set, entries))).Spiral(turns) {
			open = append(open, set)
		}
	}
	return verdict.JudgeSpirals(open, asked)
}

// withoutDrift subtracts from the rows their best fit by the local coordinates and their squares, so that
// a row's neighbours are those along its fiber.
func withoutDrift(p fitter.Points) kernel.Matrix {
	rows := kernel.Matrix{Rows: len(p.Rows) / p.Columns, Cols: p.Columns, Stride: p.Columns, Data: p.Rows}
	terms := kernel.NewMatrix(rows.Rows, 1+2*p.LocalColumns)
	for i := range terms.Rows {
		terms.Row(i)[0] = 1
		for j, u := range p.Local[i*p.LocalColumns:][:p.LocalColumns] {
			terms.Row(i)[1+2*j], terms.Row(i)[2+2*j] = u, u*u
		}
	}
	flat := linear.Product(terms, linear.LeastSquares(terms, rows))
	kernel.Centre(flat.Data, rows.Data, flat.Data, 1)
	return flat
}
