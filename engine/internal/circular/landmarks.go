package circular

import (
	"context"
	"math"
	"slices"

	"seifert/engine/internal/kernel"
)

// crowd is the number of reference rows whose distances measure the density about a row. There are
// as many references for each landmark, so density is measured on the scale of the landmarks.
var crowd = 4

// sparseness gives each row the sum of its squared distances to the nearest few references, which
// are the first rows of a random order.
func sparseness(ctx context.Context, d metric, order []int, landmarks int) ([]float32, error) {
	spread := make([]float32, len(order))
	references := order[:min(crowd*landmarks, len(order))]
	if len(references) <= crowd {
		return spread, nil
	}
	measure, squared := d(references), make([]float32, len(references))
	for at, row := range order {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if err := measure(squared, row); err != nil {
			return nil, err
		}
		if at < len(references) {
			squared[at] = math.MaxFloat32
		}
		for range crowd {
			nearest := kernel.ArgMin(squared)
			spread[row] += squared[nearest]
			squared[nearest] = math.MaxFloat32
		}
	}
	return spread, nil
}

// densest returns, in the given order, the rows that remain when the sparsest share is set aside.
// Rows that tie with one that remains also remain.
func densest(order []int, spread []float32, trim float64) []int {
	dropped := int(trim * float64(len(order)))
	if dropped == 0 {
		return order
	}
	sorted := slices.Clone(spread)
	slices.Sort(sorted)
	bound := sorted[len(sorted)-1-dropped]
	return slices.DeleteFunc(slices.Clone(order), func(row int) bool { return spread[row] > bound })
}

// landmarks is a subset of the rows that is spread evenly among them.
type landmarks struct {
	rows []int
	// distances is their square matrix.
	distances []float32
	// cover is the farthest that a row on offer lies from its nearest landmark.
	cover float32
}

// farthestPoints starts from the first of the given rows and keeps adding the one that is farthest
// from those chosen, ties going to the lowest row, until it has enough or only duplicates are left.
func farthestPoints(ctx context.Context, d metric, rows []int, count int) (*landmarks, error) {
	marks := &landmarks{}
	if len(rows) == 0 {
		return marks, nil
	}
	start := rows[0]
	rows = slices.Sorted(slices.Values(rows))
	next, _ := slices.BinarySearch(rows, start)
	measure, squared := d(rows), make([]float32, len(rows))
	gaps := slices.Repeat([]float32{math.MaxFloat32}, len(rows))
	for widest := gaps[0]; widest > 0 && len(marks.rows) < count; {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		marks.rows = append(marks.rows, rows[next])
		if err := measure(squared, rows[next]); err != nil {
			return nil, err
		}
		widest = 0
		for at, gap := range gaps {
			if squared[at] < gap {
				gap, gaps[at] = squared[at], squared[at]
			}
			if gap > widest {
				widest, next = gap, at
			}
		}
		marks.cover = sqrt(widest)
	}
	return marks, marks.tabulate(ctx, d)
}

func (l *landmarks) tabulate(ctx context.Context, d metric) error {
	n, measure := len(l.rows), d(l.rows)
	l.distances = make([]float32, n*n)
	for i, row := range l.rows {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := measure(l.from(i), row); err != nil {
			return err
		}
	}
	for at, squared := range l.distances {
		l.distances[at] = sqrt(squared)
	}
	return nil
}

// from returns the distances from landmark i to them all.
func (l *landmarks) from(i int) []float32 {
	return l.distances[i*len(l.rows):][:len(l.rows)]
}

func sqrt(x float32) float32 { return float32(math.Sqrt(float64(x))) }
