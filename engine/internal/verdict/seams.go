package verdict

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"seifert/engine/cover"
	"seifert/engine/internal/geometry"
	"seifert/engine/internal/linear"
	"seifert/internal/kernel"
)

// judgeSeams checks that the samples join up where an angle of the base wraps around. A parameter that
// is not periodic, or a torus given as a Klein bottle, leaves a jump there that charts can bridge.
// The points are canonical and in random order, and sample returns the features of each.
func judgeSeams(space cover.Space, points [][]float64, sample func(int) []float32) []Finding {
	const mostRows, fewestInStrip = 4096, 12
	period, strip := geometry.TraitsOf(space).Period, 64
	if period == 0 {
		return nil
	}
	if space.Dim() == 2 {
		strip = 256
	}
	// A strip must reach past one value of a base that takes few, or it would have no ordinary step to compare with.
	repeats := map[float64]int{}
	rows := where(min(len(points), mostRows), func(i int) bool {
		repeats[points[i][0]]++
		return space.Dim() > 1 || repeats[points[i][0]] <= strip/2
	})
	if strip = min(strip, len(rows)/8); strip < fewestInStrip {
		return nil
	}
	s := strips{space, points, sample}
	for column := range space.Dim() {
		order := slices.Clone(rows)
		slices.SortFunc(order, func(i, j int) int { return cmp.Or(cmp.Compare(points[i][column], points[j][column]), i-j) })
		// Angles are given from 0 up, or about 0.
		for _, seam := range []float64{0, period / 2} {
			at, _ := slices.BinarySearchFunc(order, seam, func(i int, seam float64) int { return cmp.Compare(points[i][column], seam) })
			around := slices.Concat(order[at:], order[:at])
			after, before := around[:2*strip], around[len(around)-2*strip:]
			if s.jumps(after[:strip], after[strip:], before[strip:]) && s.jumps(before[strip:], before[:strip], after[:strip]) {
				return []Finding{{Check: Seam, Reason: fmt.Sprintf(
					"The samples do not join up where the angle in column %d of the base passes %.2f: those on one side are unlike those "+
						"on the other. Check that the base space is %v, and that the angle has the period %.2f.", column, seam, space, period)}}
			}
		}
	}
	return nil
}

// strips compares bands of rows that lie side by side in the base.
type strips struct {
	space  cover.Space
	points [][]float64
	sample func(int) []float32
}

// jumps reports whether a strip is much farther from its neighbour across the seam than from the one behind it.
func (s strips) jumps(strip, behind, across []int) bool {
	usual, usualStep, size := s.reach(strip, behind)
	jump, step, _ := s.reach(strip, across)
	allowed := maxJump
	if s.space.Dim() == 1 {
		allowed = maxCurveJump
	}
	return jump > allowed*usual*max(1, step/usualStep) && jump > minJump*size
}

// reach looks, for rows of one strip, among the rows of another that are nearest in the base. It
// returns typical distances to the most alike, to its base point, and to them all. The first two are
// upper quartiles, since a wrong gluing still matches in places.
func (s strips) reach(from, to []int) (nearest, step, size float64) {
	const queries, candidates = 64, 24
	var nearests, steps, sizes []float64
	distances := make([]float64, len(to))
	for q := 0; q < len(from); q += max(len(from)/queries, 1) {
		for k, j := range to {
			distances[k] = s.space.Distance(s.points[from[q]], s.points[j])
		}
		near := linear.AtMost(distances, linear.Quantile(distances, min(candidates/float64(len(to)), 1)))
		least, mean := math.Inf(1), 0.0
		for _, k := range near {
			d := math.Sqrt(float64(kernel.SquaredDistance(s.sample(from[q]), s.sample(to[k]))))
			if mean += d / float64(len(near)); d < least {
				least, step = d, distances[k]
			}
		}
		nearests, steps, sizes = append(nearests, least), append(steps, step), append(sizes, mean)
	}
	return linear.Quantile(nearests, 0.75), linear.Quantile(steps, 0.75), linear.Quantile(sizes, 0.5)
}
