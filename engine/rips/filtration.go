package rips

import (
	"context"
	"math"
)

const (
	// bytesPerCell covers the table of arcs and two graphs, and bytesPerEdge the two copies of the
	// edges that sorting needs and the values of the working cochain.
	bytesPerCell = 5
	bytesPerEdge = 20

	// checkEvery is the number of cheap steps between two looks at the context.
	checkEvery = 1 << 12
)

// edge packs the bits of a length above the ends i < j, so that edges order as integers do.
type edge uint64

func newEdge(length float32, i, j int) edge {
	const sign = 1 << 31 // of a negative zero
	return edge(math.Float32bits(length)&^sign)<<32 | edge(i)<<16 | edge(j)
}

func (e edge) length() float32  { return math.Float32frombits(uint32(e >> 32)) }
func (e edge) ends() (i, j int) { return int(uint16(e >> 16)), int(uint16(e)) }

// arc is an edge with a direction: twice its rank in the filtration, plus one if it runs from the
// higher end to the lower.
type arc uint32

const noArc arc = math.MaxUint32

func forward(rank int) arc { return arc(rank) << 1 }
func (a arc) rank() int    { return int(a >> 1) }
func (a arc) reverse() arc { return a ^ 1 }

// filtration is the edges up to the threshold, by length and then by their ends. A triangle enters
// right after its last edge.
type filtration struct {
	n     int
	edges []edge
	// arcs[i*n+j] runs from i to j, or is noArc.
	arcs []arc
}

func newFiltration(ctx context.Context, distances []float32, n int, threshold float32, memory *budget) (*filtration, error) {
	threshold = min(threshold, math.MaxFloat32)
	count := 0
	for i := range n {
		for _, d := range distances[i*n+i+1 : (i+1)*n] {
			count += indicator(d <= threshold)
		}
	}
	if err := memory.spend(int64(count) * bytesPerEdge); err != nil {
		return nil, err
	}
	// Writing every edge and keeping only the short ones avoids a branch that cannot be predicted.
	edges, kept := make([]edge, count+1), 0
	for i := range n {
		for j := i + 1; j < n; j++ {
			d := distances[i*n+j]
			edges[kept] = newEdge(d, i, j)
			kept += indicator(d <= threshold)
		}
	}
	edges, err := sortByLength(ctx, edges[:count])
	if err != nil {
		return nil, err
	}

	arcs := make([]arc, n*n)
	for i := range arcs {
		arcs[i] = noArc
	}
	for rank, e := range edges {
		if rank%checkEvery == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		i, j := e.ends()
		arcs[i*n+j], arcs[j*n+i] = forward(rank), forward(rank).reverse()
	}
	return &filtration{n: n, edges: edges, arcs: arcs}, nil
}

func indicator(b bool) int {
	if b {
		return 1
	}
	return 0
}

// sortByLength is a stable radix sort on the four bytes of the length.
func sortByLength(ctx context.Context, edges []edge) ([]edge, error) {
	var counts [4][256]uint32
	for _, e := range edges {
		counts[0][byte(e>>32)]++
		counts[1][byte(e>>40)]++
		counts[2][byte(e>>48)]++
		counts[3][byte(e>>56)]++
	}
	spare := make([]edge, len(edges))
	for digit := range counts {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		next, total := &counts[digit], uint32(0)
		for value, count := range next {
			next[value], total = total, total+count
		}
		shift := uint(32+8*digit) % 64
		for _, e := range edges {
			value := byte(e >> shift)
			spare[next[value]] = e
			next[value]++
		}
		edges, spare = spare, edges
	}
	return edges, nil
}

// criticalEdges returns the bars in dimension 0, and the ranks of the edges whose columns need
// reducing. The other edges either join two components, which clears their columns, or have a
// point in their lune, and so form an apparent pair with the first triangle that they complete.
func (f *filtration) criticalEdges(ctx context.Context) (components []Bar, births []int, err error) {
	earlier, forest := newGraph(f.n), newForest(f.n)
	components = make([]Bar, 0, f.n)
	remaining := f.n
	for rank, e := range f.edges {
		if rank%checkEvery == 0 && ctx.Err() != nil {
			return nil, nil, ctx.Err()
		}
		i, j := e.ends()
		switch {
		case earlier.shareNeighbour(i, j):
		case forest.merge(i, j):
			remaining--
			if e.length() > 0 {
				components = append(components, Bar{Death: e.length()})
			}
		default:
			births = append(births, rank)
		}
		earlier.join(i, j)
	}
	for range remaining {
		components = append(components, Bar{Death: infinity})
	}
	return components, births, nil
}

// firstCofacet returns the rank of the edge with which the given edge first lies in a triangle,
// or the number of edges if it never does.
func (f *filtration) firstCofacet(rank int) int {
	i, j := f.edges[rank].ends()
	fromI, fromJ := f.arcs[i*f.n:][:f.n], f.arcs[j*f.n:][:f.n]
	first := noArc
	for k, a := range fromI {
		first = min(first, max(a, fromJ[k]))
	}
	return min(first.rank(), len(f.edges))
}
