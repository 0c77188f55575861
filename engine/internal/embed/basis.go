package embed

import (
	"context"
	"slices"

	"seifert/engine/internal/linear"
	"seifert/engine/internal/parallel"
	"seifert/internal/kernel"
)

// stripes is the number of pieces that a wide product is cut into. It is fixed, so that sums are taken
// in one order for any number of workers.
const stripes = 8

// eachStripe calls f in parallel on ranges that tile [0, columns).
func eachStripe(ctx context.Context, workers, columns int, f func(stripe, from, to int)) error {
	step := (columns/stripes + 32) / 32 * 32
	return parallel.For(ctx, workers, (columns+step-1)/step, func(_, stripe int) error {
		f(stripe, stripe*step, min((stripe+1)*step, columns))
		return nil
	})
}

// sumOverStripes adds up the square matrices that f writes for ranges that tile [0, length).
func sumOverStripes(ctx context.Context, workers, length, order int, f func(part kernel.Matrix, from, to int)) (kernel.Matrix, error) {
	var parts [stripes]kernel.Matrix
	err := eachStripe(ctx, workers, length, func(stripe, from, to int) {
		parts[stripe] = kernel.NewMatrix(order, order)
		f(parts[stripe], from, to)
	})
	sum := kernel.NewMatrix(order, order)
	for _, part := range parts {
		if part.Rows > 0 {
			kernel.Axpy(1, part.Data, sum.Data)
		}
	}
	return sum, err
}

// leadingAxes returns an orthonormal basis for the leading k dimensions of the span of the rows, from
// their Gram matrix. Rows of the basis past that span's dimension are zero.
func leadingAxes(ctx context.Context, rows kernel.Matrix, k, workers int) (kernel.Matrix, error) {
	if rows.Cols <= rows.Rows {
		_, axes := linear.Principal(rows, k)
		return axes, nil
	}
	gram, err := sumOverStripes(ctx, workers, rows.Cols, rows.Rows, func(part kernel.Matrix, from, to int) {
		kernel.Gram(part, linear.Columns(rows, from, to))
	})
	if err != nil {
		return kernel.Matrix{}, err
	}
	weights, axes := linear.Whiten(linear.Eigen(gram, k)), kernel.NewMatrix(k, rows.Cols)
	return axes, eachStripe(ctx, workers, rows.Cols, func(_, from, to int) {
		kernel.Mul(linear.Columns(axes, from, to), weights, linear.Columns(rows, from, to))
	})
}

// powerStep multiplies the principal axes by the rows' covariance less that of the noise, and makes them
// orthonormal again. Taking off the noise makes one step do the work of two for the weak axes, which are the
// slow ones. Each axis is divided by its variance, which leaves the product safe in float32.
func (f *Fitted) powerStep(ctx context.Context, s Sample) (kernel.Matrix, error) {
	used, size := f.spectrum.used, f.Features.Cols
	product := linear.Product(f.rotation.Matrix, f.basis.Matrix)
	linear.Scale(product.Data, -f.spectrum.noise*float64(len(used)))
	order := s.ReadingOrder(used)
	for i, place := range order {
		order[i] = used[place]
	}
	var batch, scores kernel.Matrix
	for part := range slices.Chunk(order, min(4*batchRows(f.Width()), 512)) {
		rows, scores := linear.Resize(&batch, len(part), f.Width()), linear.Resize(&scores, len(part), size)
		run := (len(part) + stripes - 1) / stripes // neighbouring rows are quicker to read together
		err := parallel.Ranges(ctx, s.Workers, len(part), run, func(worker, from, to int) (err error) {
			for i := from; i < to && err == nil; i++ {
				kernel.Centre(scores.Row(i), f.Features.Row(part[i]), f.spectrum.mean, 1)
				err = f.read(rows.Slice(i, i+1), s, worker, part[i])
			}
			return err
		})
		if err != nil {
			return product, err
		}
		err = eachStripe(ctx, s.Workers, f.Width(), func(_, from, to int) {
			kernel.AddMulTN(linear.Columns(product, from, to), scores, linear.Columns(rows, from, to))
		})
		if err != nil {
			return product, err
		}
	}
	for i, v := range f.spectrum.variances {
		if v > 0 {
			linear.Scale(product.Row(i), 1/(v*float64(len(used))))
		}
	}
	return leadingAxes(ctx, product, size, s.Workers)
}
