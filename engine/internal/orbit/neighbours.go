package orbit

import (
	"cmp"
	"context"
	"math"
	"math/cmplx"
	"slices"

	"seifert/engine/internal/linear"
	"seifert/engine/internal/steerable"
	"seifert/internal/kernel"
)

// link says that an image resembles another, or the other's mirror image, after a turn.
type link struct {
	to       int
	mirrored bool
	// turn is exp(iθ), where θ takes the other image to this one.
	turn       complex128
	similarity float32
}

// likenessFeatures weights the components so that the inner product of two rows is the log likelihood
// that they are neighbouring views, and scales each row to length 1 so that its contrast does not count.
func likenessFeatures(s steerable.Spectrum, features kernel.Matrix) (steerable.Spectrum, kernel.Matrix) {
	const (
		components, maxFrequency = 40, 12
		// shared is the correlation that is expected between the signals of neighbouring views.
		shared = 0.7
	)
	s, features = s.Select(features, func(c int) bool { return s.Frequencies[c] <= maxFrequency })
	s, features = s.Select(features, strongest(s, components))
	n := len(s.Signal)
	// What all the images share says nothing of which are neighbours. A turn averages the rest to zero.
	invariant := slices.IndexFunc(s.Frequencies, func(m int) bool { return m > 0 })
	if invariant > 0 {
		for c, mean := range linear.SubtractMean(linear.Columns(features, 0, invariant)) {
			s.Signal[c] = max(s.Signal[c]-float64(mean*mean), 0)
		}
	}
	for i := range features.Rows {
		row := features.Row(i)
		for c, signal := range s.Signal {
			correlation := shared * signal / (1 + signal)
			weight := float32(math.Sqrt(correlation / (1 - correlation*correlation) / (1 + signal)))
			row[c], row[n+c] = weight*row[c], weight*row[n+c]
		}
		linear.Scale(row, 1/math.Sqrt(float64(kernel.Dot(row, row))+1e-20))
	}
	return s, features
}

// strongest returns a test for the given number of components with the most signal, and for one at
// least that changes with the angle.
func strongest(s steerable.Spectrum, count int) func(component int) bool {
	if len(s.Signal) <= count {
		return func(int) bool { return true }
	}
	sorted := slices.Sorted(slices.Values(s.Signal))
	return func(c int) bool { return s.Signal[c] >= sorted[len(sorted)-count] || c == len(sorted)-1 }
}

// nearest links each image to the k that are most like it, up to a turn and a mirroring. The mirror
// image is the view from the opposite direction, so it doubles the data.
func nearest(ctx context.Context, s steerable.Spectrum, features kernel.Matrix, k int) ([][]link, error) {
	const steps = 32
	s, features = likenessFeatures(s, features)
	n := features.Rows
	both := kernel.NewMatrix(2*n, features.Cols)
	for i := range n {
		copy(both.Row(i), features.Row(i))
		copy(both.Row(n+i), features.Row(i))
		s.Mirror(both.Row(n + i))
	}
	bank, links := steerable.NewBank(s, both, steps), make([][]link, n)
	var scratch steerable.Scratch
	for i := range n {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		products := bank.Products(features.Row(i), &scratch)
		best := scratch.Greatest(products)
		best[i], best[n+i] = -2, -2
		bound := kthGreatest(best, k)
		for j, similarity := range best {
			if similarity < bound {
				continue
			}
			step := 0
			for products.Row(step)[j] < similarity {
				step++
			}
			links[i] = append(links[i], link{j % n, j >= n, cmplx.Rect(1, 2*math.Pi*float64(step)/steps), similarity})
		}
		slices.SortStableFunc(links[i], func(a, b link) int { return cmp.Compare(b.similarity, a.similarity) })
		links[i] = slices.Clone(links[i][:min(k, len(links[i]))])
	}
	return links, nil
}

// kthGreatest returns a value that at least k of the values reach, and not many more: it deals them
// into 2k hands and takes the median of the hands' maxima.
func kthGreatest(values []float32, k int) float32 {
	maxima := slices.Clone(values[:2*k])
	for rest := values[2*k:]; len(rest) > 0; rest = rest[min(2*k, len(rest)):] {
		for hand, v := range rest[:min(2*k, len(rest))] {
			maxima[hand] = max(maxima[hand], v)
		}
	}
	slices.Sort(maxima)
	return maxima[k]
}
