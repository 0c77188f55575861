package align

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"seifert/engine/internal/parallel"
	"seifert/internal/kernel"
)

// agreements measures, for each edge, whether one turn takes one set's template to the other's all over
// their overlap. It finds the best turn at the base points of some shared rows, and returns the mean
// resultant length of those turns. It is 0 where a set has no template, and 1 where there are no rows.
//
// Where a view is nearly symmetric, a template can be off by part of a turn on one side of its set, and
// a few such seams change the Euler number. The rows' own angles show that too, but not apart from their noise.
func (p Problem) agreements(ctx context.Context, templates []*Template) ([]float64, error) {
	const enough = 96
	agreements := make([]float64, len(p.Edges))
	return agreements, parallel.For(ctx, p.Workers, len(p.Edges), func(_, edge int) error {
		j, k := p.Edges[edge][0], p.Edges[edge][1]
		if templates[j] == nil || templates[k] == nil {
			return nil
		}
		first, second := make([]float32, p.Features.Cols), make([]float32, p.Features.Cols)
		var sum complex128
		count := 0
		for place, row := range p.Sets[j].Rows {
			if other, shared := slices.BinarySearch(p.Sets[k].Rows, row); shared && count < enough {
				templates[j].at(first, p.Sets[j].Local.Row(place))
				templates[k].at(second, p.Sets[k].Local.Row(other))
				sum, count = sum+cmplx.Rect(1, bestTurn(p.Likelihood.Frequencies, first, second)), count+1
			}
		}
		if agreements[edge] = 1; count > 0 {
			agreements[edge] = cmplx.Abs(sum) / float64(count)
		}
		return nil
	})
}

// bestTurn returns the angle by which one row of features is best turned to match another.
func bestTurn(frequencies []int, to, from []float32) float64 {
	var series [2 * harmonics]float32
	n := len(frequencies)
	for c, m := range frequencies {
		series[2*m] += to[c]*from[c] + to[n+c]*from[n+c]
		series[2*m+1] += to[n+c]*from[c] - to[c]*from[n+c]
	}
	best, bestScore := 0, float32(math.Inf(-1))
	for a := range angles {
		if score := kernel.Dot(waves.Row(a), series[:]); score > bestScore {
			best, bestScore = a, score
		}
	}
	return 2 * math.Pi * float64(best) / angles
}
