package kernel

import "math"

// MulAdd adds alpha*x[i]*y[i] to each sum[i]. The bits of a result depend on its own entries alone.
func MulAdd(alpha float32, x, y, sum []float32) {
	sameLength(len(x), len(y))
	sameLength(len(x), len(sum))
	mulAdd(alpha, x, y, sum)
}

// ConjugateMulAdd adds x[i] times the conjugate of y[i] to each sum[i], for complex numbers whose real
// and imaginary parts are kept apart. The bits of a result depend on its own entries alone.
func ConjugateMulAdd(xRe, xIm, yRe, yIm, sumRe, sumIm []float32) {
	if n := len(xRe); len(xIm) != n || len(yRe) != n || len(yIm) != n || len(sumRe) != n || len(sumIm) != n {
		panic("kernel: lengths differ")
	}
	conjugateMulAdd(xRe, xIm, yRe, yIm, sumRe, sumIm)
}

// Raise replaces each dst[i] by x[i] if that is greater.
func Raise(dst, x []float32) {
	sameLength(len(dst), len(x))
	raise(dst, x)
}

// Odds replaces each x[i] by exp(x[i]-peak[i]), to within 0.01%. The exponent is first brought into the
// range from -30 to 0, and NaN counts as -30. The bits of a result depend on its own entries alone.
func Odds(x, peak []float32) {
	sameLength(len(x), len(peak))
	odds(x, peak)
}

func mulAddGo(alpha float32, x, y, sum []float32) {
	for i, v := range x {
		sum[i] += alpha * v * y[i]
	}
}

func conjugateMulAddGo(xRe, xIm, yRe, yIm, sumRe, sumIm []float32) {
	for i := range xRe {
		sumRe[i] += xRe[i]*yRe[i] + xIm[i]*yIm[i]
		sumIm[i] += xIm[i]*yRe[i] - xRe[i]*yIm[i]
	}
}

func raiseGo(dst, x []float32) {
	for i, v := range x {
		if v > dst[i] {
			dst[i] = v
		}
	}
}

func oddsGo(x, peak []float32) {
	for i, v := range x {
		exponent := v - peak[i]
		if !(exponent > -30) {
			exponent = -30
		}
		power := min(exponent, 0) * math.Log2E
		whole := int32(power - 0.5)
		t := (power - float32(whole)) * math.Ln2
		x[i] = math.Float32frombits(uint32(whole+127)<<23) * (1 + t*(1+t*(1.0/2+t*(1.0/6+t*(1.0/24)))))
	}
}
