package decoder

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"

	"seifert/engine/internal/embed"
	"seifert/engine/internal/linear"
	"seifert/engine/internal/parallel"
	"seifert/internal/kernel"
)

// narrow is the most columns that are each given a unit of their own, as those of a table need. Wider
// samples are taken to be in one unit, as the pixels of a picture are, unless the fit found otherwise.
const narrow = 128

// stripeColumns is the number of columns of wide rows that a worker takes at a time.
const stripeColumns = 256

// space is the affine subspace of the samples that the decoder works in. It is fitted apart from the
// charts' features, which keep only as much of a sample as is needed to tell its angle.
type space struct {
	// A standardized sample is (sample - centre) / units. There is one unit in all, or one per column.
	centre, units []float64
	// axes has orthonormal rows.
	axes kernel.Matrix

	centre32 []float32
	// The axes are packed on first use, since a fit may need neither form.
	forwards, backwards func() *kernel.Packed
}

func newSpace(centre, units []float64, axes kernel.Matrix) *space {
	s := &space{centre: centre, units: units, axes: axes, centre32: make([]float32, len(centre))}
	for j, c := range centre {
		s.centre32[j] = float32(c)
	}
	s.forwards = sync.OnceValue(func() *kernel.Packed { return kernel.Pack(axes) })
	s.backwards = sync.OnceValue(func() *kernel.Packed { return kernel.Pack(axes.Transposed()) })
	return s
}

func (s *space) rank() int { return s.axes.Rows }

// standardize returns the squared length of the result. If that overflows, the result is zero and the
// length is infinite.
func (s *space) standardize(dst []float32, row embed.Row) float64 {
	switch {
	case len(s.units) > 1:
		for j := range dst {
			dst[j] = float32((row.At(j) - s.centre[j]) / s.units[j])
		}
	case row.Float32 != nil:
		kernel.Centre(dst, row.Float32, s.centre32, float32(min(1/s.units[0], 0x1p126)))
	default:
		kernel.Centre64(dst, row.Float64, s.centre, 1/s.units[0])
	}
	if energy := float64(kernel.Dot(dst, dst)); energy < 1e30 {
		return energy
	}
	clear(dst)
	return math.Inf(1)
}

// batchRows is how many samples to hold at once: few enough to stay in a cache, and enough to be worth
// a sweep through the axes.
func (s *space) batchRows() int { return min(max(1<<20/len(s.centre), 12), 120) / 12 * 12 }

// project fills w.projected with the coordinates of a block of samples, and w.energies with their whole
// squared lengths.
func (s *space) project(block embed.Row, rows int, w *Workspace) {
	width := len(s.centre)
	_ = s.projectEach(rows, w, func(i int) (embed.Row, error) { return block.Slice(i*width, (i+1)*width), nil }) // it cannot fail
}

func (s *space) projectEach(rows int, w *Workspace, read func(i int) (embed.Row, error)) error {
	projected, energies := linear.Resize(&w.projected, rows, s.rank()), resize(&w.energies, rows)
	for from := 0; from < rows; from += s.batchRows() {
		standard := linear.Resize(&w.standard, min(s.batchRows(), rows-from), len(s.centre))
		for i := range standard.Rows {
			row, err := read(from + i)
			if err != nil {
				return err
			}
			energies[from+i] = s.standardize(standard.Row(i), row)
		}
		s.forwards().Apply(projected.Slice(from, from+standard.Rows), standard)
	}
	return nil
}

// restore writes the samples that have the given coordinates.
func (s *space) restore(dst []float64, coordinates kernel.Matrix, w *Workspace) {
	restored := linear.Resize(&w.restored, coordinates.Rows, len(s.centre))
	s.backwards().Apply(restored, coordinates)
	for i := range restored.Rows {
		for j, v := range restored.Row(i) {
			dst[i*restored.Cols+j] = s.centre[j] + s.units[min(j, len(s.units)-1)]*float64(v)
		}
	}
}

// pilotRows is how many rows the axes are found from: as many as fit in 64 MiB.
func pilotRows(rows, width int64) int64 { return min(rows, max(1<<24/max(width, 1), 16), 4096) }

// Footprint estimates the bytes that Fit holds at once for the sake of the samples' width.
func Footprint(rows, width int64) int64 {
	const copiesOfAxes = 4
	pilot := pilotRows(rows, width)
	return 4 * width * (pilot + copiesOfAxes*min(pilot/2, narrow/2))
}

