package chart

import (
	"math"

	"seifert/engine/internal/kernel"
)

// These define what is measured. The verdict holds the thresholds on the measurements.
const (
	// strayShare is the distance off the tube, in radii, within which no row is a stray.
	strayShare = 0.3
	// remoteShare is more than the distance from a circle to any point of its disk. A stray this far
	// off belongs to some other fiber, and says nothing about the middle of this one.
	remoteShare = 1.1
	// coreClearance is, on a round circle, the share of the radius that bounds its core.
	coreClearance = 0.5
)

// Shape is the evidence on whether a set's rows lie along one circle, once. Nothing in it has units.
type Shape struct {
	// Rows counts the sample, and Strays those of it that lie well off the fitted circle.
	Rows, Strays int
	// Core counts the rows that are nearly as close to the far half of the circle as to their own
	// point of it. That is 11% of a disk and 8% of a sphere.
	Core int
	// Thickness is the RMS distance from the other rows to the circle, over its radius.
	Thickness float64
	// Waist is the closest approach of points a quarter turn or more apart, over the radius: √2 on a
	// round circle and 0 on a figure eight.
	Waist float64
	// Gap is the widest arc, in turns, that is next to empty across the set.
	Gap float64
	// The circle is cut into Arcs. In Split of them the rows form separate strands, or a ring.
	Arcs, Split int
	// Subharmonics is the evidence that the chart winds 2, 3, 4 or 5 times. Chance gives each a mean of
	// 0.25 and a standard deviation of 0.66.
	Subharmonics [maxWinding - 1]float64
}

// measureShape sets the rows against a tube. turns are their angles in the chart being judged.
func measureShape(f *fiber, t *tube, turns []float32) Shape {
	s := Shape{Rows: f.rows.Rows + f.dropped, Core: t.core()}
	radius := math.Sqrt(t.curve.squaredRadius()) + math.SmallestNonzeroFloat32
	width := t.curve.widths()
	s.Waist = math.Sqrt(float64(width[kernel.ArgMin(width)])) / radius

	regular := t.regular()
	s.Strays = s.Rows - len(regular)
	for _, i := range regular {
		s.Thickness += t.squares[i]
	}
	s.Thickness = math.Sqrt(s.Thickness/float64(len(regular))) / radius
	s.Gap = widestGap(turns, f.local, regular)
	s.Arcs, s.Split = t.strands(regular, radius, f.local.Cols == 0)
	for k, l := range t.winding(f.local, regular).locks {
		s.Subharmonics[k] = l.evidence
	}
	return s
}

// core counts the rows in the middle of the tube's hole.
func (t *tube) core() int {
	count, width := 0, t.curve.widths()
	for i, remote := range t.strays(remoteShare) {
		if !remote && t.margins[i] < coreClearance*width[int(t.nearest[i]*grid+0.5)%grid] {
			count++
		}
	}
	return count
}

// widths gives the squared distance from each grid point to the far half of the curve.
func (c curve) widths() []float32 {
	points, distances := c.trace(0), kernel.NewMatrix(grid, grid)
	kernel.Pack(points).SquaredDistances(distances, points)
	widths := make([]float32, grid)
	for g := range widths {
		widths[g] = farMargin(distances.Row(g), g)
	}
	return widths
}

// widestGap finds the widest arc that holds at most 3% of its share of the rows. A gap may move with
// the base point, so the angles are sheared in several ways.
func widestGap(turns []float32, local kernel.Matrix, rows []int) float64 {
	const bins = 128
	widest := 0
	for _, shear := range shears(local.Cols) {
		var counts [bins]int
		for _, i := range rows {
			t := turns[i] + 1
			for p, u := range local.Row(i)[:min(local.Cols, 2)] {
				t += shear[p] * u
			}
			counts[int(t*bins)&(bins-1)]++
		}
		allowed := 0.03 * float64(len(rows)) / bins
		for first := range bins {
			for length, held := 1, 0; length <= bins; length++ {
				held += counts[(first+length-1)%bins]
				if float64(held) > allowed*bins/2 {
					break
				}
				if float64(held) <= allowed*float64(length) {
					widest = max(widest, length)
				}
			}
		}
	}
	return float64(widest) / bins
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
