package circular

import (
	"context"
	"math"
	"slices"

	"seifert/engine/internal/geodesic"
	"seifert/internal/kernel"
)

// landmarks are points spread evenly through the data.
type landmarks struct {
	// rows are the rows that were picked, and cover is the farthest that another is from them all.
	rows  []int
	cover float32
	// vectors holds the landmarks' places, if the space has vectors.
	vectors kernel.Matrix
	// distances is the square matrix of the distances between them.
	distances kernel.Matrix
	// geodesic says that those are measured along the data, and not between the vectors.
	geodesic bool
}

// newLandmarks picks at most count of the given rows, starting with the first.
func newLandmarks(ctx context.Context, s space, rows []int, count int) (*landmarks, error) {
	l := &landmarks{}
	if len(rows) == 0 {
		return l, nil
	}
	if err := l.pickFarthest(ctx, s, rows, count); err != nil {
		return nil, err
	}
	points := l.rows
	if e, ok := s.(euclidean); ok {
		if err := l.settle(ctx, e, rows); err != nil {
			return nil, err
		}
		s, points = euclidean{l.vectors}, make([]int, len(l.rows))
		for i := range points {
			points[i] = i
		}
	}
	l.distances = kernel.NewMatrix(len(points), len(points))
	return l, sweep(ctx, s, points, points, func(i int, squared []float32) {
		row := l.distances.Row(i)
		for j, x := range squared {
			row[j] = sqrt(x)
		}
	})
}

// pickFarthest keeps adding the row that is farthest from those picked, ties going to the lowest
// row, until it has enough or only duplicates are left.
func (l *landmarks) pickFarthest(ctx context.Context, s space, rows []int, count int) error {
	measure, squared := s.towards(rows), make([]float32, len(rows))
	gaps := slices.Repeat([]float32{math.MaxFloat32}, len(rows))
	for next, widest := rows[0], gaps[0]; widest > 0 && len(l.rows) < count; {
		if err := ctx.Err(); err != nil {
			return err
		}
		l.rows = append(l.rows, next)
		if err := measure(oneRow(squared), l.rows[len(l.rows)-1:]); err != nil {
			return err
		}
		widest = 0
		for at, gap := range gaps {
			if squared[at] < gap {
				gap, gaps[at] = squared[at], squared[at]
			}
			if gap >= widest && (gap > widest || rows[at] < next) {
				widest, next = gap, rows[at]
			}
		}
		l.cover = sqrt(widest)
	}
	return nil
}

// settle places each landmark at the mean of the rows within the covering radius of the row picked.
// That row is among the noisiest around, and left there it would open short cuts across the circle.
func (l *landmarks) settle(ctx context.Context, e euclidean, rows []int) error {
	l.vectors = gather(e.points, l.rows)
	var (
		shifts = kernel.NewMatrix(len(l.rows), e.points.Cols)
		counts = make([]int, len(l.rows))
		shift  = make([]float32, e.points.Cols)
		reach  = l.cover * l.cover
	)
	err := sweep(ctx, e, rows, l.rows, func(i int, squared []float32) {
		for k, x := range squared {
			if x < reach {
				kernel.Centre(shift, e.points.Row(rows[i]), l.vectors.Row(k), 1)
				kernel.Axpy(1, shift, shifts.Row(k))
				counts[k]++
			}
		}
	})
	for k, count := range counts {
		kernel.Axpy(1/float32(max(count, 1)), shifts.Row(k), l.vectors.Row(k))
	}
	return err
}

// measureAlong replaces the distances between the landmarks by those along the given rows. Landmarks
// that no path joins are put twice as far apart as any others.
func (l *landmarks) measureAlong(ctx context.Context, points kernel.Matrix, rows []int, neighbours int) (err error) {
	places := make([]int, len(l.rows))
	for i, row := range l.rows {
		places[i] = slices.Index(rows, row)
	}
	if l.distances, err = geodesic.Neighbours(gather(points, rows), neighbours).Between(ctx, places); err != nil {
		return err
	}
	l.geodesic = true
	geodesic.Bound(l.distances.Data)
	return nil
}

func sqrt(x float32) float32 { return float32(math.Sqrt(float64(x))) }
