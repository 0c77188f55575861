package density

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"seifert/engine/internal/parallel"
	"seifert/internal/kernel"
)

// radii returns the squared radii of the points at some ascending places, as far as b asks for them.
func (c *cloud) radii(ctx context.Context, places []int, k int, b bracket) ([]float32, error) {
	// Points of one cell share an itinerary.
	var starts []int
	for i, place := range places {
		if i == 0 || place/cellSize != places[i-1]/cellSize {
			starts = append(starts, i)
		}
	}
	starts = append(starts, len(places))
	radii, searches := make([]float32, len(places)), make([]*search, parallel.Workers(c.workers))
	err := parallel.For(ctx, c.workers, len(starts)-1, func(worker, i int) error {
		if searches[worker] == nil {
			searches[worker] = newSearch(c, k, b)
		}
		from, to := starts[i], starts[i+1]
		return searches[worker].run(ctx, radii[from:to], places[from:to])
	})
	return radii, err
}

// A search takes up to cellSize queries past the cells, nearest first.
type search struct {
	*cloud
	bracket
	// rank is that of the wanted distance among all of a point's, which include 0 to itself.
	rank int
	// slack widens the triangle inequality by more than the rounding of its three distances.
	slack                   float32
	queries                 [cellSize]query
	batch, table, toCentres kernel.Matrix
	// candidates lists the cells that are searched, and candidateCentres holds their centres. The itinerary and
	// a query's toCentres follow that list.
	candidates, itinerary []int
	candidateCentres      *kernel.Packed
}

type query struct {
	point, toCentres []float32
	// near holds the squared distances so far that are at most bound, and low counts those that are
	// at most the bracket's low end. reach is the root of bound.
	near         []float32
	bound, reach float32
	low          int
}

func newSearch(c *cloud, k int, b bracket) *search {
	return &search{
		cloud: c, bracket: b, rank: k + 1, slack: 1 + float32(c.points.Cols+16)*0x1p-22,
		batch:      kernel.NewMatrix(cellSize, c.points.Cols),
		table:      kernel.NewMatrix(cellSize, cellSize),
		toCentres:  kernel.NewMatrix(cellSize, c.visits),
		candidates: indices(c.visits), candidateCentres: c.centres,
		itinerary: indices(c.visits),
	}
}

// chooseCandidates takes the cells whose centres are nearest to that of the given cell, and that cell
// itself. They depend on nothing else, so a point's radius is the same in every search.
func (s *search) chooseCandidates(own int) {
	distances := kernel.NewMatrix(1, len(s.cells))
	s.centres.SquaredDistances(distances, s.centreRows.Slice(own, own+1))
	squared := distances.Row(0)
	squared[own] = -1
	limit := keepSmallest(slices.Clone(squared), s.visits)
	s.candidates = s.candidates[:0]
	for i, d := range squared {
		if d <= limit {
			s.candidates = append(s.candidates, i)
		}
	}
	slices.SortStableFunc(s.candidates, func(i, j int) int { return cmp.Compare(squared[i], squared[j]) })
	s.candidates = s.candidates[:s.visits] // which drops ties
	centres := kernel.NewMatrix(s.visits, s.points.Cols)
	for i, cell := range s.candidates {
		copy(centres.Row(i), s.centreRows.Row(cell))
	}
	s.candidateCentres = kernel.Pack(centres)
}

func (s *search) run(ctx context.Context, radii []float32, places []int) error {
	open := make([]*query, len(places))
	for i, place := range places {
		q := &s.queries[i]
		*q = query{point: s.points.Row(place), toCentres: s.toCentres.Row(i), near: q.near[:0], bound: s.high, reach: root(s.high)}
		open[i] = q
		copy(s.batch.Row(i), q.point)
	}
	if s.visits < len(s.cells) {
		s.chooseCandidates(places[0] / cellSize)
	}
	s.candidateCentres.SquaredDistances(s.toCentres.Slice(0, len(open)), s.batch.Slice(0, len(open)))
	guide := open[len(open)/2].toCentres
	slices.SortFunc(s.itinerary, func(i, j int) int { return cmp.Compare(guide[i], guide[j]) })

	for _, i := range s.itinerary {
		if err := ctx.Err(); err != nil {
			return err
		}
		if open = s.visit(i, open); len(open) == 0 {
			break
		}
	}
	for i := range radii {
		switch q := &s.queries[i]; {
		case q.low >= s.rank:
			radii[i] = s.low
		case len(q.near) < s.rank:
			radii[i] = infinity
		default:
			radii[i] = keepSmallest(q.near, s.rank)
		}
	}
	return nil
}

// underflow exceeds any distance whose square may be lost below the range of float32.
const underflow = 1e-15

// visit measures a candidate cell from the queries that can reach its ball, and returns those still open.
func (s *search) visit(index int, open []*query) []*query {
	var visitors [cellSize]*query
	c, count := &s.cells[s.candidates[index]], 0
	for _, q := range open {
		if limit := (q.reach+c.radius)*s.slack + underflow; q.toCentres[index] <= limit*limit {
			copy(s.batch.Row(count), q.point)
			visitors[count] = q
			count++
		}
	}
	if count == 0 {
		return open
	}
	table := s.table.Slice(0, count)
	table.Cols = c.size
	c.points.SquaredDistances(table, s.batch.Slice(0, count))
	for i, q := range visitors[:count] {
		s.admit(q, table.Row(i))
	}
	return slices.DeleteFunc(open, func(q *query) bool { return q.low >= s.rank })
}

func (s *search) admit(q *query, squared []float32) {
	before := len(q.near)
	q.near = kernel.AppendAtMost(q.near, squared, q.bound)
	for _, d := range q.near[before:] {
		q.low += oneIf(d <= s.low)
	}
	if len(q.near) >= 2*s.rank && q.low < s.rank {
		q.bound = keepSmallest(q.near, s.rank)
		q.near, q.reach = q.near[:s.rank], root(q.bound)
	}
}

// keepSmallest moves the count smallest values to the front of x, and returns the largest of them.
func keepSmallest(x []float32, count int) float32 {
	var random rand.PCG
	for {
		pivot := x[random.Uint64()%uint64(len(x))]
		below := partition(x, pivot)
		if count <= below {
			x = x[:below]
			continue
		}
		through := below + partition(x[below:], math.Nextafter32(pivot, infinity))
		if count <= through {
			return pivot
		}
		x, count = x[through:], count-through
	}
}

// partition moves the values under the pivot to the front and counts them, without a branch on them.
func partition(x []float32, pivot float32) int {
	below := 0
	for i, v := range x {
		x[i], x[below] = x[below], v
		below += oneIf(v < pivot)
	}
	return below
}

func oneIf(holds bool) int {
	if holds {
		return 1
	}
	return 0
}
