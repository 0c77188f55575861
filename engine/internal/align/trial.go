package align

import (
	"context"
	"math"
	"math/rand/v2"

	"seifert/engine/internal/linear"
	"seifert/engine/internal/parallel"
	"seifert/engine/internal/steerable"
	"seifert/internal/kernel"
)

// shuffles is the number of other base points at which each held-out row is tried.
const shuffles = 4

// Trial tests templates on rows that they never saw.
type Trial struct {
	Problem
	neighbours [][]int
	templates  []*Template
}

// Place is a base point, in the local coordinates of a set that holds it.
type Place struct {
	Set   int
	Local []float32
}

// Comparison says how well templates explain held-out rows. A gain is a row's log likelihood, less what
// it would be if the row were noise.
type Comparison struct {
	Rows int
	// Own is the mean gain at the rows' own base points, and Shuffled at those of other rows.
	Own, Shuffled float64
	// Error is the standard error of the difference between the two.
	Error float64
}

// Evidence is what the held-out rows say of the templates.
type Evidence struct {
	// All counts each held-out row once, and shuffles the base points over the whole base.
	All Comparison
	// Sets compares the rows of each set, with base points drawn from the sets that it overlaps.
	Sets []Comparison
	// Symmetries describes each set's template where it comes closest to being symmetric.
	Symmetries []Symmetry
}

// entry is a held-out row in one of its sets.
type entry struct {
	row int
	Place
}

// Evidence compares each held-out row with the template at its own base point and at shuffled ones.
func (t *Trial) Evidence(ctx context.Context) (*Evidence, error) {
	var entries []entry
	starts := make([]int, len(t.Sets)+1)
	for set, s := range t.Sets {
		for place, row := range s.Rows {
			if t.templates[set] != nil && heldOut(row) && len(entries)-starts[set] < maxRows {
				entries = append(entries, entry{row, Place{set, s.Local.Row(place)}})
			}
		}
		starts[set+1] = len(entries)
	}
	random := rand.New(rand.NewPCG(t.Seed, math.MaxUint64))
	var orders [shuffles][]int
	for i := range orders {
		orders[i] = random.Perm(len(entries))
	}
	own, shuffled := make([]float64, len(entries)), make([]float64, len(entries))
	e := &Evidence{Sets: make([]Comparison, len(t.Sets)), Symmetries: make([]Symmetry, len(t.Sets))}
	work := make([]Workspace, parallel.Workers(t.Workers))
	err := parallel.For(ctx, t.Workers, len(t.Sets), func(worker, set int) error {
		if t.templates[set] == nil {
			return nil
		}
		from, to := starts[set], starts[set+1]
		w := &work[worker]
		t.Likelihood.Prepare(&w.batch, to-from, func(i int) []float32 { return t.Features.Row(entries[from+i].row) })
		copy(own[from:to], t.gains(w, entries[from:to], func(i int) Place { return entries[from+i].Place }))
		for _, order := range orders {
			gains := t.gains(w, entries[from:to], func(i int) Place { return entries[order[from+i]].Place })
			kernel.Axpy64(1.0/shuffles, gains, shuffled[from:to])
		}
		var around []entry
		for _, k := range t.neighbours[set] {
			around = append(around, entries[starts[k]:starts[k+1]]...)
		}
		e.Sets[set] = compare(own[from:to], t.gainsAmong(w, entries[from:to], around, set))
		e.Symmetries[set] = t.templates[set].symmetry(t.Sets[set].Local)
		return nil
	})
	e.All = compare(meanByRow(entries, own, t.Features.Rows), meanByRow(entries, shuffled, t.Features.Rows))
	return e, err
}

// gains returns the gain of each entry's row under the template at some place. The workspace holds the rows.
func (t *Trial) gains(w *Workspace, entries []entry, place func(i int) Place) []float64 {
	templates := linear.Resize(&w.templates, len(entries), t.Features.Cols)
	for i := range entries {
		p := place(i)
		t.templates[p.Set].at(templates.Row(i), p.Local)
	}
	w.posterior.weigh(&w.batch, templates.Transposed(), kernel.Matrix{}, nil)
	return w.posterior.gains
}

// gainsAmong returns the mean gain of each entry's row at places drawn from those of other entries.
func (t *Trial) gainsAmong(w *Workspace, entries, others []entry, set int) []float64 {
	if len(others) == 0 {
		others = entries
	}
	random, means := rand.New(rand.NewPCG(t.Seed, ^uint64(set+1))), make([]float64, len(entries))
	for range shuffles {
		kernel.Axpy64(1.0/shuffles, t.gains(w, entries, func(int) Place { return others[random.IntN(len(others))].Place }), means)
	}
	return means
}

// meanByRow averages the values of the entries that share a row, since those are not independent.
func meanByRow(entries []entry, values []float64, rows int) (means []float64) {
	sums, counts := make([]float64, rows), make([]float64, rows)
	for i, e := range entries {
		sums[e.row] += values[i]
		counts[e.row]++
	}
	for row, count := range counts {
		if count > 0 {
			means = append(means, sums[row]/count)
		}
	}
	return means
}

func compare(own, shuffled []float64) Comparison {
	c := Comparison{Rows: len(own), Error: math.Inf(1)}
	n := float64(len(own))
	for i := range own {
		c.Own, c.Shuffled = c.Own+own[i]/n, c.Shuffled+shuffled[i]/n
	}
	if len(own) > 1 {
		var squares float64
		for i := range own {
			d := own[i] - shuffled[i] - (c.Own - c.Shuffled)
			squares += d * d
		}
		c.Error = math.Sqrt(squares / (n * (n - 1)))
	}
	return c
}

// Gains returns some held-out rows, at most the given number, and the gain of each under the template
// at every one of the places. The rows are not shifted, and are mirrored if that is asked for.
func (t *Trial) Gains(ctx context.Context, places []Place, most int, mirrored bool) (rows []int, gains kernel.Matrix, err error) {
	const steps = 48
	templates := kernel.NewMatrix(len(places), t.Features.Cols)
	for i, p := range places {
		t.templates[p.Set].at(templates.Row(i), p.Local)
	}
	bank, norms := steerable.NewBank(t.Likelihood.Spectrum, templates, steps), linear.SquaredNorms(templates)
	for row := 0; row < t.Features.Rows && len(rows) < most; row += heldOutEvery {
		rows = append(rows, row)
	}
	gains = kernel.NewMatrix(len(rows), len(places))
	scratch := make([]steerable.Scratch, parallel.Workers(t.Workers))
	return rows, gains, parallel.For(ctx, t.Workers, len(rows), func(worker, i int) error {
		scaled := make([]float32, t.Features.Cols)
		t.Likelihood.Scale(scaled, t.Features.Row(rows[i]))
		if mirrored {
			t.Likelihood.Mirror(scaled)
		}
		products := bank.Products(scaled, &scratch[worker])
		best, totals := scratch[worker].Greatest(products), gains.Row(i)
		for a := range steps {
			kernel.Odds(products.Row(a), best)
			kernel.Axpy(1, products.Row(a), totals)
		}
		for j, total := range totals {
			gain, _ := withEmpty(float64(best[j]) - norms[j]/2 + math.Log(float64(total/steps)))
			totals[j] = float32(gain)
		}
		return nil
	})
}
