package chart

import (
	"context"

	"seifert/engine/internal/fitter"
	"seifert/engine/internal/param"
	"seifert/engine/internal/verdict"
	"seifert/engine/rips"
)

// Points are rows over one cover set. Both slices are row-major, and hold values of about unit size.
type Points struct {
	Rows    []float32
	Columns int
	// Local holds each row's base point in coordinates about the set's centre, within about the unit
	// ball. LocalColumns may be zero.
	Local        []float32
	LocalColumns int
}

// Chart gives a row an angle. It is safe for concurrent use.
type Chart struct{ chart fitter.Chart }

// Workspace is scratch memory for one goroutine. Its zero value is ready to use.
type Workspace struct{ work fitter.Workspace }

// Turns writes each row's angle to dst, in turns from 0 to 1. An angle depends on its own row alone.
func (c *Chart) Turns(dst []float32, p Points, w *Workspace) {
	c.chart.Turns(dst, fitter.Points(p), &w.work)
}

// Method is a way to fit a chart.
type Method int

// The methods, from fast to slow.
const (
	PCA Method = iota
	Graph
	Cohomology
)

// MinRows is the smallest sample that gets a chart.
const MinRows = fitter.MinRows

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

	fitted fitter.Fitted
}

// Shape is the evidence on whether a set's rows lie along one circle, once. Nothing in it has units.
type Shape struct {
	// Rows counts the sample, and Strays those of it that lie well off the fitted circle.
	Rows, Strays int
	// Core counts the rows in the middle of the circle's hole. That is 11% of a disk and 8% of a sphere.
	Core int
	// NeckRows is the eighth of the rows where the circle is narrowest, and NeckCore the part of Core there.
	NeckRows, NeckCore int
	// Thickness is the RMS distance from the other rows to the circle, over its radius.
	Thickness float64
	// Waist is the closest approach of points a quarter turn or more apart, over the radius.
	Waist float64
	// Gap is the widest nearly empty arc, in turns, and Missing the rows that it would hold at the density
	// beside it.
	Gap, Missing float64
	// The circle is cut into Arcs. In Split of them the rows form separate strands, or a ring.
	Arcs, Split int
	// Subharmonics is the evidence that the chart winds 2, 3, 4 or 5 times. Chance gives about 0.25.
	Subharmonics [4]float64
	// BandKurtosis is −2 if the chart winds twice, and about 0 if what seems a second turn is noise.
	// BandError is its standard error, which may be infinite.
	BandKurtosis, BandError float64
}

// Fit fits a chart to a sample of distinct rows in random order. A sample with no circle in it is not
// an error: it gives a Failure, or a chart whose Shape shows the flaw.
func Fit(ctx context.Context, method Method, sample Points, seed uint64) (*Fitted, error) {
	chosen := fitter.PCA
	switch method {
	case Graph:
		chosen = fitter.Graph
	case Cohomology:
		chosen = fitter.Cohomology
	}
	f, err := chosen.Fit(ctx, fitter.Points(sample), seed)
	if err != nil {
		return nil, err
	}
	return export(f), nil
}

func export(f *fitter.Fitted) *Fitted {
	s := f.Shape
	return &Fitted{
		Chart: exportChart(f.Chart), Failure: f.Failure, Misfit: f.Misfit, SquaredRadius: f.SquaredRadius,
		Bars: f.Bars, Prime: f.Prime, Landmarks: f.Landmarks, fitted: *f,
		Shape: Shape{
			Rows: s.Rows, Strays: s.Strays, Core: s.Inner, NeckRows: s.NeckRows, NeckCore: s.NeckInner,
			Thickness: s.Thickness, Waist: s.Waist, Gap: s.Gap, Missing: s.Missing,
			Arcs: len(s.Sections), Split: verdict.SplitSections(s),
			Subharmonics: s.Subharmonics, BandKurtosis: s.BandKurtosis, BandError: s.BandError,
		},
	}
}

func exportChart(c *fitter.Chart) *Chart {
	if c == nil {
		return nil
	}
	return &Chart{*c}
}

// Retry fits a tube to the same sample again, starting from guesses at some of the angles, in turns;
// the rest are NaN. It returns f itself unless the new tube fits the sample at least about as well.
func (f *Fitted) Retry(sample Points, guesses []float32) *Fitted {
	before := &fitter.Fitted{Misfit: f.Misfit, SquaredRadius: f.SquaredRadius}
	if after := before.Retry(fitter.Points(sample), guesses); after != before {
		return export(after)
	}
	return f
}

// Picture returns two values for each row: its place, less the drift along the base, in the plane of
// the first two principal components or of a tube's first harmonic. It returns nil if the sample was
// too small.
func (f *Fitted) Picture(p Points) []float32 { return f.fitted.Picture(fitter.Points(p)) }

// Store writes the chart into a model's parameters.
//
// Deprecated: Its argument has an internal type. Store a whole model with engine.Model.Parameters.
func (c *Chart) Store(s param.Store) { c.chart.Store(s) }

// Load reads what Store wrote.
//
// Deprecated: Its argument has an internal type. Load a whole model with engine.LoadModel.
func Load(s param.Store, columns, localColumns int) *Chart {
	return exportChart(fitter.Load(s, columns, localColumns))
}
