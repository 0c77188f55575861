package cover

import (
	"cmp"
	"slices"

	"seifert/engine/internal/fault"
	"seifert/engine/internal/geometry"
)

// slack is the barycentric weight below which a point counts as lying on the opposite face. It is
// well above the rounding error of the finest triangulation.
const slack = 1e-10

// A polygon finds the edge of a triangulated curve that holds an angle.
type polygon struct {
	// angles ascends through the centres, with the last repeated one period early at its front and
	// the first one period late at its back. sets names the set at each.
	angles []float64
	sets   []int32
	grid   geometry.Grid
	// starts holds, for each cell, a place in angles that is before all of the cell.
	starts []int32
}

func newPolygon(spec Spec) (*polygon, error) {
	n, period := len(spec.Centres), spec.Space.traits().Period
	order := make([]int32, n)
	for i := range order {
		order[i] = int32(i)
	}
	slices.SortFunc(order, func(i, j int32) int { return cmp.Compare(spec.Centres[i][0], spec.Centres[j][0]) })
	g := &polygon{sets: slices.Concat(order[n-1:], order, order[:1]), angles: make([]float64, n+2), grid: geometry.Fine(spec.Space.geometry(), 8*n)}
	for i, set := range g.sets {
		g.angles[i] = spec.Centres[set][0]
	}
	g.angles[0] -= period
	g.angles[n+1] += period

	edges := table[int](n, 2)
	for i, edge := range edges {
		edge[0], edge[1] = int(min(g.sets[i], g.sets[i+1])), int(max(g.sets[i], g.sets[i+1]))
		if length := g.angles[i+1] - g.angles[i]; length < slack || length >= period/2 {
			return nil, fault.Field("cover", "centres %d and %d coincide or leave half of the curve empty", edge[0], edge[1])
		}
	}
	slices.SortFunc(edges, slices.Compare)
	if !slices.EqualFunc(edges, slices.SortedFunc(slices.Values(spec.Simplices), slices.Compare), slices.Equal) {
		return nil, fault.Field("cover", "the edges do not join each centre to the next one around the curve")
	}

	g.starts = make([]int32, g.grid.Len())
	at := 0
	for cell := range g.starts {
		for at < n && g.grid.Cell(g.angles[at+1:]) < cell {
			at++
		}
		g.starts[cell] = int32(at)
	}
	return g, nil
}

func (g *polygon) locate(p []float64, sets []int32, weights []float64) ([]int32, []float64) {
	angle, at := p[0], int(g.starts[g.grid.Cell(p)])
	for at+2 < len(g.angles) && angle >= g.angles[at+1] {
		at++
	}
	from, to := g.sets[at], g.sets[at+1]
	w := (angle - g.angles[at]) / (g.angles[at+1] - g.angles[at])
	if from > to {
		from, to, w = to, from, 1-w
	}
	switch {
	case w > slack && w < 1-slack:
		return append(sets, from, to), append(weights, 1-w, w)
	case w <= slack:
		return append(sets, from), append(weights, 1)
	case w >= 1-slack:
		return append(sets, to), append(weights, 1)
	}
	return sets, weights // NaN is in no set.
}
