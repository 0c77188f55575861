package basemap

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"seifert/engine/cover"
	"seifert/engine/internal/lattice"
)

// InertiaAxis takes a density on a lattice of equal spacing to one of its principal axes, in RP².
// The axis has its components in the order of the array's axes. The mean density on the lattice's
// boundary is taken as background and removed, so neither an offset nor a scale of either sign
// changes the answer. A density with no such axis gets (1, 0, 0).
type InertiaAxis struct {
	Shape [3]int
	// Ball says that a row holds only the points of a cubic lattice that lie in its inscribed ball.
	Ball bool
	// Crop says that a row holds a whole cube, of which only that ball is read. Empty corners would
	// add most of the noise and half of the time.
	Crop bool
	// Largest picks the axis of greatest variance, as for a rod, and not of least, as for a plate.
	Largest bool
}

// NewInertiaAxis returns the map for rows of the given shape: three axes, or one whose length is a
// cube or the number of points of a cubic lattice in its inscribed ball. Of the least and the
// greatest variance, it picks the one that stands further from the middle one in the sample rows.
// It crops a cube if the sample has next to no mass in the corners.
func NewInertiaAxis[T float32 | float64](shape []int, sample [][]T) (InertiaAxis, error) {
	m, ok := latticeOf(shape)
	if !ok {
		const needs = "densities of at least 3x3x3: three axes, a width that is a cube, " +
			"or the points of such a cube inside its ball (15408 for side 32)"
		return InertiaAxis{}, wrongShape("inertia-axis", needs, shape)
	}
	for _, row := range sample {
		if len(row) != widthOf(shape...) {
			return InertiaAxis{}, wrongWidth("inertia-axis", m, len(row))
		}
	}
	m.Crop = cornersEmpty(m, sample)
	var vote float64
	for _, row := range sample {
		if d, ok := anisotropy(m, row); ok {
			vote += d.determinant()
		}
	}
	m.Largest = vote > 0
	return m, nil
}

func cornersEmpty[T float](m InertiaAxis, sample [][]T) bool {
	if m.Ball || !m.hasBall() {
		return false
	}
	cropped := m
	cropped.Crop = true
	var whole, inside float64
	for _, row := range sample {
		all, _ := measure(m, row)
		part, _ := measure(cropped, row)
		whole, inside = whole+all.mass, inside+part.mass
	}
	return math.Abs(whole-inside) < 0.02*math.Abs(whole)
}

// hasBall reports whether the lattice is a cube whose inscribed ball has an inside.
func (m InertiaAxis) hasBall() bool {
	return m.Shape[0] >= 5 && m.Shape[1] == m.Shape[0] && m.Shape[2] == m.Shape[0]
}

func latticeOf(shape []int) (m InertiaAxis, ok bool) {
	axes, width := squeeze(shape), widthOf(shape...)
	if len(axes) == 3 {
		m.Shape = [3]int(axes)
		return m, m.Check(width) == nil
	}
	if len(axes) != 1 {
		return m, false
	}
	// A ball fills about π/6 of its cube, so its side is under a third larger than the cube root.
	root := int(math.Round(math.Cbrt(float64(width))))
	for side := root; side <= root*4/3+3; side++ {
		m = InertiaAxis{Shape: [3]int{side, side, side}, Ball: side > root}
		if m.Check(width) == nil {
			return m, true
		}
	}
	return m, false
}

// Check reports whether the map is sound and fits rows of the given width.
func (m InertiaAxis) Check(width int) error {
	sound := slices.Min(m.Shape[:]) >= 3 && widthOf(m.Shape[:]...) > 0
	if m.Ball || m.Crop {
		sound = sound && m.Ball != m.Crop && m.hasBall()
	}
	if !sound || lattice.Points(m.Shape, m.Ball) != width {
		return wrongWidth("inertia-axis", m, width)
	}
	return nil
}

// Space returns [cover.RP2].
func (InertiaAxis) Space() cover.Space { return cover.RP2 }

// Point32 writes the row's axis to dst[:3].
func (m InertiaAxis) Point32(dst []float64, row []float32) { inertiaAxis(m, dst, row) }

