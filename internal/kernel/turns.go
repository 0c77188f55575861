package kernel

import "math"

// Turns sets dst[i] to the angle of the point (x[i], y[i]) in turns, in [0, 1), with an error under
// 1e-7 around the circle. The origin has angle 0, and a point that is not finite has some angle in
// that range. The bits of a result depend on its point alone. dst may be x or y.
func Turns(dst, y, x []float32) {
	sameLength(len(dst), len(x))
	sameLength(len(dst), len(y))
	// The last few points are padded to a whole vector, so that the same instructions see them.
	const lanes = 16
	whole := len(dst) &^ (lanes - 1)
	turns(dst[:whole], y, x)
	if whole < len(dst) {
		var lastY, lastX [lanes]float32
		copy(lastY[:], y[whole:])
		copy(lastX[:], x[whole:])
		turns(lastY[:], lastY[:], lastX[:])
		copy(dst[whole:], lastY[:])
	}
}

func turnsGo(dst, y, x []float32) {
	for i := range dst {
		angle := math.Atan2(float64(y[i]), float64(x[i])) / (2 * math.Pi)
		if angle < 0 {
			angle++
		}
		if rounded := float32(angle); rounded > 0 && rounded < 1 && (x[i] != 0 || y[i] != 0) {
			dst[i] = rounded
		} else {
			dst[i] = 0
		}
	}
}
