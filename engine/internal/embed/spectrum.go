package embed

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"seifert/engine/internal/linear"
	"seifert/internal/kernel"
)

// spectrum describes the features of the rows that the basis is judged on.
type spectrum struct {
	used      []int
	mean      []float32
	variances []float64
	// noise is the variance in each direction that the leading features leave. That is on the low side.
	noise float64
}

// rotate orders the features by variance, and counts those that stand out from the noise.
func (f *Fitted) rotate(ctx context.Context, workers int) error {
	used, size := linear.AtMost(f.norms[:min(len(f.norms), polishRows)], f.maxNorm), f.projected.Cols
	mean, total := make([]float32, size), 0.0
	for _, i := range used {
		kernel.Axpy(1/float32(len(used)), f.projected.Row(i), mean)
		total += f.norms[i] / float64(len(used))
	}
	total -= float64(kernel.Dot(mean, mean))
	gram, err := sumOverStripes(ctx, workers, len(used), size, func(part kernel.Matrix, from, to int) {
		kernel.GramTN(part, centred(f.projected, used[from:to], mean))
	})
	if err != nil {
		return err
	}
	variances, axes := linear.Eigen(gram, size)
	floats.Scale(1/float64(len(used)), variances)

	lead := min(size, f.Width()/2)
	noise := max(total-floats.Sum(variances[:lead]), 0) / float64(f.Width()-lead)
	f.rotation, f.captured = newFactor(axes), floats.Sum(variances)/total
	f.spectrum = spectrum{used, linear.Project(kernel.Matrix{Rows: 1, Cols: size, Stride: size, Data: mean}, axes).Data, variances, noise}
	f.Signal = min(f.spectrum.signalRank(f.Width()), size)
	f.Features = kernel.NewMatrix(f.projected.Rows, size)
	return eachStripe(ctx, workers, f.Features.Rows, func(_, from, to int) {
		f.rotation.packed.Apply(f.Features.Slice(from, to), f.projected.Slice(from, to))
	})
}

// centred copies some rows of m, less a mean.
func centred(m kernel.Matrix, rows []int, mean []float32) kernel.Matrix {
	out := kernel.NewMatrix(len(rows), m.Cols)
	for i, row := range rows {
		kernel.Centre(out.Row(i), m.Row(row), mean, 1)
	}
	return out
}

// signalRank counts the variances above the Marchenko-Pastur edge of white noise. It errs towards keeping.
func (s spectrum) signalRank(width int) int {
	spread := 1 + math.Sqrt(float64(width)/float64(len(s.used)))
	count := slices.IndexFunc(s.variances, func(v float64) bool { return v <= 1.1*s.noise*spread*spread })
	if count < 0 {
		count = len(s.variances)
	}
	return max(count, minComponents)
}
