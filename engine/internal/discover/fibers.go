package discover

import (
	"context"
	"maps"
	"math"
	"slices"

	"seifert/engine/internal/atlas"
	"seifert/engine/internal/cloud"
	"seifert/engine/internal/inspect"
	"seifert/engine/internal/linear"
	"seifert/engine/internal/member"
	"seifert/engine/internal/parallel"
	"seifert/engine/internal/verdict"
	"seifert/internal/kernel"
)

const (
	// askedSets is the number of sets in which the fibers of a fit that has passed get a second look.
	askedSets = 6
	// companionRows bounds the rows of a set among which a second circle is looked for.
	companionRows = 1024
)

// flaws is what a second look found in one set. second is the share of the rows on a second circle, or zero.
type flaws struct {
	second           float64
	gap, open, thick bool
}

// secondLook looks for what the closed curve of a chart can hide. It returns the first flaw that it finds.
func secondLook(ctx context.Context, f *atlas.Fitted, workers int) ([]verdict.Finding, error) {
	if f.Features == nil {
		return nil, nil
	}
	holes, rows := make([]inspect.Hole, f.Nerve.Vertices), make([]float64, f.Nerve.Vertices)
	err := parallel.For(ctx, workers, len(holes), func(_, set int) error {
		holes[set], rows[set] = inspect.WidestHole(&f.Members, f.Training(set), verdict.WideGap), float64(len(f.Evidence.Set(set)))
		return nil
	})
	if findings := verdict.JudgeHoles(holes, rows, f.Fitter.Flexible); err != nil || len(findings) > 0 {
		return findings, err
	}
	seen, err := askSets(ctx, f, workers, func(set int) (flaws, error) { return inspectSet(ctx, f, set) })
	if doubled := seen.most(func(x flaws) bool { return x.second > 0 }); len(doubled) > 0 {
		return verdict.JudgeSecondCircles(doubled, seen[doubled[0]].second), err
	}
	if gapped := seen.most(func(x flaws) bool { return x.gap }); len(gapped) > 0 {
		return verdict.JudgeValleys(gapped), err
	}
	return verdict.JudgeSpirals(seen.most(func(x flaws) bool { return x.open })), err
}

func inspectSet(ctx context.Context, f *atlas.Fitted, set int) (found flaws, err error) {
	rows := rowsOf(f, set, f.Training(set))
	if fiber := inspect.Fit(rows); fiber != nil {
		// A flexible chart that moves with the base can thin out an arc by itself.
		found.gap = (!f.Fitter.Flexible || f.Sample.Map.IsPoint()) && verdict.IsGap(fiber.Valley(verdict.MinGap))
		found.open = slices.ContainsFunc(fiber.Tears(), verdict.IsTorn)
		if entries := withBackground(f, set); entries != nil {
			var c inspect.Companion
			if c, err = fiber.Companion(ctx, rowsOf(f, set, entries)); verdict.IsSecondCircle(c) {
				found.second = c.Share
			}
		}
	}
	// Paths from row to row also follow an open curve that is neither a helix nor a plain spiral. The loop of a
	// single circle has been followed already.
	found.open = found.open || !f.Sample.Map.IsPoint() && cloud.NewPaths(withoutDrift(rows)).Spiral(rows.Turns)
	return found, err
}

// withBackground returns entries of a set, background included, or nil if too few of them lie off the fiber to
// form a second circle.
func withBackground(f *atlas.Fitted, set int) []member.Entry {
	all := f.All.Set(set)
	if f.Fits[set].Shape.Strays+len(all)-len(f.Evidence.Set(set)) < inspect.MinCompanionRows/2 {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(all[:min(len(all), companionRows)]), func(e member.Entry) bool {
		return f.Sample.Repeated != nil && f.Sample.Repeated[e.Row]
	})
}

// judgeThickness is for a cloud that has more dimensions than the bundle that it passed for. The others
// must be noise, and not a band or a solid.
func judgeThickness(ctx context.Context, f *atlas.Fitted, workers int) ([]verdict.Finding, error) {
	seen, err := askSets(ctx, f, workers, func(set int) (flaws, error) {
		rows := rowsOf(f, set, f.Training(set))
		return flaws{thick: cloud.MeasureTube(withoutDrift(rows), rows.Turns, math.Sqrt(f.Fits[set].SquaredRadius)).HasEdge()}, nil
	})
	return verdict.JudgeThickness(seen.most(func(x flaws) bool { return x.thick })), err
}

// answers holds the flaws of each set that was asked.
type answers map[int]flaws

// askSets looks at a few sets that are spread over the cover. If the first of them, more than half, have no
// flaw, the others cannot matter and are left at zero.
func askSets(ctx context.Context, f *atlas.Fitted, workers int, look func(set int) (flaws, error)) (answers, error) {
	found := make([]flaws, min(f.Nerve.Vertices, askedSets))
	setOf := func(i int) int { return i * f.Nerve.Vertices / len(found) }
	ask := func(from, to int) error {
		return parallel.For(ctx, workers, to-from, func(_, i int) (err error) {
			found[from+i], err = look(setOf(from + i))
			return err
		})
	}
	first := len(found)/2 + 1
	err := ask(0, first)
	if err == nil && slices.ContainsFunc(found, func(x flaws) bool { return x != flaws{} }) {
		err = ask(first, len(found))
	}
	seen := answers{}
	for i, x := range found {
		seen[setOf(i)] = x
	}
	return seen, err
}

// most returns the sets that have a flaw, if they are at least half of those asked.
func (a answers) most(has func(flaws) bool) []int {
	sets := slices.DeleteFunc(slices.Sorted(maps.Keys(a)), func(set int) bool { return !has(a[set]) })
	if 2*len(sets) < len(a) {
		return nil
	}
	return sets
}

func rowsOf(f *atlas.Fitted, set int, entries []member.Entry) inspect.Rows {
	p, n := f.Points(set, entries), len(entries)
	rows := inspect.Rows{
		Features: kernel.Matrix{Rows: n, Cols: p.Columns, Stride: p.Columns, Data: p.Rows},
		Local:    kernel.Matrix{Rows: n, Cols: p.LocalColumns, Stride: p.LocalColumns, Data: p.Local},
		Turns:    make([]float64, n),
	}
	for i, entry := range entries {
		rows.Turns[i] = f.Members.Angles[entry.At].Turns()
	}
	return rows
}

// withoutDrift subtracts from the rows their best fit by the local coordinates and their squares, so that
// a row's neighbours are those along its fiber.
func withoutDrift(rows inspect.Rows) kernel.Matrix {
	terms := kernel.NewMatrix(len(rows.Turns), 1+2*rows.Local.Cols)
	for i := range terms.Rows {
		terms.Row(i)[0] = 1
		for j, u := range rows.Local.Row(i) {
			terms.Row(i)[1+2*j], terms.Row(i)[2+2*j] = u, u*u
		}
	}
	flat := linear.Product(terms, linear.LeastSquares(terms, rows.Features))
	kernel.Centre(flat.Data, rows.Features.Data, flat.Data, 1)
	return flat
}
