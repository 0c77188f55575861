package server_test

import (
	"math"
	"slices"
	"testing"

	"google.golang.org/grpc"

	"seifert/client"
	pb "seifert/gen/go/seifert/v1"
	"seifert/server"
)

// hopfCochain lies on the boundary of a tetrahedron, with its edges out of order. Each face has a
// quarter turn of curvature, so the Euler number is 1.
func hopfCochain() *pb.ClassifyRequest {
	return &pb.ClassifyRequest{
		Nerve: &pb.Nerve{
			Vertices:  4,
			Edges:     client.Tensor([]int32{2, 3, 0, 1, 1, 3, 0, 2, 1, 2, 0, 3}, 6, 2),
			Triangles: client.Tensor([]int32{1, 2, 3, 0, 1, 2, 0, 1, 3, 0, 2, 3}, 4, 3),
		},
		Transitions: &pb.O2Cochain{
			Turns:        client.Tensor([]float64{0.25, 0, -0.25, 0, 0.25, 0}),
			Determinants: client.Tensor([]int8{1, 1, 1, 1, 1, 1}),
		},
		Weights: client.Tensor([]float64{6, 1, 5, 2, 4, 3}),
	}
}

func TestClassify(t *testing.T) {
	start(t, server.Config{}).bothWays(t, func(t *testing.T, conn grpc.ClientConnInterface) {
		response, err := client.New(conn).Classify(patient(t), hopfCochain())
		must(t, err)
		edges, _ := client.Values[int32](response.GetNerve().GetEdges())
		euler, _ := client.Values[int64](response.GetClasses().GetEuler().GetValues())
		if !slices.Equal(edges, []int32{0, 1, 0, 2, 0, 3, 1, 2, 1, 3, 2, 3}) || !slices.Equal(euler, []int64{0, 0, 0, 1}) {
			t.Errorf("edges %v carry the Euler cochain %v", edges, euler)
		}
		if c := response.GetClasses(); !c.GetOrientable() || c.GetEulerNumber() != 1 || c.GetW2IsZero() || c.GetEulerPotential() != nil {
			t.Errorf("classes: %v", c)
		}
		// Without its heaviest edge the sphere is a disk, over which every bundle is trivial.
		if death := response.GetPersistence().GetEuler().GetCodeath(); death.GetRemovedEdges() != 1 || death.GetWeight() != 5 {
			t.Errorf("the Euler class dies at %v", death)
		}
	})
}

func TestBadCochains(t *testing.T) {
	c := client.New(start(t, server.Config{}).remote)
	type request = *pb.ClassifyRequest
	edges := func(vertices ...int32) func(request) {
		return func(r request) { r.Nerve.Edges = client.Tensor(vertices, len(vertices)/2, 2) }
	}
	for message, spoil := range map[string]func(request){
		"nerve.vertices: it must be at least 1, not 0":                             func(r request) { r.Nerve = nil },
		"nerve.edges, row 0: [0 4] has a vertex that the nerve lacks":              edges(0, 4),
		"nerve.edges, row 0: [1 0] must list distinct vertices in ascending order": edges(1, 0),
		"nerve.edges, row 1: [0 1] is listed twice":                                edges(0, 1, 0, 1),
		"nerve.triangles, row 0: [1 2 3] has an edge that is not listed":           edges(1, 2, 2, 3),
		"nerve.edges: its shape must be n x 2, not [4 3]":                          func(r request) { r.Nerve.Edges = r.Nerve.Triangles },
		"transitions.turns: it has 0 values for 6 edges":                           func(r request) { r.Transitions = nil },
		"weights: its dtype must be D_TYPE_FLOAT64, not D_TYPE_INT8":               func(r request) { r.Weights = r.Transitions.Determinants },
		"transitions.determinants, row 4: it must be +1 or -1, not 0":              func(r request) { r.Transitions.Determinants.Data[4] = 0 },
		"transitions.turns, row 1: it must be finite, not NaN": func(r request) {
			r.Transitions.Turns = client.Tensor([]float64{0, math.NaN(), 0, 0, 0, 0})
		},
	} {
		r := hopfCochain()
		spoil(r)
		_, err := c.Classify(patient(t), r)
		wantInvalid(t, err, message)
	}
}
