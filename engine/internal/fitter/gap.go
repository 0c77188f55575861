package fitter

import (
	"math"

	"seifert/internal/kernel"
)

const bins = 128

// histogram counts angles. Its indices wrap around.
type histogram [bins]int

func (h *histogram) sum(first, length int) int {
	total := 0
	for b := first; b < first+length; b++ {
		total += h[b&(bins-1)]
	}
	return total
}

// emptiest returns the longest run of bins that holds at most 3% of its share of the rows.
func (h *histogram) emptiest(rows int) (first, length int) {
	allowed := 0.03 * float64(rows) / bins
	most := int(allowed * bins / 2)
	var before [2*bins + 1]int
	for b := range 2 * bins {
		before[b+1] = before[b] + h[b&(bins-1)]
	}
	for start := range bins {
		for run := length + 1; run <= bins; run++ {
			held := before[start+run] - before[start]
			if held > most {
				break
			}
			if float64(held) <= allowed*float64(run) {
				first, length = start, run
			}
		}
	}
	return first, length
}

// widestGap returns the widest nearly empty arc, in turns, and the rows that it lacks at the density
// beside it. A gap may move with the base point, so the angles are sheared in several ways.
func widestGap(turns []float32, local kernel.Matrix, rows []int) (gap, missing float64) {
	places := make([][3]float32, len(rows))
	for at, i := range rows {
		places[at][0] = turns[i] + 1
		copy(places[at][1:], local.Row(i))
	}
	widest := 0
	for _, shear := range shears(local.Cols) {
		var h histogram
		for at := range places {
			p := &places[at]
			h[int((p[0]+shear[0]*p[1]+shear[1]*p[2])*bins)&(bins-1)]++
		}
		if first, length := h.emptiest(len(rows)); length > widest {
			side := max(min(max(length, bins/8), (bins-length)/2), 1)
			widest = length
			missing = float64(length) * float64(h.sum(first-side, side)+h.sum(first+length, side)) / float64(2*side)
		}
	}
	return float64(widest) / bins, missing
}

// shears lists rates, in turns per set radius, at which a gap might move.
func shears(dimension int) [][2]float32 {
	list := [][2]float32{{}}
	if dimension != 1 && dimension != 2 {
		return list
	}
	directions := 6*dimension - 4
	for _, rate := range []float64{0.04, 0.08, 0.16} {
		for d := range directions {
			sin, cos := math.Sincos(2 * math.Pi * float64(d) / float64(directions))
			list = append(list, [2]float32{float32(rate * cos), float32(rate * sin)})
		}
	}
	return list
}
