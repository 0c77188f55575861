package fitter

import (
	"math"
	"sync"

	"seifert/engine/internal/linear"
	"seifert/internal/kernel"
)

const (
	// maxModes bounds the base coordinates that a curve moves with, plus one.
	maxModes = 5
	// folds is the number of parts for cross-fitting.
	folds = 4
)

// tube is a curve about a trend, fitted to a fiber's rows at given angles.
//
// Each row is then measured against a tube fitted without it. In many dimensions a row's own noise
// would otherwise pull the curve towards it, and pure noise would look like a circle.
type tube struct {
	trend trend
	curve curve

	// nearest is the angle of the nearest point to each row, and residuals the offset from that point.
	nearest   []float32
	residuals kernel.Matrix
	squares   []float64
	// margins is how much farther, in squared distance, the far half of the curve is. It is scaled as
	// if the curve kept its central size, and so is in proportion to the row's distance from the axis.
	margins []float32
	// error is the mean of the squares, with the worst tenth capped. settled says that the last round of
	// refinement did not lower it.
	error   float64
	settled bool
}

// tubeForm is the shape of a tube's design: the trend's terms, then each wave in each mode.
type tubeForm struct{ degree, terms, modes, waves int }

func (form tubeForm) columns() int { return form.terms + form.waves*form.modes }

// widestForm keeps three rows to a column.
func widestForm(f *fiber) tubeForm {
	budget := f.rows.Rows / 3
	form := tubeForm{degree: f.trend.degree, modes: 1}
	if modes := 1 + f.local.Cols; modes <= maxModes && 5*modes <= budget {
		form.degree, form.modes = max(form.degree, 1), modes
	}
	form.terms = terms(f.local.Cols, form.degree)
	form.waves = 2 * min(max((budget-form.terms)/(2*form.modes), 1), maxHarmonics)
	return form
}

// stiffen penalizes bending, as a smoothing spline does. Where the rows leave a gap, the curve would
// otherwise swing out without bound. The tension penalizes length.
func (form tubeForm) stiffen(gram kernel.Matrix, rows int, tension float32) {
	// stiffness shrinks the tenth harmonic of an evenly filled circle by a sixth.
	const stiffness = 1e-5
	for column := form.terms; column < form.columns(); column++ {
		k := float32(1 + (column-form.terms)/(2*form.modes))
		penalty := stiffness*k*k*k*k + tension*(k*k-1)/2
		if (column-form.terms)%form.modes > 0 {
			penalty += 1e-3 // the curve changes slowly along the base
		}
		gram.Row(column)[column] += penalty * float32(rows)
	}
}

func (form tubeForm) split(coefficients kernel.Matrix) (trend, curve) {
	return trend{form.degree, coefficients.Slice(0, form.terms)},
		curve{form.modes, coefficients.Slice(form.terms, coefficients.Rows)}
}

// tubeWork is the scratch memory of one fit.
type tubeWork struct {
	design, table, outputs, factors, sizes, profiles, negated kernel.Matrix
	all, others                                               regression
	parts                                                     [folds]regression
}

var tubeWorks = sync.Pool{New: func() any { return new(tubeWork) }}

// fitTube fits a tube to the rows that are not ignored, with as many harmonics as the data support.
func fitTube(f *fiber, turns []float32, ignored []bool, tension float32) *tube {
	n := f.rows.Rows
	t := &tube{nearest: make([]float32, n), margins: make([]float32, n), residuals: kernel.NewMatrix(n, f.rows.Cols)}
	t.fit(f, turns, ignored, tension)
	return t
}

