package rips_test

import (
	"cmp"
	"math/big"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"seifert/engine/rips"
)

type simplex struct {
	vertices []int
	diameter float32
}

// skeleton lists every simplex of up to three vertices, each after its faces.
func skeleton(m matrix, threshold float32) []simplex {
	var all []simplex
	for i := range m.n {
		all = append(all, simplex{[]int{i}, 0})
		for j := i + 1; j < m.n; j++ {
			all = append(all, simplex{[]int{i, j}, m.at(i, j)})
			for k := j + 1; k < m.n; k++ {
				all = append(all, simplex{[]int{i, j, k}, max(m.at(i, j), m.at(i, k), m.at(j, k))})
			}
		}
	}
	all = slices.DeleteFunc(all, func(s simplex) bool { return s.diameter > threshold || s.diameter == inf })
	slices.SortStableFunc(all, func(a, b simplex) int {
		return cmp.Or(cmp.Compare(a.diameter, b.diameter), len(a.vertices)-len(b.vertices))
	})
	return all
}

// naiveBarcode reduces the whole boundary matrix from left to right, with no shortcut.
func naiveBarcode(m matrix, threshold float32, p int) (bars [2][]rips.Bar) {
	all := skeleton(m, threshold)
	reduced := map[int][]int{} // by lowest row
	deaths := map[int]float32{}
	for at, s := range all {
		column := make([]int, at)
		for drop := range s.vertices {
			face := slices.Delete(slices.Clone(s.vertices), drop, drop+1)
			if row := slices.IndexFunc(all, func(f simplex) bool { return slices.Equal(f.vertices, face) }); row >= 0 {
				column[row] = []int{1, p - 1}[drop%2]
			}
		}
		deaths[at] = inf
		for low := at - 1; low >= 0; low-- {
			if column[low] == 0 {
				continue
			}
			other, taken := reduced[low]
			if !taken {
				reduced[low], deaths[low] = column[:low+1], s.diameter
				delete(deaths, at)
				break
			}
			inverse := new(big.Int).ModInverse(big.NewInt(int64(other[low])), big.NewInt(int64(p))).Int64()
			factor := int64(p-column[low]) * inverse
			for row, value := range other {
				column[row] = int((int64(column[row]) + factor*int64(value)) % int64(p))
			}
		}
	}
	for at, death := range deaths {
		if s := all[at]; len(s.vertices) < 3 && death > s.diameter {
			bars[len(s.vertices)-1] = append(bars[len(s.vertices)-1], rips.Bar{Birth: s.diameter, Death: death})
		}
	}
	return bars
}

func TestAgreesWithNaiveReduction(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rng := seeded(rapid.Uint64().Draw(t, "seed"))
		levels := rapid.SampledFrom([]int{3, 10, 1000}).Draw(t, "levels")
		prime := rapid.SampledFrom([]int{2, 3, 41, rips.MaxPrime}).Draw(t, "prime")
		m := newMatrix(rng.IntN(20), func(_, _ int) float32 {
			if rng.IntN(20) == 0 {
				return inf
			}
			return float32(rng.IntN(levels))
		})
		options, threshold := rips.Options{Prime: prime}, inf
		if rapid.Bool().Draw(t, "cut") {
			threshold = float32(1 + rng.IntN(levels/2))
			options.Threshold = threshold
		}
		diagram := compute(t, m, options)
		checkBars(t, diagram, naiveBarcode(m, threshold, prime))
		checkCocycles(t, m, diagram)
	})
}
