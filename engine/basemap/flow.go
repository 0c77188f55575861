package basemap

import "seifert/engine/cover"

// FlowAxis takes a patch of optical flow to its predominant axis in RP¹: the top singular direction
// of the matrix of its flow vectors, as an angle from u towards v. A patch with no such axis gets 0.
type FlowAxis struct {
	Pixels int
	// Interleaved rows are u₁, v₁, u₂, v₂, …. The others hold every u and then every v.
	Interleaved bool
}

// NewFlowAxis returns the map for rows of the given shape. The components are interleaved for the
// shapes (h, w, 2) and, unless n is 2, (n, 2).
func NewFlowAxis(shape []int) (FlowAxis, error) {
	width := widthOf(shape...)
	if width == 0 || width%2 != 0 {
		return FlowAxis{}, wrongShape("flow-axis", "an even width (every u, then every v) or the shape (h, w, 2)", shape)
	}
	return FlowAxis{Pixels: width / 2, Interleaved: shape[len(shape)-1] == 2 && (len(shape) > 2 || shape[0] != 2)}, nil
}

// Check reports whether the map is sound and fits rows of the given width.
func (m FlowAxis) Check(width int) error {
	if width < 1 || widthOf(2, m.Pixels) != width {
		return wrongWidth("flow-axis", m, width)
	}
	return nil
}

// Space returns [cover.RP1].
func (FlowAxis) Space() cover.Space { return cover.RP1 }

// Point32 writes the row's axis to dst[0].
func (m FlowAxis) Point32(dst []float64, row []float32) { dst[0] = flowAxis(m, row) }

// Point64 writes the row's axis to dst[0].
func (m FlowAxis) Point64(dst []float64, row []float64) { dst[0] = flowAxis(m, row) }

func flowAxis[T float](m FlowAxis, row []T) float64 {
	s := flowScatter(m, row, 1)
	if !s.inRange() {
		s = flowScatter(m, row, unitScale(row))
	}
	return s.axis()
}

func flowScatter[T float](m FlowAxis, row []T, scale float64) (s scatter) {
	step, apart := 1, m.Pixels
	if m.Interleaved {
		step, apart = 2, 1
	}
	for i := range m.Pixels {
		s = s.add(scale*float64(row[i*step]), scale*float64(row[i*step+apart]))
	}
	return s
}
