package rips

import (
	"cmp"
	"context"
	"slices"
)

const (
	bytesPerTriangle = 12
	// edgesPerStep is how far the list of triangles grows at a time.
	edgesPerStep = 128
)

// triangle is its last edge, run forward, and the two arcs that make a detour between its ends.
type triangle struct {
	last, out, back arc
}

// triangles lists, in filtration order, one triangle for each piece of each edge's lune. It grows
// on demand, since the last class usually dies long before the last edge.
type triangles struct {
	f    *filtration
	list []triangle
	// swept counts the edges whose triangles are listed, and earlier is their graph.
	swept   int
	earlier graph
	scratch []uint64
	apexes  []int
	memory  *budget
}

func newTriangles(f *filtration, memory *budget) *triangles {
	earlier := newGraph(f.n)
	return &triangles{f: f, earlier: earlier, scratch: make([]uint64, 2*earlier.words), memory: memory}
}

func (t *triangles) complete() bool { return t.swept == len(t.f.edges) }

// grow lists the triangles of a few more edges.
func (t *triangles) grow(ctx context.Context) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	f, before := t.f, len(t.list)
	if cap(t.list)-before < edgesPerStep {
		t.list = slices.Grow(t.list, before+8*edgesPerStep)
	}
	for end := min(t.swept+edgesPerStep, len(f.edges)); t.swept < end; t.swept++ {
		i, j := f.edges[t.swept].ends()
		t.apexes = t.earlier.lunePieces(t.apexes[:0], i, j, t.scratch)
		for _, k := range t.apexes {
			t.list = append(t.list, triangle{forward(t.swept), f.arcs[k*f.n+i].reverse(), f.arcs[k*f.n+j]})
		}
		t.earlier.join(i, j)
	}
	return t.memory.spend(int64(len(t.list)-before) * bytesPerTriangle)
}

// seek returns the place of the first triangle whose last edge has at least the given rank.
func (t *triangles) seek(ctx context.Context, rank int) (int, error) {
	for t.swept < rank {
		if err := t.grow(ctx); err != nil {
			return 0, err
		}
	}
	at, _ := slices.BinarySearchFunc(t.list, forward(rank), func(x triangle, a arc) int { return cmp.Compare(x.last, a) })
	return at, nil
}

// apparent tells whether a triangle is the first that its last edge completes, and so its partner.
func (t *triangles) apparent(at int) bool {
	return at == 0 || t.list[at-1].last != t.list[at].last
}
