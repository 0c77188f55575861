package linear

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"seifert/engine/internal/kernel"
)

func TestQuantileAgreesWithSorting(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		values := rapid.SliceOfN(rapid.Map(rapid.IntRange(-9, 9), func(i int) float64 { return float64(i) }), 1, 80).Draw(t, "values")
		q, before := rapid.Float64Range(0, 1).Draw(t, "q"), slices.Clone(values)
		want := slices.Sorted(slices.Values(values))[int(q*float64(len(values)-1)+0.5)]
		if got := Quantile(values, q); got != want || !slices.Equal(values, before) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

// An ellipse with half-axes 3 and 1 has the variances 9/2 and 1/2.
func TestPrincipalAxesOfTallAndWideRows(t *testing.T) {
	for _, columns := range []int{3, 40} {
		rows := kernel.NewMatrix(12, columns)
		for i := range rows.Rows {
			sin, cos := math.Sincos(2 * math.Pi * float64(i) / 12)
			rows.Row(i)[2], rows.Row(i)[0] = float32(3*cos), float32(sin)
		}
		variances, axes := Principal(rows, 3)
		got := []float64{variances[0], variances[1], variances[2], math.Abs(float64(axes.Row(0)[2])), math.Abs(float64(axes.Row(1)[0]))}
		if !slices.EqualFunc(got, []float64{4.5, 0.5, 0, 1, 1}, func(a, b float64) bool { return math.Abs(a-b) < 1e-5 }) {
			t.Errorf("%d columns: got %v", columns, got)
		}
	}
}