func (t *tube) fit(f *fiber, turns []float32, ignored []bool, tension float32) {
	w := tubeWorks.Get().(*tubeWork)
	defer tubeWorks.Put(w)
	form, n := widestForm(f), f.rows.Rows
	design := linear.Resize(&w.design, form.columns(), n)
	leaveOut(design.Slice(0, form.terms), f.polynomials, ignored)
	waveDesign(design.Slice(form.terms, design.Rows), turns, f.polynomials.Slice(0, form.modes), ignored)
	for fold := range folds {
		from, to := fold*n/folds, (fold+1)*n/folds
		w.parts[fold].set(linear.Columns(design, from, to), f.rows.Slice(from, to))
	}
	w.all.setSum(w.parts[:])

	total, used := 0.0, 0
	for i, square := range f.squares {
		if ignored == nil || !ignored[i] {
			total, used = total+square, used+1
		}
	}
	form.stiffen(w.all.gram, used, tension)
	sizes := []int{form.terms + 2*form.modes}
	for size := sizes[0] + 2*form.modes; size <= min(form.columns(), used/2); size += 2 * form.modes {
		sizes = append(sizes, size)
	}
	form.waves = 2 * (1 + w.all.factor().choose(sizes, total, used))
	t.trend, t.curve = form.split(linear.Clone(w.all.solve(form.columns())))

	copy(t.residuals.Data, f.rows.Data)
	for fold := range folds {
		from, to := fold*n/folds, (fold+1)*n/folds
		drift, c := form.split(w.others.setDifference(&w.all, &w.parts[fold], form.columns()).factor().solve(form.columns()))
		rows, polynomials := t.residuals.Slice(from, to), linear.Columns(f.polynomials, from, to)
		subtractFit(rows, polynomials, drift.coefficients, &w.negated)
		c.subtractNearest(rows, t.nearest[from:to], t.margins[from:to], polynomials, w)
	}
	t.removeBend(f, ignored, w)
	t.squares = linear.SquaredNorms(t.residuals)
	t.error = cappedMean(t.squares, 0.9)
}

// subtractNearest takes from each row the curve's nearest point to it. It writes the angle of that point and
// the row's margin, as in a tube. polynomials is the design of a trend that is at least linear.
func (c curve) subtractNearest(rows kernel.Matrix, nearest, margins []float32, polynomials kernel.Matrix, w *tubeWork) {
	phi, table := polynomials.Slice(0, c.modes), c.tabulate(&w.table, &w.outputs)
	outputs := linear.Resize(&w.outputs, c.coefficients.Rows, rows.Rows)
	kernel.MulNT(outputs, c.coefficients, rows)
	// These are the factors of curveHead.profiles, as a design.
	factors := linear.Resize(&w.factors, table.Cols, rows.Rows)
	clear(factors.Data)
	next := c.waves()
	for p := range c.modes {
		for wave := range c.waves() {
			kernel.MulAdd(1, phi.Row(p), outputs.Row(wave*c.modes+p), factors.Row(wave))
		}
		for q := range p + 1 {
			kernel.MulAdd(1, phi.Row(p), phi.Row(q), factors.Row(next))
			next++
		}
	}
	// The curve's squared size at each base point is the sum of |S|² around it. The loop ends on the constant
	// term, and so leaves in central the squared size at the centre of the set.
	sizes, central := linear.Resize(&w.sizes, 1, rows.Rows).Data, float32(0)
	clear(sizes)
	for column := table.Cols - 1; column >= c.waves(); column-- {
		central = 0
		for g := range grid {
			central += table.Data[g*table.Stride+column]
		}
		kernel.Axpy(central, factors.Row(column), sizes)
	}
	profiles := linear.Resize(&w.profiles, rows.Rows, grid)
	kernel.MulTT(profiles, factors, table)
	for i := range rows.Rows {
		profile := profiles.Row(i)
		g := kernel.ArgMin(profile)
		const tiny = 1e-30
		shrinking := float32(math.Sqrt(float64((central + tiny) / (max(sizes[i], 0) + tiny))))
		nearest[i], margins[i] = lowestNear(profile, g), farMargin(profile, g)*shrinking
	}
	waveDesign(outputs, nearest, phi, nil)
	subtractFit(rows, outputs, c.coefficients, &w.negated)
}

