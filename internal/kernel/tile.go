package kernel

// productTilesGo sets or adds to c[i*cStride+j], for i < rows and j < cols, the sum over k < depth of
// a[i*aStride+k*aStep] times entry (j, k) of the panels in b. The panels are whole.
func productTilesGo(c, a, b []float32, cStride, aStride, aStep, rows, cols, depth int, add bool) {
	for j := 0; j < cols; j += 8 {
		for i := range rows {
			storeSums(c[i*cStride+j:], panelProducts(a[i*aStride:], aStep, b[j*depth:][:8*depth]), add)
		}
	}
}

// distanceTilesGo is productTilesGo with squared differences for terms.
func distanceTilesGo(c, a, b []float32, cStride, aStride, aStep, rows, cols, depth int, add bool) {
	for j := 0; j < cols; j += 8 {
		for i := range rows {
			storeSums(c[i*cStride+j:], panelDistances(a[i*aStride:], aStep, b[j*depth:][:8*depth]), add)
		}
	}
}

// The sums have names of their own because the compiler keeps no array in registers.
func panelProducts(a []float32, step int, b []float32) [8]float32 {
	var s0, s1, s2, s3, s4, s5, s6, s7 float32
	for k := 0; len(b) >= 8; k, b = k+step, b[8:] {
		x := a[k]
		s0, s1, s2, s3 = s0+x*b[0], s1+x*b[1], s2+x*b[2], s3+x*b[3]
		s4, s5, s6, s7 = s4+x*b[4], s5+x*b[5], s6+x*b[6], s7+x*b[7]
	}
	return [8]float32{s0, s1, s2, s3, s4, s5, s6, s7}
}

func panelDistances(a []float32, step int, b []float32) [8]float32 {
	var s0, s1, s2, s3, s4, s5, s6, s7 float32
	for k := 0; len(b) >= 8; k, b = k+step, b[8:] {
		x := a[k]
		s0, s1, s2, s3 = s0+square(b[0]-x), s1+square(b[1]-x), s2+square(b[2]-x), s3+square(b[3]-x)
		s4, s5, s6, s7 = s4+square(b[4]-x), s5+square(b[5]-x), s6+square(b[6]-x), s7+square(b[7]-x)
	}
	return [8]float32{s0, s1, s2, s3, s4, s5, s6, s7}
}

func storeSums(c []float32, sums [8]float32, add bool) {
	for j, sum := range sums {
		if add {
			sum += c[j]
		}
		c[j] = sum
	}
}

func square(x float32) float32 { return x * x }
