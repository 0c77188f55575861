package witness

import (
	"context"
	"slices"

	"seifert/engine/cocycle"
	"seifert/engine/coords"
	"seifert/engine/internal/nerve"
	"seifert/engine/internal/parallel"
)

// Transition is engine.Transition, where its fields are described.
type Transition struct {
	Map              cocycle.O2
	Rows             int
	Weight, MaxError float64
	Coherence, Rival float64
	Gap              float64
}

// Final returns the witness of all the rows if there is a tally of them, and otherwise the surveyed one.
// It gives each edge its weight in the weights filtration (Definition 5.1).
func Final(ctx context.Context, a Angles, surveyed []Overlap, tallied []cocycle.Overlap, minimax bool) ([]Transition, error) {
	witness := make([]Transition, len(surveyed))
	return witness, a.eachOverlap(ctx, func(e int, fj, fk []cocycle.Phase) {
		estimate := surveyed[e].Estimate
		if tallied != nil && !surveyed[e].Inferred {
			if estimate = tallied[e].LeastSquares(); minimax {
				estimate, _ = tallied[e].Minimax()
			}
		}
		t := Transition{Map: estimate.Map, Rows: int(estimate.Rows), Coherence: estimate.Coherence, Rival: estimate.Rival}
		t.Weight, t.MaxError = cocycle.Errors(t.Map, fj, fk)
		if len(fj) == 0 {
			t.Weight = 2 // the worst, so that an overlap with no evidence is the first to be cut
		}
		if tallied != nil {
			t.MaxError, _ = tallied[e].MaxError(t.Map)
		}
		t.Gap = max(cocycle.Gap(fj), cocycle.Gap(fk))
		witness[e] = t
	})
}

// Quality is engine.Quality, where its fields are described.
type Quality struct {
	Epsilon, Delta, EdgeDelta         float64
	Roughness                         float64
	CocycleDefect, ProjectionDistance float64
	Guarantees                        []cocycle.Guarantee
}

// Measure returns the paper's measures of a witness (Definitions 3.9 and 3.13, and Proposition 3.29).
// cochain holds the witness's maps.
func Measure(ctx context.Context, a Angles, witness []Transition, cochain []cocycle.O2) (*Quality, error) {
	q := new(Quality)
	for _, t := range witness {
		q.Epsilon, q.EdgeDelta = max(q.Epsilon, t.MaxError), max(q.EdgeDelta, t.Gap)
	}
	gaps := make([]float64, parallel.Workers(a.Workers))
	err := parallel.For(ctx, a.Workers, len(a.Nerve.Triangles), func(worker, t int) error {
		for _, angles := range a.Index.Overlap(a.Members, a.Nerve.Triangles[t][:]...) {
			gaps[worker] = max(gaps[worker], cocycle.Gap(angles))
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	q.Delta = slices.Max(gaps)
	q.Roughness = cocycle.Roughness(q.Epsilon, q.Delta)
	if q.CocycleDefect, err = cocycle.Defect(a.Nerve, cochain); err != nil {
		return nil, err
	}
	q.Guarantees = cocycle.Guarantees(q.Epsilon, q.Delta, q.CocycleDefect)
	projection, err := coords.NewBundleMap(ctx, a.Nerve, cochain)
	if err != nil {
		return nil, err
	}
	parts := slices.Collect(slices.Chunk(nerve.Memberships(a.Members, a.Nerve), 512))
	distances := make([]float64, len(parts)+1)
	err = parallel.For(ctx, a.Workers, len(parts), func(_, i int) (err error) {
		distances[i], err = projection.ProjectionDistance(ctx, parts[i])
		return err
	})
	q.ProjectionDistance = slices.Max(distances)
	return q, err
}
