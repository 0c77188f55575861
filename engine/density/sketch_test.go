package density

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"seifert/internal/kernel"
)

// wideCircle returns rows near a circle in many dimensions. Each has noise in all of them, up to the given level.
func wideCircle(n, columns int, noise float64) kernel.Matrix {
	random, rows := rand.New(rand.NewPCG(5, 6)), kernel.NewMatrix(n, columns)
	for i := range n {
		phase, level := 2*random.NormFloat64(), noise*random.Float64()
		for j := range columns {
			rows.Row(i)[j] = float32(5 + math.Cos(phase+float64(j)) + level*random.NormFloat64())
		}
	}
	return rows
}

func TestASketchKeepsTheDistancesOfFewDimensions(t *testing.T) {
	plain := wideCircle(70, 300, 0)
	for _, scale := range []float32{1, 0x1p-100, 0x1p120} {
		rows := kernel.NewMatrix(plain.Rows, plain.Cols)
		kernel.Axpy(scale, plain.Data, rows.Data)
		rows.Row(0)[0] *= 20 // which must disturb no other row
		short, err := sketch(t.Context(), rows, 0)
		if err != nil {
			t.Fatal(err)
		}
		unit := float64(scale) * unitScale(rows.Data)
		for i := 2; i < rows.Rows; i++ {
			got, want := float64(root(kernel.SquaredDistance(short.Row(1), short.Row(i))))/unit, float64(root(kernel.SquaredDistance(plain.Row(1), plain.Row(i))))
			if !(math.Abs(got-want) < 0.01) {
				t.Fatalf("scale %g: rows 1 and %d are %g apart, want %g", scale, i, got, want)
			}
		}
	}
}

func TestWideRowsFindNearlyTheSameCore(t *testing.T) {
	const n, columns, k = 1100, 950, 30
	rows := wideCircle(n, columns, 0.5).Data
	want, _ := Core(t.Context(), rows, columns, k, 0.5, 0)
	got, err := ApproximateCore(t.Context(), rows, columns, k, 0.5, 0)
	if err != nil {
		t.Fatal(err)
	}
	if strays := slices.DeleteFunc(got, func(row int) bool { return slices.Contains(want, row) }); len(strays) > n/2/50 {
		t.Errorf("%d of %d rows are not in the exact core", len(strays), n/2)
	}
	rows[7] = float32(math.NaN())
	if _, err := ApproximateCore(t.Context(), rows, columns, k, 0.5, 0); err == nil {
		t.Error("a NaN was accepted")
	}
}
