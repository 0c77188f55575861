package engine

import (
	"math"
	"slices"

	"seifert/engine/basemap"
	"seifert/engine/chart"
	"seifert/engine/cocycle"
	"seifert/engine/cohomology"
	"seifert/engine/coords"
	"seifert/engine/cover"
	"seifert/engine/internal/circular"
	"seifert/engine/internal/embed"
	"seifert/engine/internal/param"
)

// Parameter is one array of a stored model. It holds its values in at most one of its fields.
type Parameter = param.Array

// Parameters returns the model as named arrays, for [LoadModel]. The caller must not change them.
func (m *Model) Parameters() map[string]Parameter {
	parameters := map[string]Parameter{}
	s := param.New(parameters)
	m.system.store(s)
	storeComplex(s.In("stage"), m.stage)
	if m.angle != nil {
		spec := m.angle.Spec()
		storeCochain(s.In("angle"), spec.Gauge)
		s.PutFloats("angle/shifts", spec.Shifts...)
	}
	if m.bundle != nil {
		spec := m.bundle.Spec()
		storeCochain(s.In("bundle"), spec.Cochain)
		s.PutInts("bundle/dim", spec.Dim)
		if spec.Basis != nil {
			s.PutFloats("bundle/basis", spec.Basis...)
		} else {
			s.PutInts("bundle/colours", convert[int](spec.Colours)...)
		}
	}
	return parameters
}

// LoadModel rebuilds a model, which keeps the arrays. A damaged one is an [InputError].
func LoadModel(parameters map[string]Parameter) (*Model, error) {
	s := param.New(parameters)
	m := &Model{system: loadSystem(s)}
	m.stage = loadComplex(s.In("stage"), len(m.system.fitted))
	var err error
	switch {
	case s.Err() != nil:
	case s.Has("angle/turns"):
		m.angle, err = coords.LoadTrivialization(m.stage, coords.TrivializationSpec{Gauge: loadCochain(s.In("angle")), Shifts: s.Floats("angle/shifts")})
	case s.Has("bundle/turns"):
		spec := coords.BundleMapSpec{Cochain: loadCochain(s.In("bundle")), Dim: s.Int("bundle/dim", 2, 2*m.stage.Vertices)}
		if s.Has("bundle/basis") {
			spec.Basis = s.Floats("bundle/basis")
		} else {
			spec.Colours = convert[int32](s.Ints("bundle/colours"))
		}
		m.bundle, err = coords.LoadBundleMap(m.stage, spec)
	}
	if !s.Accept("the coordinate map", err) {
		return nil, s.Err()
	}
	return m, nil
}

func (y *system) store(s param.Store) {
	s.PutInts("sets", len(y.fitted))
	s.PutInts("width", y.width)
	if y.cover != nil {
		spec := y.cover.Spec()
		s.PutInts("cover/space", int(spec.Space))
		s.PutInts("cover/columns", y.base.columns)
		s.PutFloats("cover/centres", slices.Concat(spec.Centres...)...)
		s.PutInts("cover/simplices", slices.Concat(spec.Simplices...)...)
		s.PutFloats("cover/radius", spec.Radius)
		y.base.store(s.In("base"))
	}
	if y.embedding != nil {
		y.embedding.Store(s.In("features"))
	}
	for set, c := range y.charts {
		if c != nil {
			c.Store(s.In("chart").In(set))
		}
	}
}

func loadSystem(s param.Store) *system {
	y := &system{width: s.Int("width", 0, math.MaxInt32), base: new(base), fitted: make([]bool, s.Int("sets", 1, cover.MaxSets))}
	if s.Has("cover/space") {
		space, columns := cover.Space(s.Int("cover/space", int(cover.Circle), int(cover.Euclidean))), s.Int("cover/columns", 1, math.MaxInt32)
		var err error
		y.cover, err = cover.New(cover.Spec{
			Space: space, Radius: s.Float("cover/radius"),
			Centres: rowsOf(s.Floats("cover/centres"), columns), Simplices: rowsOf(s.Ints("cover/simplices"), space.Dim()+1),
		})
		if !s.Accept("cover", err) || !s.Check(y.cover.Len() == len(y.fitted) && len(y.cover.Centre(0)) == columns && y.width > 0, "cover", "has the wrong size") {
			return y
		}
		y.base = loadBase(s.In("base"), space, columns, y.width)
	}
	if y.width > 0 {
		y.embedding, y.charts = embed.Load(s.In("features"), y.width), make([]*chart.Chart, len(y.fitted))
	}
	for set := 0; set < len(y.fitted) && s.Err() == nil; set++ {
		if y.embedding != nil {
			y.charts[set] = chart.Load(s.In("chart").In(set), y.embedding.Columns(), localColumns(y.cover))
		}
		y.fitted[set] = y.embedding == nil || y.charts[set] != nil
	}
	return y
}

