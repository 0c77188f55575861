package coords

import (
	"math"

	"seifert/engine/cocycle"
	"seifert/engine/cohomology"
)

// Membership is a point of the base as the cover sees it: the sets that hold it, ascending, and their
// weights.
type Membership struct {
	Sets    []int32
	Weights []float64
}

// Cut restricts a row's membership, in place, to a simplex of the complex, and returns its new length.
// With a stage of the weights filtration this is the cut cover of that stage. It takes the sets from
// the heaviest down, keeps each one that spans a simplex with those already kept, and scales their
// weights to sum to 1. So a row is lost only if none of its sets is a vertex. More than four sets count
// as a simplex when every four of them do.
//
// The three slices have one length, except that angles may be nil.
func Cut(c *cohomology.Complex, sets []int32, weights []float64, angles []cocycle.Phase) int {
	whole := 0
	for whole < len(sets) && joins(c, sets[:whole], sets[whole]) {
		whole++
	}
	if whole == len(sets) {
		return whole
	}
	swap := func(a, b int) {
		sets[a], sets[b] = sets[b], sets[a]
		weights[a], weights[b] = weights[b], weights[a]
		if angles != nil {
			angles[a], angles[b] = angles[b], angles[a]
		}
	}
	insertionSort(len(sets), func(a, b int) bool { return weights[a] > weights[b] }, swap)
	kept, total := 0, 0.0
	for i, set := range sets {
		if joins(c, sets[:kept], set) {
			total += weights[i]
			swap(kept, i)
			kept++
		}
	}
	insertionSort(kept, func(a, b int) bool { return sets[a] < sets[b] }, swap)
	for i := range kept {
		if total > 0 {
			weights[i] /= total
		} else {
			weights[i] = 1 / float64(kept)
		}
	}
	return kept
}

// insertionSort is stable, and unlike package sort it moves parallel slices without allocating.
func insertionSort(n int, less func(a, b int) bool, swap func(a, b int)) {
	for i := 1; i < n; i++ {
		for at := i; at > 0 && less(at, at-1); at-- {
			swap(at, at-1)
		}
	}
}

// joins reports whether a simplex of the complex is still one with a further set. A complex is closed
// under faces, so only the largest faces need looking up.
func joins(c *cohomology.Complex, simplex []int32, set int32) bool {
	v, ok := int(set), true
	switch len(simplex) {
	case 0:
		ok = 0 <= v && v < c.Vertices
	case 1:
		_, ok = c.Edge(int(simplex[0]), v)
	case 2:
		_, ok = c.Triangle(int(simplex[0]), int(simplex[1]), v)
	}
	for a := 2; a < len(simplex); a++ {
		for b := 1; b < a; b++ {
			for _, first := range simplex[:b] {
				if _, ok = c.Tetrahedron(int(first), int(simplex[b]), int(simplex[a]), v); !ok {
					return false
				}
			}
		}
	}
	return ok
}

// heaviest returns the place of the first greatest weight.
func heaviest(weights []float64) (h int) {
	for i, w := range weights {
		if w > weights[h] {
			h = i
		}
	}
	return h
}

// wrap reduces an angle in turns to [-1/2, 1/2].
func wrap(turns float64) float64 { return turns - math.RoundToEven(turns) }
