package verdict

import (
	"fmt"
	"math"
	"slices"

	"seifert/engine/cover"
	"seifert/engine/internal/linear"
)

// JudgeCoverage looks for a hole in the base points, which are canonical and in random order. A bundle
// can do anything over a hole, and a hole smaller than a set would go unseen by the cover.
func JudgeCoverage(space cover.Space, points [][]float64) ([]Finding, error) {
	if space == 0 || space.Dim() == 0 {
		return nil, nil
	}
	// A few rows to a cell are enough, and keep a dense region from making its surroundings look empty.
	const perCell = holeNeighbours + 1
	counts := make([]int, space.Cells())
	var thinned [][]float64
	for _, p := range points {
		if cell := space.Cell(p); counts[cell] < perCell {
			counts[cell]++
			thinned = append(thinned, p)
		}
	}
	if len(thinned) <= holeNeighbours || !slices.Contains(counts, 0) {
		return nil, nil
	}
	probes, err := cover.Stars(space, 2*space.Cells(), 0)
	if err != nil {
		return nil, err
	}
	var (
		widest    float64
		centre    []float64
		distances = make([]float64, len(thinned))
	)
	for _, probe := range probes.Spec().Centres {
		if counts[space.Cell(probe)] > 0 {
			continue
		}
		for i, p := range thinned {
			distances[i] = space.Distance(probe, p)
		}
		inner, outer := slices.Min(distances), linear.Quantile(distances, holeNeighbours/float64(len(thinned)-1))
		empty := volume(space, inner)
		if inner > widest && holeNeighbours*empty >= minHoleRows*(volume(space, outer)-empty) {
			widest, centre = inner, probe
		}
	}
	narrowest := minHole
	if space == cover.RP1 || space == cover.RP2 {
		narrowest /= 2
	}
	if widest < narrowest {
		return nil, nil
	}
	return []Finding{{Check: Coverage, Reason: fmt.Sprintf(
		"The rows do not reach the whole base: none lies within %.0f° of the point %.2f. Bring samples from there; "+
			"the bundle could do anything over the hole.", widest*180/math.Pi, centre)}}, nil
}

// volume is that of a ball, up to a factor.
func volume(space cover.Space, radius float64) float64 {
	if space == cover.Sphere || space == cover.RP2 {
		return 1 - math.Cos(radius)
	}
	return math.Pow(radius, float64(space.Dim()))
}
