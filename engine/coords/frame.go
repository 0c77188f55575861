package coords

import (
	"math"

	"seifert/engine/cocycle"
)

// mat2 is a 2 x 2 matrix, by rows.
type mat2 [2][2]float64

var identity = mat2{{1, 0}, {0, 1}}

func orthogonal(cos, sin, det float64) mat2 { return mat2{{cos, -det * sin}, {sin, det * cos}} }

func matrixOf(m cocycle.O2) mat2 {
	sin, cos := math.Sincos(2 * math.Pi * wrap(m.Turns))
	return orthogonal(cos, sin, float64(m.Det))
}

func (a mat2) transpose() mat2 { return mat2{{a[0][0], a[1][0]}, {a[0][1], a[1][1]}} }

func (a mat2) det() float64 { return a[0][0]*a[1][1] - a[0][1]*a[1][0] }

func (a mat2) mul(b mat2) mat2 { return mat2{times(a[0], &b), times(a[1], &b)} }

func (a mat2) scaled(s float64) mat2 {
	return mat2{{s * a[0][0], s * a[0][1]}, {s * a[1][0], s * a[1][1]}}
}

func (a mat2) plus(b mat2) mat2 {
	return mat2{{a[0][0] + b[0][0], a[0][1] + b[0][1]}, {a[1][0] + b[1][0], a[1][1] + b[1][1]}}
}

// turns returns the angle of the first column.
func (a mat2) turns() float64 { return math.Atan2(a[1][0], a[0][0]) / (2 * math.Pi) }

// times returns the row vector v·m.
func times(v [2]float64, m *mat2) [2]float64 {
	return [2]float64{v[0]*m[0][0] + v[1]*m[1][0], v[0]*m[0][1] + v[1]*m[1][1]}
}

// polar returns the orthogonal matrix nearest to a.
func (a mat2) polar() mat2 {
	det := math.Copysign(1, a.det())
	cos, sin := a[0][0]+det*a[1][1], a[1][0]-det*a[0][1]
	length := math.Sqrt(cos*cos + sin*sin)
	if length == 0 {
		return identity
	}
	return orthogonal(cos/length, sin/length, det)
}

// nuclear returns the sum of the singular values of a frame whose Gram matrix is a, and their product.
func (a mat2) nuclear() (sum, product float64) {
	product = math.Sqrt(max(a.det(), 0))
	return math.Sqrt(a[0][0] + a[1][1] + 2*product), product
}

// frame is a matrix of two columns, by rows.
type frame [][2]float64

// inner returns fᵀg.
func (f frame) inner(g frame) mat2 {
	var a, b, c, d float64
	g = g[:len(f)]
	for i, row := range f {
		a, b = a+row[0]*g[i][0], b+row[0]*g[i][1]
		c, d = c+row[1]*g[i][0], d+row[1]*g[i][1]
	}
	return mat2{{a, b}, {c, d}}
}

// addProduct adds s·g·m to f.
func (f frame) addProduct(s float64, g frame, m mat2) {
	a, b, c, d := s*m[0][0], s*m[0][1], s*m[1][0], s*m[1][1]
	g = g[:len(f)]
	for i := range f {
		x, y := g[i][0], g[i][1]
		f[i][0] += x*a + y*c
		f[i][1] += x*b + y*d
	}
}

// orthonormalize replaces f by the nearest frame with orthonormal columns, f (fᵀf)^(-1/2).
func (f frame) orthonormalize() {
	// One pass loses the square of the condition number in accuracy, and another wins it back.
	for range 3 {
		g := f.inner(f)
		sum, product := g.nuclear()
		if !(product > 1e-6*sum*sum && product > 1e-100) {
			f.complete()
			continue
		}
		s := 1 / (sum * product)
		root := mat2{{s * (g[1][1] + product), -s * g[0][1]}, {-s * g[0][1], s * (g[0][0] + product)}}
		for i := range f {
			f[i] = times(f[i], &root)
		}
		if product > 0.05*sum*sum {
			return
		}
	}
}

// complete makes a frame that has all but lost its rank a sound one, by moving it along the first two
// coordinate axes. No frame is nearest to it, so this one is as good as any.
func (f frame) complete() {
	top := mat2(f[:2])
	f.setBlock(0, top.plus(top.polar()))
}

// setBlock sets rows 2a and 2a+1.
func (f frame) setBlock(a int, m mat2) { f[2*a], f[2*a+1] = m[0], m[1] }

// addRows adds s·Bᵀ·m to f, where B is the two rows of length len(f) at the start of rows.
func (f frame) addRows(rows []float64, s float64, m *mat2) {
	a, b, c, d := s*m[0][0], s*m[0][1], s*m[1][0], s*m[1][1]
	xs, ys := rows[:len(f)], rows[len(f):2*len(f)]
	for i := range f {
		f[i][0] += xs[i]*a + ys[i]*c
		f[i][1] += xs[i]*b + ys[i]*d
	}
}
