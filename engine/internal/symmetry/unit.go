package symmetry

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"seifert/engine/internal/sphere"
)

// Group is a group of rotations, in the orientation that RELION gives it.
type Group struct {
	// Name is RELION's, such as C3, D7 or I2.
	Name string
	// Generators holds an axis of each kind that is needed to generate the group.
	Generators []Axis
}

// candidates lists the groups that could have the directions as an asymmetric unit. The order of a main
// axis along z follows from the range of their azimuths.
func candidates(directions []r3.Vec) []Group {
	const maxCyclic = 40
	axis := func(order int, x, y, z float64) Axis {
		return Axis{Direction: r3.Unit(r3.Vec{X: x, Y: y, Z: z}), Order: order}
	}
	var all []Group
	if n := int(math.Round(2 * math.Pi / max(azimuthRange(directions), 1e-3))); n >= 2 && n <= maxCyclic {
		all = append(all, Group{fmt.Sprint("C", n), []Axis{axis(n, 0, 0, 1)}}, Group{fmt.Sprint("D", n), []Axis{axis(n, 0, 0, 1), axis(2, 1, 0, 0)}})
	}
	const phi = math.Phi
	return append(all,
		Group{"T", []Axis{axis(3, 0, 0, 1), axis(2, 0, math.Sqrt2, 1)}},
		Group{"O", []Axis{axis(4, 0, 0, 1), axis(3, 1, 1, 1)}},
		Group{"I1", []Axis{axis(5, phi, 0, -1), axis(3, phi*phi, 1, 0), axis(2, 1, 0, 0)}},
		Group{"I2", []Axis{axis(5, 1, 0, phi), axis(3, 0, 1, phi*phi), axis(2, 0, 0, 1)}},
		Group{"I3", []Axis{axis(5, 0, 0, 1), axis(2, -1, 0, phi)}},
		Group{"I4", []Axis{axis(5, 2, 0, 1), axis(2, 1, 0, phi)}},
	)
}

// azimuthRange estimates the width of the wedge about the z axis that holds the directions, from the
// narrowest one that holds most of them.
func azimuthRange(directions []r3.Vec) float64 {
	const most = 0.97
	n := len(directions)
	azimuths := make([]float64, 0, 2*n)
	for _, d := range directions {
		azimuth := math.Atan2(d.Y, d.X)
		azimuths = append(azimuths, azimuth, azimuth+2*math.Pi)
	}
	slices.Sort(azimuths)
	narrowest := 2 * math.Pi
	for i := range n {
		narrowest = min(narrowest, azimuths[i+int(most*float64(n))]-azimuths[i])
	}
	return narrowest / most
}

// elements returns all the rotations of the group.
func (g Group) elements() []sphere.Matrix {
	all := []sphere.Matrix{{{X: 1}, {Y: 1}, {Z: 1}}}
	for i := 0; i < len(all); i++ {
		for _, a := range g.Generators {
			// Rotating the rows of a matrix multiplies it by the inverse rotation, which is in the group too.
			r := sphere.Rotation(a.Direction, 2*math.Pi/float64(a.Order))
			product := sphere.Matrix{r.Apply(all[i][0]), r.Apply(all[i][1]), r.Apply(all[i][2])}
			if !slices.ContainsFunc(all, func(m sphere.Matrix) bool { return r3.Dot(m[0], product[0])+r3.Dot(m[1], product[1]) > 2-1e-6 }) {
				all = append(all, product)
			}
		}
	}
	return all
}

// AsymmetricUnit returns the group whose copies of some directions tile the sphere, if there is one.
// The copies must reach nearly everywhere, and hardly overlap.
func AsymmetricUnit(directions []r3.Vec) (Group, bool) {
	const (
		enough, fewest = 2000, 100
		// The copies must reach this share of the cells of a grid, which are about 10° wide.
		minCovered = 0.9
		// Local refinement moves a few directions out of the unit, so this share of overlap is allowed.
		maxOverlap = 0.1
	)
	if directions = directions[:min(len(directions), enough)]; len(directions) < fewest {
		return Group{}, false
	}
	grid := sphere.NewGrid(min(400, len(directions)))
	var best Group
	bestCovered := 0.0
	for _, g := range candidates(directions) {
		elements := g.elements()
		if covered := coveredShare(grid, directions, elements); covered > bestCovered && overlap(directions, elements) <= maxOverlap {
			best, bestCovered = g, covered
		}
	}
	return best, bestCovered >= minCovered
}

// coveredShare is the share of a grid's cells that hold a copy of a direction.
func coveredShare(grid *sphere.Grid, directions []r3.Vec, elements []sphere.Matrix) float64 {
	reached, count := make([]bool, len(grid.Points)), 0
	for _, m := range elements {
		for _, d := range directions {
			if cell := grid.Nearest(m.Apply(d)); !reached[cell] {
				reached[cell] = true
				count++
			}
		}
	}
	return float64(count) / float64(len(reached))
}

// overlap is the share of some of the directions whose nearest neighbour belongs to another copy.
func overlap(directions []r3.Vec, elements []sphere.Matrix) float64 {
	const tried = 100
	foreign := 0
	for i, d := range directions[:tried] {
		nearest := func(v r3.Vec, beyond float64) float64 {
			for j, other := range directions {
				if cos := r3.Dot(v, other); cos > beyond && j != i {
					beyond = cos
				}
			}
			return beyond
		}
		own := nearest(d, -1)
		if slices.ContainsFunc(elements[1:], func(m sphere.Matrix) bool { return nearest(m.Apply(d), own) > own+1e-9 }) {
			foreign++
		}
	}
	return float64(foreign) / tried
}
