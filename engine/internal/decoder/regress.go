package decoder

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"

	"seifert/engine/internal/linear"
	"seifert/engine/internal/member"
	"seifert/engine/internal/parallel"
	"seifert/internal/kernel"
)

const (
	// rowsPerTerm is the fewest rows that a set needs for each term that it uses.
	rowsPerTerm = 4
	// mostSetRows bounds the rows that one set learns from, and mostPilotRows those that it chooses a basis on.
	mostSetRows, mostPilotRows = 4096, rowsPerTerm * maxTerms
)

// regression is the least-squares problem of all the sets.
type regression struct {
	places Places
	// targets holds each row's coordinates in the space, and index the rows to learn from.
	targets           kernel.Matrix
	index             member.Index
	localDim, workers int
}

// expansion is one set's rows expanded in the basis, after that is made orthonormal over those rows. White
// noise then adds its own variance to each coefficient, independently.
type expansion struct {
	rows int
	// cholesky is the factor U of the terms' Gram matrix, which takes the orthonormal basis back.
	cholesky blas64.Triangular
	// coefficients has a row for each term that is used, and a column for each axis.
	coefficients blas64.General
	// energies holds each axis's sum of squares.
	energies []float64
}

// expand returns nil for each set with no rows.
func (r *regression) expand(ctx context.Context, b *basis, sets []int, mostRows int) ([]*expansion, error) {
	expansions, work := make([]*expansion, len(sets)), make([]Workspace, parallel.Workers(r.workers))
	return expansions, parallel.For(ctx, r.workers, len(sets), func(worker, i int) error {
		if entries := r.index.Set(sets[i]); len(entries) > 0 {
			expansions[i] = r.expandSet(b, sets[i], entries[:min(len(entries), mostRows)], &work[worker])
		}
		return nil
	})
}

func (r *regression) expandSet(b *basis, set int, entries []member.Entry, w *Workspace) *expansion {
	b.design(&w.design, r.places, set, entries, &w.factors)
	terms := min(len(b.terms), max(len(entries)/rowsPerTerm, 3))
	design, targets := linear.Columns(w.design, 0, terms), linear.Resize(&w.values, len(entries), r.targets.Cols)
	e := &expansion{rows: len(entries), energies: make([]float64, targets.Cols)}
	for i, entry := range entries {
		copy(targets.Row(i), r.targets.Row(int(entry.Row)))
		for axis, v := range targets.Row(i) {
			e.energies[axis] += float64(v) * float64(v)
		}
	}
	kernel.GramTN(linear.Resize(&w.gram, terms, terms), design)
	gram := linear.Widen(w.gram)
	for t := range terms {
		// The first part outweighs rounding. The second keeps rough terms small where no row holds them down.
		gram[t*terms+t] += 1e-5*gram[t*terms+t] + 0.01*float64(b.band(b.terms[t]).roughness())
	}
	var ok bool
	if e.cholesky, ok = lapack64.Potrf(blas64.Symmetric{N: terms, Stride: terms, Uplo: blas.Upper, Data: gram}); !ok {
		return nil
	}
	e.coefficients = blas64.General{Rows: terms, Cols: targets.Cols, Stride: targets.Cols, Data: linear.Widen(linear.Moment(design, targets))}
	blas64.Trsm(blas.Left, blas.Trans, 1, e.cholesky, e.coefficients)
	return e
}

// spectrum tells how strong each band of terms is along each axis, over several sets together.
type spectrum struct {
	// noise is the variance along each axis that the basis does not explain, and variance the whole
	// variance of a row.
	noise    []float64
	variance float64
	bands    map[band]*bandPower
}

type bandPower struct {
	// count is the number of coefficients along one axis, and rows the sum of their sets' rows.
	count, rows float64
	squares     []float64
}

func newSpectrum(b *basis, expansions []*expansion, axes int) *spectrum {
	s := &spectrum{noise: make([]float64, axes), bands: map[band]*bandPower{}}
	var rows, freedom float64
	for _, e := range expansions {
		if e == nil {
			continue
		}
		rows, freedom = rows+float64(e.rows), freedom+float64(max(e.rows-e.coefficients.Rows, 0))
		for axis, energy := range e.energies {
			s.noise[axis] += energy
			s.variance += energy
		}
		for t := range e.coefficients.Rows {
			power := s.bands[b.band(b.terms[t])]
			if power == nil {
				power = &bandPower{squares: make([]float64, axes)}
				s.bands[b.band(b.terms[t])] = power
			}
			power.count, power.rows = power.count+1, power.rows+float64(e.rows)
			for axis, c := range e.coefficients.Data[t*axes : (t+1)*axes] {
				power.squares[axis] += c * c
				s.noise[axis] -= c * c
			}
		}
	}
	s.variance /= max(rows, 1)
	for axis := range s.noise {
		s.noise[axis] = max(s.noise[axis]/max(freedom, 1), 1e-6*s.variance/float64(axes), 1e-30)
	}
	return s
}

// signal estimates the variance that one term of a band adds to a row, along an axis.
func (s *spectrum) signal(power *bandPower, axis int) float64 {
	return max(power.squares[axis]-power.count*s.noise[axis], 0) / power.rows
}

