package inspect

import (
	"context"
	"math"

	"seifert/engine/internal/fitter"
	"seifert/engine/internal/linear"
)

const (
	// MinCompanionRows is the fewest rows in which a second circle is looked for.
	MinCompanionRows = 20
	// mostCompanionRows is enough to show its shape.
	mostCompanionRows = 192
	// coreShare is the share of the rows, nearest first, that the fiber is fitted to again, so that a second
	// circle does not pull it aside.
	coreShare = 0.75
	// minOffset, in radii, keeps a nearly perfect fit from having rows apart from it.
	minOffset = 0.2
)

// Companion is the circle that best fits the rows that lie apart from a fiber. Its lengths are in radii of the fiber.
type Companion struct {
	// Rows counts those rows, and Share is their share of the set.
	Rows  int
	Share float64
	// Distance is their usual distance from the fiber, and Thickness that from their own circle. Noise is the
	// usual distance of the other rows from the fiber.
	Distance, Thickness, Noise float64
	Shape                      fitter.Shape
}

// Companion takes rows of the fiber's set, background included, and fits a circle to those that lie apart
// from the fiber. It returns zero if they are too few or have no chart.
func (f Fiber) Companion(ctx context.Context, rows Rows) (Companion, error) {
	var squares []float64
	for range 2 {
		squares = linear.SquaredNorms(less(f.all.Features, f.terms, f.coefficients))
		f = f.refit(linear.AtMost(squares, linear.Quantile(squares, coreShare)))
	}
	noise := linear.Quantile(squares, 0.5)
	var (
		apart     []int
		distances []float64
	)
	for i, square := range linear.SquaredNorms(less(rows.Features, terms(rows), f.coefficients)) {
		if square > max(farFactor*noise, minOffset*minOffset*f.radius*f.radius) {
			apart, distances = append(apart, i), append(distances, square)
		}
	}
	if len(apart) < MinCompanionRows {
		return Companion{}, nil
	}
	first := apart[:min(len(apart), mostCompanionRows)]
	features, local := linear.Gather(rows.Features, first), linear.Gather(rows.Local, first)
	fit, err := fitter.PCA.Fit(ctx, fitter.Points{Rows: features.Data, Columns: features.Cols, Local: local.Data, LocalColumns: local.Cols}, 0)
	if err != nil || fit.Chart == nil {
		return Companion{}, err
	}
	length := func(square float64) float64 { return math.Sqrt(square) / f.radius }
	return Companion{
		Rows: len(apart), Share: float64(len(apart)) / float64(len(rows.Turns)), Shape: fit.Shape,
		Distance: length(linear.Quantile(distances, 0.5)), Thickness: length(fit.Misfit), Noise: length(noise),
	}, nil
}
