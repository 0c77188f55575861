package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

var isaNames = []string{portable: "go", avx2: "avx2", avx512: "avx512"}

// onEach runs a test or a benchmark on every instruction set that the machine has.
func onEach[T interface{ Run(string, func(T)) bool }](t T, f func(T)) {
	best := active
	defer func() { active = best }()
	for active = portable; active <= best; active++ {
		t.Run(isaNames[active], f)
	}
}

// An arena hands out slices at odd alignments between runs of NaN. A stray read spoils a result, and
// a stray write is found when the test ends.
type arena struct {
	*rand.Rand
	t *testing.T
}

func newArena(t *testing.T) arena { return arena{rand.New(rand.NewPCG(1, 2)), t} }

func isNumber[T float](v T) bool { return !math.IsNaN(float64(v)) }

// whole returns small whole numbers, on which the kernels are exact in any order of summation.
func whole[T float](a arena, n int) []T {
	start := 33 + a.IntN(16)
	all := slices.Repeat([]T{T(math.NaN())}, start+n+64)
	for i := range n {
		all[start+i] = T(a.IntN(17) - 8)
	}
	a.t.Cleanup(func() {
		if slices.ContainsFunc(all[:start], isNumber) || slices.ContainsFunc(all[start+n:], isNumber) {
			a.t.Errorf("the padding around %d values was overwritten", n)
		}
	})
	return all[start : start+n : start+n]
}

// matrix returns whole numbers, with NaN in the gaps between rows too.
func (a arena) matrix(rows, cols int) Matrix {
	m := Matrix{Rows: rows, Cols: cols, Stride: cols + a.IntN(4)}
	m.Data = whole[float32](a, max(0, (rows-1)*m.Stride+cols))
	for i := 1; i < rows; i++ {
		gap := m.Data[(i-1)*m.Stride+cols : i*m.Stride]
		for j := range gap {
			gap[j] = notANumber
		}
		a.t.Cleanup(func() {
			if slices.ContainsFunc(gap, isNumber) {
				a.t.Errorf("a gap in a %d x %d matrix was overwritten", rows, cols)
			}
		})
	}
	return m
}

func normalMatrix(rows, cols int) Matrix {
	random, m := rand.New(rand.NewPCG(uint64(rows), uint64(cols))), NewMatrix(rows, cols)
	for i := range m.Data {
		m.Data[i] = float32(random.NormFloat64())
	}
	return m
}

func same[T comparable](t *testing.T, name string, got, want T) {
	t.Helper()
	if got != want {
		t.Fatalf("%s: got %v, want %v", name, got, want)
	}
}

func sameSlice[T comparable](t *testing.T, name string, got, want []T) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Fatalf("%s:\ngot  %v\nwant %v", name, got, want)
	}
}

func tabulate[T any](n int, f func(i int) T) []T {
	values := make([]T, n)
	for i := range values {
		values[i] = f(i)
	}
	return values
}

func sum[T float](n int, term func(i int) T) (total T) {
	for i := range n {
		total += term(i)
	}
	return total
}

func TestMisfitsPanic(t *testing.T) {
	two, three := NewMatrix(2, 2), NewMatrix(3, 3)
	short := Matrix{Rows: 3, Cols: 3, Stride: 4, Data: three.Data}
	for name, f := range map[string]func(){
		"Dot":         func() { Dot(three.Data, two.Data) },
		"Axpy":        func() { Axpy(1, three.Data, two.Data) },
		"Centre":      func() { Centre(three.Data, three.Data, two.Data, 1) },
		"Turns":       func() { Turns(three.Data, two.Data, three.Data) },
		"destination": func() { Gram(two, three) },
		"depth":       func() { Pack(NewMatrix(3, 2)).Apply(three, three) },
		"short data":  func() { MulNT(three, short, three) },
		"Slice":       func() { three.Slice(1, 4) },
		"Neighbours":  func() { Neighbours(three, 3) },
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if _, ours := recover().(string); !ours {
					t.Error("the misfit was not caught")
				}
			}()
			f()
		})
	}
}
