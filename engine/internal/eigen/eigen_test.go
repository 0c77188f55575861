package eigen

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// withSpectrum hides the given eigenvalues behind a few random reflections.
func withSpectrum(random *rand.Rand, values []float64) []float64 {
	n := len(values)
	a, u := mat.NewSymDense(n, nil), mat.NewVecDense(n, nil)
	for i, v := range values {
		a.SetSym(i, i, v)
	}
	for range 6 {
		for i := range n {
			u.SetVec(i, random.NormFloat64())
		}
		u.ScaleVec(math.Sqrt2/u.Norm(2), u)
		var w mat.VecDense
		w.MulVec(a, u)
		w.AddScaledVec(&w, -mat.Dot(u, &w)/2, u)
		a.RankTwo(a, -1, u, &w)
	}
	return mat.DenseCopyOf(a).RawMatrix().Data
}

var spectra = map[string]func(i, n int) float64{
	"zero":       func(int, int) float64 { return 0 },
	"identity":   func(int, int) float64 { return 1 },
	"rank one":   func(i, _ int) float64 { return float64(max(0, 1-i)) },
	"rank three": func(i, _ int) float64 { return float64(max(0, 3-i)) },
	"pairs":      func(i, _ int) float64 { return math.Pow(0.6, float64(i/2)) },
	"near pairs": func(i, _ int) float64 { return 1/float64(1+i/2) - 1e-8*float64(i%2) },
	"fives":      func(i, _ int) float64 { return 1 / float64(1+i/5) },
	"graded":     func(i, _ int) float64 { return math.Pow(0.01, float64(i)) },
	"even":       func(i, n int) float64 { return 1 - 2*float64(i)/float64(n) },
	"negative":   func(i, _ int) float64 { return -float64(1 + i*i) },
	"crowded":    func(i, n int) float64 { return math.Cos(math.Pi * float64((i+1)/2) / float64(n)) },
	"noisy circle": func(i, n int) float64 {
		if i < 2 {
			return 100
		}
		return 1 - math.Pow(float64(i)/float64(n), 2.0/3)
	},
}

func spectrum(name string, n int) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = spectra[name](i, n)
	}
	return values
}

func dense(a []float64) func(dst, x []float64) {
	return func(dst, x []float64) {
		for i := range dst {
			dst[i] = floats.Dot(a[i*len(x):][:len(x)], x)
		}
	}
}

// check holds eigenpairs to the wanted values, to their residuals and to the package's conventions.
func check(t *testing.T, apply func(dst, x []float64), values []float64, vectors [][]float64, want []float64, tol float64) {
	t.Helper()
	if len(values) != len(want) || len(vectors) != len(want) {
		t.Fatalf("%d values and %d vectors, want %d", len(values), len(vectors), len(want))
	}
	within := func(x, bound float64) bool { return math.Abs(x) <= bound }
	for i, v := range vectors {
		image := make([]float64, len(v))
		apply(image, v)
		floats.AddScaled(image, -values[i], v)
		if residual := floats.Norm(image, 2); !within(values[i]-want[i], tol) || !within(residual, tol) {
			t.Fatalf("value %d of %d is %g with residual %g, want %g within %g", i, len(want), values[i], residual, want[i], tol)
		}
		if i > 0 && values[i] > values[i-1] {
			t.Fatalf("values rise at %d: %v", i, values)
		}
		if floats.Max(v) < -floats.Min(v) || !within(floats.Norm(v, 2)-1, 1e-11) {
			t.Fatalf("vector %d has the wrong sign or length", i)
		}
		for j, u := range vectors[:i] {
			if dot := floats.Dot(u, v); !within(dot, 1e-11) {
				t.Fatalf("vectors %d and %d have the product %g", i, j, dot)
			}
		}
	}
}

func TestKnownSpectra(t *testing.T) {
	for name := range spectra {
		for _, n := range []int{1, 2, 3, 4, 7, 20, 45, 83, 150} {
			t.Run(fmt.Sprint(name, "/", n), func(t *testing.T) {
				want := spectrum(name, n)
				a := withSpectrum(rand.New(rand.NewPCG(1, uint64(n))), want)
				size := floats.Norm(want, math.Inf(1))
				for _, k := range []int{0, 1, 2, 3, 8, n / 2, n + 1} {
					values, vectors := Top(a, n, k)
					check(t, dense(a), values, vectors, want[:min(k, n)], 2e-10*size)
				}
				values, vectors := TopOf(dense(a), n, 4, nil, 1e-9)
				check(t, dense(a), values, vectors, want[:min(4, n)], 1e-9*size)
			})
		}
	}
}

