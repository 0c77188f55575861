// Package lattice describes the points at which densities are sampled, line by line.
package lattice

// A Line is a run of Len points that starts at (I, J, K) and steps along the last axis. A row of
// densities holds the values of one line after another.
type Line struct{ I, J, K, Len int }

// Box returns the lines of a full lattice of the given shape, in row-major order.
func Box(shape [3]int) []Line {
	lines := make([]Line, 0, shape[0]*shape[1])
	for i := range shape[0] {
		for j := range shape[1] {
			lines = append(lines, Line{i, j, 0, shape[2]})
		}
	}
	return lines
}

// Ball returns the lines of the points of a side³ lattice over [−1, 1]³ that lie in the closed unit
// ball, in row-major order.
func Ball(side int) (lines []Line) {
	square := func(i int) int { return (2*i - side + 1) * (2*i - side + 1) }
	for _, line := range Box([3]int{side, side, side}) {
		room := square(0) - square(line.I) - square(line.J)
		for line.Len > 0 && square(line.K) > room {
			line.K, line.Len = line.K+1, line.Len-2
		}
		if line.Len > 0 {
			lines = append(lines, line)
		}
	}
	return lines
}

// Points counts the points on the lines.
func Points(lines []Line) (n int) {
	for _, line := range lines {
		n += line.Len
	}
	return n
}
