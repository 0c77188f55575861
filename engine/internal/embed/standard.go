package embed

import (
	"math"

	"seifert/engine/internal/linear"
)

// Sample is rows in random order, read on demand.
type Sample struct {
	Rows, Width int
	// Row returns one row, which stays valid until the same worker asks for another.
	Row     func(worker, i int) (Row, error)
	Workers int
}

// fitStandard finds a centre and a scale that a wild row cannot move. Only their size matters, so a
// few rows are enough. The scale is a power of two, which loses no bits.
func fitStandard(s Sample, picked []int) (*Standard, error) {
	width := s.Width
	if picked != nil {
		width = len(picked)
	}
	n := min(s.Rows, max(8, min(64, 1<<19/width)))
	rows, steps := make([][]float64, n), make([]float64, n)
	for i := range rows {
		row, err := s.Row(0, i)
		if err != nil {
			return nil, err
		}
		rows[i] = make([]float64, width)
		for j := range width {
			if picked != nil {
				rows[i][j] = row.At(picked[j])
			} else {
				rows[i][j] = row.At(j)
			}
		}
	}
	var moves []float64
	for i, row := range rows {
		for j, next := range rows[(i+1)%n] {
			if d := math.Abs(row[j]/2 - next/2); d > steps[i] {
				steps[i] = d
			}
		}
		if steps[i] > 0 {
			moves = append(moves, steps[i])
		}
	}
	typical := linear.Quantile(moves, 0.5)
	_, exponent := math.Frexp(typical)
	scale := math.Ldexp(1, min(-exponent, 1000))

	tame := linear.AtMost(steps, 100*typical)
	centre := make([]float64, width)
	for _, i := range tame {
		for j, v := range rows[i] {
			if picked != nil {
				v *= scale
				v *= v
			}
			centre[j] += v / float64(len(tame))
		}
	}
	return newStandard(centre, scale, picked), nil
}
