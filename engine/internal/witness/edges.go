package witness

import (
	"slices"

	"seifert/engine/cohomology"
)

// edgeTable finds the edges of a nerve. A small nerve gets a full table, in which a look-up takes no branch.
type edgeTable struct {
	nerve  *cohomology.Complex
	places []int32
}

func newEdgeTable(nerve *cohomology.Complex) edgeTable {
	const mostSets = 256
	t := edgeTable{nerve: nerve}
	if nerve.Vertices <= mostSets {
		t.places = slices.Repeat([]int32{-1}, nerve.Vertices*nerve.Vertices)
		for e, edge := range nerve.Edges {
			t.places[edge[0]*nerve.Vertices+edge[1]] = int32(e)
		}
	}
	return t
}

// find returns the place of the edge j < k, or -1 if there is none.
func (t edgeTable) find(j, k int) int {
	if t.places != nil {
		return int(t.places[j*t.nerve.Vertices+k])
	}
	if e, ok := t.nerve.Edge(j, k); ok {
		return e
	}
	return -1
}
