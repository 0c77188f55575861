package fitter

import (
	"math"

	"seifert/engine/internal/linear"
	"seifert/internal/kernel"
)

// A design has a row for each function and a column for each sample, so that the vector units can
// evaluate a function at all the samples at once.

// polynomialDesign is [polynomial] at every base point.
func polynomialDesign(local kernel.Matrix, degree int) kernel.Matrix {
	design := kernel.NewMatrix(terms(local.Cols, degree), local.Rows)
	ones := design.Row(0)
	for i := range ones {
		ones[i] = 1
	}
	if design.Rows == 1 {
		return design
	}
	for i := range local.Rows {
		for v, u := range local.Row(i) {
			design.Data[(1+v)*design.Stride+i] = u
		}
	}
	if design.Rows == 1+local.Cols {
		return design
	}
	// place gives the row of each product of Chebyshev polynomials, by their degrees.
	var place [maxDegree + 1][maxDegree + 1][maxDegree + 1]int
	row := func(d [3]int) []float32 { return design.Row(place[d[0]][d[1]][d[2]]) }
	place[1][0][0], place[0][1][0], place[0][0][1] = 1, 2, 3
	next := 1 + local.Cols
	for d := 2; d <= degree; d++ {
		for c := 0; c <= d && (c == 0 || local.Cols > 2); c++ {
			for b := 0; b <= d-c && (b == 0 || local.Cols > 1); b++ {
				degrees, dst := [3]int{d - b - c, b, c}, design.Row(next)
				place[degrees[0]][b][c], next = next, next+1
				v := 0
				for degrees[v] == 0 {
					v++
				}
				// T₁ = u, and Tₖ = 2u·Tₖ₋₁ − Tₖ₋₂.
				degrees[v]--
				kernel.MulAdd(float32(min(degrees[v]+1, 2)), design.Row(1+v), row(degrees), dst)
				if degrees[v]--; degrees[v] >= 0 {
					kernel.Axpy(-1, row(degrees), dst)
				}
			}
		}
	}
	return design
}

// waveDesign fills dst with the harmonics of some angles, each times every row of factors, in the order of
// a curve's coefficients. The first row of factors must hold ones. An ignored sample gets zeros.
func waveDesign(dst kernel.Matrix, turns []float32, factors kernel.Matrix, ignored []bool) {
	for r := range dst.Rows {
		clear(dst.Row(r))
	}
	step := factors.Rows
	cos, sin := dst.Row(0), dst.Row(step)
	for i, t := range turns {
		if ignored == nil || !ignored[i] {
			sin[i], cos[i] = sincos(t)
		}
	}
	for r := 0; r < dst.Rows; r += 2 * step {
		c, s := dst.Row(r), dst.Row(r+step)
		if r > 0 {
			lastCos, lastSin := dst.Row(r-2*step), dst.Row(r-step)
			kernel.MulAdd(1, lastCos, cos, c)
			kernel.MulAdd(-1, lastSin, sin, c)
			kernel.MulAdd(1, lastSin, cos, s)
			kernel.MulAdd(1, lastCos, sin, s)
		}
		for p := 1; p < step; p++ {
			kernel.MulAdd(1, c, factors.Row(p), dst.Row(r+p))
			kernel.MulAdd(1, s, factors.Row(p), dst.Row(r+step+p))
		}
	}
}

// leaveOut copies the first functions of a design, with zeros for the ignored samples.
func leaveOut(dst, design kernel.Matrix, ignored []bool) {
	kernel.Copy(dst, design.Slice(0, dst.Rows))
	for i, out := range ignored {
		for r := 0; out && r < dst.Rows; r++ {
			dst.Data[r*dst.Stride+i] = 0
		}
	}
}

// subtractFit takes from the rows what a design and its coefficients predict.
func subtractFit(rows, design, coefficients kernel.Matrix, scratch *kernel.Matrix) {
	negated := linear.Resize(scratch, coefficients.Rows, coefficients.Cols)
	clear(negated.Data)
	for r := range negated.Rows {
		kernel.Axpy(-1, coefficients.Row(r), negated.Row(r))
	}
	kernel.AddMulTN(rows, design.Slice(0, negated.Rows), negated)
}

const sincosSteps = 256

var sincosTable = func() (table [sincosSteps][2]float32) {
	for i := range table {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / sincosSteps)
		table[i] = [2]float32{float32(sin), float32(cos)}
	}
	return table
}()

// sincos returns the sine and cosine of an angle in turns, to float32 precision. It looks up the whole steps in a
// table, and adds the rest of the angle by a Taylor series.
func sincos(turns float32) (sin, cos float32) {
	position := turns * sincosSteps
	step := int(position)
	d, from := (position-float32(step))*(2*math.Pi/sincosSteps), sincosTable[step&(sincosSteps-1)]
	s, c := d-d*d*d*(1.0/6), 1-d*d/2
	return from[0]*c + from[1]*s, from[1]*c - from[0]*s
}
