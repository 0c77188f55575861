package linear

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"seifert/internal/kernel"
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

func TestRankedIsAStableSort(t *testing.T) {
	if got := Ranked([]int{7, 0, 1 << 40, 7, 3}); !slices.Equal(got, []int{1, 4, 0, 3, 2}) {
		t.Error(got)
	}
}

func TestTheInverseFactorWhitensTheGramMatrix(t *testing.T) {
	var c Cholesky
	random := rand.New(rand.NewPCG(1, 2))
	for _, n := range []int{63, 1, 2, 5, 8, 18} {
		rows, inverse := kernel.NewMatrix(4*n, n), kernel.NewMatrix(n, n)
		for i := range rows.Data {
			rows.Data[i] = float32(random.NormFloat64())
		}
		c.Invert(inverse, Moment(rows, rows))
		white := Project(rows, inverse)
		for at, v := range Moment(white, white).Data {
			i, j := at/n, at%n
			if i == j {
				v--
			}
			if !(math.Abs(float64(v)) < 1e-4) || j > i && inverse.Data[at] != 0 {
				t.Fatalf("order %d: entry (%d, %d) is off by %g, and the factor has %g", n, i, j, v, inverse.Data[at])
			}
		}
	}
}
