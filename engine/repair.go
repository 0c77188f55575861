package engine

import (
	"context"
	"math"
	"slices"

	"seifert/engine/chart"
	"seifert/engine/cocycle"
	"seifert/engine/internal/parallel"
)

// repair gives a second start to each chart that disagrees with a neighbour. Among sixty sets a few
// local fits go astray, and the angles of the sets around them are a better guess than any that their
// own rows suggest. The new chart is kept only if it fits those rows as well as the old.
func (a *attempt) repair(ctx context.Context, gatherers []gatherer) (err error) {
	const rounds = 3
	nerve := a.layout.Nerve
	for range rounds {
		neighbours, suspect, weak := make([][]int, nerve.Vertices), make([]bool, nerve.Vertices), 0
		for e, edge := range nerve.Edges {
			j, k := edge[0], edge[1]
			neighbours[j], neighbours[k] = append(neighbours[j], k), append(neighbours[k], j)
			if o := a.overlaps[e]; !o.Firm() && !o.Inferred {
				suspect[j], suspect[k] = true, true
				weak++
			}
		}
		if weak == 0 || 3*weak > 2*len(nerve.Edges) {
			return nil
		}
		retried := make([]*chart.Fitted, nerve.Vertices)
		err = parallel.For(ctx, a.pool.opts.Workers, nerve.Vertices, func(worker, set int) error {
			if retried[set] = a.fits[set]; suspect[set] && a.fitted(set) {
				retried[set] = a.fits[set].Retry(a.gather(&gatherers[worker], set, a.sample(set)), a.guesses(set, neighbours[set]))
			}
			return nil
		})
		if err != nil || slices.Equal(retried, a.fits) {
			return err
		}
		for set, fit := range retried {
			if entries, g := a.all.Set(set), &gatherers[0]; fit != a.fits[set] {
				g.assign(&a.members, entries, fit.Chart, a.gather(g, set, entries))
			}
		}
		a.fits = retried
		if a.overlaps, err = a.witness(ctx); err != nil {
			return err
		}
	}
	return nil
}

// guesses gives the sample of a set the angles that its neighbours see, or NaN. It listens to the
// largest group of neighbours that agree among themselves.
func (a *attempt) guesses(set int, neighbours []int) []float32 {
	var group map[int]cocycle.O2
	for _, first := range neighbours {
		if g := a.agreeing(first, neighbours); len(g) > len(group) {
			group = g
		}
	}
	sample := a.sample(set)
	guesses := make([]float32, len(sample))
	for i, entry := range sample {
		guesses[i] = float32(math.NaN())
		sets, weights, angles := a.members.Row(int(entry.Row))
		heaviest := 0.0
		for at, other := range sets {
			if m, ok := group[int(other)]; ok && weights[at] > heaviest {
				guesses[i], heaviest = float32(cocycle.FromTurns(m.Apply(angles[at].Turns())).Turns()), weights[at]
			}
		}
	}
	return guesses
}

// agreeing returns the sets that firm overlaps join to the first, each with the map from its angles to
// the first's. It is empty if the first has no chart.
func (a *attempt) agreeing(first int, among []int) map[int]cocycle.O2 {
	if !a.fitted(first) {
		return nil
	}
	group := map[int]cocycle.O2{first: {Det: 1}}
	for queue := []int{first}; len(queue) > 0; queue = queue[1:] {
		j := queue[0]
		for _, k := range among {
			e, joined := a.layout.Nerve.Edge(j, k)
			if _, seen := group[k]; seen || !joined || !a.overlaps[e].Firm() {
				continue
			}
			step := a.overlaps[e].Map
			if j > k {
				step = step.Inverse()
			}
			group[k], queue = group[j].Mul(step), append(queue, k)
		}
	}
	return group
}
