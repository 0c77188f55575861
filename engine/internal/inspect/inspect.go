// Package inspect takes a second look at the fibers of a fit that has passed the checks on its charts. A chart
// always draws a closed curve, so it can bridge a tear, blur a gap or leave a second circle among the outliers.
// The measurements here look for those, and package verdict judges them.
package inspect

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"seifert/engine/internal/linear"
	"seifert/internal/kernel"
)

const (
	// harmonics is few enough that the curve cannot follow a jump, and rowsPerTerm that it cannot follow noise.
	harmonics   = 4
	rowsPerTerm = 3
	// maxLocal is the most coordinates of the base that the curve moves with.
	maxLocal = 4
	// A row is an outlier if its squared distance from the curve is over farFactor times the upper quartile.
	farFactor = 9
)

// Rows is some rows of one set: their features, their local coordinates in the base, and their angles in turns.
type Rows struct {
	Features, Local kernel.Matrix
	Turns           []float64
}

// Fiber is a smooth closed curve that moves with the base point, fitted to the rows of one set at their angles.
type Fiber struct {
	all    Rows
	radius float64
	// terms has the terms of the curve at all the rows, and design those at the rows near it, which kept lists.
	kept          []int
	terms, design kernel.Matrix
	// inverse is that of the design's Gram matrix, and residuals has the kept rows' offsets from the curve.
	inverse, coefficients, residuals kernel.Matrix
}

// Fit fits the curve to some rows. It returns nil if they are too few.
func Fit(rows Rows) *Fiber {
	f := Fiber{all: rows, terms: terms(rows), kept: linear.UpTo(len(rows.Turns))}
	if f.terms.Rows < rowsPerTerm*f.terms.Cols {
		return nil
	}
	f.design, f.inverse = f.terms, invert(f.terms)
	f.coefficients, f.residuals = f.regress(rows.Features)
	f.radius = math.Sqrt(floats.Sum(linear.SquaredNorms(f.coefficients.Slice(f.firstHarmonic(), f.terms.Cols))) / 2)
	if !(f.radius > 0) {
		return nil
	}
	squares := linear.SquaredNorms(f.residuals)
	if near := linear.AtMost(squares, max(farFactor*linear.Quantile(squares, 0.75), f.radius*f.radius/2)); len(near) < len(squares) {
		f = f.refit(near)
	}
	return &f
}

// refit returns the curve through some of the rows alone.
func (f Fiber) refit(kept []int) Fiber {
	f.kept, f.design = kept, linear.Gather(f.terms, kept)
	f.inverse = invert(f.design)
	f.coefficients, f.residuals = f.regress(linear.Gather(f.all.Features, kept))
	return f
}

// regress fits the terms of the curve to some values of the kept rows.
func (f Fiber) regress(values kernel.Matrix) (coefficients, residuals kernel.Matrix) {
	coefficients = linear.Product(f.inverse, linear.Moment(f.design, values))
	return coefficients, less(values, f.design, coefficients)
}

// invert returns the inverse of a design's Gram matrix, in the directions that its rows determine.
func invert(design kernel.Matrix) kernel.Matrix {
	values, vectors := linear.Eigen(linear.Moment(design, design), design.Cols)
	for i, v := range values {
		if v < 1e-5*values[0] {
			clear(vectors.Row(i))
		}
	}
	vectors = linear.Whiten(values, vectors)
	return linear.Moment(vectors, vectors)
}

// less subtracts from the values what the design and the coefficients predict.
func less(values, design, coefficients kernel.Matrix) kernel.Matrix {
	rest := linear.Product(design, coefficients)
	for i := range rest.Rows {
		kernel.Centre(rest.Row(i), values.Row(i), rest.Row(i), 1)
	}
	return rest
}

// terms returns, for each row, a quadratic in the base point, a first harmonic that is linear in it, and
// higher harmonics that are constant.
func terms(r Rows) kernel.Matrix {
	d := min(r.Local.Cols, maxLocal)
	design := kernel.NewMatrix(len(r.Turns), (d+1)*(d+2)/2+2*d+2*harmonics)
	for i, turns := range r.Turns {
		sin, cos := math.Sincos(2 * math.Pi * turns)
		row, u := append(design.Row(i)[:0], 1), r.Local.Row(i)[:d]
		for j, x := range u {
			row = append(row, x, x*float32(cos), x*float32(sin))
			for _, y := range u[:j+1] {
				row = append(row, x*y)
			}
		}
		for k, c, s := 0, cos, sin; k < harmonics; k, c, s = k+1, c*cos-s*sin, s*cos+c*sin {
			row = append(row, float32(c), float32(s))
		}
	}
	return design
}

// blur is the standard deviation, in turns, that noise gives an angle if it is as strong along the fiber as
// in the widest direction across it.
func (f Fiber) blur() float64 {
	const mostRows = 96
	variances, _ := linear.Principal(f.residuals.Slice(0, min(f.residuals.Rows, mostRows)), 1)
	return math.Sqrt(variances[0]) / (2 * math.Pi * f.radius)
}
