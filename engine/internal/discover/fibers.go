package discover

import (
	"math"

	"seifert/engine/internal/atlas"
	"seifert/engine/internal/cloud"
	"seifert/engine/internal/fitter"
	"seifert/engine/internal/kernel"
	"seifert/engine/internal/linear"
	"seifert/engine/internal/verdict"
)

// askedSets is the number of sets in which the fibers of a fit that has passed get a second look.
const askedSets = 6

// judgeSpirals looks for fibers that are open curves with overlapping ends. A chart takes those ends for
// two sides of one thick circle.
func judgeSpirals(f *atlas.Fitted) []verdict.Finding {
	return verdict.JudgeSpirals(mostFibers(f, func(_ int, rows kernel.Matrix, turns []float64) bool {
		return cloud.NewPaths(rows).Spiral(turns)
	}))
}

// judgeThickness is for a cloud that has more dimensions than the bundle that it passed for. The others
// must be noise, and not a band or a solid.
func judgeThickness(f *atlas.Fitted) []verdict.Finding {
	return verdict.JudgeThickness(mostFibers(f, func(set int, rows kernel.Matrix, turns []float64) bool {
		return cloud.MeasureTube(rows, turns, math.Sqrt(f.Fits[set].SquaredRadius)).HasEdge()
	}))
}

// mostFibers asks a question of a few sets, and returns those that answer yes if they are at least half.
func mostFibers(f *atlas.Fitted, flawed func(set int, rows kernel.Matrix, turns []float64) bool) (sets []int) {
	if f.Features == nil {
		return nil
	}
	asked := min(f.Nerve.Vertices, askedSets)
	for i := range asked {
		set := i * f.Nerve.Vertices / asked
		entries := f.Training(set)
		turns := make([]float64, len(entries))
		for at, entry := range entries {
			turns[at] = f.Members.Angles[entry.At].Turns()
		}
		if flawed(set, withoutDrift(f.Points(set, entries)), turns) {
			sets = append(sets, set)
		}
	}
	if 2*len(sets) < asked {
		return nil
	}
	return sets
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
