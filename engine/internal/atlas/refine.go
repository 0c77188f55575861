package atlas

import (
	"context"
	"math"
	"slices"

	"seifert/engine/cocycle"
	"seifert/engine/internal/parallel"
)

// Transitions is what Refine needs to know of the witness. Each slice has an entry for every edge.
type Transitions struct {
	Maps []cocycle.O2
	// Firm marks the overlaps whose charts agree with room to spare. Weak marks those that have enough
	// rows to tell, and do not.
	Firm, Weak []bool
}

// Refine gives a second start to each chart that disagrees with a neighbour. Among sixty sets a few
// local fits go astray, and the angles of the sets around them are a better guess than any that their
// own rows suggest. A new chart is kept only if it fits those rows as well as the old.
//
// It returns f itself if no chart changes, or if most overlaps are weak, so that no neighbour can guide.
func (f *Fitted) Refine(ctx context.Context, t Transitions, workers int) (*Fitted, error) {
	sets := f.Nerve.Vertices
	neighbours, suspect, weak := make([][]int, sets), make([]bool, sets), 0
	for e, edge := range f.Nerve.Edges {
		j, k := edge[0], edge[1]
		neighbours[j], neighbours[k] = append(neighbours[j], k), append(neighbours[k], j)
		if t.Weak[e] {
			suspect[j], suspect[k] = true, true
			weak++
		}
	}
	if weak == 0 || 3*weak > 2*len(f.Nerve.Edges) {
		return f, nil
	}
	refined := *f
	refined.Fits, refined.Members.Angles = slices.Clone(f.Fits), slices.Clone(f.Members.Angles)
	buffers := make([]setBuffer, parallel.Workers(workers))
	err := parallel.For(ctx, workers, sets, func(worker, set int) error {
		if !suspect[set] || !f.Charted(set) {
			return nil
		}
		b := &buffers[worker]
		if fit := f.Fits[set].Retry(f.gather(b, set, f.Training(set)), f.guesses(t, set, neighbours[set])); fit != f.Fits[set] {
			refined.Fits[set] = fit
			b.assign(&refined.Members, f.All.Set(set), fit.Chart, f.gather(b, set, f.All.Set(set)))
		}
		return nil
	})
	if err != nil || slices.Equal(refined.Fits, f.Fits) {
		return f, err
	}
	return &refined, nil
}

// guesses gives the training rows of a set the angles that its neighbours see, or NaN. It uses the
// largest group of neighbours that agree among themselves.
func (f *Fitted) guesses(t Transitions, set int, neighbours []int) []float32 {
	var group map[int]cocycle.O2
	for _, first := range neighbours {
		if g := f.agreeing(t, first, neighbours); len(g) > len(group) {
			group = g
		}
	}
	training := f.Training(set)
	guesses := make([]float32, len(training))
	for i, entry := range training {
		guesses[i] = float32(math.NaN())
		sets, weights, angles := f.Members.Row(int(entry.Row))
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
func (f *Fitted) agreeing(t Transitions, first int, among []int) map[int]cocycle.O2 {
	if !f.Charted(first) {
		return nil
	}
	group := map[int]cocycle.O2{first: {Det: 1}}
	for queue := []int{first}; len(queue) > 0; queue = queue[1:] {
		j := queue[0]
		for _, k := range among {
			e, joined := f.Nerve.Edge(j, k)
			if _, seen := group[k]; seen || !joined || !t.Firm[e] {
				continue
			}
			step := t.Maps[e]
			if j > k {
				step = step.Inverse()
			}
			group[k], queue = group[j].Mul(step), append(queue, k)
		}
	}
	return group
}
