package kernel

// Dot returns x·y.
func Dot(x, y []float32) float32 {
	sameLength(len(x), len(y))
	return dot(x, y)
}

// Dot64 returns x·y.
func Dot64(x, y []float64) float64 {
	sameLength(len(x), len(y))
	return dot64(x, y)
}

// SquaredDistance returns |x-y|².
func SquaredDistance(x, y []float32) float32 {
	sameLength(len(x), len(y))
	return squaredDistance(x, y)
}

// Axpy adds alpha*x to y.
func Axpy(alpha float32, x, y []float32) {
	sameLength(len(x), len(y))
	axpy(alpha, x, y)
}

// Axpy64 adds alpha*x to y.
func Axpy64(alpha float64, x, y []float64) {
	sameLength(len(x), len(y))
	axpy64(alpha, x, y)
}

// Centre sets dst = (x-centre)*scale. dst may be x.
func Centre(dst, x, centre []float32, scale float32) {
	sameLength(len(dst), len(x))
	sameLength(len(dst), len(centre))
	shift(dst, x, centre, scale)
}

// Centre64 sets dst = (x-centre)*scale, rounding to float32 only at the end.
func Centre64(dst []float32, x, centre []float64, scale float64) {
	sameLength(len(dst), len(x))
	sameLength(len(dst), len(centre))
	shift64(dst, x, centre, scale)
}

func sameLength(m, n int) {
	if m != n {
		panic("kernel: lengths differ")
	}
}

type float interface{ float32 | float64 }

func dotGo[T float](x, y []T) T {
	var s0, s1, s2, s3 T
	for ; len(x) >= 4 && len(y) >= 4; x, y = x[4:], y[4:] {
		s0, s1, s2, s3 = s0+x[0]*y[0], s1+x[1]*y[1], s2+x[2]*y[2], s3+x[3]*y[3]
	}
	for i, v := range x {
		s0 += v * y[i]
	}
	return (s0 + s1) + (s2 + s3)
}

func squaredDistanceGo(x, y []float32) float32 {
	var sum float64
	for i, v := range x {
		sum += float64(square(v - y[i]))
	}
	return float32(sum)
}

func axpyGo[T float](alpha T, x, y []T) {
	for i, v := range x {
		y[i] += alpha * v
	}
}

func shiftGo[T float](dst []float32, x, centre []T, scale T) {
	for i, v := range x {
		dst[i] = float32((v - centre[i]) * scale)
	}
}
