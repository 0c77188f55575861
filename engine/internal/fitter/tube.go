package fitter

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"seifert/engine/internal/kernel"
	"seifert/engine/internal/linear"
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

func (form tubeForm) design(turns []float32, local kernel.Matrix) kernel.Matrix {
	design := kernel.NewMatrix(local.Rows, form.columns())
	var wave [2 * maxHarmonics]float32
	for i, t := range turns {
		row := design.Row(i)
		polynomial(row[:form.terms], local.Row(i), form.degree)
		waves(wave[:form.waves], t)
		next := form.terms
		for _, w := range wave[:form.waves] {
			for _, phi := range row[:form.modes] {
				row[next] = w * phi
				next++
			}
		}
	}
	return design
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

// fitTube fits a tube to the rows that are not ignored, with as many harmonics as the data support.
func fitTube(f *fiber, turns []float32, ignored []bool, tension float32) *tube {
	form := widestForm(f)
	design := form.design(turns, f.local)
	total, used := 0.0, 0
	for i, norm := range linear.SquaredNorms(f.rows) {
		if ignored != nil && ignored[i] {
			clear(design.Row(i))
			continue
		}
		total, used = total+norm, used+1
	}
	all := regress(design, f.rows)
	form.stiffen(all.gram, used, tension)
	sizes := []int{form.terms + 2*form.modes}
	for size := sizes[0] + 2*form.modes; size <= min(form.columns(), used/2); size += 2 * form.modes {
		sizes = append(sizes, size)
	}
	form.waves = 2 * (1 + all.choose(sizes, total, used))
	all, design = all.leading(form.columns()), linear.Columns(design, 0, form.columns())

	n := f.rows.Rows
	t := &tube{nearest: make([]float32, n), margins: make([]float32, n), residuals: kernel.NewMatrix(n, f.rows.Cols)}
	t.trend, t.curve = form.split(all.solve())
	var w Workspace
	for fold := range folds {
		from, to := fold*n/folds, (fold+1)*n/folds
		others := all.without(regress(design.Slice(from, to), f.rows.Slice(from, to)))
		t.measure(f, from, to, form, others.solve(), &w)
	}
	t.removeBend(f, ignored)
	t.squares = linear.SquaredNorms(t.residuals)
	return t
}

// measure sets the rows in [from, to) against the tube with the given coefficients.
func (t *tube) measure(f *fiber, from, to int, form tubeForm, coefficients kernel.Matrix, w *Workspace) {
	rows, local := f.rows.Slice(from, to), f.local.Slice(from, to)
	drift, c := form.split(coefficients)
	c.project(t.nearest[from:to], t.margins[from:to], drift.subtractFrom(rows, local), local, w)
	fitted := linear.Product(form.design(t.nearest[from:to], local), coefficients)
	for i := range rows.Rows {
		kernel.Centre(t.residuals.Row(from+i), rows.Row(i), fitted.Row(i), 1)
	}
}

// project writes the angle of the curve's nearest point to each row, and the row's margin, as in a tube.
func (c curve) project(nearest, margins []float32, rows, local kernel.Matrix, w *Workspace) {
	profiles, swell := c.head().profiles(linear.Project(rows, c.coefficients), local, w), c.swell()
	for i := range profiles.Rows {
		nearest[i] = lowest(profiles.Row(i))
		margins[i] = farMargin(profiles.Row(i), kernel.ArgMin(profiles.Row(i))) / swell(local.Row(i))
	}
}

// removeBend takes out of the residuals what is quadratic in the base point, on the first harmonic. A
// tube is linear in the base point, and that error would otherwise hide finer structure.
func (t *tube) removeBend(f *fiber, ignored []bool) {
	n := terms(f.local.Cols, 2)
	if n <= t.curve.modes || f.rows.Rows < 18*n {
		return
	}
	design := kernel.NewMatrix(f.rows.Rows, 3*n)
	var wave [2]float32
	for i, turns := range t.nearest {
		if ignored != nil && ignored[i] {
			continue
		}
		row := design.Row(i)
		polynomial(row[:n], f.local.Row(i), 2)
		waves(wave[:], turns)
		for j, p := range row[:n] {
			row[n+j], row[2*n+j] = p*wave[0], p*wave[1]
		}
	}
	t.residuals = difference(t.residuals, linear.Product(design, regress(design, t.residuals).solve()))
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
	least := float32(math.MaxFloat32)
	for offset := grid / 4; offset <= 3*grid/4; offset++ {
		if v := profile[(g+offset)%grid]; v < least {
			least = v
		}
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

// error is the mean squared residual, with the worst tenth capped.
func (t *tube) error() float64 {
	bound := linear.Quantile(t.squares, 0.9)
	capped := make([]float64, len(t.squares))
	for i, square := range t.squares {
		capped[i] = min(square, bound)
	}
	return floats.Sum(capped) / float64(len(capped))
}

// refine moves each row to its nearest point and fits again, as for a principal curve.
func (t *tube) refine(f *fiber, rounds int) *tube {
	for range rounds {
		gauge, turns := t.curve.gauge(), make([]float32, len(t.nearest))
		for i, nearest := range t.nearest {
			turns[i] = gauge(nearest, f.local.Row(i))
		}
		t = fitTube(f, turns, t.strays(strayShare), t.tension())
	}
	return t
}

// charts returns the tube's chart, and the projection onto the plane of its first harmonic.
func (t *tube) charts(f *fiber) (angles, picture *Chart) {
	drift := f.trend.plus(t.trend)
	_, plane := linear.Principal(t.curve.mode(0).Slice(0, 2), 2)
	return newChart(t.curve.coefficients, drift, t.curve.head()), newChart(plane, drift, nil)
}
