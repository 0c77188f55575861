package circular

import (
	"context"
	"errors"
)

// maxMultiple bounds the multiples of a class that are tried.
const maxMultiple = 20

var errNoLift = errors.New("the class has no integer lift")

// link is an edge between landmarks i < j, with the value of an integer cocycle on it.
type link struct {
	i, j    int32
	length  float32
	winding int32
}

// lift returns every edge below a scale at which a bar is alive, with the values of a primitive
// integer cocycle that reduces to a multiple of the bar's representative. Such a cocycle is nonzero
// over every prime, so the loop is no accident of the field in which it was found.
//
// The representative is 1 on the loop that gave birth to it. If that loop goes twice around the
// circle, as the rim of a Möbius band does, the other values are halves, and only twice the class
// lifts.
func (c *candidate) lift(ctx context.Context, bar int, scale float32) ([]link, error) {
	n, prime := len(c.rows), int32(c.diagram.Prime)
	var links []link
	for i := range n {
		for j := i + 1; j < n; j++ {
			if length := c.distances.Row(i)[j]; length < scale {
				links = append(links, link{i: int32(i), j: int32(j), length: length})
			}
		}
	}
	values := make([]int32, n*n)
	for multiple := int32(1); multiple <= min(prime/2, maxMultiple); multiple++ {
		for _, e := range c.diagram.Cocycles[bar] {
			value := e.Value * multiple % prime
			if value > prime/2 {
				value -= prime
			}
			values[int(e.I)*n+int(e.J)] = value
		}
		closed, err := isCocycle(ctx, links, values, n)
		if err != nil {
			return nil, err
		}
		if closed {
			for at, l := range links {
				links[at].winding = values[int(l.i)*n+int(l.j)]
			}
			divisor := divisibility(links)
			for at := range links {
				links[at].winding /= divisor
			}
			return links, nil
		}
	}
	return nil, errNoLift
}

// isCocycle checks over the integers every triangle of the links, which are in order of their ends.
// The values are a square matrix, read above its diagonal.
func isCocycle(ctx context.Context, links []link, values []int32, n int) (bool, error) {
	above := make([][]link, n)
	for from, to := 0, 0; from < len(links); from = to {
		for to < len(links) && links[to].i == links[from].i {
			to++
		}
		above[links[from].i] = links[from:to]
	}
	joinedTo := make([]int32, n) // one more than the latest i that each landmark was linked to
	for i, star := range above {
		if err := ctx.Err(); err != nil {
			return false, err
		}
		for _, l := range star {
			joinedTo[l.j] = l.i + 1
		}
		fromI := values[i*n:][:n]
		for _, ij := range star {
			fromJ := values[int(ij.j)*n:][:n]
			for _, jk := range above[ij.j] {
				if fromI[ij.j]+fromJ[jk.j] != fromI[jk.j] && joinedTo[jk.j] == ij.i+1 {
					return false, nil
				}
			}
		}
	}
	return true, nil
}

// divisibility is the greatest common divisor of the windings. Since the cocycle vanishes on a
// minimum spanning forest, they are its values on a basis of loops, and this is the number of times
// that the class is a multiple of another.
func divisibility(links []link) int32 {
	var divisor int32
	for _, l := range links {
		for rest := max(l.winding, -l.winding); rest != 0; {
			divisor, rest = rest, divisor%rest
		}
		if divisor == 1 {
			break
		}
	}
	return divisor
}