// Point64 writes the row's axis to dst[:3].
func (m InertiaAxis) Point64(dst []float64, row []float64) { inertiaAxis(m, dst, row) }

func inertiaAxis[T float](m InertiaAxis, dst []float64, row []T) {
	axis := r3.Vec{X: 1}
	if d, ok := anisotropy(m, row); ok {
		if !m.Largest {
			d = d.scale(-1)
		}
		axis = d.topAxis()
	}
	dst[0], dst[1], dst[2] = axis.X, axis.Y, axis.Z
}

// moments are the sums of a density times 1, p and p pᵀ, with p measured from the lattice's middle.
type moments struct {
	mass   float64
	first  r3.Vec
	second symmetric
}

// addLine adds a line at (x, y), given the sums of its density times 1, z and z².
func (s *moments) addLine(x, y, mass, z, zz float64) {
	s.mass += mass
	s.first = r3.Add(s.first, r3.Vec{X: x * mass, Y: y * mass, Z: z})
	s.second.xx += x * x * mass
	s.second.yy += y * y * mass
	s.second.zz += zz
	s.second.xy += x * y * mass
	s.second.xz += x * z
	s.second.yz += y * z
}

// anisotropy returns the traceless part of a row's covariance, scaled so that its squared
// eigenvalues sum to 6. There is none if that part is lost in rounding error.
func anisotropy[T float](m InertiaAxis, row []T) (symmetric, bool) {
	s, floor := measure(m, row)
	c := s.second.scale(math.Copysign(1, s.mass))
	// A centre of mass outside the lattice means that the mass has all but cancelled. The lattice's
	// middle is then the better guess.
	centre := r3.Scale(1/s.mass, s.first)
	if 2*r3.Norm(centre) < float64(max(m.Shape[0], m.Shape[1], m.Shape[2])) {
		c = c.plus(-math.Abs(s.mass), outer(centre))
	}
	trace := c.xx + c.yy + c.zz
	c = c.plus(-trace/3, identity)
	size := c.largest()
	if !(size > 1e-12*(math.Abs(trace)+floor) && size > 1e-300 && size <= math.MaxFloat64) {
		return symmetric{}, false
	}
	c = c.scale(1 / size)
	return c.scale(math.Sqrt(6 / c.normSquared())), true
}

// measure returns the moments of a row less its background, and the size of what was taken away.
func measure[T float](m InertiaAxis, row []T) (s moments, removed float64) {
	var (
		points, boundary, ends float64
		// spread is the second moment of a uniform density, which by symmetry is diagonal.
		spread symmetric
		start  int
	)
	for line := range lattice.Lines(m.Shape, m.Ball || m.Crop) {
		if m.Crop {
			start = (line.I*m.Shape[1]+line.J)*m.Shape[2] + line.K
		}
		values, n := row[start:][:line.Len], float64(line.Len)
		start += line.Len
		x, y := float64(2*line.I+1-m.Shape[0])/2, float64(2*line.J+1-m.Shape[1])/2
		mass, z, zz := lineMoments(values)
		s.addLine(x, y, mass, z, zz)

		points += n
		spread.xx += n * x * x
		spread.yy += n * y * y
		spread.zz += n * (n*n - 1) * (1.0 / 12)
		if line.I == 0 || line.J == 0 || line.I == m.Shape[0]-1 || line.J == m.Shape[1]-1 {
			ends, boundary = ends+mass, boundary+n
		} else {
			ends, boundary = ends+float64(values[0])+float64(values[len(values)-1]), boundary+2
		}
	}
	background := ends / boundary
	s.mass -= background * points
	s.second = s.second.plus(-background, spread)
	return s, math.Abs(background) * spread.largest()
}

// lineMoments returns the sums of the values times 1, z and z², with z measured from their middle.
// It takes them in mirror pairs, which halves the chains of additions.
func lineMoments[T float](values []T) (mass, z, zz float64) {
	n := len(values)
	if n%2 == 1 {
		mass = float64(values[n/2])
	}
	at := float64(n-1) / 2
	for i, j := 0, n-1; i < j; i, j = i+1, j-1 {
		low, high := float64(values[i]), float64(values[j])
		mass += high + low
		z += at * (high - low)
		zz += at * at * (high + low)
		at--
	}
	return mass, z, zz
}
