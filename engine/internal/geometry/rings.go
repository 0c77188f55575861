package geometry

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// rowHeight is the height of an equilateral triangle of side 1.
var rowHeight = math.Sqrt(3) / 2

// A ring is a run of vertices evenly spaced around a circle. Rings of any sizes can be zipped
// together, which is how a surface gets exactly the number of vertices that was asked for.
type ring struct {
	first, size int
	// phase is the place of the first vertex, in steps.
	phase float64
	// reversed numbers the vertices the other way around.
	reversed bool
}

// stack numbers rings of the given sizes in order, staggering each against the one before.
func stack(sizes []int) []ring {
	rings, first := make([]ring, len(sizes)), 0
	for k, size := range sizes {
		rings[k] = ring{first: first, size: size, phase: float64(k%2) / 2}
		first += size
	}
	return rings
}

// turns is the angle of the ring's i-th vertex.
func (r ring) turns(i int) float64 { return (float64(i) + r.phase) / float64(r.size) }

func (r ring) vertex(i int) int {
	if r.reversed {
		i = 2*r.size - i
	}
	return r.first + i%r.size
}

// zip appends the band of triangles between two rings. Each edge of one ring is joined to the
// vertex of the other that is nearest to its middle. A ring of one vertex is a pole.
func zip(corners []int, a, b ring) []int {
	i, j := 0, 0
	moreA := func() bool { return i < a.size && a.size > 1 }
	moreB := func() bool { return j < b.size && b.size > 1 }
	for moreA() || moreB() {
		if !moreB() || moreA() && a.turns(i)+a.turns(i+1) < b.turns(j)+b.turns(j+1)+1e-9 {
			corners = append(corners, a.vertex(i), a.vertex(i+1), b.vertex(j))
			i++
		} else {
			corners = append(corners, b.vertex(j), b.vertex(j+1), a.vertex(i))
			j++
		}
	}
	return corners
}

// apportion splits total into whole parts that follow the shares.
func apportion(total int, shares []float64) []int {
	var sum, running float64
	for _, s := range shares {
		sum += s
	}
	parts, given := make([]int, len(shares)), 0
	for k, s := range shares {
		running += s
		parts[k] = int(math.Round(float64(total)*running/sum)) - given
		given += parts[k]
	}
	return parts
}

// kleinRings lays rings across the first angle and zips the last to the mirror image of the first.
func kleinRings(centres [][]float64) (corners []int) {
	n := len(centres)
	shares := make([]float64, min(int(math.Round(math.Sqrt(float64(n)/rowHeight))), n/3))
	for k := range shares {
		shares[k] = 1
	}
	rings := stack(apportion(n, shares))
	for k, r := range rings {
		for i := range r.size {
			// Bands are as wide as they have triangles.
			centres[r.first+i][0] = tau * (float64(r.first) + float64(r.size)/2) / float64(n)
			centres[r.first+i][1] = tau * r.turns(i)
		}
		next := rings[(k+1)%len(rings)]
		next.reversed = k+1 == len(rings)
		corners = zip(corners, r, next)
	}
	return corners
}

// roundRings lays rings along circles of latitude, from a cap in the north to one in the south. On
// RP² they stop short of the equator, and a Möbius band joins the last ring to its antipode.
func roundRings(s *round, centres [][]float64) (corners []int) {
	n := len(centres)
	rings := stack(latitudes(s, n))
	// Each ring is placed so that the triangles north of it get their share of the area.
	height := 2 / float64(2*n-4)
	if s.traits.Projective {
		height = 1 / float64(2*n-2)
	}
	for k, r := range rings {
		switch {
		case k > 0:
			corners = zip(corners, rings[k-1], r)
		case r.size == 3:
			corners = append(corners, 0, 1, 2)
		}
		z := max(1-height*float64(len(corners)/3), -1)
		radius := math.Sqrt(1 - z*z)
		for i := range r.size {
			sin, cos := math.Sincos(tau * r.turns(i))
			put(centres[r.first+i], r3.Vec{X: radius * cos, Y: radius * sin, Z: z})
		}
	}
	switch last := rings[len(rings)-1]; {
	case s.traits.Projective:
		corners = crossCap(corners, last)
	case last.size == 3:
		corners = append(corners, n-3, n-2, n-1)
	}
	relax(s, centres, corners)
	return corners
}

