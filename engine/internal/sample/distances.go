package sample

import "seifert/internal/kernel"

// distances reads the matrix of distances between some places of the sample, in units of the features.
func (g gatherer) distances(places []int, unit float64) (kernel.Matrix, error) {
	between := kernel.NewMatrix(len(places), len(places))
	for i, place := range places {
		row, err := g.readers[0].Sample(g.rows[place])
		if err != nil {
			return between, err
		}
		for j, other := range places[:i] { // one triangle, since the input is symmetric only up to rounding
			d := float32(row.At(g.rows[other]) / unit)
			between.Row(i)[j], between.Row(j)[i] = d, d
		}
	}
	return between, nil
}
