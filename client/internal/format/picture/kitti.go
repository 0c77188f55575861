package picture

import (
	"image"
	"math"

	"seifert/client/internal/format"
)

// KITTI stores flow in a 16-bit RGB PNG: 64 u + 2^15, 64 v + 2^15, and 1 where the flow is known.
const (
	flowZero  = 1 << 15
	flowSteps = 64 // in a pixel
)

// flowOrder says which colour holds what.
type flowOrder int

const (
	notFlow   flowOrder = iota
	uFirst              // red is u, as KITTI has it
	maskFirst           // blue is u, as OpenCV leaves it when it is given KITTI's order
)

// split returns the stored u, v and mask of a pixel.
func (o flowOrder) split(m image.RGBA64Image, x, y int) (u, v, mask uint16) {
	c := m.RGBA64At(x, y)
	if o == maskFirst {
		return c.B, c.G, c.R
	}
	return c.R, c.G, c.B
}

// recognizeFlow tells flow from colour. Nothing in the file marks it, but no photograph has one channel
// that is only ever 0 or 1 of 65,535 while the other two lie about the middle of their range.
func recognizeFlow(m image.RGBA64Image, remarks *format.Remarks) flowOrder {
	for _, order := range []flowOrder{uFirst, maskFirst} {
		switch known, centred := order.survey(m); {
		case known > 0 && centred:
			if order == maskFirst {
				remarks.Warnf("its channels are in the reverse of KITTI's order, so blue is read as u")
			}
			return order
		case centred:
			remarks.Warnf("it may be a flow field in KITTI's format, but no pixel is marked as known, so it is read as a picture")
		}
	}
	return notFlow
}

// survey counts the pixels whose mask is 1, and reports whether their flow is near 0 on average. If
// there are none it looks at all pixels. It reports false if a mask is neither 0 nor 1.
func (o flowOrder) survey(m image.RGBA64Image) (known int, centred bool) {
	var counts [2]int
	var sums [2][2]float64 // by mask, then of u and v
	for y := range m.Bounds().Dy() {
		for x := range m.Bounds().Dx() {
			u, v, mask := o.split(m, x, y)
			if mask > 1 {
				return 0, false
			}
			counts[mask]++
			sums[mask][0] += float64(u) - flowZero
			sums[mask][1] += float64(v) - flowZero
		}
	}
	mask := min(counts[1], 1)
	return counts[1], max(math.Abs(sums[mask][0]), math.Abs(sums[mask][1])) < 0.75*flowZero*float64(counts[mask])
}

func (o flowOrder) lines(m image.RGBA64Image) lines {
	return func(dst []float32, y int) {
		for x := range len(dst) / 2 {
			dst[2*x], dst[2*x+1] = unknown, unknown
			if u, v, mask := o.split(m, x, y); mask != 0 {
				dst[2*x], dst[2*x+1] = (float32(u)-flowZero)/flowSteps, (float32(v)-flowZero)/flowSteps
			}
		}
	}
}
