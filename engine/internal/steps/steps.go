// Package steps handles a base angle that takes a few evenly spaced values, such as the orientations of
// a stimulus set or the positions of a turntable.
//
// No row lies between two such values, so the cover must be placed to share whole values between
// neighbouring sets, and the fibers over neighbouring values must be matched by their likeness alone.
package steps

import (
	"math"
	"slices"

	"seifert/engine/cover"
	"seifert/engine/internal/geometry"
	"seifert/engine/internal/linear"
	"seifert/internal/kernel"
)

const (
	// Fewer than minCount values leave no second cover. With more than maxCount, ordinary covers do.
	minCount, maxCount = 5, 48
	// minRows is the fewest rows over each value.
	minRows = 12
	// tolerance is how far an angle may be from its value, in steps. It allows for rounding in a text file.
	tolerance = 0.03
	// comparedRows bounds the rows of each value that are compared with its neighbours' rows.
	comparedRows = 256
)

// Steps is a base whose angles are evenly spaced around the whole curve.
type Steps struct {
	Count int
	// Links compares the fiber over each value with that over the next.
	Links []Link

	space       cover.Space
	first, step float64
}

// Link compares two neighbouring fibers. Distances are upper quartiles over the rows of the first.
type Link struct {
	// Jump is the distance to the most alike row of the next fiber, over the size of the fiber.
	Jump float64
	// Change is that distance squared once both fibers are centred, less the part that noise and sparse
	// sampling give, over the squared size. It is 0 for equal fibers, and about 1 for unrelated ones.
	Change float64
	// Matches pairs rows of the first fiber with their most alike in the next, both fibers centred.
	Matches [][2]int
}

// Find returns the steps that some angles take, or nil if they are not a few evenly spaced values. Only the
// given rows of angles and features are used.
func Find(space cover.Space, angles []float64, features kernel.Matrix, rows []int) *Steps {
	for count := minCount; count <= maxCount && count*minRows <= len(rows); count++ {
		s := &Steps{Count: count, space: space, first: angles[rows[0]], step: geometry.TraitsOf(space).Period / float64(count)}
		if fibers := s.group(angles, rows); fibers != nil {
			for k, fiber := range fibers {
				s.Links = append(s.Links, link(features, fiber, fibers[(k+1)%count]))
			}
			return s
		}
	}
	return nil
}

// group lists the first rows over each value. It returns nil if an angle is off the steps, or a value has
// too few rows.
func (s *Steps) group(angles []float64, rows []int) [][]int {
	fibers := make([][]int, s.Count)
	for _, row := range rows {
		place := (angles[row] - s.first) / s.step
		if math.Abs(place-math.Round(place)) > 2*tolerance {
			return nil
		}
		if k := (int(math.Round(place)) + s.Count) % s.Count; len(fibers[k]) < comparedRows {
			fibers[k] = append(fibers[k], row)
		}
	}
	if slices.ContainsFunc(fibers, func(rows []int) bool { return len(rows) < minRows }) {
		return nil
	}
	return fibers
}

func link(features kernel.Matrix, from, to []int) Link {
	a, b := linear.Gather(features, from), linear.Gather(features, to)
	_, jump := nearest(a, b)
	linear.SubtractMean(a)
	linear.SubtractMean(b)
	matches, change := nearest(a, b)
	_, own := kernel.Neighbours(a, 1)
	noise := linear.Quantile(linear.Widen(kernel.Matrix{Rows: 1, Cols: len(own), Stride: len(own), Data: own}), 0.75)
	size := linear.Quantile(linear.SquaredNorms(a), 0.5) + math.SmallestNonzeroFloat32
	l := Link{Jump: math.Sqrt(jump / size), Change: (change - noise) / size}
	for i, j := range matches {
		l.Matches = append(l.Matches, [2]int{from[i], to[j]})
	}
	return l
}

// nearest returns the nearest row of b to each row of a, and the upper quartile of the squared distances.
func nearest(a, b kernel.Matrix) (matches []int, squared float64) {
	distances, least := kernel.NewMatrix(a.Rows, b.Rows), make([]float64, a.Rows)
	kernel.Pack(b).SquaredDistances(distances, a)
	for i := range least {
		matches = append(matches, kernel.ArgMin(distances.Row(i)))
		least[i] = float64(distances.Row(i)[matches[i]])
	}
	return matches, linear.Quantile(least, 0.75)
}

// Cover returns stars whose centres lie halfway between values, so that every overlap holds at least one.
// It takes no more sets than there are values. A nonzero seed moves the cover along by whole steps.
func (s *Steps) Cover(sets int, seed uint64) (*cover.Cover, error) {
	spec := cover.Spec{Space: s.space}
	// Counting from the least value keeps the cover independent of the order of the rows.
	start := math.Mod(s.first+tolerance*s.step, s.step) - tolerance*s.step + float64(seed%uint64(s.Count))*s.step
	for j := range sets {
		centre := []float64{start + (float64(j*s.Count/sets)+0.5)*s.step}
		if err := s.space.Normalize(centre, centre); err != nil {
			return nil, err
		}
		next := (j + 1) % sets
		spec.Centres, spec.Simplices = append(spec.Centres, centre), append(spec.Simplices, []int{min(j, next), max(j, next)})
	}
	slices.SortFunc(spec.Simplices, slices.Compare)
	return cover.New(spec)
}