// standsOut reports whether a band holds more along an axis than noise would give it, and enough to matter.
func (s *spectrum) standsOut(power *bandPower, axis int) bool {
	// A chi-squared variable passes this bound with a chance under exp(-x) (Laurent and Massart).
	const x, negligible = 8, 2e-6
	bound := power.count + 2*math.Sqrt(power.count*x) + 2*x
	return power.squares[axis] > bound*s.noise[axis] && s.signal(power, axis) > negligible*s.variance
}

// needs returns the degrees, and the number of leading axes, that hold all the bands that stand out.
func (s *spectrum) needs(harmonics int) (degrees []int, axes int) {
	degrees, axes = slices.Repeat([]int{-1}, max(harmonics, 2)), 1
	degrees[0], degrees[1] = 0, 0
	for b, power := range s.bands {
		for axis := range s.noise {
			if s.standsOut(power, axis) {
				degrees[b.harmonic], axes = max(degrees[b.harmonic], b.degree), max(axes, axis+1)
			}
		}
	}
	return degrees, axes
}

// pilotSets returns a few sets that stand for all: those that a small basis fits worst, and others at even
// steps of that order.
func (r *regression) pilotSets(ctx context.Context, sets []int) ([]int, error) {
	const worst, others = 4, 4
	if len(sets) <= worst+others {
		return sets, nil
	}
	expansions, err := r.expand(ctx, newBasis(r.localDim, shrunkTo(32, r.localDim, []int{2, 2})), sets, mostPilotRows)
	if err != nil {
		return nil, err
	}
	misfits := make([]float64, len(sets))
	for i, e := range expansions {
		if e != nil {
			misfits[i] = -(floats.Sum(e.energies) - floats.Dot(e.coefficients.Data, e.coefficients.Data)) / float64(e.rows)
		}
	}
	order := make([]int, len(sets))
	floats.ArgsortStable(misfits, order)
	var pilot []int
	for i := range worst + others {
		pilot = append(pilot, sets[order[max(i, worst+(i-worst)*(len(sets)-worst)/others)]])
	}
	return pilot, nil
}

// chooseBasis grows a basis on a few of the sets, for as long as its roughest bands stand out.
func (r *regression) chooseBasis(ctx context.Context, sets []int) (*basis, error) {
	const rounds = 5
	pilot, err := r.pilotSets(ctx, sets)
	if err != nil {
		return nil, err
	}
	var sizes []float64
	for _, set := range sets {
		sizes = append(sizes, float64(len(r.index.Set(set))))
	}
	budget := min(int(linear.Quantile(sizes, 0.5))/rowsPerTerm, maxTerms)
	var tried, needed []int
	for next, round := widened([]int{1, 1}), 0; round < rounds; round++ {
		if next = shrunkTo(budget, r.localDim, next); within(next, tried) {
			break
		}
		b := newBasis(r.localDim, next)
		expansions, err := r.expand(ctx, b, pilot, mostPilotRows)
		if err != nil {
			return nil, err
		}
		needed, _ = newSpectrum(b, expansions, r.targets.Cols).needs(len(next))
		tried, needed = next, shrunkTo(budget, r.localDim, needed)
		next = widened(needed)
	}
	return newBasis(r.localDim, needed), nil
}

// widened adds a degree to each harmonic, and many further harmonics, since a symmetry can remove
// all those in between.
func widened(degrees []int) []int {
	wider := make([]int, min(max(2*len(degrees), 13), maxHarmonic+1))
	for harmonic, degree := range degrees {
		wider[harmonic] = min(degree+1, maxDegree)
	}
	// A chart's angle may run unevenly, more so towards the rim of its set. That feeds the next harmonics
	// in proportion to the local coordinates, and leaves their constant terms empty.
	for harmonic := range min(len(degrees)+2, len(wider)) {
		wider[harmonic] = max(wider[harmonic], 2)
	}
	return wider
}

func within(degrees, bounds []int) bool {
	for harmonic, degree := range degrees {
		if harmonic >= len(bounds) || degree > bounds[harmonic] {
			return false
		}
	}
	return true
}

// solve returns the surface's coefficients along the leading axes. Each is shrunk by its Wiener factor,
// the share of signal that a coefficient of its band is expected to hold.
func (e *expansion) solve(b *basis, s *spectrum, axes int) kernel.Matrix {
	c := e.coefficients
	c.Cols = axes
	for t := range c.Rows {
		power := s.bands[b.band(b.terms[t])]
		for axis := range axes {
			signal := s.signal(power, axis) * float64(e.rows)
			c.Data[t*c.Stride+axis] *= signal / (signal + s.noise[axis])
		}
	}
	blas64.Trsm(blas.Left, blas.NoTrans, 1, e.cholesky, c)
	solution := kernel.NewMatrix(axes, len(b.terms))
	for axis := range axes {
		for t := range c.Rows {
			solution.Row(axis)[t] = float32(c.Data[t*c.Stride+axis])
		}
	}
	return solution
}
