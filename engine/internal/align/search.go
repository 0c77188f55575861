package align

import (
	"context"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"seifert/engine/internal/linear"
	"seifert/internal/kernel"
)

// candidate is a template that the search has fitted to one set.
type candidate struct {
	template *Template
	// gain is the mean over the rows that were used.
	gain float64
	// rows lists those rows, and means holds the posterior mean of exp(iθ) for each.
	rows  []int
	means []complex128
}

// search finds a good local maximum of each set's likelihood. It starts from random angles, and then
// from what the neighbouring sets have found, which lets the sets that found their image pass it on. A
// start is only ever kept for how well it explains the set's own rows.
func (f *fitter) search(ctx context.Context) ([]candidate, error) {
	const (
		sweeps = 6
		// A set is searched again only if its own gain or a neighbour's has grown by this share.
		progress = 0.03
	)
	best := make([]candidate, len(f.Sets))
	err := f.eachSet(ctx, func(e *estimator, set int) {
		rows := f.begin(e, set)
		random := rand.New(rand.NewPCG(f.Seed, uint64(set)))
		e.startAtAngles(func(int) complex128 { return cmplx.Rect(1, 2*math.Pi*random.Float64()) })
		e.iterate(8, 0)
		best[set] = e.finish(rows)
	})
	// improved holds the last sweep in which each set made progress.
	improved := make([]int, len(f.Sets))
	for sweep := 1; sweep <= sweeps && err == nil; sweep++ {
		previous, when := slices.Clone(best), slices.Clone(improved)
		// The two kinds of start take turns, so news stays fresh for two sweeps.
		fresh := func(set int) bool { return when[set] >= sweep-2 && previous[set].template != nil }
		err = f.eachSet(ctx, func(e *estimator, set int) {
			if !slices.ContainsFunc(f.neighbours[set], fresh) {
				return
			}
			rows := f.begin(e, set)
			if sweep%2 == 1 {
				f.startFromBestNeighbour(e, set, previous)
			} else {
				f.startFromAllNeighbours(e, set, rows, previous)
			}
			if c := e.finish(rows); c.gain > best[set].gain {
				if c.gain-best[set].gain > progress*max(c.gain, 1) {
					improved[set] = sweep
				}
				best[set] = c
			}
		})
	}
	return best, err
}

// begin gives the estimator the rows on which a set is searched, and returns them.
func (f *fitter) begin(e *estimator, set int) (rows []int) {
	places := f.places(set, false, maxSearchRows)
	e.reset(f.Likelihood, f.Features, f.Sets[set], places)
	for _, place := range places {
		rows = append(rows, f.Sets[set].Rows[place])
	}
	return rows
}

// finish carries a start through to a candidate.
func (e *estimator) finish(rows []int) candidate {
	e.iterate(2, 1)
	e.iterate(3, 2)
	return candidate{e.template(), floats.Sum(e.posterior.gains) / float64(len(rows)), rows, slices.Clone(e.posterior.means)}
}

// mostNeighbours bounds the neighbours that a start is taken from.
const mostNeighbours = 12

// startFromBestNeighbour tries the value of each neighbour's template in the middle of the overlap, as
// a constant template, and starts from the one that explains some of the rows best.
func (f *fitter) startFromBestNeighbour(e *estimator, set int, from []candidate) {
	best, bestGain := make([]float32, f.Features.Cols), math.Inf(-1)
	some := linear.Columns(e.templates, 0, min(e.templates.Cols, block))
	for _, k := range f.neighbours[set][:min(len(f.neighbours[set]), mostNeighbours)] {
		if from[k].template == nil {
			continue
		}
		start := make([]float32, f.Features.Cols)
		from[k].template.at(start, overlapMiddle(f.Sets[k], f.Sets[set]))
		repeat(some, start)
		e.posterior.weigh(&e.batch, some, kernel.Matrix{}, nil)
		if gain := floats.Sum(e.posterior.gains); gain > bestGain {
			best, bestGain = start, gain
		}
	}
	repeat(e.templates, best)
	e.realign(nil)
	e.iterate(1, 0)
}

// repeat sets every column of dst to the same values.
func repeat(dst kernel.Matrix, column []float32) {
	for feature, v := range column {
		row := dst.Row(feature)
		for i := range row {
			row[i] = v
		}
	}
}

// overlapMiddle returns the mean local coordinates, in one set, of the rows that another holds too.
func overlapMiddle(in, other Set) []float32 {
	middle, count := make([]float32, in.Local.Cols), 0
	for place, row := range in.Rows {
		if _, shared := slices.BinarySearch(other.Rows, row); shared {
			kernel.Axpy(1, in.Local.Row(place), middle)
			count++
		}
	}
	linear.Scale(middle, 1/float64(max(count, 1)))
	return middle
}

// startFromAllNeighbours gives each row the angle that the neighbouring sets give it, after turning
// them to agree with each other. This mends a template that is right on one side of its set and half a
// turn off on the other, as happens where an image is nearly symmetric.
func (f *fitter) startFromAllNeighbours(e *estimator, set int, rows []int, from []candidate) {
	var means [][]complex128
	for _, k := range f.neighbours[set][:min(len(f.neighbours[set]), mostNeighbours)] {
		theirs := make([]complex128, len(rows))
		for i, row := range rows {
			if at, shared := slices.BinarySearch(from[k].rows, row); shared {
				theirs[i] = from[k].means[at]
			}
		}
		means = append(means, theirs)
	}
	turns := synchronize(means)
	e.startAtAngles(func(i int) (sum complex128) {
		for k, turn := range turns {
			sum += turn * means[k][i]
		}
		return sum / complex(max(cmplx.Abs(sum), 2), 0)
	})
}

// synchronize returns a turn for each list of angles, as a complex number of length 1, that makes the
// lists agree. It takes the phases of the top eigenvector of their inner products.
func synchronize(lists [][]complex128) []complex128 {
	n := len(lists)
	products := make([]complex128, n*n)
	for j := range n {
		for k := range n {
			products[j*n+k] = cmplxs.Dot(lists[j], lists[k])
		}
	}
	turns, next := slices.Repeat([]complex128{1}, n), make([]complex128, n)
	for range 100 {
		clear(next)
		for j := range n {
			for k, turn := range turns {
				next[j] += products[j*n+k] * turn
			}
		}
		cmplxs.ScaleTo(turns, complex(1/(cmplxs.Norm(next, 2)+1e-30), 0), next)
	}
	for j, turn := range turns {
		turns[j] = cmplx.Rect(1, cmplx.Phase(turn))
	}
	return turns
}
