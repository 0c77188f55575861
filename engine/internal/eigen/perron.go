package eigen

import "math"

// perron returns the largest eigenpair of a tridiagonal matrix whose off-diagonal is positive, in
// linear time. size bounds the norm of the matrix and is not zero.
func perron(diagonal, off []float64, size float64) (float64, []float64) {
	m := len(diagonal)
	// From above the spectrum, Laguerre's iteration descends to the top and never passes it. Staying
	// a margin away keeps x - T positive definite, so that it factors without pivoting.
	margin := 64 * epsilon * size
	x, inverses := size+2*margin, make([]float64, m)
	step := laguerre(inverses, diagonal, off, x)
	for tries := 0; step > 2*margin && tries < 200; tries++ {
		move := step*(1-0x1p-20) - margin
		x -= move
		step = laguerre(inverses, diagonal, off, x)
	}

	// Inverse iteration can start from the first axis, because every entry of the eigenvector is positive.
	v := make([]float64, m)
	v[0] = 1
	for range 3 {
		for i := 1; i < m; i++ {
			v[i] += off[i-1] * inverses[i-1] * v[i-1]
		}
		v[m-1] *= inverses[m-1]
		for i := m - 2; i >= 0; i-- {
			v[i] = (v[i] + off[i]*v[i+1]) * inverses[i]
		}
		multiply(v, 1/norm(v))
	}
	return x - step, v
}

// laguerre stores the inverse pivots of x - T, and returns the step from x down towards the largest
// root of their product.
func laguerre(inverses, diagonal, off []float64, x float64) float64 {
	// slope and bend are a pivot's first and second derivatives, divided by the pivot.
	var g, h, coupling, slope, bend float64
	for i, d := range diagonal {
		inverse := 1 / (x - d - coupling)
		slope, bend = (1+coupling*slope)*inverse, coupling*(bend-2*slope*slope)*inverse
		g, h = g+slope, h+slope*slope-bend
		inverses[i], coupling = inverse, off[i]*off[i]*inverse
	}
	m := float64(len(diagonal))
	return m / (g + math.Sqrt(max(0, (m-1)*(m*h-g*g))))
}
