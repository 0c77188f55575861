package convert

import (
	"context"
	"math"
	"slices"

	"seifert/engine"
	"seifert/engine/cohomology"
	"seifert/engine/cover"
	pb "seifert/gen/go/seifert/v1"
	"seifert/server/internal/problem"
)

// Cochain is a caller's transition maps, with its values in the order of the nerve's edges.
type Cochain struct {
	Nerve        *cohomology.Complex
	Determinants []int8
	Turns        []float64
	// Weights is nil if the caller gave none.
	Weights []float64
}

// NewCochain reads a request. Its errors give rows in the caller's order.
func NewCochain(ctx context.Context, request *pb.ClassifyRequest) (*Cochain, error) {
	simplices, places, err := newNerve(ctx, request.GetNerve())
	if err != nil {
		return nil, err
	}
	c, maps := &Cochain{Nerve: simplices}, request.GetTransitions()
	c.Turns, err = perEdge("transitions.turns", maps.GetTurns(), places, "finite",
		func(turns float64) bool { return math.Abs(turns) <= math.MaxFloat64 })
	if err != nil {
		return nil, err
	}
	c.Determinants, err = perEdge("transitions.determinants", maps.GetDeterminants(), places, "+1 or -1",
		func(det int8) bool { return det == 1 || det == -1 })
	if err == nil && request.GetWeights() != nil {
		c.Weights, err = perEdge("weights", request.GetWeights(), places, "finite and not negative",
			func(weight float64) bool { return weight >= 0 && weight <= math.MaxFloat64 })
	}
	return c, err
}

// perEdge checks one value for each of the caller's edges, and moves it to that edge's place.
func perEdge[T int8 | float64](field string, t *pb.Tensor, places []int, want string, valid func(T) bool) ([]T, error) {
	given, err := matrix[T](field, t, 1)
	if err != nil {
		return nil, err
	}
	if len(given) != len(places) {
		return nil, problem.Invalid(field, "it has %d values for %d edges", len(given), len(places))
	}
	out := make([]T, len(given))
	for i, value := range given {
		if !valid(value) {
			return nil, problem.InvalidRow(field, i, "it must be %s, not %v", want, value)
		}
		out[places[i]] = value
	}
	return out, nil
}

// newNerve also returns the place in the complex of each of the caller's edges.
func newNerve(ctx context.Context, n *pb.Nerve) (*cohomology.Complex, []int, error) {
	vertices := int(n.GetVertices())
	if vertices < 1 {
		return nil, nil, problem.Invalid("nerve.vertices", "it must be at least 1, not %d", vertices)
	}
	if vertices > cover.MaxSets {
		return nil, nil, &engine.LimitError{Name: "sets", Need: int64(vertices), Max: cover.MaxSets}
	}
	var all [][]int
	edges := map[[2]int]bool{}
	for i, t := range []*pb.Tensor{n.GetEdges(), n.GetTriangles(), n.GetTetrahedra()} {
		field, size := "nerve."+[]string{"edges", "triangles", "tetrahedra"}[i], i+2
		flat, err := matrix[int32](field, t, size)
		if err != nil {
			return nil, nil, err
		}
		for row := range len(flat) / size {
			simplex := mapped(flat[row*size:][:size], func(v int32) int { return int(v) })
			if reason := invalidSimplex(simplex, vertices, edges); reason != "" {
				return nil, nil, problem.InvalidRow(field, row, "%v %s", simplex, reason)
			}
			if all = append(all, simplex); size == 2 {
				edges[[2]int(simplex)] = true
			}
		}
	}
	simplices, err := cohomology.NewComplexContext(ctx, vertices, all)
	if err != nil {
		return nil, nil, err
	}
	return simplices, mapped(all[:len(edges)], func(edge []int) int {
		place, _ := simplices.Edge(edge[0], edge[1])
		return place
	}), nil
}

// invalidSimplex says why a simplex cannot follow the edges listed so far, or returns "".
func invalidSimplex(simplex []int, vertices int, edges map[[2]int]bool) string {
	if slices.Min(simplex) < 0 || slices.Max(simplex) >= vertices {
		return "has a vertex that the nerve lacks"
	}
	for i, j := range simplex {
		for _, k := range simplex[i+1:] {
			switch listed := edges[[2]int{j, k}]; {
			case j >= k:
				return "must list distinct vertices in ascending order"
			case listed && len(simplex) == 2:
				return "is listed twice"
			case !listed && len(simplex) > 2:
				return "has an edge that is not listed"
			}
		}
	}
	return ""
}

// Classification answers a Classify call. The lifetimes may be nil.
func Classification(simplices *cohomology.Complex, c *cohomology.Classes, lifetimes *cohomology.Persistence) *pb.ClassifyResponse {
	var reading engine.Reading
	if c.OmegaIsCocycle {
		reading.Orientable = new(c.OmegaIsCoboundary)
	}
	if c.HasEulerNumber {
		reading.Euler = &engine.EulerNumber{Value: c.EulerNumber, Modulus: c.EulerModulus}
	}
	if len(simplices.Tetrahedra) == 0 { // with them the base may have a higher dimension, and pass for a surface
		reading.TotalSpace = cohomology.TotalSpace(c)
	}
	return &pb.ClassifyResponse{Nerve: nerve(simplices), Classes: classes(c, reading), Persistence: persistence(lifetimes)}
}
