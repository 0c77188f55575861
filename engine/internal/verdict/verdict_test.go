package verdict

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"seifert/engine/cocycle"
	"seifert/engine/cohomology"
	"seifert/engine/cover"
	"seifert/engine/internal/witness"
)

func seen(rows int64, coherence, rival float64) witness.Overlap {
	return witness.Overlap{Estimate: cocycle.Estimate{Map: cocycle.O2{Det: 1}, Rows: rows, Coherence: coherence, Rival: rival}}
}

func threeSets(t *testing.T, simplices ...[]int) *cohomology.Complex {
	t.Helper()
	c, err := cohomology.NewComplex(3, simplices)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestEachWeakOverlapIsNamed(t *testing.T) {
	cycle, sound := threeSets(t, []int{0, 1}, []int{0, 2}, []int{1, 2}), seen(100, 0.99, 0.1)
	for want, o := range map[Check]witness.Overlap{
		Support: seen(3, 1, 0.1), Coherence: seen(100, 0.5, 0.1), Orientation: seen(10_000, 0.99, 0.95),
	} {
		got := judgeOverlaps(Evidence{Nerve: cycle, Overlaps: []witness.Overlap{sound, o, sound}})
		if len(got) != 1 || got[0].Check != want || !slices.Equal(got[0].Sets, []int{0, 2}) {
			t.Errorf("want %s in sets 0 and 2, got %v", want, got)
		}
	}
	if got := judgeOverlaps(Evidence{Nerve: cycle, Overlaps: []witness.Overlap{sound, sound, sound}}); got != nil {
		t.Errorf("sound overlaps gave %v", got)
	}
}

func TestAHoleIsToldFromThinCover(t *testing.T) {
	for name, c := range map[string]struct {
		rows  int
		top   float64
		holes int
	}{"few rows": {60, 1, 0}, "many rows": {5000, 1, 0}, "a cap of 37° missing": {5000, 0.8, 1}} {
		for seed := range uint64(5) {
			r, points := rand.New(rand.NewPCG(seed, 0)), make([][]float64, c.rows)
			for i := range points {
				z, turn := (c.top+1)*r.Float64()-1, 2*math.Pi*r.Float64()
				points[i] = []float64{math.Sqrt(1-z*z) * math.Cos(turn), math.Sqrt(1-z*z) * math.Sin(turn), z}
			}
			if got, err := judgeCoverage(cover.Sphere, points, false); err != nil || len(got) != c.holes {
				t.Errorf("%s, seed %d: got %v and %v", name, seed, got, err)
			}
		}
	}
}
