package witness

import (
	"slices"
	"testing"

	"seifert/engine/cocycle"
	"seifert/engine/cohomology"
)

func seen(turns float64, det int8, rows int64) Overlap {
	return Overlap{Estimate: cocycle.Estimate{Map: cocycle.O2{Turns: turns, Det: det}, Rows: rows}}
}

// With f₀ = 0.1 − f₁ and f₁ = 0.3 + f₂, f₀ = −0.2 − f₂.
func TestAThinOverlapFollowsFromItsTriangle(t *testing.T) {
	triangle, err := cohomology.NewComplex(3, [][]int{{0, 1, 2}})
	if err != nil {
		t.Fatal(err)
	}
	truth := []Overlap{seen(0.1, -1, 50), seen(-0.2, -1, 50), seen(0.3, 1, 50)}
	for thin, want := range truth {
		overlaps := slices.Clone(truth)
		overlaps[thin] = seen(0, 1, 1)
		got := Infer(triangle, overlaps, func(o Overlap) bool { return o.Rows < 5 })[thin]
		if !got.Inferred || got.Map.Distance(want.Map) > 1e-9 {
			t.Errorf("edge %d: got %+v, want %+v", thin, got.Map, want.Map)
		}
		if overlaps[thin].Inferred {
			t.Errorf("edge %d: Infer changed its argument", thin)
		}
	}
}
