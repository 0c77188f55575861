package coords

import (
	"context"
	"slices"

	"seifert/engine/cocycle"
	"seifert/engine/cohomology"
)

type neighbour struct{ set, edge int32 }

func neighbours(nerve *cohomology.Complex) [][]neighbour {
	lists := make([][]neighbour, nerve.Vertices)
	for e, s := range nerve.Edges {
		lists[s[0]] = append(lists[s[0]], neighbour{int32(s[1]), int32(e)})
		lists[s[1]] = append(lists[s[1]], neighbour{int32(s[0]), int32(e)})
	}
	return lists
}

// component is a connected piece of the nerve's graph.
type component struct {
	sets  []int32
	links []link
}

// link is an edge of the nerve, with the places in component.sets of its lower and its higher end.
type link struct{ edge, j, k int32 }

// treeGauge returns the gauge in which the cochain is the identity on a breadth-first forest, and the
// components that the trees span.
func treeGauge(nerve *cohomology.Complex, cochain []cocycle.O2) ([]cocycle.O2, []component) {
	around := neighbours(nerve)
	gauge, place := make([]cocycle.O2, nerve.Vertices), make([]int32, nerve.Vertices)
	reached := func(set int32) bool { return gauge[set].Det != 0 }
	var components []component
	for root := range int32(nerve.Vertices) {
		if reached(root) {
			continue
		}
		gauge[root].Det = 1
		c := component{sets: []int32{root}}
		for next := 0; next < len(c.sets); next++ {
			j := c.sets[next]
			for _, n := range around[j] {
				if !reached(n.set) {
					m := reduced(cochain[n.edge])
					if n.set < j {
						m = m.Inverse()
					}
					gauge[n.set], place[n.set] = reduced(gauge[j].Mul(m)), int32(len(c.sets))
					c.sets = append(c.sets, n.set)
				}
				if j < n.set {
					c.links = append(c.links, link{n.edge, place[j], place[n.set]})
				}
			}
		}
		components = append(components, c)
	}
	return gauge, components
}

// reach is the distance in the nerve within which no two sets share coordinates. A reach of 1 would give
// a bundle map. With 3, the rows over any two overlapping sets lie exactly as they would if nothing were
// shared, so the charts and the witness that a later fit finds there are the same too.
const reach = 3

// colour gives sets within reach of each other different colours, greedily. The number of colours
// depends on how the sets overlap locally, and not on how many there are.
func colour(ctx context.Context, nerve *cohomology.Complex) ([]int32, error) {
	around := neighbours(nerve)
	colours := slices.Repeat([]int32{-1}, nerve.Vertices)
	// The set in whose turn each set was last visited, and each colour last seen.
	visited, taken := slices.Clone(colours), slices.Clone(colours)
	var ball []int32
	for j := range int32(nerve.Vertices) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		ball, visited[j] = append(ball[:0], j), j
		for depth, next := 0, 0; depth < reach; depth++ {
			for end := len(ball); next < end; next++ {
				for _, n := range around[ball[next]] {
					if visited[n.set] != j {
						ball, visited[n.set] = append(ball, n.set), j
					}
				}
			}
		}
		for _, k := range ball {
			if k < j {
				taken[colours[k]] = j
			}
		}
		colours[j] = int32(slices.IndexFunc(taken, func(by int32) bool { return by != j }))
	}
	return colours, nil
}
