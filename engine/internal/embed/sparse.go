package embed

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"seifert/engine/internal/fault"
	"seifert/engine/internal/geodesic"
	"seifert/engine/internal/linear"
	"seifert/engine/internal/parallel"
	"seifert/engine/internal/param"
	"seifert/internal/kernel"
)

const (
	// sparseAnchors takes the place of maxAnchors for a sparse matrix, whose model holds the distance from
	// every row to every anchor.
	sparseAnchors = 128
	// pathNeighbours is the most entries of a row, the least, along which paths may leave it.
	pathNeighbours = 32
)

// Absent reports whether an entry off the diagonal of a sparse distance matrix stands for a pair that
// was not measured. Such a pair is far apart.
func Absent(distance float64) bool { return distance == 0 || math.IsInf(distance, 1) }

// isSparse looks for absent pairs: any +Inf, or zeros among the first rows. Two samples that are truly at
// distance zero have the same distances to all the others, so a zero between unlike rows is absent.
func isSparse(s Sample, columns []int) (bool, error) {
	const enough, minShare = 48, 0.02
	var rows [][]float64
	for i := range s.Rows {
		row, err := s.Row(0, i)
		if err != nil {
			return false, err
		}
		if max(kernel.FirstNonFinite(row.Float32), kernel.FirstNonFinite64(row.Float64)) >= 0 {
			return true, nil
		}
		if i < enough {
			rows = append(rows, widen(row, nil))
		}
	}
	absent := 0
	for i, row := range rows {
		for j, other := range rows {
			if i != j && row[columns[j]] == 0 && unlike(row, other) {
				absent++
			}
		}
	}
	return float64(absent) > minShare*float64(len(rows)*len(rows)), nil
}

// unlike reports whether two rows of distances differ by more than coarse rounding would explain.
func unlike(row, other []float64) bool {
	var gap, greatest float64
	for k, d := range row {
		gap, greatest = max(gap, math.Abs(d-other[k])), max(greatest, d, other[k])
	}
	return gap > greatest/2
}

// paths completes the rows of a sparse distance matrix by shortest paths, as Isomap does.
type paths struct {
	// toAnchors has a row for each column of the matrix, with its distance to each anchor in units of unit.
	toAnchors kernel.Matrix
	unit      float64
	// far is the greatest of those. It stands for the distance between rows that no path joins.
	far float32
}

func fitPaths(ctx context.Context, s Sample, columns []int, anchors int) (*paths, error) {
	type step struct {
		from, to int
		length   float64
	}
	var (
		steps        []step
		above, below bool
		p            paths
	)
	for i, own := range columns {
		row, err := s.Row(0, i)
		if err != nil {
			return nil, err
		}
		for _, j := range nearest(row, s.Width) {
			steps, p.unit = append(steps, step{own, j, row.At(j)}), max(p.unit, row.At(j))
			above, below = above || j > own, below || j < own
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	if !above || !below {
		return nil, fault.Field("samples", "the distance matrix has no distances on one side of its diagonal; if it is one triangle, add its transpose")
	}
	graph := geodesic.NewGraph(s.Width)
	for _, e := range steps {
		graph.Join(e.from, e.to, float32(e.length/p.unit))
	}
	from := kernel.NewMatrix(anchors, s.Width)
	err := parallel.For(ctx, s.Workers, anchors, func(_, a int) error {
		graph.From(from.Row(a), columns[a])
		return nil
	})
	p.far = geodesic.Bound(from.Data)
	p.toAnchors = from.Transposed()
	return &p, err
}

// nearest returns the columns of the least distances that are present in a row.
func nearest(row Row, width int) []int {
	if row.Float32 != nil {
		return leastPresent(row.Float32[:width])
	}
	return leastPresent(row.Float64[:width])
}

func leastPresent[T float32 | float64](row []T) []int {
	columns, bound := make([]int, 0, pathNeighbours+1), T(math.Inf(1))
	for j, d := range row {
		if d <= 0 || d >= bound {
			continue
		}
		at := len(columns)
		for at > 0 && row[columns[at-1]] > d {
			at--
		}
		if columns = slices.Insert(columns, at, j); len(columns) >= pathNeighbours {
			columns, bound = columns[:pathNeighbours], row[columns[pathNeighbours-1]]
		}
	}
	return columns
}

// complete writes a row's distance to each anchor, in units of p.unit.
func (p *paths) complete(dst []float32, row Row) {
	for a := range dst {
		dst[a] = p.far
	}
	for _, j := range nearest(row, p.toAnchors.Rows) {
		first := float32(row.At(j) / p.unit)
		for a, rest := range p.toAnchors.Row(j) {
			dst[a] = min(dst[a], first+rest)
		}
	}
}

// standard centres the squared distances to the anchors, and scales the usual one to about 1.
func (p *paths) standard(picked []int) *Standard {
	centre := make([]float64, len(picked))
	for _, column := range picked {
		for a, d := range p.toAnchors.Row(column) {
			centre[a] += float64(d) * float64(d) / float64(len(picked))
		}
	}
	usual := linear.Quantile(centre, 0.5)
	floats.Scale(1/usual, centre)
	s := newStandard(centre, 1/(p.unit*math.Sqrt(usual)), picked)
	s.paths = p
	return s
}

func (p *paths) store(s param.Store) {
	s.PutMatrix("distances", p.toAnchors)
	s.PutFloats("unit", p.unit)
	s.PutFloats("far", float64(p.far))
}

func loadPaths(s param.Store, width, anchors int) *paths {
	p := &paths{toAnchors: s.Matrix("distances", anchors), unit: s.Float("unit"), far: float32(s.Float("far"))}
	s.Check(p.toAnchors.Rows == width && p.unit > 0, "distances", "has the wrong size")
	return p
}
