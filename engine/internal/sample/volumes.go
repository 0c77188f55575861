package sample

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"seifert/engine/internal/embed"
)

// massMovement returns the RMS distance that the centre of mass of volumes moves from row to row, as a share
// of their side. It is 0 for samples that are not volumes, or whose mass cancels out.
func (g gatherer) massMovement() (float64, error) {
	const smallestSide, rows = 5, 16
	shape := g.in.Samples.Shape()
	if len(shape) != 3 || slices.Min(shape) < smallestSide {
		return 0, nil
	}
	var axes [3][]float64
	for _, row := range g.rows[:min(len(g.rows), rows)] {
		volume, err := g.readers[0].Sample(row)
		if err != nil {
			return 0, err
		}
		centre, ok := centreOfMass(volume, [3]int(shape))
		if !ok {
			return 0, nil
		}
		for k, x := range centre {
			axes[k] = append(axes[k], x)
		}
	}
	return math.Sqrt(stat.PopVariance(axes[0], nil) + stat.PopVariance(axes[1], nil) + stat.PopVariance(axes[2], nil)), nil
}

// centreOfMass takes the mean of the first and the last section as the level of empty space. Its coordinates
// are shares of each side.
func centreOfMass(volume embed.Row, shape [3]int) (centre [3]float64, ok bool) {
	section := shape[1] * shape[2]
	var empty, mass, absolute float64
	for i := range section {
		empty += (volume.At(i) + volume.At((shape[0]-1)*section+i)) / float64(2*section)
	}
	for i := range shape[0] * section {
		m := volume.At(i) - empty
		mass, absolute = mass+m, absolute+math.Abs(m)
		for k, at := range [3]int{i / section, i / shape[2] % shape[1], i % shape[2]} {
			centre[k] += m * float64(at) / float64(shape[k])
		}
	}
	return [3]float64{centre[0] / mass, centre[1] / mass, centre[2] / mass}, math.Abs(mass) > absolute/2
}
