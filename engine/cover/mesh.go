package cover

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"seifert/engine/internal/fault"
	"seifert/engine/internal/geometry"
)

// A mesh finds the triangle of a surface that holds a point, by a walk from a triangle near it.
type mesh struct {
	surface    geometry.Surface
	projective bool
	triangles  []triangle
	grid       geometry.Grid
	// starts holds the triangle at the middle of each cell.
	starts []int32
	// maxSteps bounds a walk, which can go in circles among badly shaped triangles.
	maxSteps int
}

type triangle struct {
	// dual takes homogeneous coordinates to barycentric ones, up to scale.
	dual [3]r3.Vec
	// origin is the first corner, on a flat surface.
	origin [2]float64
	// across[k] is the neighbour opposite corners[k].
	corners, across [3]int32
}

func newMesh(spec Spec) (*mesh, error) {
	m := &mesh{surface: spec.Space.geometry().(geometry.Surface), projective: spec.Space.traits().Projective, triangles: make([]triangle, len(spec.Simplices))}
	used := make([]bool, len(spec.Centres))
	var area float64
	for i, simplex := range spec.Simplices {
		t := &m.triangles[i]
		for k, v := range simplex {
			t.corners[k], used[v] = int32(v), true
		}
		copy(t.origin[:], spec.Centres[simplex[0]])
		corner, ok := spec.lift(simplex[0], simplex[1], simplex[2])
		det := geometry.Determinant(corner)
		if !ok || math.Abs(det) < 1e-12 {
			return nil, fault.Field("cover", "triangle %d is degenerate or wraps around the surface", i)
		}
		for k := range t.dual {
			t.dual[k] = r3.Scale(1/det, r3.Cross(corner[(k+1)%3], corner[(k+2)%3]))
		}
		area += m.surface.Area(corner)
	}
	if v := slices.Index(used, false); v >= 0 {
		return nil, fault.Field("cover", "set %d is in no triangle", v)
	}
	if err := m.glue(spec); err != nil {
		return nil, err
	}
	// Triangles that close up with no fold cover the surface a whole number of times.
	if times := area / spec.Space.traits().Volume; math.Abs(times-1) > 0.5 {
		return nil, fault.Field("cover", "the triangles cover the surface %.0f times, not once", times)
	}
	m.index()
	return m, nil
}

// lift returns homogeneous coordinates for three centres, and whether they span a triangle.
func (s Spec) lift(i, j, k int) (corner [3]r3.Vec, ok bool) {
	return s.Space.geometry().(geometry.Surface).Lift(s.Centres[i], s.Centres[j], s.Centres[k])
}

// glue finds each triangle's neighbours, and checks that every edge has one triangle on each side.
func (m *mesh) glue(spec Spec) error {
	type side struct {
		from, to, triangle, opposite int32
	}
	sides := make([]side, 0, 3*len(m.triangles))
	for i := range m.triangles {
		c, t := m.triangles[i].corners, int32(i)
		sides = append(sides, side{c[1], c[2], t, 0}, side{c[0], c[2], t, 1}, side{c[0], c[1], t, 2})
	}
	order := func(a, b side) int { return cmp.Compare(int64(a.from)<<32|int64(a.to), int64(b.from)<<32|int64(b.to)) }
	slices.SortFunc(sides, order)
	hand := func(s side) float64 {
		corner, _ := spec.lift(int(s.from), int(s.to), int(m.triangles[s.triangle].corners[s.opposite]))
		return geometry.Determinant(corner)
	}
	for ; len(sides) > 0; sides = sides[2:] {
		a := sides[0]
		if len(sides) == 1 || order(a, sides[1]) != 0 || len(sides) > 2 && order(a, sides[2]) == 0 || hand(a)*hand(sides[1]) >= 0 {
			return fault.Field("cover", "the edge from %d to %d does not have one triangle on each side", a.from, a.to)
		}
		b := sides[1]
		m.triangles[a.triangle].across[a.opposite] = b.triangle
		m.triangles[b.triangle].across[b.opposite] = a.triangle
	}
	return nil
}

// index fills starts. With many cells to a triangle, most points need no step at all.
func (m *mesh) index() {
	m.grid = geometry.Fine(m.surface, min(16*len(m.triangles), 1<<20))
	m.maxSteps = 16 + 4*int(math.Sqrt(float64(len(m.triangles))))
	m.starts = make([]int32, m.grid.Len())
	var p [3]float64
	for cell := range m.starts {
		from, steps := m.starts[max(cell-1, 0)], 8
		if cell%m.grid.Side == 0 {
			from, steps = m.starts[max(cell-m.grid.Side, 0)], m.maxSteps
		}
		m.grid.Middle(p[:], cell)
		m.starts[cell], _, _ = m.walk(p[:], from, steps)
	}
}

// barycentric returns the coordinates of p in t, up to a positive factor.
func (m *mesh) barycentric(t *triangle, p []float64) r3.Vec {
	v := m.surface.Homogeneous(t.origin[:], p)
	w := r3.Vec{X: r3.Dot(t.dual[0], v), Y: r3.Dot(t.dual[1], v), Z: r3.Dot(t.dual[2], v)}
	if m.projective {
		return r3.Scale(math.Copysign(1, w.X+w.Y+w.Z), w)
	}
	return w
}

// walk crosses edges towards p, and returns where it stopped and the coordinates of p there.
func (m *mesh) walk(p []float64, from int32, steps int) (at int32, w r3.Vec, arrived bool) {
	for at = from; steps > 0; steps-- {
		t := &m.triangles[at]
		w = m.barycentric(t, p)
		if geometry.Bit(w.X >= -slack)&geometry.Bit(w.Y >= -slack)&geometry.Bit(w.Z >= -slack) != 0 {
			return at, w, true
		}
		lowest := geometry.Bit(w.Y < w.X)
		lowest += (2 - lowest) * (geometry.Bit(w.Z < w.X) & geometry.Bit(w.Z < w.Y))
		at = t.across[lowest]
	}
	return at, w, false
}

// scan tries every triangle, and returns the one that p is deepest inside.
func (m *mesh) scan(p []float64) (at int32, w r3.Vec) {
	deepest := math.Inf(-1)
	for i := range m.triangles {
		b := m.barycentric(&m.triangles[i], p)
		if depth := min(b.X, b.Y, b.Z); depth > deepest {
			at, w, deepest = int32(i), b, depth
		}
	}
	return at, w
}

func (m *mesh) locate(p []float64, sets []int32, weights []float64) ([]int32, []float64) {
	at, w, arrived := m.walk(p, m.starts[m.grid.Cell(p)], m.maxSteps)
	if !arrived {
		at, w = m.scan(p)
	}
	corners := &m.triangles[at].corners
	if w.X > slack && w.Y > slack && w.Z > slack {
		scale := 1 / (w.X + w.Y + w.Z)
		return append(sets, corners[0], corners[1], corners[2]), append(weights, scale*w.X, scale*w.Y, scale*w.Z)
	}
	first := len(weights)
	for k, weight := range [3]float64{w.X, w.Y, w.Z} {
		if weight > slack {
			sets, weights = append(sets, corners[k]), append(weights, weight)
		}
	}
	share(weights[first:])
	return sets, weights
}

// share scales positive weights so that they sum to 1.
func share(weights []float64) {
	var sum float64
	for _, w := range weights {
		sum += w
	}
	for i := range weights {
		weights[i] /= sum
	}
}