// A ring's two variances are equal, and a single Krylov space would show only one of them.
func TestRoughTopFindsARepeatedEigenvalue(t *testing.T) {
	for _, n := range []int{5, 20, 45, 144} {
		want := make([]float64, n)
		for i := range want {
			want[i] = 1 / float64(max(i, 1))
		}
		a := withSpectrum(rand.New(rand.NewPCG(uint64(n), 0)), want)
		values, vectors := RoughTop(a, n, 2)
		check(t, dense(a), values, vectors, want[:2], 2e-3)
	}
}

func TestTopAgreesWithGonum(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 0))
	for range 150 {
		// Sparse whole numbers give reducible matrices and exactly repeated eigenvalues.
		n, fill := 1+random.IntN(90), math.Pow(random.Float64(), 4)
		s := mat.NewSymDense(n, nil)
		for range 1 + int(fill*float64(n*n)) {
			s.SetSym(random.IntN(n), random.IntN(n), float64(random.IntN(5)-2))
		}
		a, want := mat.DenseCopyOf(s).RawMatrix().Data, eigenvalues(t, s)
		for _, k := range []int{1 + random.IntN(min(n, 6)), n} {
			values, vectors := Top(a, n, k)
			check(t, dense(a), values, vectors, want[:k], 2e-10*floats.Norm(want, math.Inf(1)))
		}
	}
}

func eigenvalues(t *testing.T, s mat.Symmetric) []float64 {
	var e mat.EigenSym
	if !e.Factorize(s, false) {
		t.Fatal("gonum did not converge")
	}
	values := e.Values(nil)
	slices.Reverse(values)
	return values
}

func TestTopAtExtremeScales(t *testing.T) {
	for _, n := range []int{5, 100} {
		a := withSpectrum(rand.New(rand.NewPCG(3, 0)), spectrum("pairs", n))
		for _, scale := range []float64{1e-290, 1e-40, 1e290} {
			values, vectors := Top(floats.ScaleTo(make([]float64, n*n), scale, a), n, 3)
			floats.Scale(1/scale, values)
			check(t, dense(a), values, vectors, []float64{1, 1, 0.6}, 2e-10)
		}
	}
}

func TestTopReadsOnlyTheLowerTriangleAndRepeatsItself(t *testing.T) {
	for _, n := range []int{9, 100} {
		a := withSpectrum(rand.New(rand.NewPCG(4, 0)), spectrum("pairs", n))
		values, vectors := Top(a, n, 4)
		for i := range n {
			for j := range i {
				a[j*n+i] = math.NaN()
			}
		}
		again, againVectors := Top(a, n, 4)
		if diff := cmp.Diff(append(vectors, values), append(againVectors, again)); diff != "" {
			t.Error(diff)
		}
	}
}

func TestNonFiniteInputGivesNaN(t *testing.T) {
	for _, bad := range []float64{math.NaN(), math.Inf(1), math.Inf(-1)} {
		a := []float64{1, bad, bad, 1}
		values, _ := Top(a, 2, 1)
		others, _ := TopOf(dense(a), 2, 2, nil, 1e-4)
		if !math.IsNaN(values[0]) || !math.IsNaN(others[0]) {
			t.Errorf("%g gives %v and %v", bad, values, others)
		}
	}
}

func BenchmarkTop(b *testing.B) {
	for _, c := range []struct {
		name string
		n, k int
	}{
		{"even", 4, 2}, {"even", 10, 2}, {"even", 20, 4},
		{"near pairs", 256, 2}, {"near pairs", 256, 8}, {"pairs", 256, 8},
		{"noisy circle", 256, 2}, {"noisy circle", 256, 8}, {"near pairs", 1100, 8},
		{"even", 250, 125}, {"even", 250, 250}, {"even", 512, 256}, {"even", 512, 512},
	} {
		b.Run(fmt.Sprintf("%s/%d/%d", c.name, c.n, c.k), func(b *testing.B) {
			a := withSpectrum(rand.New(rand.NewPCG(5, 0)), spectrum(c.name, c.n))
			for b.Loop() {
				Top(a, c.n, c.k)
			}
		})
	}
}
