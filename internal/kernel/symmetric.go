package kernel

// The loops of a symmetric eigensolver, in float64. A symmetric matrix is given by its lower
// triangle: entry (i, j), for j <= i, is a[i*stride+j].

// SymMul sets dst = a·x for the symmetric matrix a of order len(x).
func SymMul(dst, a []float64, stride int, x []float64) {
	sameLength(len(dst), len(x))
	for i, v := range x {
		row := a[i*stride:][:i+1]
		dst[i] = dotAxpy(row[:i], x, v, dst) + row[i]*v
	}
}

// SymSubtract subtracts x·yᵀ + y·xᵀ from the symmetric matrix a of order len(x).
func SymSubtract(a []float64, stride int, x, y []float64) {
	sameLength(len(x), len(y))
	for i := range x {
		axpy2(a[i*stride:][:i+1], -x[i], y, -y[i], x)
	}
}

// RotateColumns is the number of columns that Rotate works on.
const RotateColumns = 16

// Rotate applies plane rotations to successive pairs of rows of z, which has RotateColumns columns
// and one row more than there are rotations. Rotation i has the cosine c = rotations[2*i] and the
// sine s = rotations[2*i+1], and takes rows i and i+1 from (u, v) to (c*u + s*v, c*v - s*u).
func Rotate(z, rotations []float64) {
	sameLength(2*len(z), (len(rotations)+2)*RotateColumns)
	sameLength(len(rotations)%2, 0)
	rotate(z, rotations)
}

// dotAxpyGo adds alpha*row to y and returns row·x.
func dotAxpyGo(row, x []float64, alpha float64, y []float64) float64 {
	axpyGo(alpha, row, y)
	return dotGo(row, x)
}

// axpy2Go adds alpha*x + beta*y to row.
func axpy2Go(row []float64, alpha float64, x []float64, beta float64, y []float64) {
	for i := range row {
		row[i] += alpha*x[i] + beta*y[i]
	}
}

func rotateGo(z, rotations []float64) {
	for ; len(rotations) >= 2; z, rotations = z[RotateColumns:], rotations[2:] {
		c, s, pair := rotations[0], rotations[1], z[:2*RotateColumns]
		for j := range RotateColumns {
			u, v := pair[j], pair[RotateColumns+j]
			pair[j], pair[RotateColumns+j] = c*u+s*v, c*v-s*u
		}
	}
}
