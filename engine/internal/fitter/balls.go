package fitter

import (
	"seifert/engine/internal/linear"
	"seifert/internal/kernel"
)

// balls counts reference rows within one radius.
type balls struct {
	reference     *kernel.Packed
	rows          int
	squaredRadius float32
}

// newBalls takes the first rows as the reference, and chooses the radius from the balls about some
// typical ones.
func newBalls(rows kernel.Matrix, typical []int, leastSquaredRadius float64) balls {
	const probes = 32
	b := balls{rows: min(rows.Rows, referenceRows)}
	b.reference = kernel.Pack(rows.Slice(0, b.rows))
	distances := kernel.NewMatrix(min(len(typical), probes), b.rows)
	b.reference.SquaredDistances(distances, linear.Gather(rows, typical[:distances.Rows]))
	reach := make([]float64, distances.Rows)
	for i := range reach {
		reach[i] = linear.Quantile(linear.Widen(distances.Slice(i, i+1)), min(max(ballShare, ballRows/float64(b.rows)), 0.25))
	}
	b.squaredRadius = float32(max(linear.Quantile(reach, 0.5), leastSquaredRadius))
	return b
}

// counts returns the number of reference rows in the ball about each row, apart from the row itself, and
// the number in the shell around that ball.
func (b balls) counts(rows kernel.Matrix) (inBall, inShell []float64) {
	const batch = 48
	inBall, inShell = make([]float64, rows.Rows), make([]float64, rows.Rows)
	scratch := kernel.NewMatrix(batch, b.rows)
	for from := 0; from < rows.Rows; from += batch {
		distances := scratch.Slice(0, min(batch, rows.Rows-from))
		b.reference.SquaredDistances(distances, rows.Slice(from, from+distances.Rows))
		for i := range distances.Rows {
			row := distances.Row(i)
			inner, outer := kernel.CountAtMost(row, b.squaredRadius), kernel.CountAtMost(row, shellRadius*shellRadius*b.squaredRadius)
			if inBall[from+i], inShell[from+i] = float64(inner), float64(outer-inner); kernel.Min(row) == 0 {
				inBall[from+i]--
			}
		}
	}
	return inBall, inShell
}
