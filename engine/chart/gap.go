package chart

import (
	"math"

	"seifert/engine/internal/kernel"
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
	for start := range bins {
		for run, held := 1, 0; run <= bins; run++ {
			if held += h[(start+run-1)&(bins-1)]; float64(held) > allowed*bins/2 {
				break
			}
			if run > length && float64(held) <= allowed*float64(run) {
				first, length = start, run
			}
		}
	}
	return first, length
}

// widestGap returns the widest nearly empty arc, in turns, and the rows that it lacks at the density
// beside it. A gap may move with the base point, so the angles are sheared in several ways.
func widestGap(turns []float32, local kernel.Matrix, rows []int) (gap, missing float64) {
	widest := 0
	for _, shear := range shears(local.Cols) {
		var h histogram
		for _, i := range rows {
			t := turns[i] + 1
			for p, u := range local.Row(i)[:min(local.Cols, 2)] {
				t += shear[p] * u
			}
			h[int(t*bins)&(bins-1)]++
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
