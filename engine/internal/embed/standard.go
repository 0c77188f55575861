package embed

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"seifert/engine/internal/linear"
)

// Sample is rows in random order, read on demand.
type Sample struct {
	Rows, Width int
	// Row returns one row, which stays valid until the same worker asks for another.
	Row func(worker, i int) (Row, error)
	// Origins, if set, gives the place of each row in its storage.
	Origins []int
	Workers int
	// Cosine keeps only the direction of each row. Distances between directions rise and fall with the
	// cosine distance, and unlike it obey the triangle inequality.
	Cosine bool
	// Standardize gives every column the same spread.
	Standardize bool
}

// ReadingOrder returns the places in a list of rows, in the order in which those are quickest to read.
func (s Sample) ReadingOrder(rows []int) []int {
	origins := slices.Clone(rows)
	for place := 0; place < len(rows) && s.Origins != nil; place++ {
		origins[place] = s.Origins[rows[place]]
	}
	return linear.Ranked(origins)
}

// fitStandard finds a centre and a scale that an extreme row cannot move. Only their size matters, so a
// few rows are enough. The scale is a power of two, which loses no bits.
func fitStandard(s Sample, picked []int) (*Standard, error) {
	width := s.Width
	if picked != nil {
		width = len(picked)
	}
	var weights []float64
	if s.Standardize {
		spreads, err := Spreads(s)
		if err != nil {
			return nil, err
		}
		weights = equalizing(spreads)
	}
	n := min(s.Rows, max(8, min(64, 1<<19/width)))
	rows, steps := make([][]float64, n), make([]float64, n)
	for i := range rows {
		row, err := s.Row(0, i)
		if err != nil {
			return nil, err
		}
		if rows[i] = widen(row, picked); s.Cosine {
			length := row.length(width)
			for j := range rows[i] {
				rows[i][j] /= length
			}
		}
		if weights != nil {
			floats.Mul(rows[i], weights)
		}
	}
	var moves []float64
	for i, row := range rows {
		var step float64
		for j, next := range rows[(i+1)%n] {
			if d := math.Abs(row[j]/2 - next/2); d > step {
				step = d
			}
		}
		if steps[i] = step; step > 0 {
			moves = append(moves, step)
		}
	}
	typical := linear.Quantile(moves, 0.5)
	_, exponent := math.Frexp(typical)
	scale := math.Ldexp(1, min(-exponent, 1000))

	ordinary := linear.AtMost(steps, 100*typical)
	centre := make([]float64, width)
	for _, i := range ordinary {
		if picked != nil {
			floats.Scale(scale, rows[i])
			floats.Mul(rows[i], rows[i])
		}
		floats.AddScaled(centre, 1/float64(len(ordinary)), rows[i])
	}
	standard := newStandard(centre, scale, picked)
	standard.cosine, standard.weights = s.Cosine, weights
	return standard, nil
}

// widen copies the picked values of a row, or all of them.
func widen(row Row, picked []int) []float64 {
	if picked == nil && row.Float32 == nil {
		return slices.Clone(row.Float64)
	}
	values := make([]float64, cmp.Or(len(picked), len(row.Float32)))
	for j, column := range picked {
		values[j] = row.At(column)
	}
	if picked == nil {
		for j, v := range row.Float32 {
			values[j] = float64(v)
		}
	}
	return values
}
