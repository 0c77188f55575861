package fitter

import (
	"math"
	"math/rand/v2"
	"testing"

	"seifert/internal/kernel"
)

func randomPoints(random *rand.Rand, rows, columns int) kernel.Matrix {
	m := kernel.NewMatrix(rows, columns)
	for i := range m.Data {
		m.Data[i] = 2*random.Float32() - 1
	}
	return m
}

// A trend is fitted on the design and applied by polynomial, so their terms must agree in value and in order.
func TestTheDesignHoldsThePolynomialOfEachPoint(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for variables := range 6 {
		for degree := range maxDegree + 1 {
			local := randomPoints(random, 21, variables)
			design := polynomialDesign(local, degree)
			want := make([]float32, design.Rows)
			for i := range local.Rows {
				polynomial(want, local.Row(i), degree)
				for term, value := range want {
					if got := design.Row(term)[i]; !(math.Abs(float64(got-value)) < 1e-5) {
						t.Fatalf("%d variables, degree %d: term %d is %g, want %g", variables, degree, term, got, value)
					}
				}
			}
		}
	}
}

func TestTheWaveDesignHoldsEachHarmonicTimesEachFactor(t *testing.T) {
	const samples, modes = 300, 3
	random := rand.New(rand.NewPCG(3, 4))
	factors, turns := polynomialDesign(randomPoints(random, samples, modes-1), 1), randomPoints(random, samples, 1).Data
	design, ignored := randomPoints(random, 2*maxHarmonics*modes, samples), make([]bool, samples)
	ignored[7] = true
	waveDesign(design, turns, factors, ignored)
	for r := range design.Rows {
		for i, got := range design.Row(r) {
			harmonic, quarters := float64(r/modes/2+1), float64(r/modes%2)
			want := math.Cos(2*math.Pi*(harmonic*float64(turns[i])-quarters/4)) * float64(factors.Row(r % modes)[i])
			if ignored[i] {
				want = 0
			}
			if !(math.Abs(float64(got)-want) < 5e-6) {
				t.Fatalf("function %d at %g turns is %g, want %g", r, turns[i], got, want)
			}
		}
	}
}
