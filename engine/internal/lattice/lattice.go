// Package lattice describes the points at which densities are sampled.
package lattice

import (
	"iter"
	"math"
)

// A Line is a run of Len points that starts at (I, J, K) and steps along the last axis. A row of
// densities holds the values of one line after another.
type Line struct{ I, J, K, Len int }

// Lines yields the lines of a lattice in row-major order. With ball, the lattice is a cube over
// [−1, 1]³ and only its points in the closed unit ball count.
func Lines(shape [3]int, ball bool) iter.Seq[Line] {
	return func(yield func(Line) bool) {
		for i := range shape[0] {
			for j := range shape[1] {
				skip := 0
				if ball {
					skip = outside(shape[0]-1, i, j)
				}
				if n := shape[2] - 2*skip; n > 0 && !yield(Line{i, j, skip, n}) {
					return
				}
			}
		}
	}
}

// outside counts the points at one end of a line that miss the ball. It measures in half steps, so
// that the test is exact.
func outside(radius, i, j int) int {
	x, y := 2*i-radius, 2*j-radius
	room := radius*radius - x*x - y*y
	if room < 0 {
		return radius + 1
	}
	return (radius - int(math.Sqrt(float64(room))) + 1) / 2
}

// Points counts the points of a lattice.
func Points(shape [3]int, ball bool) (n int) {
	for line := range Lines(shape, ball) {
		n += line.Len
	}
	return n
}
