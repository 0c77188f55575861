package cover

import (
	"slices"

	"seifert/engine/internal/fault"
)

// MaxSets is the most sets that a cover may have.
const MaxSets = 100_000

// Spec is a cover as plain data. It has either Simplices or a Radius.
type Spec struct {
	Space Space
	// Centres holds a canonical point for each set.
	Centres [][]float64
	// Simplices are the edges of a triangulated curve or the triangles of a triangulated surface,
	// each with its vertices ascending. Edges are the shortest paths between centres; on the torus
	// and the Klein bottle, the straight ones that span less than π in each angle.
	Simplices [][]int
	// Radius is that of every ball.
	Radius float64
}

// Cover is a family of open sets of a space, with a partition of unity.
type Cover struct {
	spec Spec
	// Exactly one of these finds the sets that hold a point. They are not behind an interface,
	// which would move every caller's buffers to the heap.
	polygon *polygon
	mesh    *mesh
	balls   *balls
	// local holds the coordinates about each centre.
	local []func(dst, p []float64)
}

// New builds the cover that a spec describes, after checking all of it. The cover that gave the
// spec and the one returned locate every point alike, to the bit.
func New(spec Spec) (*Cover, error) { return build(spec.clone()) }

// build is New for a spec that it may keep.
func build(spec Spec) (*Cover, error) {
	if err := spec.check(); err != nil {
		return nil, err
	}
	c := &Cover{spec: spec}
	var err error
	switch {
	case spec.Simplices == nil:
		c.balls = newBalls(spec)
	case spec.Space.Dim() == 1:
		c.polygon, err = newPolygon(spec)
	default:
		c.mesh, err = newMesh(spec)
	}
	if err != nil {
		return nil, err
	}
	for set, radius := range c.radii() {
		c.local = append(c.local, spec.Space.geometry().Local(spec.Centres[set], radius))
	}
	return c, nil
}

func (s Spec) clone() Spec {
	s.Centres, s.Simplices = cloneRows(s.Centres), cloneRows(s.Simplices)
	return s
}

// cloneRows copies rows into one allocation. No rows give nil.
func cloneRows[T any](rows [][]T) [][]T {
	if len(rows) == 0 {
		return nil
	}
	flat, clone := slices.Concat(rows...), make([][]T, len(rows))
	for i, row := range rows {
		clone[i], flat = flat[:len(row):len(row)], flat[len(row):]
	}
	return clone
}

// table returns rows of zeros that share one allocation.
func table[T any](rows, width int) [][]T {
	return slices.AppendSeq(make([][]T, 0, rows), slices.Chunk(make([]T, rows*width), width))
}

func (s Spec) check() error {
	if !s.Space.known() {
		return fault.Field("cover", "unknown base space %d", int(s.Space))
	}
	if err := s.checkCentres(); err != nil {
		return err
	}
	if s.Simplices == nil {
		if !(s.Radius >= 1e-300 && s.Radius <= 1e300) {
			return fault.Field("radius", "must be positive and finite (1e-300 to 1e300), not %g", s.Radius)
		}
		return nil
	}
	if s.Radius != 0 || s.Space.Dim() == 0 {
		return fault.Field("cover", "a triangulation takes no radius, and needs a known curve or surface")
	}
	for i, simplex := range s.Simplices {
		if len(simplex) != s.Space.Dim()+1 {
			return fault.Field("cover", "simplex %d has %d vertices, not %d", i, len(simplex), s.Space.Dim()+1)
		}
		last := -1
		for _, v := range simplex {
			if v <= last || v >= len(s.Centres) {
				return fault.Field("cover", "simplex %d is %v, not an ascending list of sets below %d", i, simplex, len(s.Centres))
			}
			last = v
		}
	}
	return nil
}

func (s Spec) checkCentres() error {
	if len(s.Centres) == 0 {
		return fault.Field("cover", "there are no sets")
	}
	if len(s.Centres) > MaxSets {
		return &fault.Limit{Name: "sets", Need: int64(len(s.Centres)), Max: MaxSets}
	}
	width, err := s.Space.Columns(len(s.Centres[0]))
	if err != nil {
		return fault.Field("cover", "centre 0 is not %s", s.Space.traits().Takes)
	}
	canonical := make([]float64, width)
	for i, centre := range s.Centres {
		if len(centre) != width || s.Space.Normalize(canonical, centre) != nil || !slices.Equal(canonical, centre) {
			return fault.Field("cover", "centre %d is not a canonical point of the %s base", i, s.Space)
		}
	}
	return nil
}

// Spec returns a copy of the cover's data.
func (c *Cover) Spec() Spec { return c.spec.clone() }

// Space returns the space that is covered.
func (c *Cover) Space() Space { return c.spec.Space }

// Len returns the number of sets.
func (c *Cover) Len() int { return len(c.spec.Centres) }

// Centre returns a copy of a set's vertex or landmark.
func (c *Cover) Centre(set int) []float64 { return slices.Clone(c.spec.Centres[set]) }

// Simplices returns a copy of the triangulation's top simplices, each with its vertices ascending.
// It is nil for balls, whose nerve comes from the data.
func (c *Cover) Simplices() [][]int { return cloneRows(c.spec.Simplices) }

// Locate appends the sets that hold p, ascending, and their weights, which are positive and sum to
// 1. It appends nothing if no set holds p, and allocates only to grow the slices.
func (c *Cover) Locate(p []float64, sets []int32, weights []float64) ([]int32, []float64) {
	switch {
	case c.mesh != nil:
		return c.mesh.locate(p, sets, weights)
	case c.polygon != nil:
		return c.polygon.locate(p, sets, weights)
	}
	return c.balls.locate(p, sets, weights)
}

// LocalDim returns the number of coordinates that [Cover.Local] writes.
func (c *Cover) LocalDim() int {
	if c.spec.Space.traits().Width == 0 {
		return len(c.spec.Centres[0])
	}
	return c.spec.Space.Dim()
}

// Local writes coordinates of p about a set's centre, in which the set has radius about 1. They are
// smooth on the set, unless it is a ball so large that it wraps around and meets itself.
func (c *Cover) Local(dst []float64, set int, p []float64) { c.local[set](dst, p) }

// radii returns each ball's radius, or the length of each star's longest spoke.
func (c *Cover) radii() []float64 {
	space, centres := c.spec.Space.geometry(), c.spec.Centres
	if c.balls != nil {
		return slices.Repeat([]float64{c.spec.Radius}, c.Len())
	}
	radii := make([]float64, c.Len())
	for _, simplex := range c.spec.Simplices {
		for k, i := range simplex {
			j := simplex[(k+1)%len(simplex)]
			chord := space.Chord(centres[i], centres[j])
			radii[i], radii[j] = max(radii[i], chord), max(radii[j], chord)
		}
	}
	for i, chord := range radii {
		radii[i] = space.Distance(chord)
	}
	return radii
}
