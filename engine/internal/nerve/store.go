package nerve

import (
	"slices"

	"seifert/engine/cohomology"
	"seifert/engine/internal/param"
)

// Store writes a nerve, but not its number of vertices, into a model's parameters.
func Store(s param.Store, c *cohomology.Complex) {
	var edges, triangles, tetrahedra []int
	for _, simplex := range c.Edges {
		edges = append(edges, simplex[:]...)
	}
	for _, simplex := range c.Triangles {
		triangles = append(triangles, simplex[:]...)
	}
	for _, simplex := range c.Tetrahedra {
		tetrahedra = append(tetrahedra, simplex[:]...)
	}
	s.PutInts("edges", edges...)
	s.PutInts("triangles", triangles...)
	s.PutInts("tetrahedra", tetrahedra...)
}

// Load reads what Store wrote. Damage shows in the store's error.
func Load(s param.Store, vertices int) *cohomology.Complex {
	c, err := cohomology.NewComplex(vertices, slices.Concat(param.Rows(s.Ints("edges"), 2), param.Rows(s.Ints("triangles"), 3), param.Rows(s.Ints("tetrahedra"), 4)))
	s.Accept("edges", err)
	return c
}
