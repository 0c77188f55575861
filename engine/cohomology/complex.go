package cohomology

import (
	"cmp"
	"context"
	"slices"

	"seifert/engine/internal/budget"
	"seifert/engine/internal/fault"
)

const (
	// maxSimplices bounds the simplices of a complex, all dimensions together.
	maxSimplices = 1 << 22
	// maxFaces bounds the work of closing under faces, where a shared face counts every time.
	maxFaces = 1 << 31
	// simplexBytes is the memory for one simplex: its place in the complex, in a stage of the filtration and in
	// the matrices of the coboundary.
	simplexBytes = 500
)

// Complex is a simplicial complex of dimension at most 3. Each simplex lists its vertices in
// ascending order, and each list of simplices is in lexicographic order. Make one with NewComplex
// and do not change it afterwards; it is then safe for concurrent use.
type Complex struct {
	Vertices   int
	Edges      [][2]int
	Triangles  [][3]int
	Tetrahedra [][4]int

	// The simplices of dimension d+1 extend those of dimension d by a last vertex.
	extensions [3]extension
}

// extension is one level of a simplex tree: the simplices that begin with simplex i of the level
// below are numbered from start[i] to start[i+1], and end in the vertices last[start[i]:start[i+1]].
type extension struct {
	start, last []int32
}

func (x *extension) find(prefix, vertex int) (int, bool) {
	if prefix < 0 || prefix >= len(x.start)-1 {
		return 0, false
	}
	lo, hi := int(x.start[prefix]), int(x.start[prefix+1])
	for hi-lo > 8 {
		if mid := (lo + hi) / 2; int(x.last[mid]) <= vertex {
			lo = mid
		} else {
			hi = mid
		}
	}
	for i, v := range x.last[lo:hi] {
		if int(v) == vertex {
			return lo + i, true
		}
	}
	return 0, false
}

// NewComplex returns the complex on vertices 0 to vertices-1 that holds the given simplices and all
// their faces, up to dimension 3. The simplices, and the vertices within each, may come in any order
// and may repeat.
func NewComplex(vertices int, simplices [][]int) (*Complex, error) {
	return NewComplexContext(context.Background(), vertices, simplices)
}

// NewComplexContext is [NewComplex] for a complex that may be large. It stops when ctx is done, or when
// engine.WithMemory refuses the memory for the complex and its cohomology.
func NewComplexContext(ctx context.Context, vertices int, simplices [][]int) (*Complex, error) {
	if vertices < 0 {
		return nil, fault.Field("nerve", "the number of vertices is %d", vertices)
	}
	if vertices > maxSimplices {
		return nil, &fault.Limit{Name: "simplices", Need: int64(vertices), Max: maxSimplices}
	}
	sorted, err := sortSimplices(vertices, simplices)
	if err != nil {
		return nil, err
	}
	b := closure{complex: &Complex{Vertices: vertices}, size: vertices}
	for depth := range b.links {
		b.links[depth] = make([][][]int, vertices)
	}
	b.seen = make([]bool, vertices)
	if err := cmp.Or(b.extend(ctx, 0, sorted), b.check(ctx)); err != nil {
		return nil, err
	}
	b.complex.index()
	return b.complex, nil
}

// sortSimplices checks the simplices and returns them ascending, copying only those that are not.
func sortSimplices(vertices int, simplices [][]int) ([][]int, error) {
	sorted := make([][]int, len(simplices))
	faces := 0.0
	for i, s := range simplices {
		ascending := true
		for at, v := range s {
			if v < 0 || v >= vertices {
				return nil, fault.At("nerve", i, at, "vertex %d is not among the %d vertices", v, vertices)
			}
			ascending = ascending && (at == 0 || s[at-1] < v)
		}
		if !ascending {
			s = slices.Compact(slices.Sorted(slices.Values(s)))
		}
		sorted[i] = s
		n := float64(len(s))
		faces += n * (n - 1) * (n - 2) * (n - 3) / 24
	}
	if faces > maxFaces {
		return nil, &fault.Limit{Name: "simplices", Need: int64(min(faces, 1<<62)), Max: maxFaces}
	}
	return sorted, nil
}

// closure lists the faces of a family of simplices depth first, which is lexicographic order.
type closure struct {
	complex *Complex
	// size counts the simplices so far, and checked those at the last check.
	size, checked int
	prefix        [4]int
	// links[d][v] holds what follows v in each simplex that contains prefix[:d] and v.
	links [3][][][]int
	next  [4][]int
	seen  []bool
}

