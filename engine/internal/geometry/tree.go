package geometry

import (
	"cmp"
	"math"
	"slices"
)

// SurelyExceeds reports whether a chord is longer than a sum of other chords by more than their rounding.
// Chords obey the triangle inequality, and with this margin a search that relies on it misses nothing.
func SurelyExceeds(chord, sum float64) bool {
	return chord > sum*(1+1e-9)+1e-13 && chord <= math.MaxFloat64
}

// Tree finds the points near a given one without measuring them all. It is a vantage-point tree, and it
// is safe for concurrent use.
type Tree struct {
	space Space
	// A subtree is a run of nodes. The first is its vantage point. Of the others, the half that is nearer to
	// that point comes first, and each half is a subtree.
	nodes []node
}

type node struct {
	point []float64
	index int32
	// The chords from the point to the nearer half are at most split, and those to the farther half at least that.
	split float64
}

// NewTree indexes some canonical points, which it keeps.
func NewTree(space Space, points [][]float64) *Tree {
	t := &Tree{space, make([]node, len(points))}
	for i, p := range points {
		t.nodes[i] = node{point: p, index: int32(i)}
	}
	t.arrange(t.nodes)
	return t
}

func halves(nodes []node) (nearer, farther []node) {
	middle := 1 + len(nodes)/2
	return nodes[1:middle], nodes[middle:]
}

func (t *Tree) arrange(nodes []node) {
	if len(nodes) < 2 {
		return
	}
	// A point at the rim of a subtree divides it best, and the order from the level above ends with one.
	last := len(nodes) - 1
	nodes[0], nodes[last] = nodes[last], nodes[0]
	for i := range nodes {
		nodes[i].split = t.space.Chord(nodes[0].point, nodes[i].point)
	}
	slices.SortFunc(nodes[1:], func(a, b node) int { return cmp.Compare(a.split, b.split) })
	nearer, farther := halves(nodes)
	nodes[0].split = nearer[len(nearer)-1].split
	t.arrange(nearer)
	t.arrange(farther)
}

// AppendWithin appends the indices of the points whose chord to p is less than the given one, in no
// particular order.
func (t *Tree) AppendWithin(dst []int32, p []float64, chord float64) []int32 {
	return t.appendWithin(dst, t.nodes, p, chord)
}

func (t *Tree) appendWithin(dst []int32, nodes []node, p []float64, limit float64) []int32 {
	if len(nodes) == 0 {
		return dst
	}
	chord := t.space.Chord(p, nodes[0].point)
	if chord < limit {
		dst = append(dst, nodes[0].index)
	}
	nearer, farther := halves(nodes)
	if !SurelyExceeds(chord, nodes[0].split+limit) {
		dst = t.appendWithin(dst, nearer, p, limit)
	}
	if !SurelyExceeds(nodes[0].split, chord+limit) {
		dst = t.appendWithin(dst, farther, p, limit)
	}
	return dst
}

// Nearest returns the shortest chord from p to a point. It stops early if it finds one that is at most
// enough, and then returns that one.
func (t *Tree) Nearest(p []float64, enough float64) float64 {
	return t.nearest(t.nodes, p, enough, math.Inf(1))
}

func (t *Tree) nearest(nodes []node, p []float64, enough, best float64) float64 {
	if len(nodes) == 0 || best <= enough {
		return best
	}
	chord, split := t.space.Chord(p, nodes[0].point), nodes[0].split
	first, second := halves(nodes)
	if chord > split {
		first, second = second, first
	}
	best = t.nearest(first, p, enough, min(best, chord))
	if SurelyExceeds(max(chord, split), min(chord, split)+best) {
		return best
	}
	return t.nearest(second, p, enough, best)
}
