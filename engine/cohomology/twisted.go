package cohomology

import (
	"context"
	"slices"

	"seifert/engine/internal/fault"
	"seifert/engine/internal/integer"
)

// forest is a breadth-first spanning forest. Every 1-cochain differs by a coboundary from one that
// vanishes on it, and what is left of δ then eliminates with almost no fill.
type forest struct {
	components int
	// steps lists the tree edges, each after the one that reaches its parent.
	steps  []treeEdge
	inTree []bool
}

type treeEdge struct{ edge, parent, child int32 }

func newForest(c *Complex) *forest {
	// The edges at vertex v are incident[start[v]:start[v+1]].
	start, incident := make([]int32, c.Vertices+2), make([]int32, 2*len(c.Edges))
	for _, s := range c.Edges {
		start[s[0]+2]++
		start[s[1]+2]++
	}
	for v := range c.Vertices {
		start[v+2] += start[v+1]
	}
	for e, s := range c.Edges {
		for _, v := range s {
			incident[start[v+1]] = int32(e)
			start[v+1]++
		}
	}
	f := &forest{steps: make([]treeEdge, 0, c.Vertices), inTree: make([]bool, len(c.Edges))}
	reached := make([]bool, c.Vertices)
	visit := func(v int32) {
		for _, e := range incident[start[v]:start[v+1]] {
			if w := int32(c.Edges[e][0]+c.Edges[e][1]) - v; !reached[w] {
				reached[w], f.inTree[e] = true, true
				f.steps = append(f.steps, treeEdge{e, v, w})
			}
		}
	}
	for root := range reached {
		if reached[root] {
			continue
		}
		reached[root] = true
		f.components++
		next := len(f.steps)
		for visit(int32(root)); next < len(f.steps); next++ {
			visit(f.steps[next].child)
		}
	}
	return f
}

// signPotential returns φ with φ_j φ_k = ω_jk on every edge, or nil if there is none.
func signPotential(c *Complex, f *forest, omega []int8) []int8 {
	phi := ones(c.Vertices)
	for _, s := range f.steps {
		phi[s.child] = phi[s.parent] * omega[s.edge]
	}
	for e, s := range c.Edges {
		if phi[s[0]]*phi[s[1]] != omega[e] {
			return nil
		}
	}
	return phi
}

func ones(n int) []int8 {
	signs := make([]int8, n)
	for i := range signs {
		signs[i] = 1
	}
	return signs
}

// twisted is the cochain complex with coefficients in Z_ω, for a cocycle ω.
type twisted struct {
	*Complex
	forest *forest
	omega  []int8
}

// faces returns the triangles jkl, jkm, jlm and klm of a tetrahedron, which is ascending order, and
// their coefficients in δ.
func (c twisted) faces(s [4]int) ([4]int, [4]int64) {
	j, k, l, m := s[0], s[1], s[2], s[3]
	return [4]int{c.triangle(j, k, l), c.triangle(j, k, m), c.triangle(j, l, m), c.triangle(k, l, m)},
		[4]int64{-1, 1, -1, int64(c.omega[c.edge(j, k)])}
}

// closedOn reports whether the coboundary of a 2-cochain vanishes on a tetrahedron.
func (c twisted) closedOn(s [4]int, cochain []int64) bool {
	faces, signs := c.faces(s)
	sum := int64(0)
	for i, t := range faces {
		sum += signs[i] * cochain[t]
	}
	return sum == 0
}

// delta1 returns δ on the 1-cochains that vanish on the forest, which has the image of the whole δ.
func (c twisted) delta1() integer.Matrix {
	m := integer.Matrix{Rows: make([]integer.Row, len(c.Triangles)), Columns: len(c.Edges)}
	store := make(integer.Row, 3*len(m.Rows))
	for t := range m.Rows {
		jk, jl, kl := c.Sides(t)
		signs := [3]int64{1, -1, int64(c.omega[jk])}
		row := store[3*t : 3*t : 3*t+3]
		for i, e := range [3]int{jk, jl, kl} {
			if !c.forest.inTree[e] {
				row = append(row, integer.Entry{Column: e, Value: integer.New(signs[i])})
			}
		}
		m.Rows[t] = row
	}
	return m
}

// delta2 returns δ on 2-cochains, without the rows that plainly follow from earlier ones. Its kernel is that
// of the whole δ.
//
// If a lower vertex v spans a tetrahedron with each face of jklm, then the five bound a 4-simplex, and δδ = 0
// makes the row of jklm a signed sum of the other four. Where sets overlap much, that is so of most rows.
func (c twisted) delta2() integer.Matrix {
	m := integer.Matrix{Columns: len(c.Triangles)}
	if len(c.Tetrahedra) == 0 {
		return m
	}
	// apexes lists the lower vertices that span a tetrahedron with each triangle.
	apexes := make([][]int32, len(c.Triangles))
	for _, s := range c.Tetrahedra {
		faces, signs := c.faces(s)
		if !intersect(apexes[faces[0]], apexes[faces[1]], apexes[faces[2]], apexes[faces[3]]) {
			row := make(integer.Row, len(faces))
			for i, t := range faces {
				row[i] = integer.Entry{Column: t, Value: integer.New(signs[i])}
			}
			m.Rows = append(m.Rows, row)
		}
		apexes[faces[3]] = append(apexes[faces[3]], int32(s[0]))
	}
	return m
}

// intersect reports whether some value is in all of the lists.
func intersect(first []int32, others ...[]int32) bool {
	return slices.ContainsFunc(first, func(v int32) bool {
		return !slices.ContainsFunc(others, func(list []int32) bool { return !slices.Contains(list, v) })
	})
}

// h2 returns H²(N; Z_ω).
func (c twisted) h2(ctx context.Context) (*integer.Homology, error) {
	return integer.NewHomology(ctx, c.delta1(), c.delta2())
}

// narrow converts exact results to int64, or says that one does not fit.
func narrow(values []integer.Int) ([]int64, error) {
	out := make([]int64, len(values))
	for i, v := range values {
		var fits bool
		if out[i], fits = v.Int64(); !fits {
			return nil, &fault.Limit{Name: "bits in an integer result", Need: int64(v.BitLen()), Max: 63}
		}
	}
	return out, nil
}
