package convert

import (
	"seifert/engine"
	"seifert/engine/cohomology"
	pb "seifert/gen/go/seifert/v1"
)

func nerve(c *cohomology.Complex) *pb.Nerve {
	if c == nil {
		return nil
	}
	var edges, triangles, tetrahedra []int
	for _, s := range c.Edges {
		edges = append(edges, s[:]...)
	}
	for _, s := range c.Triangles {
		triangles = append(triangles, s[:]...)
	}
	for _, s := range c.Tetrahedra {
		tetrahedra = append(tetrahedra, s[:]...)
	}
	return &pb.Nerve{
		Vertices:   int32(c.Vertices),
		Edges:      tensor(integers[int32](edges), 2),
		Triangles:  tensor(integers[int32](triangles), 3),
		Tetrahedra: tensor(integers[int32](tetrahedra), 4),
	}
}

func classes(c *cohomology.Classes, reading engine.Reading) *pb.Classes {
	out := &pb.Classes{
		Omega:            &pb.SignCochain{Degree: 1, Values: tensor(c.Omega)},
		OmegaIsCocycle:   c.OmegaIsCocycle,
		Euler:            &pb.TwistedCochain{Degree: 2, Values: tensor(c.Euler)},
		EulerIsCocycle:   c.EulerIsCocycle,
		RoundingError:    c.RoundingError,
		InvariantFactors: c.InvariantFactors,
		EulerCoordinates: c.EulerCoordinates,
		FundamentalClass: optionalTensor(c.FundamentalClass),
		W2:               &pb.SignCochain{Degree: 2, Values: tensor(c.W2)},
		W2IsZero:         w2IsZero(c),
		Orientable:       reading.Orientable,
		TotalSpace:       reading.TotalSpace,
	}
	out.EulerNumber, out.EulerModulus = eulerNumber(reading.Euler)
	if c.OmegaIsCoboundary {
		out.OmegaPotential = &pb.SignCochain{Degree: 0, Values: tensor(c.OmegaPotential)}
	}
	if c.EulerIsCoboundary {
		out.EulerPotential = &pb.TwistedCochain{Degree: 1, Values: tensor(c.EulerPotential)}
	}
	return out
}

func w2IsZero(c *cohomology.Classes) *bool {
	if !c.EulerIsCocycle {
		return nil
	}
	return new(c.W2IsZero)
}

func eulerNumber(e *engine.EulerNumber) (value *int64, modulus *int32) {
	if e == nil {
		return nil, nil
	}
	return new(e.Value), new(int32(e.Modulus))
}

func persistence(p *cohomology.Persistence) *pb.Persistence {
	if p == nil {
		return nil
	}
	return &pb.Persistence{Omega: lifetime(p.Omega), Euler: lifetime(p.Euler)}
}

func lifetime(l cohomology.Lifetime) *pb.Lifetime {
	return &pb.Lifetime{Cobirth: stage(l.Cobirth), Codeath: stage(l.Codeath)}
}

func stage(s cohomology.Stage) *pb.Stage {
	return &pb.Stage{RemovedEdges: int32(s.Removed), Edges: int32(s.Edges), Triangles: int32(s.Triangles), Weight: s.Weight}
}
