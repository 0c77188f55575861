package embed

import (
	"context"

	"seifert/engine/internal/kernel"
	"seifert/engine/internal/linear"
	"seifert/engine/internal/parallel"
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

// leadingAxes returns an orthonormal basis for the leading k dimensions of the span of the rows, from
// their Gram matrix. Rows of the basis past that span's dimension are zero.
func leadingAxes(ctx context.Context, rows kernel.Matrix, k, workers int) (kernel.Matrix, error) {
	if rows.Cols <= rows.Rows {
		_, axes := linear.Principal(rows, k)
		return axes, nil
	}
	var parts [stripes]kernel.Matrix
	err := eachStripe(ctx, workers, rows.Cols, func(stripe, from, to int) {
		parts[stripe] = kernel.NewMatrix(rows.Rows, rows.Rows)
		kernel.Gram(parts[stripe], linear.Columns(rows, from, to))
	})
	if err != nil {
		return kernel.Matrix{}, err
	}
	gram := parts[0]
	for _, part := range parts[1:] {
		if part.Rows > 0 {
			kernel.Axpy(1, part.Data, gram.Data)
		}
	}
	weights, axes := linear.Whiten(linear.Eigen(gram, k)), kernel.NewMatrix(k, rows.Cols)
	return axes, eachStripe(ctx, workers, rows.Cols, func(_, from, to int) {
		kernel.Mul(linear.Columns(axes, from, to), weights, linear.Columns(rows, from, to))
	})
}

// powerStep multiplies the basis by the rows' covariance, and makes it orthonormal again. Each axis is
// first divided by its variance, which leaves the product nearly orthonormal and safe in float32.
func (f *Fitted) powerStep(ctx context.Context, s Sample) (kernel.Matrix, error) {
	variances, axes, _, used, mean := f.spectrum()
	for i, v := range variances {
		if v > 0 {
			linear.Scale(axes.Row(i), 1/(v*float64(len(used))))
		}
	}
	product := kernel.NewMatrix(axes.Rows, f.Width())
	step, batch := batchRows(f.Width()), kernel.Matrix{}
	for from := 0; from < len(used); from += 4 * step {
		part := used[from:min(from+4*step, len(used))]
		rows := linear.Resize(&batch, len(part), f.Width())
		err := parallel.For(ctx, s.Workers, len(part), func(worker, i int) error {
			return f.read(rows.Slice(i, i+1), s, worker, part[i])
		})
		if err != nil {
			return product, err
		}
		centred := linear.Gather(f.projected, part)
		for i := range part {
			kernel.Axpy(-1, mean, centred.Row(i))
		}
		scores := linear.Project(centred, axes)
		err = eachStripe(ctx, s.Workers, f.Width(), func(_, from, to int) {
			kernel.AddMulTN(linear.Columns(product, from, to), scores, linear.Columns(rows, from, to))
		})
		if err != nil {
			return product, err
		}
	}
	return leadingAxes(ctx, product, product.Rows, s.Workers)
}
