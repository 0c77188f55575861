package fitter

import (
	"context"
	"fmt"
	"math"

	"seifert/engine/internal/linear"
	"seifert/engine/rips"
	"seifert/internal/kernel"
)

// MinRows is the smallest sample that gets a chart.
const MinRows = 12

// Fitted is a chart with the evidence for it.
type Fitted struct {
	// Chart is nil if there is none, and Failure then says why.
	Chart   *Chart
	Failure string
	Shape   Shape
	// Misfit is the mean squared distance from a row to a tube fitted without it, and SquaredRadius the
	// size of that tube, both in the units of the rows.
	Misfit, SquaredRadius float64
	// Bars is the Rips diagram over Z/Prime on the sample's rows Landmarks, if one was computed.
	Bars      []rips.Bar
	Prime     int
	Landmarks []int

	picture *Chart
}

// Fit fits a chart to a sample of distinct rows in random order. A sample with no circle in it is not
// an error: it gives a Failure, or a chart whose Shape shows the flaw.
func (method *Fitter) Fit(ctx context.Context, sample Points, seed uint64) (*Fitted, error) {
	rows, local := sample.matrices()
	if rows.Rows < MinRows {
		return &Fitted{Failure: fmt.Sprintf("it holds %d distinct rows, and a chart needs %d", rows.Rows, MinRows)}, nil
	}
	f := newFiber(rows, local)
	variances, axes := linear.Principal(f.rows, 2)
	fitted := &Fitted{picture: newChart(axes, f.trend, nil)}
	if flat := 1e-10 * linear.Quantile(linear.SquaredNorms(rows), 0.5); variances[1] <= flat {
		fitted.Failure = "its rows vary in fewer than two directions"
		return fitted, nil
	}

	t, err := method.fit(ctx, fitted, f, axes, seed)
	if fitted.Chart == nil {
		return fitted, err
	}
	fitted.measure(sample, f, t)
	return fitted, nil
}

// measure sets the sample against a tube, or, given none, against one through the chart's angles.
func (f *Fitted) measure(sample Points, fiber *fiber, t *tube) {
	turns := make([]float32, len(sample.Rows)/sample.Columns)
	f.Chart.Turns(turns, sample, new(Workspace))
	for i, row := range fiber.kept {
		turns[i] = turns[row]
	}
	turns = turns[:len(fiber.kept)]
	if t == nil {
		t = fitTube(fiber, turns, nil, 0)
	}
	f.Shape, f.Misfit, f.SquaredRadius = measureShape(fiber, t, turns), t.error, t.curve.squaredRadius()
}

// Retry fits a tube to the same sample again, starting from guesses at some of the angles, in turns;
// the rest are NaN. It returns f itself unless the new tube fits the sample at least about as well.
func (f *Fitted) Retry(sample Points, guesses []float32) *Fitted {
	// slack is the misfit, in squared radii, that a better agreement with the guesses is worth.
	const slack = 0.01
	fiber := newFiber(sample.matrices())
	turns, unknown, known := make([]float32, len(fiber.kept)), make([]bool, len(fiber.kept)), 0
	for i, row := range fiber.kept {
		if unknown[i] = math.IsNaN(float64(guesses[row])); !unknown[i] {
			turns[i] = guesses[row]
			known++
		}
	}
	if known < 2*MinRows {
		return f
	}
	t := fitTube(fiber, turns, unknown, 0).refine(fiber, 3)
	if t.error > f.Misfit+slack*f.SquaredRadius {
		return f
	}
	retried := new(Fitted)
	retried.Chart, retried.picture = t.charts(fiber)
	retried.measure(sample, fiber, t)
	return retried
}

// Picture returns two values for each row: its place, less the drift along the base, in the plane of
// the first two principal components or of a tube's first harmonic. It returns nil if the sample was
// too small.
func (f *Fitted) Picture(p Points) []float32 {
	if f.picture == nil {
		return nil
	}
	rows, local := p.matrices()
	picture, w := kernel.NewMatrix(rows.Rows, 2), new(Workspace)
	for from := 0; from < rows.Rows; from += batchRows {
		to := min(from+batchRows, rows.Rows)
		kernel.Copy(picture.Slice(from, to), f.picture.outputs(rows.Slice(from, to), local.Slice(from, to), w))
	}
	return picture.Data
}
