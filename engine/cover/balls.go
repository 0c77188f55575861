package cover

import (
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
	// near lists, for each cell of the space, the balls that may meet it. A list that is longer than
	// longestList is incomplete, and the tree takes its place.
	near [][]int32
	tree *geometry.Tree
}

// longestList is the number of balls that take about as long to try one by one as to search in a tree.
const longestList = 64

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
			if len(b.near[cell]) > longestList {
				break
			}
		}
		if len(b.near[cell]) > longestList && b.tree == nil {
			b.tree = geometry.NewTree(space, spec.Centres)
		}
	}
	return b
}

func (b *balls) locate(p []float64, sets []int32, weights []float64) ([]int32, []float64) {
	space, first := b.cells.Space, len(weights)
	candidates := b.near[b.cells.Cell(p)]
	if len(candidates) > longestList {
		var room [longestList]int32
		candidates = b.tree.AppendWithin(room[:0], p, b.chord)
		slices.Sort(candidates)
	}
	for _, set := range candidates {
		if chord := space.Chord(p, b.spec.Centres[set]); chord < b.chord {
			if depth := 1 - space.Distance(chord)/b.spec.Radius; depth > 0 {
				sets, weights = append(sets, set), append(weights, depth)
			}
		}
	}
	share(weights[first:])
	return sets, weights
}
