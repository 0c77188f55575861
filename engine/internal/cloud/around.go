package cloud

import (
	"math"
	"slices"

	"seifert/engine/internal/circular"
	"seifert/engine/internal/inspect"
	"seifert/internal/kernel"
)

// Around fits a curve that goes around one loop and moves with the angles of the others, so that a loop of
// the base can be inspected as a fiber is. It returns nil if the rows are too few.
func (s *Shape) Around(loop *circular.Map) *inspect.Fiber {
	const mostRows = 1024
	own := slices.Index(s.Maps, loop)
	n := min(len(s.turns[own]), mostRows)
	rows := inspect.Rows{Features: s.points.Slice(0, n), Local: kernel.NewMatrix(n, 2*(len(s.Maps)-1)), Turns: s.turns[own][:n]}
	for k, turns := range slices.Concat(s.turns[:own], s.turns[own+1:]) {
		for i := range n {
			sin, cos := math.Sincos(2 * math.Pi * turns[i])
			rows.Local.Row(i)[2*k], rows.Local.Row(i)[2*k+1] = float32(cos), float32(sin)
		}
	}
	return inspect.Fit(rows)
}
