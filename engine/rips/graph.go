package rips

import "math/bits"

// graph is an adjacency matrix with one bit for each pair of points.
type graph struct {
	words int
	bits  []uint64
}

func newGraph(n int) graph {
	words := (n + 63) / 64
	return graph{words: words, bits: make([]uint64, n*words)}
}

func (g *graph) neighbours(i int) []uint64 { return g.bits[i*g.words:][:g.words] }

func (g *graph) join(i, j int) {
	g.bits[i*g.words+j>>6] |= 1 << (j & 63)
	g.bits[j*g.words+i>>6] |= 1 << (i & 63)
}

func (g *graph) shareNeighbour(i, j int) bool {
	ofJ := g.neighbours(j)
	for w, word := range g.neighbours(i) {
		if word&ofJ[w] != 0 {
			return true
		}
	}
	return false
}

// lunePieces appends the lowest point of each connected piece of the common neighbours of i and j.
// The scratch space holds two rows.
func (g *graph) lunePieces(points []int, i, j int, scratch []uint64) []int {
	unseen, frontier := scratch[:g.words], scratch[g.words:][:g.words]
	ofI, ofJ := g.neighbours(i), g.neighbours(j)
	for w := range unseen {
		unseen[w], frontier[w] = ofI[w]&ofJ[w], 0
	}
	for {
		k := takeLowest(frontier)
		if k < 0 {
			if k = takeLowest(unseen); k < 0 {
				return points
			}
			points = append(points, k)
		}
		var left uint64
		for w, near := range g.neighbours(k) {
			frontier[w] |= unseen[w] & near
			unseen[w] &^= near
			left |= unseen[w]
		}
		if left == 0 {
			return points
		}
	}
}

// takeLowest removes the lowest member from a set and returns it, or -1 if the set is empty.
func takeLowest(set []uint64) int {
	for w, word := range set {
		if word != 0 {
			set[w] = word & (word - 1)
			return w<<6 + bits.TrailingZeros64(word)
		}
	}
	return -1
}

// forest holds disjoint sets: each point has a parent, and a root is its own.
type forest []int32

func newForest(n int) forest {
	parent := make(forest, n)
	for i := range parent {
		parent[i] = int32(i)
	}
	return parent
}

func (f forest) root(i int32) int32 {
	for f[i] != i {
		f[i] = f[f[i]]
		i = f[i]
	}
	return i
}

// merge unites the sets of i and j, and tells whether they were apart.
func (f forest) merge(i, j int) bool {
	a, b := f.root(int32(i)), f.root(int32(j))
	f[max(a, b)] = min(a, b)
	return a != b
}