// removeBend takes out of the residuals what is quadratic in the base point, on the first harmonic. A
// tube is linear in the base point, and that error would otherwise hide finer structure.
func (t *tube) removeBend(f *fiber, ignored []bool, w *tubeWork) {
	n := terms(f.local.Cols, 2)
	if n <= t.curve.modes || f.rows.Rows < 18*n {
		return
	}
	design := linear.Resize(&w.design, 3*n, f.rows.Rows)
	leaveOut(design.Slice(0, n), f.polynomials, ignored)
	waveDesign(design.Slice(n, 3*n), t.nearest, f.polynomials.Slice(0, n), ignored)
	subtractFit(t.residuals, design, w.others.set(design, t.residuals).factor().solve(3*n), &w.negated)
}

// tension is the penalty on length that keeps refinement stable. Through a band of spread σ, each round
// would multiply a ripple of harmonic k by (σk/speed)², until the curve zigzagged to fill the band.
func (t *tube) tension() float32 {
	// Products of unrelated residuals give tr Σ² / tr Σ, the variance in a typical direction of spread.
	bound := linear.Quantile(t.squares, 0.9)
	var products, squares float64
	for i := 1; i < len(t.squares); i++ {
		if t.squares[i] <= bound && t.squares[i-1] <= bound {
			dot := float64(kernel.Dot(t.residuals.Row(i), t.residuals.Row(i-1)))
			products, squares = products+dot*dot, squares+t.squares[i]
		}
	}
	// A direction that turns with the curve shows in those products at half its variance.
	return float32(2 * products / (squares*t.curve.squaredSpeed() + 1e-30))
}

// farMargin is the least rise of a profile a quarter turn or more from the grid point g.
func farMargin(profile []float32, g int) float32 {
	from := (g + grid/4) % grid
	to := from + grid/2 + 1
	least := kernel.Min(profile[from:min(to, grid)])
	if to > grid {
		least = min(least, kernel.Min(profile[:to-grid]))
	}
	return least - profile[g]
}

// strays marks the rows that lie off the tube: well beyond the noise, and by at least the given share
// of the radius, so that a nearly perfect fit has none.
func (t *tube) strays(share float64) []bool {
	median := linear.Quantile(t.squares, 0.5)
	spread := linear.Quantile(t.squares, 0.75) - linear.Quantile(t.squares, 0.25)
	bound := median + max(4*spread, share*share*t.curve.squaredRadius())
	marks := make([]bool, len(t.squares))
	for i, square := range t.squares {
		marks[i] = square > bound
	}
	return marks
}

// regular lists the rows that are not strays.
func (t *tube) regular() []int {
	rows := make([]int, 0, len(t.squares))
	for i, stray := range t.strays(strayShare) {
		if !stray {
			rows = append(rows, i)
		}
	}
	return rows
}

// cappedMean is the mean of the values, after those above a quantile are lowered to it.
func cappedMean(values []float64, q float64) float64 {
	bound, sum := linear.Quantile(values, q), 0.0
	for _, v := range values {
		sum += min(v, bound)
	}
	return sum / float64(len(values))
}

// refine moves each row to its nearest point and fits again, as for a principal curve. It changes t, and returns it.
//
// It stops once the error no longer falls, since further rounds would only follow the noise. Among clutter the
// error is no such guide, because each round also sets other strays aside.
func (t *tube) refine(f *fiber, rounds int) *tube {
	for ; rounds > 0 && (f.cluttered || !t.settled); rounds-- {
		gauge, turns := t.curve.gauge(), make([]float32, len(t.nearest))
		for i, nearest := range t.nearest {
			turns[i] = gauge(nearest, f.local.Row(i))
		}
		before := t.error
		t.fit(f, turns, t.strays(strayShare), t.tension())
		t.settled = t.error >= before
	}
	return t
}

// charts returns the tube's chart, and the projection onto the plane of its first harmonic.
func (t *tube) charts(f *fiber) (angles, picture *Chart) {
	drift := f.trend.plus(t.trend)
	_, plane := linear.Principal(t.curve.mode(0).Slice(0, 2), 2)
	return newChart(t.curve.coefficients, drift, t.curve.head()), newChart(plane, drift, nil)
}
