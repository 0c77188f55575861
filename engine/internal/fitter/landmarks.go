package fitter

import (
	"context"
	"errors"

	"seifert/engine/internal/circular"
	"seifert/engine/internal/linear"
	"seifert/engine/internal/param"
	"seifert/internal/kernel"
)

// landmarkHead extends a persistent cocycle from its landmarks to any row.
type landmarkHead struct{ *circular.Map }

func (h landmarkHead) turns(dst []float32, outputs, _ kernel.Matrix, w *Workspace) {
	scratch := linear.Resize(&w.first, 1, len(h.Angles)).Data
	for i := range dst {
		turns, _ := h.Turns(outputs.Row(i), scratch)
		dst[i] = wrap(turns)
	}
}

func (h landmarkHead) store(s param.Store) { h.Store(s.In("circle")) }

func loadLandmarks(s param.Store, outputs, _ int) head {
	if !s.Has("circle/vectors") {
		return nil
	}
	return landmarkHead{circular.Load(s.In("circle"), outputs)}
}

// In returns the fitter that measures along a graph of neighbours, if geodesic is set. Only Cohomology
// has a choice of metric.
func (method *Fitter) In(geodesic bool) *Fitter {
	if method != Cohomology || !geodesic {
		return method
	}
	along := *method
	along.fit = func(ctx context.Context, result *Fitted, f *fiber, _ kernel.Matrix, seed uint64) (*tube, error) {
		return fitCocycle(ctx, result, f, circular.Options{Seed: seed, Geodesic: true})
	}
	return &along
}

func fitLandmarks(ctx context.Context, result *Fitted, f *fiber, _ kernel.Matrix, seed uint64) (*tube, error) {
	return fitCocycle(ctx, result, f, circular.Options{Seed: seed})
}

// fitCocycle works in the leading principal components, which keeps the chart small and quick.
func fitCocycle(ctx context.Context, result *Fitted, f *fiber, options circular.Options) (*tube, error) {
	const components = 16
	_, axes := linear.Principal(f.rows, min(components, f.rows.Cols))
	m, err := circular.Fit(ctx, linear.Project(f.rows, axes), options)
	if none, ok := errors.AsType[*circular.NoCircle](err); ok {
		result.Failure, result.Bars, result.Prime = none.Reason, none.Diagram, circular.DefaultPrime
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	result.Chart, result.Bars, result.Prime = newChart(axes, f.trend, landmarkHead{m}), m.Diagram, m.Prime
	for _, row := range m.Landmarks {
		result.Landmarks = append(result.Landmarks, f.kept[row])
	}
	return nil, nil
}
