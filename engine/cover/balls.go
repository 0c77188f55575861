package cover

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"seifert/engine/internal/fault"
	"seifert/engine/internal/geometry"
)

// Balls covers the points within radius of a landmark. A ball's weight at a point is in proportion
// to the point's depth in it. The landmarks may be in any form that [Space.Normalize] takes.
func Balls(space Space, landmarks [][]float64, radius float64) (*Cover, error) {
	if len(landmarks) == 0 {
		return nil, fault.Field("landmarks", "there are none")
	}
	given := len(landmarks[0])
	width, err := space.Columns(given)
	if err != nil {
		return nil, err
	}
	centres := table[float64](len(landmarks), width)
	for i, landmark := range landmarks {
		if len(landmark) != given {
			return nil, fault.At("landmarks", i, -1, "has width %d, and row 0 has width %d", len(landmark), given)
		}
		if err := space.Normalize(centres[i], landmark); err != nil {
			return nil, fault.At("landmarks", i, -1, "%v", err)
		}
	}
	return build(Spec{Space: space, Centres: centres, Radius: radius})
}

// balls finds the balls that hold a point.
type balls struct {
	spec  Spec
	cells geometry.Grid
	// chord is the radius as a chord.
	chord float64
	// near lists, for each cell of the space, the balls that may meet it.
	near [][]int32
}

func newBalls(spec Spec) *balls {
	space := spec.Space.geometry()
	cells := geometry.Coarse(space)
	b := &balls{spec: spec, cells: cells, chord: space.ChordOf(spec.Radius), near: make([][]int32, cells.Len())}
	middle, reach := make([]float64, len(spec.Centres[0])), space.ChordOf(spec.Radius+cells.Radius())
	for cell := range b.near {
		cells.Middle(middle, cell)
		for set, centre := range spec.Centres {
			if space.Chord(middle, centre) <= reach {
				b.near[cell] = append(b.near[cell], int32(set))
			}
		}
	}
	return b
}

func (b *balls) locate(p []float64, sets []int32, weights []float64) ([]int32, []float64) {
	space, first := b.cells.Space, len(weights)
	for _, set := range b.near[b.cells.Cell(p)] {
		if chord := space.Chord(p, b.spec.Centres[set]); chord < b.chord {
			if depth := 1 - space.Distance(chord)/b.spec.Radius; depth > 0 {
				sets, weights = append(sets, set), append(weights, depth)
			}
		}
	}
	share(weights[first:])
	return sets, weights
}

// Landmarks picks up to count rows of points, which holds canonical points of the given width row
// by row. The seed picks the first; each later one is the row farthest from those before it, the
// lowest on a tie. It stops early when every row coincides with a landmark. No row is farther than
// coveringRadius from a landmark, so open balls of any larger radius cover them all.
func Landmarks(ctx context.Context, space Space, points []float64, columns, count int, seed uint64) (indices []int, coveringRadius float64, err error) {
	if err := checkPoints(space, points, columns); err != nil {
		return nil, 0, err
	}
	if count < 1 {
		return nil, 0, fault.Field("landmarks", "at least one is needed, not %d", count)
	}
	metric, nearest := space.geometry(), slices.Repeat([]float64{math.Inf(1)}, len(points)/columns)
	next, farthest := rand.New(rand.NewPCG(seed, 0)).IntN(len(nearest)), math.Inf(1)
	for len(indices) < count && farthest > 0 {
		indices = append(indices, next)
		landmark := points[next*columns:][:columns]
		farthest = 0
		for i, chord := range nearest {
			if i%(1<<14) == 0 && ctx.Err() != nil {
				return nil, 0, ctx.Err()
			}
			if c := metric.Chord(points[i*columns:][:columns], landmark); c < chord {
				chord, nearest[i] = c, c
			}
			if chord > farthest {
				next, farthest = i, chord
			}
		}
	}
	return indices, metric.Distance(farthest), nil
}

func checkPoints(space Space, points []float64, columns int) error {
	width, err := space.Columns(columns)
	if err != nil {
		return err
	}
	if width != columns || len(points) == 0 || len(points)%columns != 0 {
		return fault.Field("base", "%d values are not one or more canonical points of width %d", len(points), width)
	}
	for i, x := range points {
		if math.IsNaN(x) || math.IsInf(x, 0) {
			return fault.At("base", i/columns, i%columns, "%v", errNotFinite)
		}
	}
	return nil
}
