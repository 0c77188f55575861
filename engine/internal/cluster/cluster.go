// Package cluster splits a point cloud into its connected pieces.
//
// Two rows are joined if each is among the other's nearest neighbours (Brito, Chávez, Quiroz and Yukich
// 1997). An outlier between two pieces is near both, but neither is near it, so it makes no bridge.
package cluster

import (
	"slices"

	"seifert/engine/internal/linear"
	"seifert/internal/kernel"
)

// None is the label of a row that is in no piece.
const None = -1

// Options says what joins rows, and what counts as a piece.
type Options struct {
	// Neighbours is the number of nearest rows that may be joined to a row.
	Neighbours int
	// Trim is the share of the rows, the sparsest, that join nothing. It parts pieces whose noise touches.
	Trim float64
	// MinRows is the size of the smallest piece.
	MinRows int
	// MinInside is the least share of the neighbours of a piece's rows that are in the piece too. Scattered
	// outliers can be each other's neighbours, but most of theirs lie in the data that they surround.
	MinInside float64
}

// Split labels each row with its piece, from 0 in the order of their first rows, or with None.
func Split(points kernel.Matrix, options Options) (labels []int32, pieces int) {
	n := points.Rows
	k := max(min(options.Neighbours, n-1), 0)
	index, squared := kernel.Neighbours(points, k)
	reach := make([]float64, n)
	for e, d := range squared {
		reach[e/k] = float64(d)
	}
	sparse := linear.Quantile(reach, 1-options.Trim)

	labels = slices.Repeat([]int32{None}, n)
	seen := make([]bool, n)
	for start := range int32(n) {
		if seen[start] || reach[start] > sparse {
			continue
		}
		seen[start] = true
		piece := []int32{start}
		for at := 0; at < len(piece); at++ {
			i := piece[at]
			for _, j := range index[int(i)*k:][:k] {
				if !seen[j] && reach[j] <= sparse && slices.Contains(index[int(j)*k:][:k], i) {
					seen[j], piece = true, append(piece, j)
				}
			}
		}
		if len(piece) < options.MinRows {
			continue
		}
		for _, i := range piece {
			labels[i] = int32(pieces)
		}
		inside := 0
		for _, i := range piece {
			for _, j := range index[int(i)*k:][:k] {
				if labels[j] == int32(pieces) {
					inside++
				}
			}
		}
		if float64(inside) >= options.MinInside*float64(k*len(piece)) {
			pieces++
			continue
		}
		for _, i := range piece {
			labels[i] = None
		}
	}
	return labels, pieces
}
