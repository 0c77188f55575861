package density

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"sort"
	"strconv"
	"testing"

	"github.com/google/go-cmp/cmp"

	"seifert/engine/internal/fault"
	"seifert/internal/kernel"
)

// lattice returns clusters of whole-numbered points, whose squared distances are exact in float32.
func lattice(random *rand.Rand, n, columns int, spread float64) []float32 {
	rows := make([]float32, 0, n*columns)
	for range n {
		cluster := random.IntN(6)
		for j := range columns {
			noise := math.Round(spread * float64(cluster) * random.NormFloat64())
			rows = append(rows, float32(40*((cluster+j)%4))+float32(noise))
		}
	}
	return rows
}

// byDefinition orders the rows by the distance to their k-th neighbour, and then by index.
func byDefinition(rows []float32, columns, k int) []int {
	n := len(rows) / columns
	radii, distances := make([]int, n), make([]int, n)
	for i := range n {
		clear(distances)
		for j := range n {
			for c, v := range rows[j*columns:][:columns] {
				d := int(v - rows[i*columns+c])
				distances[j] += d * d
			}
		}
		slices.Sort(distances)
		radii[i] = distances[k]
	}
	order := indices(n)
	sort.SliceStable(order, func(i, j int) bool { return radii[order[i]] < radii[order[j]] })
	return order
}

func TestCoreMatchesItsDefinition(t *testing.T) {
	for seed, c := range []struct {
		n, columns, k int
		spread        float64
	}{
		{2, 1, 1, 1}, {40, 3, 39, 2}, {129, 2, 5, 3}, {700, 1, 10, 9}, {600, 4, 20, 0},
		{1500, 3, 1, 0.4}, {1300, 18, 60, 1}, {1100, 2, 300, 4}, {260, 300, 7, 1},
	} {
		rows := lattice(rand.New(rand.NewPCG(uint64(seed), 0)), c.n, c.columns, c.spread)
		order := byDefinition(rows, c.columns, c.k)
		for i, fraction := range []float64{1e-9, 0.1, 0.5, 0.97, 1} {
			want := slices.Sorted(slices.Values(order[:max(1, int(fraction*float64(c.n)+0.5))]))
			got, err := Core(t.Context(), rows, c.columns, c.k, fraction, 1+i%2)
			if err != nil || !slices.Equal(got, want) {
				t.Errorf("%+v, fraction %g: error %v, %s", c, fraction, err, cmp.Diff(want, got))
			}
		}
	}
}

func TestFewCellsFindNearlyTheSameCore(t *testing.T) {
	const n, columns, k, visits = 3000, 3, 20, 6 // of 24 cells
	rows := lattice(rand.New(rand.NewPCG(7, 0)), n, columns, 4)
	want, _ := Core(t.Context(), rows, columns, k, 0.5, 1)
	got, err := core(t.Context(), rows, columns, k, 0.5, 1, visits)
	if again, _ := core(t.Context(), rows, columns, k, 0.5, 2, visits); err != nil || !slices.Equal(got, again) {
		t.Fatalf("the core depends on the workers, or failed: %v", err)
	}
	if strays := slices.DeleteFunc(got, func(row int) bool { return slices.Contains(want, row) }); len(strays) > n/2/20 {
		t.Errorf("%d of %d rows are not in the exact core", len(strays), n/2)
	}
}

