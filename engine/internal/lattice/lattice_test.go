package lattice

import (
	"slices"
	"testing"
)

func TestBallHoldsExactlyThePointsInside(t *testing.T) {
	for side := 1; side <= 33; side++ {
		square := func(i int) int { return (2*i - side + 1) * (2*i - side + 1) }
		var got, want [][3]int
		for n := range side * side * side {
			if i, j, k := n/side/side, n/side%side, n%side; square(i)+square(j)+square(k) <= square(0) {
				want = append(want, [3]int{i, j, k})
			}
		}
		for line := range Lines([3]int{side, side, side}, true) {
			for k := range line.Len {
				got = append(got, [3]int{line.I, line.J, line.K + k})
			}
		}
		if !slices.Equal(got, want) {
			t.Errorf("side %d: got %d points, want %d", side, len(got), len(want))
		}
	}
}

func TestPoints(t *testing.T) {
	if n := Points([3]int{32, 32, 32}, true); n != 15408 {
		t.Errorf("the paper's lattice has 15408 points, got %d", n)
	}
	if n := Points([3]int{2, 3, 5}, false); n != 30 {
		t.Errorf("a 2x3x5 box has %d points", n)
	}
}
