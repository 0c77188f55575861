package fitter

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"seifert/engine/internal/linear"
	"seifert/engine/internal/param"
	"seifert/internal/kernel"
)

// planeHead takes the angle of a point in the plane.
type planeHead struct{}

func (planeHead) turns(dst []float32, outputs, _ kernel.Matrix, w *Workspace) {
	xy := linear.Resize(&w.first, 2, len(dst))
	x, y := xy.Row(0), xy.Row(1)
	for i := range dst {
		x[i], y[i] = outputs.Data[i*outputs.Stride], outputs.Data[i*outputs.Stride+1]
	}
	kernel.Turns(dst, y, x)
}

func (planeHead) store(param.Store) {}

// loadPlane accepts any chart with two outputs, since this head stores nothing.
func loadPlane(_ param.Store, outputs, _ int) head {
	if outputs != 2 {
		return nil
	}
	return planeHead{}
}

func fitPlane(_ context.Context, result *Fitted, f *fiber, plane kernel.Matrix, _ uint64) (*tube, error) {
	result.Chart = planeChart(plane, f)
	return nil, nil
}

// planeChart takes angles in the plane of two orthonormal axes, about the centre of a fitted conic.
// The mean would not do, because real fibers are unevenly filled.
func planeChart(axes kernel.Matrix, f *fiber) *Chart {
	c := fitConic(linear.Project(f.rows, axes), f.local)
	centre := trend{c.centre.degree, linear.Product(c.centre.coefficients, axes)}
	return newChart(linear.Product(c.rounding, axes), f.trend.plus(centre), planeHead{})
}

// planeTurns returns the angles of points in a plane, about the centre of a fitted conic.
func planeTurns(plane, local kernel.Matrix) []float32 {
	c := fitConic(plane, local)
	turns := make([]float32, plane.Rows)
	var w Workspace
	planeHead{}.turns(turns, newChart(c.rounding, c.centre, nil).outputs(plane, local, &w), local, &w)
	return turns
}

// conic is an ellipse whose centre may move with the base point.
type conic struct {
	centre trend
	// rounding maps the ellipse to a circle.
	rounding kernel.Matrix
	// misfit is the sum of squared algebraic errors, and infinite if the conic is no ellipse.
	misfit float64
}

// fitConic starts from a fixed circle, and allows an ellipse or a moving centre only where that fits
// much better: a few clumps lie on many conics.
func fitConic(plane, local kernel.Matrix) conic {
	const (
		ellipseGain = 0.5
		motionGain  = 0.7
	)
	best, elliptic := fitConicForm(plane, local, false, 0), false
	if c := fitConicForm(plane, local, true, 0); c.misfit < ellipseGain*best.misfit {
		best, elliptic = c, true
	}
	if local.Cols > 0 && plane.Rows >= 30*local.Cols {
		if c := fitConicForm(plane, local, elliptic, 1); c.misfit < motionGain*best.misfit {
			best = c
		}
	}
	return best
}

// fitConicForm regresses x² + y² on p(u)·(1, x, y) and, for an ellipse, on x² − y² and 2xy.
func fitConicForm(plane, local kernel.Matrix, elliptic bool, degree int) conic {
	n := terms(local.Cols, degree)
	squares := linear.SquaredNorms(plane)
	size := math.Sqrt(floats.Sum(squares)/float64(plane.Rows)) + math.SmallestNonzeroFloat32
	design, target := kernel.NewMatrix(3*n+2, plane.Rows), kernel.NewMatrix(plane.Rows, 1)
	polynomials := polynomialDesign(local, degree)
	copy(design.Data, polynomials.Data)
	xs, ys, difference, product := design.Row(n), design.Row(n+1), design.Row(3*n), design.Row(3*n+1)
	for i := range xs {
		x, y := float32(float64(plane.Row(i)[0])/size), float32(float64(plane.Row(i)[1])/size)
		if xs[i], ys[i], target.Data[i] = x, y, x*x+y*y; elliptic {
			difference[i], product[i] = x*x-y*y, 2*x*y
		}
	}
	for t := 1; t < n; t++ {
		kernel.MulAdd(1, polynomials.Row(t), xs, design.Row(n+2*t))
		kernel.MulAdd(1, polynomials.Row(t), ys, design.Row(n+2*t+1))
	}
	solution := new(regression).set(design, target).factor().solve(design.Rows)
	errors := target.Data
	for t, coefficient := range solution.Data {
		kernel.Axpy(-coefficient, design.Row(t), errors)
	}

	// The quadratic form is Q = [[1−a, −b], [−b, 1+a]], and the centre solves 2Q·c = the linear terms.
	a, b := solution.Data[3*n], solution.Data[3*n+1]
	det := 1 - a*a - b*b
	if !(det > 1e-3) {
		return conic{misfit: math.Inf(1)}
	}
	centre := kernel.NewMatrix(n, 2)
	for t := range n {
		p, q := solution.Data[n+2*t], solution.Data[n+2*t+1]
		centre.Row(t)[0], centre.Row(t)[1] = (1+a)*p+b*q, b*p+(1-a)*q
		linear.Scale(centre.Row(t), size/float64(2*det))
	}
	// Q + √det·I is a multiple of the square root of Q.
	root := float32(math.Sqrt(float64(det)))
	rounding := kernel.Matrix{Rows: 2, Cols: 2, Stride: 2, Data: []float32{1 - a + root, -b, -b, 1 + a + root}}
	return conic{trend{degree, centre}, rounding, float64(kernel.Dot(errors, errors))}
}