// extend adds every face that continues prefix[:depth] with vertices of one of the tails.
func (b *closure) extend(ctx context.Context, depth int, tails [][]int) error {
	next := b.next[depth][:0]
	for _, tail := range tails {
		for i, v := range tail {
			if !b.seen[v] {
				b.seen[v] = true
				next = append(next, v)
			}
			if depth < 3 && i+1 < len(tail) {
				b.links[depth][v] = append(b.links[depth][v], tail[i+1:])
			}
		}
	}
	for _, v := range next {
		b.seen[v] = false
	}
	slices.Sort(next)
	b.next[depth] = next
	if depth > 0 {
		b.size += len(next)
	}
	if b.size-b.checked > 1<<12 || b.size > maxSimplices {
		if err := b.check(ctx); err != nil {
			return err
		}
	}
	c := b.complex
	for _, v := range next {
		b.prefix[depth] = v
		switch depth {
		case 1:
			c.Edges = append(c.Edges, [2]int(b.prefix[:]))
		case 2:
			c.Triangles = append(c.Triangles, [3]int(b.prefix[:]))
		case 3:
			c.Tetrahedra = append(c.Tetrahedra, b.prefix)
			continue
		}
		link := b.links[depth][v]
		b.links[depth][v] = link[:0]
		if err := b.extend(ctx, depth+1, link); err != nil {
			return err
		}
	}
	return nil
}

func (b *closure) check(ctx context.Context) error {
	b.checked = b.size
	return cmp.Or(fault.AtMost("simplices", b.size, maxSimplices), budget.Need(ctx, "nerve", simplexBytes*int64(b.size)), ctx.Err())
}

// index builds the simplex tree from the lists of simplices.
func (c *Complex) index() {
	c.extensions[0] = newExtension(c.Vertices, c.Edges, func(s [2]int) (int, int) { return s[0], s[1] })
	c.extensions[1] = newExtension(len(c.Edges), c.Triangles, func(s [3]int) (int, int) {
		return c.edge(s[0], s[1]), s[2]
	})
	c.extensions[2] = newExtension(len(c.Triangles), c.Tetrahedra, func(s [4]int) (int, int) {
		return c.triangle(s[0], s[1], s[2]), s[3]
	})
}

func newExtension[S any](prefixes int, simplices []S, split func(S) (prefix, last int)) extension {
	x := extension{start: make([]int32, prefixes+1), last: make([]int32, len(simplices))}
	for i, s := range simplices {
		prefix, last := split(s)
		x.start[prefix+1]++
		x.last[i] = int32(last)
	}
	for i := range prefixes {
		x.start[i+1] += x.start[i]
	}
	return x
}

// Edge returns the place in Edges of the edge between j and k, given in either order.
func (c *Complex) Edge(j, k int) (int, bool) {
	return c.extensions[0].find(min(j, k), max(j, k))
}

// Triangle returns the place in Triangles of the triangle on j, k and l, given in any order.
func (c *Complex) Triangle(j, k, l int) (int, bool) {
	first, last := min(j, k, l), max(j, k, l)
	e, ok := c.Edge(first, j+k+l-first-last)
	if !ok {
		return 0, false
	}
	return c.extensions[1].find(e, last)
}

// Tetrahedron returns the place in Tetrahedra of the tetrahedron on j, k, l and m, given in any order.
func (c *Complex) Tetrahedron(j, k, l, m int) (int, bool) {
	j, m = min(j, m), max(j, m)
	k, m = min(k, m), max(k, m)
	l, m = min(l, m), max(l, m)
	t, ok := c.Triangle(j, k, l)
	if !ok {
		return 0, false
	}
	return c.extensions[2].find(t, m)
}

// Sides returns the places in Edges of the sides jk, jl and kl of triangle t = jkl.
func (c *Complex) Sides(t int) (jk, jl, kl int) {
	s := c.Triangles[t]
	return c.edge(s[0], s[1]), c.edge(s[0], s[2]), c.edge(s[1], s[2])
}

// edge and triangle look up faces that are known to be there.

func (c *Complex) edge(j, k int) int {
	e, _ := c.Edge(j, k)
	return e
}

func (c *Complex) triangle(j, k, l int) int {
	t, _ := c.Triangle(j, k, l)
	return t
}

// Validate reports a complex that NewComplex did not make, or whose size has changed since.
func (c *Complex) Validate() error {
	if c == nil || len(c.extensions[0].start) != c.Vertices+1 || len(c.extensions[0].last) != len(c.Edges) ||
		len(c.extensions[1].last) != len(c.Triangles) || len(c.extensions[2].last) != len(c.Tetrahedra) {
		return fault.Field("nerve", "a complex must come from NewComplex")
	}
	return nil
}
