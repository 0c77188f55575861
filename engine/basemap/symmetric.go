package basemap

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// symmetric is a symmetric 3x3 matrix. A general eigensolver would allocate for every row.
type symmetric struct{ xx, yy, zz, xy, xz, yz float64 }

var identity = symmetric{xx: 1, yy: 1, zz: 1}

func outer(v r3.Vec) symmetric {
	return symmetric{v.X * v.X, v.Y * v.Y, v.Z * v.Z, v.X * v.Y, v.X * v.Z, v.Y * v.Z}
}

// plus returns a + k·b.
func (a symmetric) plus(k float64, b symmetric) symmetric {
	return symmetric{a.xx + k*b.xx, a.yy + k*b.yy, a.zz + k*b.zz, a.xy + k*b.xy, a.xz + k*b.xz, a.yz + k*b.yz}
}

func (a symmetric) scale(k float64) symmetric { return symmetric{}.plus(k, a) }

func (a symmetric) rows() (u, v, w r3.Vec) {
	return r3.Vec{X: a.xx, Y: a.xy, Z: a.xz}, r3.Vec{X: a.xy, Y: a.yy, Z: a.yz}, r3.Vec{X: a.xz, Y: a.yz, Z: a.zz}
}

// largest returns the size of the largest entry.
func (a symmetric) largest() float64 {
	return max(math.Abs(a.xx), math.Abs(a.yy), math.Abs(a.zz), math.Abs(a.xy), math.Abs(a.xz), math.Abs(a.yz))
}

func (a symmetric) normSquared() float64 {
	u, v, w := a.rows()
	return r3.Norm2(u) + r3.Norm2(v) + r3.Norm2(w)
}

// determinant is, for a traceless matrix, positive just when the largest eigenvalue is further from
// the middle one than the smallest is.
func (a symmetric) determinant() float64 {
	u, v, w := a.rows()
	return r3.Dot(u, r3.Cross(v, w))
}

// topAxis returns a unit eigenvector of the largest eigenvalue, for a traceless matrix whose squared
// eigenvalues sum to 6. Those are 2 cos(φ + 2πk/3), where 2 cos 3φ is the determinant.
func (a symmetric) topAxis() r3.Vec {
	top := 2 * math.Cos(math.Acos(min(max(a.determinant()/2, -1), 1))/3)
	u, v, w := a.plus(-top, identity).rows()
	// The eigenvector is orthogonal to these rows.
	axis := longest(r3.Cross(u, v), r3.Cross(v, w), r3.Cross(w, u))
	if r3.Norm2(axis) < 1e-20 { // The eigenvalue is double, and the rows are parallel.
		row := longest(u, v, w)
		axis = longest(r3.Cross(row, r3.Vec{X: 1}), r3.Cross(row, r3.Vec{Y: 1}))
	}
	return r3.Unit(axis)
}

func longest(vectors ...r3.Vec) (best r3.Vec) {
	for _, v := range vectors {
		if r3.Norm2(v) > r3.Norm2(best) {
			best = v
		}
	}
	return best
}
