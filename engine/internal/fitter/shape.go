package fitter

import (
	"math"

	"seifert/engine/internal/linear"
	"seifert/internal/kernel"
)

// These define what is measured. The verdict holds the thresholds on the measurements.
const (
	// strayShare is the distance off the tube, in radii, within which no row is a stray.
	strayShare = 0.3
	// remoteShare is more than the distance from a circle to any point of its disk. A stray this far
	// off belongs to some other fiber, and says nothing about the middle of this one.
	remoteShare = 1.1
	// innerClearance is, on a round circle, the share of the radius that bounds the middle of its hole.
	innerClearance = 0.5
)

// Shape is the evidence on whether a set's rows lie along one circle, once. Nothing in it has units.
type Shape struct {
	// Rows counts the sample, and Strays those of it that lie well off the fitted circle.
	Rows, Strays int
	// Inner counts the rows that are nearly as close to the far half of the circle as to their own
	// point of it. That is 11% of a disk and 8% of a sphere.
	Inner int
	// NeckRows is the eighth of the rows where the circle is narrowest, and NeckInner the part of Inner there.
	NeckRows, NeckInner int
	// Thickness is the RMS distance from the other rows to the circle, over its radius.
	Thickness float64
	// Waist is the closest approach of points a quarter turn or more apart, over the radius: √2 on a
	// round circle and 0 on a figure eight.
	Waist float64
	// Gap is the widest arc, in turns, that is next to empty across the set.
	// Missing is the number of rows that it would hold at the density on either side of it.
	Gap, Missing float64
	// Sections holds the cross-section of the rows in each of several arcs of the circle.
	Sections []Section
	// Drifting says that the drift along the base could not be removed, for want of local coordinates.
	Drifting bool
	// Subharmonics is the evidence that the chart winds 2, 3, 4 or 5 times. Chance gives each a mean of
	// 0.25 and a standard deviation of 0.66.
	Subharmonics [maxWinding - 1]float64
	// BandKurtosis is the excess kurtosis, net of noise, of the offsets that make half a turn along the
	// fiber: −2 if the chart winds twice, and about 0 if they are noise too. BandError is its standard
	// error, which may be infinite.
	BandKurtosis, BandError float64
}

// measureShape sets the rows against a tube. turns are their angles in the chart being judged.
func measureShape(f *fiber, t *tube, turns []float32) Shape {
	s := Shape{Rows: f.rows.Rows + f.dropped}
	s.Inner, s.NeckInner, s.NeckRows = t.inner()
	radius := math.Sqrt(t.curve.squaredRadius()) + math.SmallestNonzeroFloat32
	width := t.curve.widths()
	s.Waist = math.Sqrt(float64(width[kernel.ArgMin(width)])) / radius

	regular := t.regular()
	s.Strays = s.Rows - len(regular)
	for _, i := range regular {
		s.Thickness += t.squares[i]
	}
	s.Thickness = math.Sqrt(s.Thickness/float64(len(regular))) / radius
	s.Gap, s.Missing = widestGap(turns, f.local, regular)
	s.Sections, s.Drifting = t.sections(regular, radius), f.local.Cols == 0
	w := t.winding(f.local, regular, 0)
	s.BandKurtosis, s.BandError = w.kurtosis, w.kurtosisError
	for k, l := range w.locks {
		s.Subharmonics[k] = l.evidence
	}
	return s
}

// inner counts the rows in the middle of the tube's hole, overall and at its neck.
func (t *tube) inner() (all, neck, neckRows int) {
	widths, own := t.curve.widths(), make([]float64, len(t.nearest))
	for i, turns := range t.nearest {
		own[i] = float64(widths[int(turns*grid+0.5)%grid])
	}
	narrow := linear.Quantile(own, 0.125)
	for i, remote := range t.strays(remoteShare) {
		inside := !remote && float64(t.margins[i]) < innerClearance*own[i]
		if inside {
			all++
		}
		if own[i] <= narrow {
			neckRows++
			if inside {
				neck++
			}
		}
	}
	return all, neck, neckRows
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
