package verdict

import (
	"slices"
	"testing"

	"seifert/engine/internal/fitter"
	"seifert/engine/internal/inspect"
)

func TestAHoleInAFlexibleChartCountsOnlyInACrowdedSet(t *testing.T) {
	holes := []inspect.Hole{{}, {Width: 0.3, Missing: 5}, {Width: 0.3, Missing: 40}, {Width: 0.3, Missing: 40}, {}}
	for flexible, want := range map[bool][]int{false: {2, 3}, true: {3}} {
		if f := JudgeHoles(holes, []float64{500, 500, 500, 1500, 500}, flexible); len(f) != 1 || !slices.Equal(f[0].Sets, want) {
			t.Errorf("with flexible %v, got %v", flexible, f)
		}
	}
}

func TestTheCoreFractionCountsEveryRowOfACrowdedSet(t *testing.T) {
	fits := []*fitter.Fitted{{Shape: fitter.Shape{Rows: 500}}, {Shape: fitter.Shape{Rows: 500, Strays: 250}}}
	if got, _ := CoreFraction(0, fits, func(set int) int { return []int{500, 1500}[set] }); got != 1250.0/2000 {
		t.Errorf("got %v", got)
	}
}
