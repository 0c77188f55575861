package basepoint

import (
	"math"
	"slices"

	"seifert/engine/basemap"
	"seifert/engine/cover"
	"seifert/engine/internal/circular"
	"seifert/engine/internal/direction"
	"seifert/engine/internal/embed"
	"seifert/engine/internal/param"
)

func flag(b bool) int {
	if b {
		return 1
	}
	return 0
}

// Store writes the map into a model's parameters.
func (m *Map) Store(s param.Store) {
	switch f := m.formula.(type) {
	case basemap.FlowAxis:
		s.PutInts(FlowAxis, f.Pixels, flag(f.Interleaved))
	case basemap.GradientAxis:
		s.PutInts(GradientAxis, f.Height, f.Width)
	case basemap.InertiaAxis:
		s.PutInts(InertiaAxis, f.Shape[0], f.Shape[1], f.Shape[2], flag(f.Ball), flag(f.Largest), flag(f.Crop))
	}
	if m.Unit != 0 {
		s.PutFloats("unit", m.Unit)
	}
	if m.Form != "" {
		s.PutInts("form", slices.Index(direction.Forms, m.Form))
	}
	if m.orbit {
		s.PutInts(Orbit, 1)
	}
	if m.loops != nil {
		m.embedding.Store(s.In("features"))
		m.loops[0].Store(s.In("circle"))
	}
	if len(m.loops) > 1 {
		s.PutFloats("second_angles", m.loops[1].Angles...)
	}
}

// Load reads what Store wrote, for samples of the given width. Damage shows in the store's error.
func Load(s param.Store, space cover.Space, columns, width int) *Map {
	m := &Map{Space: space, Columns: columns}
	if s.Has("unit") {
		m.Unit = s.Float("unit")
		s.Check(m.Unit > 0 && m.Unit <= 2*math.Pi, "unit", "is out of range")
	}
	numbers := func(name string) (v [6]int) {
		copy(v[:], s.Ints(name))
		return v
	}
	if s.Has("form") {
		i := numbers("form")[0]
		known := 0 <= i && i < len(direction.Forms) && AreDirections(space)
		if s.Check(known, "form", "is unknown, or does not suit the base"); known {
			m.Form = direction.Forms[i]
		}
	}
	var formula interface {
		basemap.Map
		Check(width int) error
	}
	switch {
	case s.Has(Orbit):
		m.orbit = s.Check(space == cover.Sphere && columns == 3, Orbit, "goes to another space than the cover's")
	case s.Has(FlowAxis):
		v := numbers(FlowAxis)
		formula = basemap.FlowAxis{Pixels: v[0], Interleaved: v[1] != 0}
	case s.Has(GradientAxis):
		v := numbers(GradientAxis)
		formula = basemap.GradientAxis{Height: v[0], Width: v[1]}
	case s.Has(InertiaAxis):
		v := numbers(InertiaAxis)
		formula = basemap.InertiaAxis{Shape: [3]int(v[:3]), Ball: v[3] != 0, Largest: v[4] != 0, Crop: v[5] != 0}
	case s.Has("circle/vectors"):
		m.embedding = embed.Load(s.In("features"), width)
		m.loops = []*circular.Map{circular.Load(s.In("circle"), m.embedding.Columns())}
		if s.Has("second_angles") {
			second := m.loops[0].WithAngles(s.Floats("second_angles"))
			s.Accept("second_angles", second.Validate())
			m.loops = append(m.loops, second)
		}
		suits := space == FoundSpace(len(m.loops)) || space == FoundSpace(0)
		s.Check(suits && columns == len(m.loops), "circle", "goes to another space than the cover's")
	}
	if formula != nil {
		m.formula = formula
		s.Accept("map", formula.Check(width))
		s.Check(formula.Space() == space, "map", "goes to another space than the cover's")
	}
	return m
}
