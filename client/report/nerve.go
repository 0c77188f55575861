package report

import (
	"cmp"
	"math"
	"slices"
)

// o2 is the map of the circle that negates an angle if flips is set, and then adds turns to it.
type o2 struct {
	turns float64
	flips bool
}

var identity o2

func (a o2) apply(turns float64) float64 {
	if a.flips {
		return a.turns - turns
	}
	return a.turns + turns
}

// after returns the map that applies b and then a.
func (a o2) after(b o2) o2 { return o2{a.apply(b.turns), a.flips != b.flips} }

func (a o2) inverse() o2 { return o2{-o2{flips: a.flips}.apply(a.turns), a.flips} }

// wrap brings an angle into [0, 1), and takes what is not finite to 0.
func wrap(turns float64) float64 {
	if turns -= math.Floor(turns); turns < 1 {
		return turns
	}
	return 0
}

// signed brings an angle into [-1/2, 1/2].
func signed(turns float64) float64 { return turns - math.Round(turns) }

// edge is the overlap of sets j < k. Its transition takes angles in k to angles in j.
type edge struct {
	j, k                     int
	transition               o2
	rows                     int64
	weight, coherence, rival float64
}

// from returns the edge's other end, and the map from that end's angles to this one's.
func (e edge) from(end int) (other int, m o2) {
	if end == e.j {
		return e.k, e.transition
	}
	return e.j, e.transition.inverse()
}

type triangle struct {
	corners    [3]int
	jk, jl, kl int
	// euler is ẽ, and sign the triangle's coefficient in the fundamental class.
	euler, sign int64
}

type nerve struct {
	sets      []set
	edges     []edge
	triangles []triangle
	// star lists the edges at each set.
	star [][]int
}

// find returns the number of an edge, or -1.
func (n nerve) find(j, k int) int {
	at, found := slices.BinarySearchFunc(n.edges, edge{j: j, k: k}, func(a, b edge) int { return cmp.Or(a.j-b.j, a.k-b.k) })
	if !found {
		return -1
	}
	return at
}

// contradicts reports whether a triangle has an odd number of reflections.
func (n nerve) contradicts(t triangle) bool {
	return n.edges[t.jk].transition.after(n.edges[t.kl].transition).flips != n.edges[t.jl].transition.flips
}

// walk visits the sets that can be reached from root, nearest first, each with the edge that led to it
// (-1 for the root). It marks them in seen, and stops early if visit returns false.
func (n nerve) walk(root int, seen []bool, visit func(set, via int) bool) {
	if seen[root] = true; !visit(root, -1) {
		return
	}
	for queue := []int{root}; len(queue) > 0; queue = queue[1:] {
		for _, e := range n.star[queue[0]] {
			if next, _ := n.edges[e].from(queue[0]); !seen[next] {
				if seen[next], queue = true, append(queue, next); !visit(next, e) {
					return
				}
			}
		}
	}
}

// route returns the sets of a shortest path between two sets. If to cannot be reached, the path leads
// to the furthest set that can.
func (n nerve) route(from, to int) []int {
	last, before := from, make([]int, len(n.sets))
	n.walk(from, make([]bool, len(n.sets)), func(set, via int) bool {
		if last = set; via >= 0 {
			before[set], _ = n.edges[via].from(set)
		}
		return set != to
	})
	path := []int{last}
	for ; last != from; last = before[last] {
		path = append(path, before[last])
	}
	slices.Reverse(path)
	return path
}

// hops gives each set its distances along the nerve to a few sets far apart, to serve as coordinates.
func (n nerve) hops() [][]float64 {
	const pivots = 12
	coordinates, nearest := make([][]float64, len(n.sets)), slices.Repeat([]float64{math.Inf(1)}, len(n.sets))
	for range pivots {
		hops, reach, seen := make([]float64, len(n.sets)), 0.0, make([]bool, len(n.sets))
		n.walk(slices.Index(nearest, slices.Max(nearest)), seen, func(set, via int) bool {
			if via >= 0 {
				before, _ := n.edges[via].from(set)
				reach = hops[before] + 1
			}
			hops[set] = reach
			return true
		})
		for set := range hops {
			if !seen[set] {
				hops[set] = reach + 2
			}
			coordinates[set], nearest[set] = append(coordinates[set], hops[set]), min(nearest[set], hops[set])
		}
	}
	return coordinates
}
