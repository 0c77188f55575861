package linear

import "seifert/internal/kernel"

// LeastSquares returns the coefficients, a row for each column of terms, that best predict the rows from
// their terms. It is meant for a few terms of about unit size. Terms that repeat others add nothing.
func LeastSquares(terms, rows kernel.Matrix) kernel.Matrix {
	values, vectors := Eigen(Moment(terms, terms), terms.Cols)
	for i, v := range values {
		if v < 1e-5*values[0] {
			clear(vectors.Row(i))
		}
	}
	vectors = Whiten(values, vectors)
	return Product(Moment(vectors, vectors), Moment(terms, rows))
}