// crossCap appends the Möbius band whose boundary is r.
func crossCap(corners []int, r ring) []int {
	half := r.size / 2
	for i := range r.size {
		apex := i + half + 1
		if r.size%2 == 0 && i >= half {
			apex = i - half
		}
		corners = append(corners, r.vertex(i), r.vertex(i+1), r.vertex(apex))
	}
	return corners
}

// An end is how a stack of rings closes: with a ring of the given size, which lies the given number
// of rows from the pole, or, with size 0, from the equator.
type end struct {
	size int
	rows float64
}

// latitudes returns the sizes of the rings, n in all. It tries a vertex and a triangle at each pole,
// and keeps the layout whose triangles are nearest to equilateral.
func latitudes(s *round, n int) (best []int) {
	caps := []end{{1, 0}, {3, 2.0 / 3}}
	souths, span := caps, math.Pi
	if s.traits.Projective {
		souths, span = []end{{0, 0.5}}, math.Pi/2
	}
	rowsWanted := span / (rowHeight * math.Sqrt(s.traits.Volume/(rowHeight*float64(n))))
	least := math.Inf(1)
	for _, north := range caps {
		for _, south := range souths {
			for bands := max(int(rowsWanted)-2, 1); bands <= int(rowsWanted)+1; bands++ {
				if sizes, misfit := layout(n, north, south, bands, span); misfit < least {
					best, least = sizes, misfit
				}
			}
		}
	}
	return best
}

// layout shares n vertices among the rings that bound the given number of bands. The misfit
// compares n with the count that equilateral triangles would give, and is infinite for a layout
// that is no triangulation.
func layout(n int, north, south end, bands int, span float64) (sizes []int, misfit float64) {
	row := span / (float64(bands) + north.rows + south.rows)
	shares := make([]float64, bands-min(south.size, 1))
	ideal := float64(north.size + south.size)
	for k := range shares {
		shares[k] = tau * math.Sin(row*(north.rows+float64(k+1))) * rowHeight / row
		ideal += shares[k]
	}
	sizes = append([]int{north.size}, apportion(n-north.size-south.size, shares)...)
	total := north.size + south.size
	for _, size := range sizes[1:] {
		if total += size; size < 3 {
			return nil, math.Inf(1)
		}
	}
	// The smallest Möbius band has five vertices.
	if total != n || south.size == 0 && sizes[len(sizes)-1] < 5 {
		return nil, math.Inf(1)
	}
	if south.size > 0 {
		sizes = append(sizes, south.size)
	}
	return sizes, math.Abs(math.Log(ideal / float64(n)))
}

// relax evens out a round triangulation by Jacobi steps on the variance of the areas, with a
// little of the squared edge lengths to keep the triangles in shape.
func relax(s *round, centres [][]float64, corners []int) {
	const (
		sweeps  = 12
		tension = 0.08
	)
	mean := s.traits.Volume / float64(len(corners)/3)
	spring := tension * mean
	force, stiffness := make([]r3.Vec, len(centres)), make([]float64, len(centres))
	for range sweeps {
		clear(force)
		clear(stiffness)
		for t := corners; len(t) > 0; t = t[3:] {
			c, _ := s.Lift(centres[t[0]], centres[t[1]], centres[t[2]])
			normal := r3.Cross(r3.Sub(c[1], c[0]), r3.Sub(c[2], c[0]))
			excess := r3.Scale(2*(s.Area(c)-mean)/math.Sqrt(r3.Norm2(normal)), normal)
			for k, v := range t[:3] {
				p, q, r := c[k], c[(k+1)%3], c[(k+2)%3]
				edge := r3.Sub(r, q)
				f := r3.Add(r3.Cross(edge, excess), r3.Scale(spring, r3.Sub(r3.Add(q, r), r3.Scale(2, p))))
				force[v] = r3.Add(force[v], r3.Scale(r3.Dot(p, vector(centres[v])), f)) // ±1 undoes the lift.
				stiffness[v] += 1.2*r3.Norm2(edge) + 4*spring
			}
		}
		for v, centre := range centres {
			p, move := vector(centre), r3.Scale(1/stiffness[v], force[v])
			p = r3.Add(r3.Scale(1-r3.Dot(move, p), p), move)
			put(centre, r3.Scale(1/math.Sqrt(r3.Norm2(p)), p))
		}
	}
}