func BenchmarkApproximateCore(b *testing.B) {
	const columns = 50
	for _, n := range []int{5_000, 50_000, 500_000} {
		b.Run(strconv.Itoa(n), func(b *testing.B) {
			random, rows := rand.New(rand.NewPCG(1, 1)), make([]float32, n*columns)
			for i := range rows {
				rows[i] = float32(random.NormFloat64())
			}
			for b.Loop() {
				if _, err := ApproximateCore(b.Context(), rows, columns, 300, 0.5, 1); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func TestCoreIgnoresScale(t *testing.T) {
	rows := lattice(rand.New(rand.NewPCG(1, 1)), 400, 3, 2)
	want := slices.Sorted(slices.Values(byDefinition(rows, 3, 90)[:200]))
	for _, scale := range []float32{0x1p-140, 0x1p100} {
		scaled := make([]float32, len(rows))
		kernel.Axpy(scale, rows, scaled)
		if got, err := Core(t.Context(), scaled, 3, 90, 0.5, 0); err != nil || !slices.Equal(got, want) {
			t.Errorf("scale %g: error %v, %s", scale, err, cmp.Diff(want, got))
		}
	}
}

func TestAWrongGuessChangesNothing(t *testing.T) {
	rows := lattice(rand.New(rand.NewPCG(2, 1)), 500, 3, 2)
	want := slices.Sorted(slices.Values(byDefinition(rows, 3, 12)[:250]))
	c, err := newCloud(t.Context(), kernel.Matrix{Rows: 500, Cols: 3, Stride: 3, Data: rows}, 0)
	if err != nil {
		t.Fatal(err)
	}
	for _, b := range []bracket{{0, 0}, {1e-9, 1e-8}, {0.5, 0.6}, {99, 99}} {
		if got, err := c.densest(t.Context(), 12, 250, b); err != nil || !slices.Equal(got, want) {
			t.Errorf("bracket %v: error %v, %s", b, err, cmp.Diff(want, got))
		}
	}
}

func TestBadInput(t *testing.T) {
	good := []float32{0, 1, 2, 3, 4, 5}
	for _, c := range []struct {
		rows       []float32
		columns, k int
		fraction   float64
		want       string
	}{
		{good, 0, 1, 0.5, "columns: must be at least 1, not 0"},
		{good, 4, 1, 0.5, "rows: 6 values do not make whole rows of 4"},
		{good, 2, 0, 0.5, "k: must be at least 1, not 0"},
		{good, 2, 3, 0.5, "k: 3 rows are too few for each to have 3 neighbours"},
		{nil, 2, 3, 0.5, "k: 0 rows are too few for each to have 3 neighbours"},
		{good, 2, 1, 0, "fraction: must be above 0 and at most 1, not 0"},
		{good, 2, 1, 1.5, "fraction: must be above 0 and at most 1, not 1.5"},
		{good, 2, 1, math.NaN(), "fraction: must be above 0 and at most 1, not NaN"},
		{[]float32{0, 1, 2, 3, 4, infinity}, 2, 1, 0.5, "rows, row 2, column 1: +Inf is not a finite number"},
	} {
		_, err := Core(t.Context(), c.rows, c.columns, c.k, c.fraction, 0)
		if input := new(fault.Input); !errors.As(err, &input) || err.Error() != c.want {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}

func TestCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Core(ctx, make([]float32, 1000), 2, 3, 0.5, 0); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// BenchmarkCore runs on unit vectors near a torus, like flow patches, and on the worst case for
// pruning: vectors spread evenly over the whole sphere.
func BenchmarkCore(b *testing.B) {
	const n, columns = 50_000, 18
	for _, c := range []struct {
		name  string
		noise float64
	}{{"clustered", 0.1}, {"uniform", 1e4}} {
		b.Run(c.name, func(b *testing.B) {
			random, points := rand.New(rand.NewPCG(3, 1)), kernel.NewMatrix(n, columns)
			for i := range n {
				row, noise := points.Row(i), c.noise*random.ExpFloat64()
				for j := range row {
					row[j] = float32(noise * random.NormFloat64())
				}
				s, t := random.NormFloat64(), 2*math.Pi*random.Float64()
				for j, v := range []float64{math.Cos(s) * math.Cos(t), math.Cos(s) * math.Sin(t), math.Sin(s) * math.Cos(t), math.Sin(s) * math.Sin(t)} {
					row[j] += float32(v)
				}
				kernel.Centre(row, row, make([]float32, columns), 1/root(kernel.Dot(row, row)))
				if i%10 == 9 {
					copy(row, points.Row(random.IntN(20)))
				}
			}
			for b.Loop() {
				if _, err := Core(b.Context(), points.Data, columns, 300, 0.5, 0); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
