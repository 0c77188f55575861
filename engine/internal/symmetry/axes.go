package symmetry

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"seifert/engine/internal/parallel"
	"seifert/engine/internal/sphere"
	"seifert/internal/kernel"
)

// maxOrder is the highest order that is told apart from a continuous symmetry.
const maxOrder = 13

// Axis is an axis of rotational symmetry.
type Axis struct {
	// Direction is a unit vector whose largest coordinate is positive.
	Direction r3.Vec
	Order     int
	// Likeness says how well the images are explained by the directions that the axis's rotations give
	// them: 1 if as well as by their own directions, and 0 if no better than by random ones.
	Likeness float64
}

// Axes returns the axes whose likeness reaches a threshold, highest order first.
// Entry (i, j) of gains says how well point j of the grid explains the image
// whose direction is directions[i].
func Axes(ctx context.Context, grid *sphere.Grid, directions []r3.Vec, gains kernel.Matrix, threshold float64, workers int) (axes []Axis, err error) {
	const (
		// The search starts from axes about 6° apart, and follows up those that come within slack of the threshold.
		candidates = 1200
		slack      = 0.25
		// Axes closer than 20° are taken for one.
		distinct     = 0.94
		mostFollowed = 80
	)
	t := newTable(grid, directions, gains)
	if !(t.own > t.random) {
		return nil, nil
	}
	var starts []Axis
	for _, direction := range sphere.Points(candidates)[:candidates/2+candidates/20] {
		for _, order := range []int{2, 3, 5, 7} { // larger primes have a rotation close to a half turn
			starts = append(starts, Axis{Direction: direction, Order: order})
		}
	}
	err = parallel.For(ctx, workers, len(starts), func(_, i int) error {
		a := &starts[i]
		a.Likeness = t.likeness(a.Direction, float64(a.Order/2)/float64(a.Order))
		return nil
	})
	if err != nil {
		return nil, err
	}
	slices.SortStableFunc(starts, func(a, b Axis) int { return cmp.Compare(b.Likeness, a.Likeness) })
	var followed []r3.Vec
	near := func(a, b r3.Vec) bool { return math.Abs(r3.Dot(a, b)) > distinct }
	for _, start := range starts {
		if start.Likeness < threshold-slack || len(followed) == mostFollowed {
			break
		}
		if slices.ContainsFunc(followed, func(d r3.Vec) bool { return near(d, start.Direction) }) {
			continue
		}
		axis := t.withOrder(t.climb(start))
		followed = append(followed, start.Direction)
		if axis.Likeness >= threshold && !slices.ContainsFunc(axes, func(a Axis) bool { return near(a.Direction, axis.Direction) }) {
			axes = append(axes, axis)
		}
	}
	slices.SortStableFunc(axes, func(a, b Axis) int { return cmp.Compare(b.Order, a.Order) })
	return axes, nil
}

// table holds the gains of the images, summed by the grid point nearest to their direction.
type table struct {
	grid *sphere.Grid
	// centres holds the mean direction of the images in each row of sums.
	centres []r3.Vec
	sums    [][]float32
	// own is the total gain at the images' own directions, and random its mean over all directions.
	own, random float64
}

func newTable(grid *sphere.Grid, directions []r3.Vec, gains kernel.Matrix) *table {
	t := &table{grid: grid}
	places := map[int]int{}
	for i, direction := range directions {
		nearest := grid.Nearest(direction)
		place, ok := places[nearest]
		if !ok {
			place, places[nearest] = len(t.sums), len(t.sums)
			t.sums, t.centres = append(t.sums, make([]float32, gains.Cols)), append(t.centres, r3.Vec{})
		}
		kernel.Axpy(1, gains.Row(i), t.sums[place])
		t.centres[place] = r3.Add(t.centres[place], direction)
		t.own += float64(gains.Row(i)[nearest])
		for _, gain := range gains.Row(i) {
			t.random += float64(gain) / float64(gains.Cols)
		}
	}
	return t
}

// likeness is that of one rotation, by some turns about an axis.
func (t *table) likeness(axis r3.Vec, turns float64) float64 {
	rotation := sphere.Rotation(axis, 2*math.Pi*turns)
	var total float64
	for i, centre := range t.centres {
		total += float64(t.sums[i][t.grid.Nearest(rotation.Apply(centre))])
	}
	return (total - t.random) / (t.own - t.random)
}

// climb moves an axis to where its widest rotation is most alike.
func (t *table) climb(a Axis) Axis {
	for step := 0.06; step > 0.005; step *= 0.7 {
		first, second := sphere.Tangents(a.Direction)
		for _, toward := range []r3.Vec{first, second, r3.Scale(-1, first), r3.Scale(-1, second)} {
			direction := r3.Unit(r3.Add(a.Direction, r3.Scale(step, toward)))
			if likeness := t.likeness(direction, float64(a.Order/2)/float64(a.Order)); likeness > a.Likeness {
				a.Direction, a.Likeness = direction, likeness
			}
		}
	}
	a.Direction = upright(a.Direction)
	return a
}

// withOrder gives an axis the order whose rotations are most alike on average. A multiple of that order
// takes its place if it does about as well, since every divisor of the true order fits too.
func (t *table) withOrder(a Axis) Axis {
	const tolerance = 0.03
	var means [maxOrder + 1]float64
	best := 2
	for order := 2; order <= maxOrder; order++ {
		for k := 1; k < order; k++ {
			means[order] += t.likeness(a.Direction, float64(k)/float64(order)) / float64(order-1)
		}
		if means[order] > means[best] {
			best = order
		}
	}
	a.Order, a.Likeness = best, means[best]
	for order := 2 * best; order <= maxOrder; order += best {
		if means[order] > means[best]-tolerance {
			a.Order = order
		}
	}
	return a
}

// upright chooses the end of an axis whose largest coordinate is positive.
func upright(v r3.Vec) r3.Vec {
	if -min(v.X, v.Y, v.Z) > max(v.X, v.Y, v.Z) {
		return r3.Scale(-1, v)
	}
	return v
}
