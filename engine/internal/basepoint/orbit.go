package basepoint

import "seifert/engine/cover"

// Orbit names the base map that gives an image its viewing direction.
const Orbit = "orbit"

// NewOrbit stands for that map. It cannot locate rows: the map itself is kept with the charts, because it
// acts on the same features as they do.
func NewOrbit() *Map { return &Map{Space: cover.Sphere, Columns: 3, orbit: true} }

// IsOrbit reports whether the map is one from NewOrbit.
func (m *Map) IsOrbit() bool { return m.orbit }
