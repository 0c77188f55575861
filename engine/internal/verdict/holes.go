package verdict

import (
	"fmt"
	"math"
	"slices"

	"seifert/engine/cover"
	"seifert/engine/internal/geometry"
	"seifert/engine/internal/linear"
)

// judgeCoverage looks for a hole in the base points, which are canonical and in random order. A bundle
// can do anything over a hole, and a hole smaller than a set would go unseen by the cover. computed
// says that the points come from a base map.
func judgeCoverage(space cover.Space, points [][]float64, computed bool) ([]Finding, error) {
	if space.Dim() == 0 {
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
	volume := geometry.Of(space).BallVolume
	for _, probe := range probes.Spec().Centres {
		if counts[space.Cell(probe)] > 0 {
			continue
		}
		for i, p := range thinned {
			distances[i] = space.Distance(probe, p)
		}
		inner, outer := slices.Min(distances), linear.Quantile(distances, holeNeighbours/float64(len(thinned)-1))
		empty := volume(inner)
		if inner > widest && holeNeighbours*empty >= minHoleRows*(volume(outer)-empty) {
			widest, centre = inner, probe
		}
	}
	narrowest := minHole
	if geometry.TraitsOf(space).Projective {
		narrowest /= 2
	}
	if widest < narrowest {
		return nil, nil
	}
	if space == cover.Circle && !computed && math.Abs(widest-math.Pi/2) < halfCircleSlack {
		return []Finding{{Check: Coverage, Reason: "The base angles fill only half of the circle. If they are orientations, which repeat " +
			"after 180°, give --base-space rp1. " + partialBaseAdvice(space, computed)}}, nil
	}
	place := fmt.Sprintf("%.2f", centre)
	if geometry.TraitsOf(space).Period > 0 {
		place += " (in radians)"
	}
	return []Finding{{Check: Coverage, Reason: fmt.Sprintf(
		"The rows do not reach the whole base: none lies within %.0f° of the point %s. Bring samples from there; "+
			"the bundle could do anything over the hole. %s", widest*180/math.Pi, place, partialBaseAdvice(space, computed))}}, nil
}
