package circular

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestReductionUndoesAnIntegerChangeOfBasis(t *testing.T) {
	lengths := []float64{1, 1.5, 2.2}
	for seed := range uint64(50) {
		r := rand.New(rand.NewPCG(seed, 0))
		vectors := [][]float64{{lengths[0], 0, 0}, {0, lengths[1], 0}, {0, 0, lengths[2]}}
		for range 8 {
			to := r.IntN(3)
			from, multiple := (to+1+r.IntN(2))%3, float64(r.IntN(5)-2)
			for k := range 3 {
				vectors[to][k] += multiple * vectors[from][k]
			}
		}
		for i, multiples := range reduceLattice(vectors) {
			for k := range 3 {
				var got, want float64
				for j, m := range multiples {
					got += float64(m) * vectors[j][k]
				}
				if k == i {
					want = lengths[i]
				}
				if math.Abs(math.Abs(got)-want) > 1e-6 {
					t.Fatalf("seed %d: entry %d of reduced vector %d is %v, not ±%v", seed, k, i, got, want)
				}
			}
		}
	}
}
