package fitter

import (
	"context"
	"math"
	"slices"

	"seifert/engine/internal/linear"
	"seifert/internal/kernel"
)

// These define how density is measured.
const (
	// referenceRows bounds the rows that neighbours are counted among.
	referenceRows = 512
	// A ball about a typical row holds ballShare of the rows, or ballRows if that is more. It is never
	// narrower than ballRadius, in radii of the fiber, so that tight clusters do not set the scale.
	ballShare  = 0.06
	ballRows   = 16
	ballRadius = 0.35
	// shellRadius is the outer radius of the shell, in radii of the ball.
	shellRadius = 1.7
	// insideRadius, in radii of the fiber, bounds the rows that are near its centre.
	insideRadius = 0.7
	// firstCore is the least share of the rows, densest first, that the fiber is first fitted to.
	firstCore = 0.7
)

// Placement says how one row lies with respect to the fiber of a set.
type Placement struct {
	// Offset is the squared distance to the fiber, less that which noise gives every row, in squared radii.
	Offset float32
	// Clearance is the distance from the axis through the hole, in radii on a round circle: 1 beside the
	// fiber, and 0 in the middle of the hole or over it.
	Clearance float32
	// Inside is set for a row that is near the centre of the fiber, well within the circle.
	Inside bool
	// Density counts the rows in a ball about the row, and Continuation those in the shell around that ball.
	// Each is a multiple of its value for a typical row of the fiber. A row on another curve or surface has
	// both about 1, and a row of an isolated cluster has no Continuation.
	Density, Continuation float32
	// Growth is the count in the shell over that in the ball: 0.7 on a thin curve, 1.9 on a surface, and more
	// in a cloud of higher dimension.
	Growth float32
}

// Separation is the outcome of Place.
type Separation struct {
	Placements []Placement
	// Prominence is the variance of the densest rows along their second principal axis, over their greatest
	// variance off the tube. It is about 1 where the plane of the tube is one of many equally good ones.
	Prominence float64
}

// Place finds the fiber of a set whose rows may be largely background, and places some rows against it.
// It fits a tube to the densest of the training rows, and then twice more to those that background does
// not mark. The training rows are distinct and in random order. The result is zero if they show no fiber.
func Place(ctx context.Context, training, rows Points, background func([]Placement) []bool) (Separation, error) {
	x, local := training.matrices()
	if x.Rows < 4*MinRows {
		return Separation{}, nil
	}
	core, counts := densest(x, local)
	core = evened(core, counts)
	f := newFiber(linear.Gather(x, core), linear.Gather(local, core))
	variances, plane := linear.Principal(f.rows, 2)
	if variances[1] <= 1e-6*variances[0] {
		return Separation{}, nil
	}
	f.cluttered = true
	t, err := graphTube(ctx, f, plane)
	if err != nil {
		return Separation{}, err
	}
	across, _ := linear.Principal(linear.Gather(t.residuals, t.regular()), 1)
	for range 2 {
		marks := background(newRuler(f, t, training).place(training))
		core = evened(slices.DeleteFunc(linear.UpTo(x.Rows), func(i int) bool { return marks[i] }), counts)
		if len(core) < 2*MinRows {
			return Separation{}, nil
		}
		chart, _ := t.charts(f)
		f = newFiber(linear.Gather(x, core), linear.Gather(local, core))
		turns := make([]float32, x.Rows)
		chart.Turns(turns, training, new(Workspace))
		for i, row := range f.kept {
			turns[i] = turns[core[row]]
		}
		t = fitTube(f, turns[:len(f.kept)], nil, t.tension())
	}
	return Separation{newRuler(f, t, training).place(rows), variances[1] / (across[0] + math.SmallestNonzeroFloat32)}, nil
}

// densest returns the densest rows, and the count in a ball about every row. Background pulls the drift
// along the base towards itself, and a wrong drift blurs the density, so the two are found in turn.
func densest(rows, local kernel.Matrix) (core []int, counts []float64) {
	core = linear.UpTo(rows.Rows)
	for range 3 {
		flat := fitTrend(linear.Gather(rows, core), linear.Gather(local, core)).subtractFrom(rows, local)
		var support []float64
		counts, support = newBalls(flat, core, 0).counts(flat)
		for i, count := range counts {
			support[i] = min(support[i], count) // an isolated clump is dense, but has nothing around it
		}
		// On an evenly filled fiber the sparsest rows are only chance, and leaving them out would open gaps.
		least := min(linear.Quantile(support, 1-firstCore), linear.Quantile(support, 0.5)/2)
		core = slices.DeleteFunc(linear.UpTo(rows.Rows), func(i int) bool { return support[i] < least })
	}
	return core, counts
}

// evened thins out the rows that are denser than most, so that a few clusters do not decide the curve.
func evened(rows []int, counts []float64) []int {
	most := max(linear.Quantile(counts, 0.4), 1)
	return slices.DeleteFunc(rows, func(i int) bool {
		_, draw := math.Modf(float64(i) * math.Phi)
		return draw*counts[i] > most
	})
}

// ruler measures rows against a tube, in the units that the training rows set.
type ruler struct {
	drift trend
	curve curve
	balls balls
	// noise is the squared distance to the tube that most rows have at least, and inBall and inShell are
	// the typical counts about a row near the tube.
	noise, inBall, inShell float64
}

func newRuler(f *fiber, t *tube, training Points) ruler {
	r := ruler{drift: f.trend.plus(t.trend), curve: t.curve}
	flat, squares, _ := r.distances(training)
	r.noise = linear.Quantile(squares, 0.25)
	near := linear.AtMost(squares, linear.Quantile(squares, 0.5))
	r.balls = newBalls(flat, near, ballRadius*ballRadius*t.curve.squaredRadius())
	inBall, inShell := r.balls.counts(linear.Gather(flat, near[:min(len(near), 128)]))
	r.inBall, r.inShell = max(linear.Quantile(inBall, 0.5), 1), max(linear.Quantile(inShell, 0.5), 1)
	return r
}

// distances returns the rows less their drift, with each row's squared distance to the tube and its clearance.
func (r ruler) distances(p Points) (flat kernel.Matrix, squares []float64, clearances []float32) {
	rows, local := p.matrices()
	flat = r.drift.subtractFrom(rows, local)
	turns, clearances := make([]float32, rows.Rows), make([]float32, rows.Rows)
	w, residuals := tubeWorks.Get().(*tubeWork), linear.Clone(flat)
	defer tubeWorks.Put(w)
	r.curve.subtractNearest(residuals, turns, clearances, polynomialDesign(local, 1), w)
	widths := r.curve.widths()
	for i, t := range turns {
		clearances[i] /= widths[int(t*grid+0.5)%grid] + math.SmallestNonzeroFloat32
	}
	return flat, linear.SquaredNorms(residuals), clearances
}

func (r ruler) place(p Points) []Placement {
	flat, squares, clearances := r.distances(p)
	placements, radius := make([]Placement, len(squares)), r.curve.squaredRadius()+math.SmallestNonzeroFloat32
	inBall, inShell := r.balls.counts(flat)
	for i, norm := range linear.SquaredNorms(flat) {
		placements[i] = Placement{
			Offset:    float32((squares[i] - r.noise) / radius),
			Clearance: clearances[i], Inside: norm-r.noise < insideRadius*insideRadius*radius,
			Density: float32(inBall[i] / r.inBall), Continuation: float32(inShell[i] / r.inShell), Growth: float32(inShell[i] / max(inBall[i], 1)),
		}
	}
	return placements
}
