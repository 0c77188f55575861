package embed

import "seifert/engine/internal/linear"

// Spreads returns the spread of each column: the range of the middle 80% of its values or, where most of
// them are equal, the whole range. It is 0 for a column that varies only by rounding.
func Spreads(s Sample) ([]float64, error) {
	rows := min(s.Rows, max(64, min(1024, 1<<21/s.Width)))
	values := make([]float64, rows*s.Width)
	rounding := 1e-14
	for i := range rows {
		row, err := s.Row(0, i)
		if err != nil {
			return nil, err
		}
		if row.Float32 != nil {
			rounding = 5e-7
		}
		for j := range s.Width {
			values[j*rows+i] = row.At(j) / 2 // halves cannot overflow when subtracted
		}
	}
	spreads := make([]float64, s.Width)
	for j := range spreads {
		column := values[j*rows:][:rows]
		for _, tail := range []float64{0.1, 0} {
			low, high := linear.Quantile(column, tail), linear.Quantile(column, 1-tail)
			if high-low > max(rounding*max(-low, high), 1e-300) {
				spreads[j] = high - low
				break
			}
		}
	}
	return spreads, nil
}

// equalizing returns the weights that give every column the same spread. A constant one gets none.
func equalizing(spreads []float64) []float64 {
	weights := make([]float64, len(spreads))
	for j, spread := range spreads {
		if spread > 0 {
			weights[j] = 1 / spread
		}
	}
	return weights
}
