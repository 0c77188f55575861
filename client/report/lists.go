package report

import (
	"cmp"
	"slices"
)

func mapped[T, U any](items []T, f func(T) U) []U {
	out := make([]U, len(items))
	for i, item := range items {
		out[i] = f(item)
	}
	return out
}

// spread returns the numbers below n, or the given number of them at even steps if that is fewer.
func spread(n, most int) []int {
	chosen := make([]int, min(n, most))
	for i := range chosen {
		chosen[i] = int(int64(i) * int64(n) / int64(len(chosen)))
	}
	return chosen
}

// descending returns the numbers below n, highest score first and ties in order.
func descending(n int, score func(int) float64) []int {
	order := spread(n, n)
	scores := mapped(order, score)
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(scores[b], scores[a]), a-b) })
	return order
}

func first[T any](items []T, most int) []T { return items[:min(len(items), most)] }

// quantile sorts values, of which there must be some.
func quantile(values []float64, share float64) float64 {
	slices.Sort(values)
	return values[int(share*float64(len(values)-1)+0.5)]
}
