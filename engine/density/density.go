// Package density picks the densest part of a point cloud, by the distance from each point to its
// k-th nearest neighbour.
package density

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"seifert/engine/internal/fault"
	"seifert/internal/kernel"
)

// Core returns, in ascending order, the indices of the given fraction of the rows that are closest to
// their k-th nearest neighbour. Ties go to the lower index. The count is rounded to the nearest whole
// number, and is at least 1.
//
// rows is row-major, with the given number of columns, and is left unchanged. A row is not its own
// neighbour, but its duplicates are, so k must be less than the number of rows. fraction is in (0, 1].
// Distances are Euclidean and computed in float32; no neighbour is approximate. The result does not
// depend on workers, where 0 means every core.
func Core(ctx context.Context, rows []float32, columns, k int, fraction float64, workers int) ([]int, error) {
	return core(ctx, rows, columns, k, fraction, workers, math.MaxInt)
}

// ApproximateCore is [Core] for up to a million values (rows times columns). Beyond that, where the
// time of Core can grow as the square of the rows, it looks for each row's neighbours among a bounded
// number of rows around it: about 6,000, or 20 k if that is more. If there are also over 1,000 rows of
// over 400 columns, it compares sketches of them with 256 columns. Its time then grows about as the
// rows do, and some rows near the edge of the core fall on the other side of it.
func ApproximateCore(ctx context.Context, rows []float32, columns, k int, fraction float64, workers int) ([]int, error) {
	const exactValues, fewestCells, rowsPerNeighbour = 1_000_000, 48, 20
	const widestExact, mostWideRows = 400, 1000
	if len(rows) <= exactValues {
		return Core(ctx, rows, columns, k, fraction, workers)
	}
	if columns > widestExact && len(rows)/columns > mostWideRows {
		if err := validate(rows, columns, k, fraction); err != nil {
			return nil, err
		}
		short, err := sketch(ctx, kernel.Matrix{Rows: len(rows) / columns, Cols: columns, Stride: columns, Data: rows}, workers)
		if err != nil {
			return nil, err
		}
		rows, columns = short.Data, short.Cols
	}
	return core(ctx, rows, columns, k, fraction, workers, max(fewestCells, min(k, len(rows))*rowsPerNeighbour/cellSize+1))
}

// core looks for the neighbours of each row in the given number of cells at most.
func core(ctx context.Context, rows []float32, columns, k int, fraction float64, workers, visits int) ([]int, error) {
	if err := validate(rows, columns, k, fraction); err != nil {
		return nil, err
	}
	n := len(rows) / columns
	keep := max(1, int(math.Round(fraction*float64(n))))
	if keep == n {
		return indices(n), nil
	}
	c, err := newCloud(ctx, kernel.Matrix{Rows: n, Cols: columns, Stride: columns, Data: rows}, workers)
	if err != nil {
		return nil, err
	}
	c.visits = min(visits, len(c.cells))
	b, err := c.guess(ctx, k, fraction)
	if err != nil {
		return nil, err
	}
	return c.densest(ctx, k, keep, b)
}

func validate(rows []float32, columns, k int, fraction float64) error {
	switch {
	case columns < 1:
		return fault.Field("columns", "must be at least 1, not %d", columns)
	case len(rows)%columns != 0:
		return fault.Field("rows", "%d values do not make whole rows of %d", len(rows), columns)
	case k < 1:
		return fault.Field("k", "must be at least 1, not %d", k)
	case k >= len(rows)/columns:
		return fault.Field("k", "%d rows are too few for each to have %d neighbours", len(rows)/columns, k)
	case !(fraction > 0 && fraction <= 1):
		return fault.Field("fraction", "must be above 0 and at most 1, not %g", fraction)
	}
	if i := kernel.FirstNonFinite(rows); i >= 0 {
		return fault.At("rows", i/columns, i%columns, "%g is not a finite number", rows[i])
	}
	return nil
}

// A bracket is the range in which squared radii are wanted exactly. A row's radius is its distance
// to its k-th neighbour. One below the range is reported as low, and one above it as infinite, both
// of which take far less work to establish.
type bracket struct{ low, high float32 }

var (
	infinity   = float32(math.Inf(1))
	everything = bracket{0, infinity}
)

// guess brackets the squared radius at which the core ends, from a sample. It affects speed alone.
func (c *cloud) guess(ctx context.Context, k int, fraction float64) (bracket, error) {
	n := c.points.Rows
	sample := rand.New(rand.NewPCG(1, 2)).Perm(n)[:min(n/32, 1024)]
	slices.Sort(sample)
	radii, err := c.radii(ctx, sample, k, everything)
	if err != nil {
		return bracket{}, err
	}
	slices.Sort(radii)
	middle := fraction * float64(len(radii))
	spread := 1 + 3.5*math.Sqrt(middle*(1-fraction))
	b := everything
	if i := int(middle - spread); i > 0 {
		b.low = math.Nextafter32(radii[i], 0)
	}
	if i := int(middle + spread); i < len(radii) {
		b.high = radii[i]
	}
	return b, nil
}

// densest returns the rows of the core, opening the bracket if the core's edge lies outside it.
func (c *cloud) densest(ctx context.Context, k, keep int, b bracket) ([]int, error) {
	places := indices(c.points.Rows)
	radii, err := c.radii(ctx, places, k, b)
	if err != nil {
		return nil, err
	}
	slices.SortFunc(places, func(p, q int) int { return cmp.Or(cmp.Compare(radii[p], radii[q]), c.origin[p]-c.origin[q]) })
	switch edge := radii[places[keep-1]]; {
	case edge > b.high:
		return c.densest(ctx, k, keep, bracket{b.low, infinity})
	case edge == b.low && b.low > 0:
		return c.densest(ctx, k, keep, bracket{0, b.high})
	}
	kept := make([]int, keep)
	for i := range kept {
		kept[i] = c.origin[places[i]]
	}
	slices.Sort(kept)
	return kept, nil
}

func indices(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}
