// Package fitter fits a chart, the paper's local circular coordinate (Definition 3.9), to the rows over one
// cover set. It also measures how much those rows look like a single circle, and leaves the judgement
// to package verdict.
//
// Every fitter first removes the rows' drift along the base. Whatever the fitter, a tube through the
// fitted angles is the yardstick for the [Shape] of the fiber. A tube is a closed Fourier curve whose
// coefficients are linear in the base point.
//
// To add a fitter, write its fit function and its head in a new file, and add a row to [All].
package fitter

import (
	"context"

	"seifert/engine/internal/param"
	"seifert/internal/kernel"
)

// Fitter is one way to fit a chart, with what the search needs to know about it.
type Fitter struct {
	// Name is the spelling on the command line and in the API.
	Name string
	// Multiples lists the numbers of principal components that the search tries, as multiples of the
	// number that stand out from the noise. If it is empty, the fitter runs only when it is asked for.
	Multiples []float64
	// Polished asks for features from the better and slower basis of [embed.Fitted.Polish].
	Polished bool
	// Flexible says that the fitter follows a curve of any shape. Its charts can be restarted from their
	// neighbours' angles, and a gap that they show is in the data.
	Flexible bool
	// FirstCoverOnly keeps a slow fitter to the first size of cover, unless it is asked for.
	FirstCoverOnly bool

	// fit sets the result's Chart, or else its Failure. plane holds the two leading principal axes of the
	// rows. It returns the tube that it fitted, if it fitted one.
	fit func(ctx context.Context, result *Fitted, f *fiber, plane kernel.Matrix, seed uint64) (*tube, error)
	// load reads the fitter's head from a stored chart, and returns nil if the chart has another kind.
	load func(s param.Store, outputs, localColumns int) head
}

// The fitters that have a method in the public package chart.
var (
	// PCA takes angles in the principal plane.
	PCA = &Fitter{Name: "pca", Multiples: []float64{1}, fit: fitPlane, load: loadPlane}
	// Graph fits a tube, starting from the nearest-neighbour graph. Weak components still help to align
	// noisy rows, while fewer make the graph's neighbours more reliable, so both are tried.
	Graph = &Fitter{Name: "graph", Multiples: []float64{1, 2, 1.0 / 3}, Polished: true, Flexible: true, fit: fitGraph, load: loadCurve}
	// Cohomology uses a persistent cocycle.
	Cohomology = &Fitter{Name: "cohomology", Multiples: []float64{1}, Polished: true, FirstCoverOnly: true, fit: fitLandmarks, load: loadLandmarks}
)

// All lists the fitters in the order in which the search tries them, from fast to slow.
var All = []*Fitter{PCA, Graph, Cohomology}

// Named returns the fitter with a name, or nil.
func Named(name string) *Fitter {
	for _, f := range All {
		if f.Name == name {
			return f
		}
	}
	return nil
}
