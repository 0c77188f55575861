package basepoint

import (
	"context"
	"math"
	"slices"

	"seifert/engine/cover"
	"seifert/engine/internal/circular"
	"seifert/engine/internal/embed"
	"seifert/engine/internal/parallel"
	"seifert/engine/internal/source"
	"seifert/internal/kernel"
)

// FoundNames lists the base maps that come from the samples' loops, by the number of their angles.
var FoundNames = [...]string{Point, Circular, Toroidal}

// Found reports whether a base map comes from the samples' loops.
func Found(name string) bool { return slices.Contains(FoundNames[:], name) }

// FoundSpace is the base that has a number of angles. A point is the origin of a line.
func FoundSpace(angles int) cover.Space {
	return [...]cover.Space{cover.Euclidean, cover.Circle, cover.Torus}[angles]
}

// NewFound returns the base map that gives the samples' features an angle for each of one or two loops.
func NewFound(loops []*circular.Map, embedding *embed.Embedding) *Map {
	return &Map{Space: FoundSpace(len(loops)), Columns: len(loops), loops: loops, embedding: embedding}
}

// NewPoint returns the base map of samples that lie on one loop. It takes them all to the same point, and
// uses the loop only to tell which rows are remote.
func NewPoint(loop *circular.Map, embedding *embed.Embedding) *Map {
	return &Map{Space: FoundSpace(0), Columns: 1, loops: []*circular.Map{loop}, embedding: embedding}
}

// LocateFeatures applies a map from NewFound or NewPoint to rows whose features are already known.
func (m *Map) LocateFeatures(ctx context.Context, features kernel.Matrix, workers int) (Points, error) {
	const step = 1024
	var points Points
	points.Resize(features.Rows, m.Columns)
	all := source.Span{End: features.Rows}
	return points, parallel.For(ctx, workers, all.Blocks(step), func(_, b int) error {
		s := all.Block(b, step)
		block := Points{Columns: m.Columns, Values: points.Values[s.First*m.Columns : s.End*m.Columns], Remote: points.Remote[s.First:s.End]}
		m.applyLoops(&block, features.Slice(s.First, s.End))
		return nil
	})
}

func (m *Map) applyLoops(dst *Points, features kernel.Matrix) {
	// The tails of the noise lie just outside the landmarks' balls, and keep their coordinates.
	const reach = 3
	first := m.loops[0]
	dst.distances = slices.Grow(dst.distances[:0], len(first.Angles))[:len(first.Angles)]
	for i := range features.Rows {
		turns, covered := first.Turns(features.Row(i), dst.distances)
		dst.Remote[i] = !covered && !first.Within(features.Row(i), reach)
		for k, loop := range m.loops {
			if k > 0 {
				turns = loop.TurnsAgain(dst.distances)
			}
			if dst.At(i)[k] = turns * (2 * math.Pi); dst.At(i)[k] >= 2*math.Pi || m.IsPoint() {
				dst.At(i)[k] = 0
			}
		}
	}
}

// IsPoint reports whether the map is from NewPoint.
func (m *Map) IsPoint() bool { return m.loops != nil && m.Space == FoundSpace(0) }
