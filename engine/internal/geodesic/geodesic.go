// Package geodesic measures distances along the data: as the lengths of shortest paths in a graph that
// joins each point to its neighbours (Tenenbaum, de Silva and Langford 2000).
package geodesic

import (
	"context"
	"math"
	"slices"

	"seifert/internal/kernel"
)

// Unreachable is the distance between points that no path joins.
var Unreachable = float32(math.Inf(1))

type edge struct {
	to     int32
	length float32
}

// Graph is an undirected graph with a length on each edge.
type Graph struct {
	edges [][]edge
}

// NewGraph returns a graph of n points with no edges.
func NewGraph(n int) *Graph { return &Graph{edges: make([][]edge, n)} }

// Join adds an edge. A pair may be joined more than once, and the shortest edge then counts.
func (g *Graph) Join(i, j int, length float32) {
	g.edges[i] = append(g.edges[i], edge{int32(j), length})
	g.edges[j] = append(g.edges[j], edge{int32(i), length})
}

// Neighbours joins each row to its k nearest, or to all the others if there are fewer.
func Neighbours(points kernel.Matrix, k int) *Graph {
	g := NewGraph(points.Rows)
	k = max(min(k, points.Rows-1), 0)
	index, squared := kernel.Neighbours(points, k)
	for e, j := range index {
		// A pair of mutual neighbours is listed from both sides.
		if i := e / k; i < int(j) || !slices.Contains(index[int(j)*k:][:k], int32(i)) {
			g.Join(i, int(j), float32(math.Sqrt(float64(squared[e]))))
		}
	}
	return g
}

// From writes to dst the distance from the source to every point.
func (g *Graph) From(dst []float32, source int) {
	g.search(dst, source, func(int) bool { return true })
}

// Between returns the symmetric matrix of distances between some of the points. To save time, a path
// must pass through one of them whenever it has come near a few dozen others. That lengthens long paths
// slightly, and leaves the short ones exact.
func (g *Graph) Between(ctx context.Context, points []int) (kernel.Matrix, error) {
	const exact = 32
	places := slices.Repeat([]int{-1}, len(g.edges))
	for place, point := range points {
		places[point] = place
	}
	coarse, distances := NewGraph(len(points)), make([]float32, len(g.edges))
	for i, source := range points {
		if err := ctx.Err(); err != nil {
			return kernel.Matrix{}, err
		}
		met := 0
		g.search(distances, source, func(point int) bool {
			if j := places[point]; j >= 0 && j != i {
				coarse.Join(i, j, distances[point])
				met++
			}
			return met < exact
		})
	}
	between := kernel.NewMatrix(len(points), len(points))
	for i := range points {
		coarse.From(between.Row(i), i)
		for j := range i {
			between.Row(i)[j] = between.Row(j)[i] // sums taken in opposite orders round differently
		}
	}
	return between, ctx.Err()
}

// search is Dijkstra's algorithm. It visits the points from near to far, for as long as visit returns
// true, and leaves the distances of those visited in dst.
func (g *Graph) search(dst []float32, source int, visit func(point int) bool) {
	for i := range dst {
		dst[i] = Unreachable
	}
	dst[source] = 0
	frontier := make(queue, 0, 256).push(0, int32(source))
	for len(frontier) > 0 {
		distance, point := frontier.least()
		if frontier = frontier.pop(); distance > dst[point] {
			continue
		}
		if !visit(int(point)) {
			return
		}
		for _, e := range g.edges[point] {
			if further := distance + e.length; further < dst[e.to] {
				dst[e.to], frontier = further, frontier.push(further, e.to)
			}
		}
	}
}

// queue is a binary heap of points, each packed below the bits of its distance so that they order as
// integers do. container/heap would allocate for every push.
type queue []uint64

func (q queue) least() (distance float32, point int32) {
	return math.Float32frombits(uint32(q[0] >> 32)), int32(uint32(q[0]))
}

func (q queue) push(distance float32, point int32) queue {
	q = append(q, uint64(math.Float32bits(distance))<<32|uint64(point))
	for i := len(q) - 1; i > 0 && q[i] < q[(i-1)/2]; i = (i - 1) / 2 {
		q[i], q[(i-1)/2] = q[(i-1)/2], q[i]
	}
	return q
}

func (q queue) pop() queue {
	q[0], q = q[len(q)-1], q[:len(q)-1]
	for i, child := 0, 1; child < len(q); i, child = child, 2*child+1 {
		if child+1 < len(q) && q[child+1] < q[child] {
			child++
		}
		if q[i] <= q[child] {
			break
		}
		q[i], q[child] = q[child], q[i]
	}
	return q
}

// Bound replaces Unreachable by twice the greatest of the other distances, and returns that value.
func Bound(distances []float32) float32 {
	var greatest float32
	for _, d := range distances {
		if d != Unreachable {
			greatest = max(greatest, d)
		}
	}
	for i, d := range distances {
		distances[i] = min(d, 2*greatest)
	}
	return 2 * greatest
}
