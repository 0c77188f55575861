package sphere

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"
)

func TestNearest(t *testing.T) {
	g := NewGrid(500)
	for _, v := range Points(777) {
		best := -1.0
		for _, p := range g.Points {
			best = max(best, r3.Dot(v, p))
		}
		// The answer is exact for the middle of a cell, which is at most 1.3° away.
		if excess := math.Acos(r3.Dot(v, g.Points[g.Nearest(r3.Scale(3, v))])) - math.Acos(best); excess > 2*1.3*math.Pi/180 || best < math.Cos(0.13) {
			t.Fatalf("%v: the nearest point is %.3f away, and the answer is %.3f farther", v, math.Acos(best), excess)
		}
	}
}

func TestRotation(t *testing.T) {
	m := Rotation(r3.Vec{Z: 1}, math.Pi/2)
	if got := m.Apply(r3.Vec{X: 1}); r3.Norm(r3.Sub(got, r3.Vec{Y: 1})) > 1e-12 {
		t.Errorf("a quarter turn about z takes x to %v", got)
	}
}
