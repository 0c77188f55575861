package geodesic

import (
	"math"
	"testing"

	"seifert/internal/kernel"
)

func TestDistancesAlongACircleAreArcs(t *testing.T) {
	const n = 600
	points, marks := kernel.NewMatrix(n, 2), []int{}
	for i := range n {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / n)
		if copy(points.Row(i), []float32{float32(cos), float32(sin)}); i%3 == 0 {
			marks = append(marks, i)
		}
	}
	between, err := Neighbours(points, 4).Between(t.Context(), marks)
	if err != nil {
		t.Fatal(err)
	}
	for a, i := range marks {
		for b, j := range marks {
			arc := math.Abs(math.Remainder(2*math.Pi*float64(i-j)/n, 2*math.Pi))
			if got := between.Row(a)[b]; math.Abs(float64(got)-arc) > 1e-3 || got != between.Row(b)[a] {
				t.Fatalf("points %d and %d are %v apart, and the arc is %v", i, j, got, arc)
			}
		}
	}
}

func TestPointsWithNoPathAreFar(t *testing.T) {
	g, distances := NewGraph(4), make([]float32, 4)
	g.Join(0, 1, 5)
	g.Join(1, 2, 1)
	g.Join(0, 1, 2)
	if g.From(distances, 0); [4]float32(distances) != [4]float32{0, 2, 3, Unreachable} {
		t.Errorf("the distances are %v", distances)
	}
	if Bound(distances); [4]float32(distances) != [4]float32{0, 2, 3, 6} {
		t.Errorf("the bounded distances are %v", distances)
	}
}
