package cocycle

import "slices"

// The functions on samples take the angles of the same rows in two charts. Rows that only the longer
// slice has are ignored.

func summarize(fj, fk []Phase) Overlap {
	o := NewOverlap(O2{Det: 1})
	for i := range min(len(fj), len(fk)) {
		o.Add(fj[i], fk[i])
	}
	return o
}

// LeastSquares returns the map Ω with the least sum of |fj − Ω fk|² over the rows.
func LeastSquares(fj, fk []Phase) Estimate {
	o := summarize(fj, fk)
	return o.LeastSquares()
}

// Minimax returns the map Ω with the least greatest |fj − Ω fk| over the rows: for each determinant
// the middle of the shortest arc that holds the residuals, and of those two the one with the shorter
// arc. A tie goes to the rotation. One outlier moves it. This is Construction 3.16.
func Minimax(fj, fk []Phase) Estimate {
	o := summarize(fj, fk)
	best, widest := O2{Det: 1}, int64(0)
	residuals := make([]Phase, o.Rows)
	for _, det := range [...]int8{1, -1} {
		for i := range residuals {
			residuals[i] = residual(0, det, fj[i], fk[i])
		}
		if end, gap := widestGap(residuals); len(residuals) > 0 && gap > widest {
			best, widest = O2{Turns: (end + Phase((turn-gap)/2)).signedTurns(), Det: det}, gap
		}
	}
	return o.estimate(best)
}

// Errors returns the mean and the greatest of the chords |fj − Ω fk|, which are 0 for no rows. The mean
// is the edge's weight in the weights filtration (Definition 5.1).
func Errors(m O2, fj, fk []Phase) (mean, greatest float64) {
	rows := min(len(fj), len(fk))
	offset, sum := FromTurns(m.Turns), 0.0
	for i := range rows {
		chord := residual(offset, m.Det, fj[i], fk[i]).Chord()
		sum += chord
		if chord > greatest {
			greatest = chord
		}
	}
	return sum / float64(max(rows, 1)), greatest
}

// Gap returns the Hausdorff distance from the angles to the whole circle: the chord across half of the
// widest empty arc. For no angles it is 2, the circle's diameter.
func Gap(angles []Phase) float64 {
	_, gap := widestGap(angles)
	return Phase(gap / 2).Chord()
}

// widestGap returns the length of the widest empty arc, and the angle that ends it. That arc is at least
// as long as the mean one, so it runs between two buckets of the mean's width and nothing need be sorted.
func widestGap(angles []Phase) (end Phase, length int64) {
	if len(angles) == 0 {
		return 0, turn
	}
	type bucket struct{ least, greatest Phase }
	buckets := slices.Repeat([]bucket{{least: turn - 1}}, len(angles))
	last := Phase(0)
	for _, a := range angles {
		b := &buckets[uint64(a)*uint64(len(buckets))>>32]
		b.least, b.greatest, last = min(b.least, a), max(b.greatest, a), max(last, a)
	}
	previous := int64(last) - turn
	for _, b := range buckets {
		if b.least > b.greatest {
			continue
		}
		if gap := int64(b.least) - previous; gap > length {
			end, length = b.least, gap
		}
		previous = int64(b.greatest)
	}
	return end, length
}