// fitSpace finds the principal axes of the first of the given rows.
func fitSpace(ctx context.Context, samples embed.Sample, rows []int, columnUnits bool) (*space, error) {
	rows = rows[:pilotRows(int64(len(rows)), int64(samples.Width))]
	rough, err := roughSpace(samples, rows, columnUnits)
	if err != nil {
		return nil, err
	}
	pilot, energies := kernel.NewMatrix(len(rows), samples.Width), make([]float64, len(rows))
	err = parallel.For(ctx, samples.Workers, len(rows), func(worker, i int) error {
		row, err := samples.Row(worker, rows[i])
		if err == nil {
			energies[i] = rough.standardize(pilot.Row(i), row)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	ordinary := ordinaryRows(energies)
	for to, from := range ordinary {
		if to != from {
			copy(pilot.Row(to), pilot.Row(from))
		}
	}
	pilot = pilot.Slice(0, len(ordinary))
	err = parallel.Ranges(ctx, samples.Workers, pilot.Cols, stripeColumns, func(_, from, to int) error {
		for j, mean := range linear.SubtractMean(linear.Columns(pilot, from, to)) {
			rough.centre[from+j] += rough.units[min(from+j, len(rough.units)-1)] * float64(mean)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	axes, err := principalAxes(ctx, pilot, samples.Workers)
	return newSpace(rough.centre, rough.units, axes), err
}

// ordinaryRows leaves out the rows so far from the rest that they would dominate any sum of squares.
func ordinaryRows(energies []float64) []int {
	const farthest = 10 // times the length of most rows
	return linear.AtMost(energies, min(farthest*farthest*linear.Quantile(energies, 0.75), math.MaxFloat64))
}

// roughSpace returns a centre and units that a few extreme rows cannot move, and no axes.
func roughSpace(samples embed.Sample, rows []int, columnUnits bool) (*space, error) {
	count := min(len(rows), 9)
	if columnUnits {
		count = min(len(rows)/2+1, 512)
	}
	columns := slices.Collect(slices.Chunk(make([]float64, samples.Width*count), count))
	for i := range count {
		row, err := samples.Row(0, rows[i])
		if err != nil {
			return nil, err
		}
		for j := range columns {
			columns[j][i] = row.At(j)
		}
	}
	centre, units := make([]float64, samples.Width), make([]float64, samples.Width)
	for j, column := range columns {
		slices.Sort(column)
		centre[j] = column[count/2]
		spread := func(tail int) float64 { return column[count-1-tail]/2 - column[tail]/2 }
		// The outer quantiles suit a column that is nearly always at rest, as a neuron's rate is.
		if units[j] = cmp.Or(spread(count/100), spread(0)); spread(count/4) > 0 {
			units[j] = min(units[j], 100*spread(count/4))
		}
	}
	widest := max(slices.Max(units), 0x1p-1000)
	if !columnUnits {
		return newSpace(centre, []float64{widest}, kernel.Matrix{}), nil
	}
	for j, unit := range units {
		if unit <= 1e-6*math.Abs(centre[j]) { // constant, but for rounding
			units[j] = max(widest, math.Abs(centre[j]))
		}
	}
	return newSpace(centre, units, kernel.Matrix{}), nil
}

// principalAxes returns all the axes of narrow rows, and those of wide rows that stand out from the noise.
func principalAxes(ctx context.Context, rows kernel.Matrix, workers int) (kernel.Matrix, error) {
	if rows.Cols <= narrow {
		variances, axes := linear.Principal(rows, rows.Cols)
		return axes.Slice(0, max(countAbove(variances, 1e-6*variances[0]), 1)), nil
	}
	// Subspace iteration, started from the first rows. Large inputs get fewer axes and rounds.
	rank, rounds := narrow, 2
	if rows.Rows*rows.Cols > 1<<22 {
		rank, rounds = narrow/2, 1
	}
	axes := rows.Slice(0, min(rank, (rows.Rows+1)/2))
	for range rounds {
		_, axes = orthonormal(axes)
		along, err := parallelProject(ctx, rows, axes, workers)
		if err != nil {
			return axes, err
		}
		_, directions := orthonormal(along.Transposed())
		axes = kernel.NewMatrix(directions.Rows, rows.Cols)
		err = parallel.Ranges(ctx, workers, rows.Cols, stripeColumns, func(_, from, to int) error {
			kernel.Mul(linear.Columns(axes, from, to), directions, linear.Columns(rows, from, to))
			return nil
		})
		if err != nil {
			return axes, err
		}
	}
	energies, axes := orthonormal(axes)
	var rest float64
	for _, energy := range linear.SquaredNorms(rows) {
		rest += energy
	}
	for _, energy := range energies {
		rest -= energy
	}
	// White noise alone would reach the edge of the Marchenko-Pastur law.
	n, d, k := float64(rows.Rows), float64(rows.Cols), float64(axes.Rows)
	edge := rest / max((n-k)*(d-k), 1) * math.Pow(math.Sqrt(n)+math.Sqrt(d), 2)
	const fewest = 8 // for noise that hides every axis from this estimate; the regression drops idle ones
	return reorthogonalized(axes.Slice(0, max(countAbove(energies, edge), min(fewest, axes.Rows)))), nil
}

// reorthogonalized removes the rounding error from nearly orthonormal rows by a Newton-Schulz step, which
// does not mix them.
func reorthogonalized(axes kernel.Matrix) kernel.Matrix {
	correction := linear.Project(axes, axes)
	linear.Scale(correction.Data, -0.5)
	for i := range correction.Rows {
		correction.Row(i)[i] += 1.5
	}
	return linear.Product(correction, axes)
}

func parallelProject(ctx context.Context, rows, axes kernel.Matrix, workers int) (kernel.Matrix, error) {
	const step = 96
	along, packed := kernel.NewMatrix(rows.Rows, axes.Rows), kernel.Pack(axes)
	return along, parallel.Ranges(ctx, workers, rows.Rows, step, func(_, from, to int) error {
		packed.Apply(along.Slice(from, to), rows.Slice(from, to))
		return nil
	})
}

// orthonormal returns the squared singular values of a matrix, and its right singular vectors as rows.
// It leaves out those that rounding has spoilt.
func orthonormal(m kernel.Matrix) ([]float64, kernel.Matrix) {
	gram := kernel.NewMatrix(m.Rows, m.Rows)
	kernel.Gram(gram, m)
	values, vectors := linear.Eigen(gram, m.Rows)
	kept := max(countAbove(values, 1e-5*values[0]), 1)
	return values[:kept], linear.Product(linear.Whiten(values, vectors).Slice(0, kept), m)
}

func countAbove(descending []float64, bound float64) (n int) {
	for n < len(descending) && descending[n] > bound {
		n++
	}
	return n
}
