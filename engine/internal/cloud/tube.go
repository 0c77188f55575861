package cloud

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"seifert/engine/internal/linear"
	"seifert/internal/kernel"
)

// Widths are standard deviations across the loop, in its widest direction, over the radius of the loop.
const (
	// thinWidth is a width that passes for noise whatever its distribution.
	thinWidth = 0.12
	// maxWidth bounds the usual width of a noisy circle, and maxLocalWidth its width where it is widest.
	maxWidth      = 0.3
	maxLocalWidth = 0.45
	// maxBulge bounds the widest place over the usual width, once it is over twice thinWidth. A bulge is
	// another part of the shape, such as a second loop too small to be seen.
	maxBulge = 2.5
	// minHole is the least scale at which the loop may fill in, in usual widths. A clean circle fills in
	// at 1.7 times its radius.
	minHole = 3
	// Noise fades out, where a band or a solid tube has an edge. Across a wide loop the kurtosis must
	// reach minKurtosis: it is 3 for Gaussian noise, 2 for a disk and 1.8 for a band.
	minKurtosis = 2.4
	// Across any loop that has a width to speak of, the kurtosis less the squared skewness must reach
	// ringKurtosis. A ring has 1.5, and any two strands have 1.
	ringKurtosis = 1.65
	flatWidth    = 0.02
)

// Tube is the cross-section of a cloud around its only loop.
type Tube struct {
	// Width is the median over the arcs of the loop, and Widest the ninth decile, which leaves out the few
	// arcs in which outliers gather.
	Width, Widest float64
	// Hole is the scale at which the loop fills in, in the same unit.
	Hole                      float64
	Kurtosis, SquaredSkewness float64
}

// IsNoise reports whether the cloud is a curve blurred by noise, and not a band, a tube or a solid.
func (t Tube) IsNoise() bool {
	switch {
	case t.Width > maxWidth, t.Hole < minHole*t.Width:
		return false
	case t.Widest > min(maxLocalWidth, max(2*thinWidth, maxBulge*t.Width)):
		return false
	case t.HasEdge():
		return false
	}
	return t.Width <= flatWidth || t.Kurtosis-t.SquaredSkewness >= ringKurtosis
}

// HasEdge reports whether the cloud is wide and ends sharply, as a band or a solid does and noise does not.
func (t Tube) HasEdge() bool { return t.Width > thinWidth && t.Kurtosis < minKurtosis }

// Tube measures the cloud across its first loop.
func (s *Shape) Tube() Tube {
	// The landmarks are spread along the whole loop, however unevenly the rows are.
	landmarks := s.Vectors
	landmarks.Data = slices.Clone(landmarks.Data)
	linear.SubtractMean(landmarks)
	radius := math.Sqrt(floats.Sum(linear.SquaredNorms(landmarks)) / float64(landmarks.Rows))
	t := MeasureTube(s.points, s.turns[0], radius)
	t.Hole = float64(s.Maps[0].Bar.Death) / radius
	return t
}

// MeasureTube measures some rows across a loop of a given radius, in arcs that hold equal numbers of them.
// turns holds the angles of the first rows. It leaves Hole at zero.
func MeasureTube(points kernel.Matrix, turns []float64, radius float64) Tube {
	const rowsPerArc, mostArcs = 12, 32
	order := make([]int, len(turns))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(turns[a], turns[b]), a-b) })

	arcs := min(max(len(order)/rowsPerArc, 1), mostArcs)
	widths := make([]float64, arcs)
	var kurtosis, skewness float64
	for a := range arcs {
		rows := order[a*len(order)/arcs : (a+1)*len(order)/arcs]
		section := linear.Gather(points, rows)
		along := make([]float64, len(rows))
		for i, row := range rows {
			along[i] = turns[row]
		}
		removeBend(section, along)
		second, third, fourth, n := widestMoments(section)
		if widths[a] = math.Sqrt(second); second > 0 {
			kurtosis += fourth / (second * second) * (n + 1) / (n - 1) / float64(arcs) // unbiased for Gaussian noise
			skewness += third * third / (second * second * second) / float64(arcs)
		}
	}
	return Tube{
		Width: linear.Quantile(widths, 0.5) / radius, Widest: linear.Quantile(widths, 0.9) / radius,
		Kurtosis: kurtosis, SquaredSkewness: skewness,
	}
}

// removeBend subtracts from the rows their best quadratic function of the place along the arc.
func removeBend(rows kernel.Matrix, along []float64) {
	terms := kernel.NewMatrix(rows.Rows, 3)
	first, span := along[0], max(along[len(along)-1]-along[0], 1e-12)
	for i, t := range along {
		u := float32(2*(t-first)/span - 1)
		copy(terms.Row(i), []float32{1, u, u * u})
	}
	fitted := linear.Product(terms, linear.LeastSquares(terms, rows))
	kernel.Axpy(-1, fitted.Data, rows.Data)
}

// widestMoments returns the second, third and fourth moments along the first principal axis, without the far
// outliers, and the number of rows that are left.
func widestMoments(rows kernel.Matrix) (second, third, fourth, n float64) {
	const far = 2.5 * 2.5 // times the squared distance within which four rows in five lie
	norms := linear.SquaredNorms(rows)
	rows = linear.Gather(rows, linear.AtMost(norms, far*linear.Quantile(norms, 0.8)))
	linear.SubtractMean(rows)
	_, axis := linear.Principal(rows, 1)
	n = float64(rows.Rows)
	for _, x := range linear.Project(rows, axis).Data {
		square := float64(x) * float64(x)
		second, third, fourth = second+square/n, third+square*float64(x)/n, fourth+square*square/n
	}
	return second, third, fourth, n
}
