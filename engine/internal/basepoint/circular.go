package basepoint

import (
	"context"
	"math"
	"slices"

	"seifert/engine/cover"
	"seifert/engine/internal/circular"
	"seifert/engine/internal/embed"
	"seifert/engine/internal/kernel"
	"seifert/engine/internal/parallel"
	"seifert/engine/internal/source"
)

// NewCircular returns the base map that applies a circular coordinate to the samples' features.
func NewCircular(circle *circular.Map, embedding *embed.Embedding) *Map {
	return &Map{Space: cover.Circle, Columns: 1, circle: circle, embedding: embedding}
}

// LocateFeatures applies a map from NewCircular to rows whose features are already known.
func (m *Map) LocateFeatures(ctx context.Context, features kernel.Matrix, workers int) (Points, error) {
	const step = 1024
	var points Points
	points.Resize(features.Rows, m.Columns)
	all := source.Span{End: features.Rows}
	return points, parallel.For(ctx, workers, all.Blocks(step), func(_, b int) error {
		s := all.Block(b, step)
		m.applyCircle(&Points{Values: points.Values[s.First:s.End], Remote: points.Remote[s.First:s.End]}, features.Slice(s.First, s.End))
		return nil
	})
}

func (m *Map) applyCircle(dst *Points, features kernel.Matrix) {
	// The tails of the noise lie just outside the landmarks' balls, and keep their coordinates.
	const reach = 3
	dst.distances = slices.Grow(dst.distances[:0], len(m.circle.Angles))[:len(m.circle.Angles)]
	for i := range features.Rows {
		turns, covered := m.circle.Turns(features.Row(i), dst.distances)
		if dst.Values[i] = turns * (2 * math.Pi); dst.Values[i] >= 2*math.Pi {
			dst.Values[i] = 0
		}
		dst.Remote[i] = !covered && !m.circle.Within(features.Row(i), reach)
	}
}
