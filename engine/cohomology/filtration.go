package cohomology

import (
	"cmp"
	"math"
	"slices"

	"seifert/engine/internal/fault"
)

// Filtration is the weights filtration of a nerve. Edges enter by ascending weight, ties in
// lexicographic order, and a higher simplex enters with its last edge. A stage is named by the number
// of heaviest edges that it lacks, so stage 0 is the full nerve. Every stage has all the vertices.
type Filtration struct {
	nerve   *Complex
	weights []float64
	// order lists the edges as they enter.
	order []int
	// The last stage that holds each edge, triangle and tetrahedron.
	lastStage [3][]int
}

// Stage sums up one stage of a filtration.
type Stage struct {
	// Removed names the stage, and Full says that it is 0.
	Removed int
	Full    bool
	// Edges and Triangles count what is kept.
	Edges, Triangles int
	// Weight is that of the heaviest edge kept, or 0 if there is none.
	Weight float64
}

// NewFiltration orders a nerve by one finite, non-negative weight per edge (Definition 5.1).
func NewFiltration(nerve *Complex, edgeWeights []float64) (*Filtration, error) {
	if err := nerve.Validate(); err != nil {
		return nil, err
	}
	if len(edgeWeights) != len(nerve.Edges) {
		return nil, fault.Field("weights", "%d values for %d edges", len(edgeWeights), len(nerve.Edges))
	}
	f := &Filtration{nerve: nerve, weights: slices.Clone(edgeWeights), order: make([]int, len(edgeWeights))}
	for e, w := range edgeWeights {
		if !(w >= 0) || math.IsInf(w, 0) {
			return nil, fault.At("weights", e, -1, "%v is not a finite, non-negative weight", w)
		}
		f.order[e] = e
	}
	slices.SortFunc(f.order, func(a, b int) int { return cmp.Or(cmp.Compare(edgeWeights[a], edgeWeights[b]), a-b) })

	edges, triangles, tetrahedra := make([]int, len(nerve.Edges)), make([]int, len(nerve.Triangles)), make([]int, len(nerve.Tetrahedra))
	for rank, e := range f.order {
		edges[e] = len(edges) - 1 - rank
	}
	for t := range triangles {
		jk, jl, kl := nerve.Sides(t)
		triangles[t] = min(edges[jk], edges[jl], edges[kl])
	}
	for q, s := range nerve.Tetrahedra {
		tetrahedra[q] = min(triangles[nerve.triangle(s[0], s[1], s[2])], triangles[nerve.triangle(s[1], s[2], s[3])],
			edges[nerve.edge(s[0], s[3])])
	}
	f.lastStage = [3][]int{edges, triangles, tetrahedra}
	return f, nil
}

// Stage returns the nerve without its heaviest edges and their cofaces. A negative count removes none,
// and one past the number of edges removes all.
func (f *Filtration) Stage(removed int) *Complex {
	if removed <= 0 {
		return f.nerve
	}
	c := &Complex{
		Vertices:   f.nerve.Vertices,
		Edges:      restrict(f.nerve.Edges, f.lastStage[0], removed),
		Triangles:  restrict(f.nerve.Triangles, f.lastStage[1], removed),
		Tetrahedra: restrict(f.nerve.Tetrahedra, f.lastStage[2], removed),
	}
	c.index()
	return c
}

// StageEdges returns, for each edge of Stage(removed), its place among the edges of the full nerve.
func (f *Filtration) StageEdges(removed int) []int {
	var kept []int
	for e, last := range f.lastStage[0] {
		if removed <= last {
			kept = append(kept, e)
		}
	}
	return kept
}

// restrict returns the values on the simplices that a stage holds.
func restrict[T any](values []T, lastStage []int, removed int) []T {
	kept := make([]T, 0, len(values))
	for i, last := range lastStage {
		if removed <= last {
			kept = append(kept, values[i])
		}
	}
	return kept
}

func (f *Filtration) describe(removed int) Stage {
	s := Stage{Removed: removed, Full: removed == 0, Edges: len(f.order) - removed}
	if s.Edges > 0 {
		s.Weight = f.weights[f.order[s.Edges-1]]
	}
	for _, last := range f.lastStage[1] {
		if removed <= last {
			s.Triangles++
		}
	}
	return s
}
