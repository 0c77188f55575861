package basemap

import (
	"math"

	"seifert/engine/cover"
)

// GradientAxis takes a grey patch to the dominant axis of its structure tensor, in RP¹. The angle is
// 0 where the brightness changes along each row of pixels, and grows towards increasing row number.
// A patch with no such axis gets 0.
//
// Gradients are taken at the corners where four pixels meet. That is exact on every quadratic, whose
// tensor on a square patch then turns exactly as the quadratic does. A central difference would see
// nothing at the middle of a 3x3 ridge, and a one-sided one would favour some directions.
type GradientAxis struct {
	Height, Width int
}

// NewGradientAxis returns the map for rows of the shape (h, w), or of a square number of values.
func NewGradientAxis(shape []int) (GradientAxis, error) {
	var m GradientAxis
	switch axes := squeeze(shape); len(axes) {
	case 1:
		m.Height = int(math.Sqrt(float64(widthOf(axes...))))
		m.Width = m.Height
	case 2:
		m.Height, m.Width = axes[0], axes[1]
	}
	if m.Check(widthOf(shape...)) != nil {
		return GradientAxis{}, wrongShape("gradient-axis", "grey patches of at least 2x2: the shape (h, w) or a square width", shape)
	}
	return m, nil
}

// Check reports whether the map is sound and fits rows of the given width.
func (m GradientAxis) Check(width int) error {
	if width < 1 || min(m.Height, m.Width) < 2 || widthOf(m.Height, m.Width) != width {
		return wrongWidth("gradient-axis", m, width)
	}
	return nil
}

// Space returns [cover.RP1].
func (GradientAxis) Space() cover.Space { return cover.RP1 }

// Point32 writes the row's axis to dst[0].
func (m GradientAxis) Point32(dst []float64, row []float32) { dst[0] = gradientAxis(m, row) }

// Point64 writes the row's axis to dst[0].
func (m GradientAxis) Point64(dst []float64, row []float64) { dst[0] = gradientAxis(m, row) }

func gradientAxis[T float](m GradientAxis, row []T) float64 {
	s := structureTensor(m, row, 1)
	if !s.inRange() {
		s = structureTensor(m, row, unitScale(row))
	}
	return s.axis()
}

func structureTensor[T float](m GradientAxis, row []T, scale float64) (s scatter) {
	for i := 1; i < m.Height; i++ {
		above, below := row[(i-1)*m.Width:][:m.Width], row[i*m.Width:][:m.Width]
		for j := 1; j < m.Width; j++ {
			falling := scale*float64(below[j]) - scale*float64(above[j-1])
			rising := scale*float64(above[j]) - scale*float64(below[j-1])
			s = s.add(falling+rising, falling-rising)
		}
	}
	return s
}
