package circular

import (
	"seifert/engine/internal/param"
	"seifert/internal/kernel"
)

// Store writes what Turns needs into a model's parameters.
func (m *Map) Store(s param.Store) {
	s.PutMatrix("vectors", m.Vectors)
	s.PutFloats("angles", m.Angles...)
	s.PutFloats("radius", float64(m.Radius))
	s.PutFloats("blend", float64(m.Blend))
}

// Load reads what Store wrote, for rows of the given width. Damage shows in the store's error.
func Load(s param.Store, columns int) *Map {
	m := &Map{
		Vectors: s.Matrix("vectors", columns),
		Angles:  s.Floats("angles"),
		Radius:  float32(s.Float("radius")),
		Blend:   float32(s.Float("blend")),
	}
	m.Landmarks = make([]int, len(m.Angles))
	s.Accept("vectors", m.Validate())
	return m
}

// Within reports whether a row lies within the given number of radii of some landmark.
func (m *Map) Within(row []float32, radii float32) bool {
	for i := range m.Vectors.Rows {
		if reach := radii * m.Radius; kernel.SquaredDistance(row, m.Vectors.Row(i)) <= reach*reach {
			return true
		}
	}
	return false
}

// WithAngles returns the map of another loop among the same landmarks.
func (m *Map) WithAngles(angles []float64) *Map {
	return &Map{Landmarks: m.Landmarks, Vectors: m.Vectors, Angles: angles, Radius: m.Radius, Blend: m.Blend}
}
