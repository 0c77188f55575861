package rotation

import (
	"gonum.org/v1/gonum/spatial/r3"

	"seifert/engine/internal/sphere"
)

// coverage returns the share of the sphere that is well seen: of 400 equal cells, each about 10° wide,
// those that hold at least five of the directions.
func coverage(directions []r3.Vec) float64 {
	const cells, enough = 400, 5
	grid, counts, seen := sphere.NewGrid(cells), make([]int, cells), 0
	for _, d := range directions {
		cell := grid.Nearest(d)
		if counts[cell]++; counts[cell] == enough {
			seen++
		}
	}
	return float64(seen) / cells
}
