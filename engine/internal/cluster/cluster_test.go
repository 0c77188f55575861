package cluster

import (
	"math/rand/v2"
	"testing"

	"seifert/internal/kernel"
)

func TestAnOutlierBetweenPiecesMakesNoBridge(t *testing.T) {
	r, points := rand.New(rand.NewPCG(1, 1)), kernel.NewMatrix(201, 2)
	for i := range 200 {
		copy(points.Row(i), []float32{r.Float32() + 3*float32(i%2), r.Float32()})
	}
	copy(points.Row(200), []float32{2, 0.5})
	labels, pieces := Split(points, Options{Neighbours: 12, MinRows: 10})
	if pieces != 2 || labels[200] != None {
		t.Fatalf("%d pieces, and the outlier has the label %d", pieces, labels[200])
	}
	for i, label := range labels[:200] {
		if int(label) != i%2 {
			t.Fatalf("row %d has the label %d", i, label)
		}
	}
}
