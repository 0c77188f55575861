package embed

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"seifert/engine/internal/param"
	"seifert/internal/kernel"
)

// distances returns the matrix of some random places in [0, 1), and the list of its columns.
func distances(n int, between func(a, b float64) float64) (places []float64, matrix [][]float64, columns []int) {
	r := rand.New(rand.NewPCG(3, 4))
	for i := range n {
		places, columns = append(places, r.Float64()), append(columns, i)
	}
	for _, a := range places {
		row := make([]float64, n)
		for j, b := range places {
			row[j] = between(a, b)
		}
		matrix = append(matrix, row)
	}
	return places, matrix, columns
}

func TestAbsentPairsAreAsFarAsTheirShortestPath(t *testing.T) {
	for _, absent := range []float64{0, math.Inf(1)} {
		places, matrix, columns := distances(300, func(a, b float64) float64 {
			if d := math.Abs(a - b); d < 0.05 {
				return d
			}
			return absent
		})
		f, err := FitDistances(t.Context(), sample(matrix), columns, 0)
		if err != nil {
			t.Fatal(err)
		}
		for i := 1; i < len(places); i++ {
			got := f.Unit() * math.Abs(float64(f.Features.Row(i)[0]-f.Features.Row(i - 1)[0]))
			if want := math.Abs(places[i] - places[i-1]); math.Abs(got-want) > 0.02 {
				t.Fatalf("absent as %v: rows %d and %d are %v apart, and their features %v", absent, i-1, i, want, got)
			}
		}
		store := param.New(map[string]param.Array{})
		f.Store(store)
		again := kernel.NewMatrix(1, f.Columns())
		Load(store, len(matrix)).Apply(again, Row{Float64: matrix[7]}, new(Workspace))
		if store.Err() != nil || kernel.SquaredDistance(again.Row(0), f.Features.Row(7)) > 0 {
			t.Errorf("the stored embedding gives other features, or is damaged: %v", store.Err())
		}
	}
}

func TestTrueZerosDoNotMakeAMatrixSparse(t *testing.T) {
	_, matrix, columns := distances(100, func(a, b float64) float64 { return math.Abs(math.Round(8*a) - math.Round(8*b)) })
	if f, err := FitDistances(t.Context(), sample(matrix), columns, 0); err != nil || f.Sparse() || f.Stretch > 1e-3 {
		t.Errorf("repeated points on a line are read as sparse or not Euclidean: %v", err)
	}
}

func TestOneTriangleIsRefused(t *testing.T) {
	_, matrix, columns := distances(100, func(a, b float64) float64 { return math.Abs(a - b) })
	for i, row := range matrix {
		clear(row[:i])
	}
	if _, err := FitDistances(t.Context(), sample(matrix), columns, 0); err == nil || !strings.Contains(err.Error(), "transpose") {
		t.Errorf("the error is %v", err)
	}
}

// The eigenvalues for arcs are ±1/k², with the plus sign at odd k, so the positive ones sum to 3/2 of all.
func TestArcsOfACircleAreStretchedByAHalf(t *testing.T) {
	_, matrix, columns := distances(400, func(a, b float64) float64 { return math.Abs(math.Remainder(a-b, 1)) })
	f, err := FitDistances(t.Context(), sample(matrix), columns, 0)
	if err != nil || math.Abs(f.Stretch-0.5) > 0.05 {
		t.Errorf("the stretch is %v, with the error %v", f.Stretch, err)
	}
}

func TestCosineFeaturesIgnoreLength(t *testing.T) {
	x := cloud(50, 5, 5, 0, 1, 0)
	s := sample(x)
	s.Cosine = true
	f, err := Fit(t.Context(), s, 0)
	if err != nil {
		t.Fatal(err)
	}
	store, both := param.New(map[string]param.Array{}), kernel.NewMatrix(3, 5)
	f.Store(store)
	Load(store, 5).Apply(both, Row{Float32: []float32{3, 4, 0, 0, 0, 300, 400, 0, 0, 0, 0, 0, 7, 0, 0}}, new(Workspace))
	same, square := kernel.SquaredDistance(both.Row(0), both.Row(1)), float64(kernel.SquaredDistance(both.Row(0), both.Row(2)))
	if square *= f.Unit() * f.Unit(); same > 1e-10 || math.Abs(square-2) > 1e-5 {
		t.Errorf("parallel rows are %v apart and orthogonal ones %v, squared", same, square)
	}
}
