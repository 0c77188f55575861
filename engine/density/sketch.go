package density

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"seifert/engine/internal/linear"
	"seifert/engine/internal/parallel"
	"seifert/internal/kernel"
)

const (
	// A sketch has this many principal components, and this many more columns for all that they leave out.
	sketchAxes, sketchRest = 64, 192
	// The principal axes are those of this many rows.
	sketchSample = 256
)

// sketch shortens wide rows while nearly keeping their distances.
//
// A row's leading principal components are kept as they are. The residual is folded into a few columns with
// random signs (a count sketch), and scaled back to its true length. That length matters most, since in many
// dimensions a noisy row is far from all the others. Only the angles between residuals are left inexact.
func sketch(ctx context.Context, rows kernel.Matrix, workers int) (kernel.Matrix, error) {
	random := rand.New(rand.NewPCG(3, 4))
	// Each of the rows is first scaled by a power of two, so that its squares stay in range.
	scale, origin := float32(min(unitScale(rows.Data), 0x1p126)), make([]float32, rows.Cols)
	sample := linear.Gather(rows, random.Perm(rows.Rows)[:min(rows.Rows, sketchSample)])
	kernel.Centre(sample.Data, sample.Data, make([]float32, len(sample.Data)), scale)
	centre, axes := robustAxes(sample)

	bins, signs := random.Perm(rows.Cols), make([]float32, rows.Cols)
	for j := range bins {
		bins[j], signs[j] = bins[j]%sketchRest, float32(2*random.IntN(2)-1)
	}
	const blockRows = 64
	out, scratch := kernel.NewMatrix(rows.Rows, axes.Rows+sketchRest), make([][2]kernel.Matrix, parallel.Workers(workers))
	return out, parallel.For(ctx, workers, (rows.Rows+blockRows-1)/blockRows, func(worker, b int) error {
		first, end := b*blockRows, min((b+1)*blockRows, rows.Rows)
		centred := linear.Resize(&scratch[worker][0], end-first, rows.Cols)
		explained := linear.Resize(&scratch[worker][1], end-first, rows.Cols)
		for i := range centred.Rows {
			kernel.Centre(centred.Row(i), rows.Row(first+i), origin, scale)
			kernel.Axpy(-1, centre, centred.Row(i))
		}
		components := linear.Columns(out.Slice(first, end), 0, axes.Rows)
		kernel.MulNT(components, centred, axes)
		kernel.Mul(explained, components, axes)
		for i := range centred.Rows {
			residual, folded := centred.Row(i), out.Row(first + i)[axes.Rows:]
			kernel.Axpy(-1, explained.Row(i), residual)
			for j, v := range residual {
				folded[bins[j]] += signs[j] * v
			}
			setLength(folded, root(kernel.Dot(residual, residual)))
		}
		return nil
	})
}

// robustAxes returns the median of each column, and the principal axes of the rows' directions from there,
// so that a few wild rows decide neither. An axis too faint to be accurate is zero. It overwrites the sample.
func robustAxes(sample kernel.Matrix) (centre []float32, axes kernel.Matrix) {
	for column := range slices.Chunk(sample.Transposed().Data, sample.Rows) {
		centre = append(centre, keepSmallest(column, (sample.Rows+1)/2))
	}
	for i := range sample.Rows {
		kernel.Axpy(-1, centre, sample.Row(i))
		setLength(sample.Row(i), 1)
	}
	variances, axes := linear.Principal(sample, sketchAxes)
	for i, variance := range variances {
		if variance < 1e-4*variances[0] {
			clear(axes.Row(i))
		}
	}
	return centre, axes
}

// setLength scales a vector to the given length, unless it is too short to have a direction.
func setLength(x []float32, length float32) {
	if have := root(kernel.Dot(x, x)); have > underflow {
		linear.Scale(x, float64(length/have))
	}
}

// unitScale returns the power of two that brings the largest of the values to just under 1.
func unitScale(values []float32) float64 {
	var largest float32
	for _, v := range values {
		if v > largest || -v > largest {
			largest = max(v, -v)
		}
	}
	_, exponent := math.Frexp(float64(largest))
	return math.Ldexp(1, -exponent)
}