func rowsOf[T any](values []T, columns int) [][]T {
	return slices.Collect(slices.Chunk(values, columns))
}

func flag(b bool) int {
	if b {
		return 1
	}
	return 0
}

func (b *base) store(s param.Store) {
	switch m := b.formula.(type) {
	case basemap.FlowAxis:
		s.PutInts(string(FlowAxis), m.Pixels, flag(m.Interleaved))
	case basemap.GradientAxis:
		s.PutInts(string(GradientAxis), m.Height, m.Width)
	case basemap.InertiaAxis:
		s.PutInts(string(InertiaAxis), m.Shape[0], m.Shape[1], m.Shape[2], flag(m.Ball), flag(m.Largest), flag(m.Crop))
	}
	if b.circle != nil {
		b.embedding.Store(s.In("features"))
		b.circle.Store(s.In("circle"))
	}
}

func loadBase(s param.Store, space cover.Space, columns, width int) *base {
	b := &base{space: space, columns: columns}
	numbers := func(name BaseMap) (v [6]int) {
		copy(v[:], s.Ints(string(name)))
		return v
	}
	var formula interface {
		basemap.Map
		Check(width int) error
	}
	switch {
	case s.Has(string(FlowAxis)):
		v := numbers(FlowAxis)
		formula = basemap.FlowAxis{Pixels: v[0], Interleaved: v[1] != 0}
	case s.Has(string(GradientAxis)):
		v := numbers(GradientAxis)
		formula = basemap.GradientAxis{Height: v[0], Width: v[1]}
	case s.Has(string(InertiaAxis)):
		v := numbers(InertiaAxis)
		formula = basemap.InertiaAxis{Shape: [3]int(v[:3]), Ball: v[3] != 0, Largest: v[4] != 0, Crop: v[5] != 0}
	case s.Has("circle/vectors"):
		b.embedding = embed.Load(s.In("features"), width)
		b.circle = circular.Load(s.In("circle"), b.embedding.Columns())
		s.Check(space == cover.Circle, "circle", "goes to another space than the cover's")
	}
	if formula != nil {
		b.formula = formula
		s.Accept("map", formula.Check(width))
		s.Check(formula.Space() == space, "map", "goes to another space than the cover's")
	}
	return b
}

func storeComplex(s param.Store, c *cohomology.Complex) {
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

func loadComplex(s param.Store, vertices int) *cohomology.Complex {
	c, err := cohomology.NewComplex(vertices, slices.Concat(rowsOf(s.Ints("edges"), 2), rowsOf(s.Ints("triangles"), 3), rowsOf(s.Ints("tetrahedra"), 4)))
	s.Accept("edges", err)
	return c
}

func storeCochain(s param.Store, cochain []cocycle.O2) {
	turns, dets := make([]float64, len(cochain)), make([]int, len(cochain))
	for i, m := range cochain {
		turns[i], dets[i] = m.Turns, int(m.Det)
	}
	s.PutFloats("turns", turns...)
	s.PutInts("determinants", dets...)
}

func loadCochain(s param.Store) []cocycle.O2 {
	turns, dets := s.Floats("turns"), s.Ints("determinants")
	if !s.Check(len(turns) == len(dets), "determinants", "has the wrong size") {
		return nil
	}
	cochain := make([]cocycle.O2, len(turns))
	for i := range cochain {
		s.Check(dets[i] == 1 || dets[i] == -1, "determinants", "is not a sign")
		cochain[i] = cocycle.O2{Turns: turns[i], Det: int8(dets[i])}
	}
	return cochain
}
