package circular

import (
	"math"
	"math/rand/v2"
	"testing"

	"seifert/internal/kernel"
)

// BenchmarkToroidal finds both loops of a flat torus and gives every row its two angles, on one core.
// bench/run.py sets it beside DREiMac, on as many rows and landmarks.
func BenchmarkToroidal(b *testing.B) {
	r, points := rand.New(rand.NewPCG(0, 0)), kernel.NewMatrix(10_000, 4)
	for at := 0; at < len(points.Data); at += 2 {
		sin, cos := math.Sincos(2 * math.Pi * r.Float64())
		points.Data[at], points.Data[at+1] = float32(cos), float32(sin)
	}
	scratch := make([]float32, BaseLandmarks)
	for b.Loop() {
		loops, err := FindLoops(b.Context(), points, LoopOptions{})
		if err != nil || len(loops.Maps) != 2 {
			b.Fatalf("want two loops, got %+v and the error %v", loops, err)
		}
		for i := range points.Rows {
			loops.Maps[0].Turns(points.Row(i), scratch)
			loops.Maps[1].TurnsAgain(scratch)
		}
	}
}
