package embed

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"seifert/engine/internal/linear"
	"seifert/internal/kernel"
)

// cloud draws rows that vary in their first rank columns, with white noise in all.
func cloud(rows, width, rank int, noise, scale, offset float64) [][]float64 {
	r, x := rand.New(rand.NewPCG(1, 2)), make([][]float64, rows)
	for i := range x {
		x[i] = make([]float64, width)
		for j := range x[i] {
			if x[i][j] = noise * r.NormFloat64(); j < rank {
				x[i][j] += r.NormFloat64()
			}
			x[i][j] = offset + scale*x[i][j]
		}
	}
	return x
}

func sample(x [][]float64) Sample {
	return Sample{Rows: len(x), Width: len(x[0]), Row: func(_, i int) (Row, error) { return Row{Float64: x[i]}, nil }}
}

func wantIsometry(t *testing.T, f *Fitted, x [][]float64) {
	t.Helper()
	for i := 1; i < len(x); i++ {
		got := f.Unit() * math.Sqrt(float64(kernel.SquaredDistance(f.Features.Row(i), f.Features.Row(i-1))))
		if want := floats.Distance(x[i], x[i-1], 2); !(math.Abs(got/want-1) < 1e-3) {
			t.Fatalf("rows %d and %d are %g apart, and their features %g", i-1, i, want, got)
		}
	}
}

func TestFeaturesKeepDistancesAtAnyScale(t *testing.T) {
	for _, width := range []int{10, 300} {
		for _, units := range [][2]float64{{1, 0}, {1e-100, 0}, {1e100, 0}, {1, 1e9}} {
			x := cloud(200, width, 10, 0, units[0], units[1])
			f, err := Fit(t.Context(), sample(x), 0)
			if err != nil {
				t.Fatal(err)
			}
			wantIsometry(t, f, x)
			again := kernel.NewMatrix(1, f.Columns())
			if f.Apply(again, Row{Float64: x[7]}, new(Workspace)); !slices.Equal(again.Row(0), f.Features.Row(7)) {
				t.Errorf("width %d: a row has other features on its own", width)
			}
		}
	}
}

func TestTheSpectrumKeepsTheSignalAndDropsMostNoise(t *testing.T) {
	s := sample(cloud(1500, 300, 20, 0.4, 1, 0))
	f, err := Fit(t.Context(), s, 0)
	if err == nil {
		f, err = f.Polish(t.Context(), s)
	}
	if err != nil {
		t.Fatal(err)
	}
	if f.Signal < 20 || f.Signal > 300/5 {
		t.Errorf("%d components stand out of 20", f.Signal)
	}
}

// In the spiked model, principal axes hold the share (1 − γ/s²)/(1 + γ/s) of a signal of strength s, where γ is
// the width over the rows (Paul 2007). The polished basis must come close to that, which the quick one does not.
func TestPolishingNearlyReachesThePrincipalAxes(t *testing.T) {
	const rows, width, rank, strength = 4000, 1000, 40, 4.0
	s := sample(cloud(rows, width, rank, 1/math.Sqrt(strength), 1, 0))
	s.Origins = rand.New(rand.NewPCG(3, 4)).Perm(rows)
	quick, err := Fit(t.Context(), s, 0)
	if err != nil {
		t.Fatal(err)
	}
	polished, err := quick.Polish(t.Context(), s)
	if err != nil {
		t.Fatal(err)
	}
	held := func(f *Fitted) float64 {
		axes := linear.Product(f.rotation.Slice(0, rank), f.basis.Matrix)
		return floats.Sum(linear.SquaredNorms(linear.Columns(axes, 0, rank))) / rank
	}
	const gamma = float64(width) / rows
	if best := (1 - gamma/strength/strength) / (1 + gamma/strength); held(polished) < 0.97*best || held(quick) > 0.8*best {
		t.Errorf("the quick basis holds %.3f of the signal and the polished one %.3f, of a possible %.3f", held(quick), held(polished), best)
	}
}

func TestEuclideanDistancesAreKept(t *testing.T) {
	x := cloud(100, 5, 5, 0, 1, 0)
	distances, columns := make([][]float64, len(x)), make([]int, len(x))
	for i := range x {
		for j := range x {
			distances[i] = append(distances[i], floats.Distance(x[i], x[j], 2))
		}
		columns[i] = i
	}
	f, err := FitDistances(t.Context(), sample(distances), columns, 0)
	if err != nil {
		t.Fatal(err)
	}
	wantIsometry(t, f, x)
}
