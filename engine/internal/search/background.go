package search

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"seifert/engine/internal/atlas"
	"seifert/engine/internal/fitter"
	"seifert/engine/internal/member"
	"seifert/engine/internal/nerve"
	"seifert/engine/internal/parallel"
	"seifert/engine/internal/sample"
	"seifert/engine/internal/verdict"
)

// withoutBackground returns the sample with its background rows set aside, or nil if the verdict does not
// take them for a background. Each row is judged in the set that gives it the most weight.
//
// The cover is the usual first one, whatever size the caller asked for, so that the settings of a result
// repeat it.
func (r Rows) withoutBackground(ctx context.Context, o Options, progress Progress) (*sample.Sample, error) {
	s := r.all
	if o.Cover.Kind == nerve.Stars {
		o.Sets = 0
	}
	n, err := r.nerve(ctx, s, o, coverSizes(s, o)[0], 0)
	if err != nil {
		return nil, err
	}
	sets := atlas.Sets(s, n, s.Features.Leading(o.Components))
	marks, prominences := make([]bool, len(s.Rows)), make([]float64, n.Vertices)
	placed, marked := make([]float64, n.Vertices), make([]float64, n.Vertices)
	advance := progress("background", n.Vertices)
	markSets := func(chosen []int) error {
		return parallel.For(ctx, o.Workers, len(chosen), func(_, at int) error {
			defer advance(1)
			set := chosen[at]
			own := slices.DeleteFunc(slices.Clone(sets.All.Set(set)), func(e member.Entry) bool { return !sets.Members.IsHeaviest(e) })
			found, err := fitter.Place(ctx, sets.Points(set, sets.Training(set)), sets.Points(set, own), verdict.Background)
			placed[set], prominences[set] = float64(len(own)), found.Prominence
			for i, background := range verdict.Background(found.Placements) {
				if background {
					marks[own[i].Row] = true
					marked[set]++
				}
			}
			return err
		})
	}
	// A few sets are enough to show that there is no background to speak of.
	first, rest := n.FirstFew()
	if err := markSets(first); err != nil || !verdict.MayBeBackground(floats.Sum(marked)/floats.Sum(placed)) {
		advance(len(rest))
		return nil, err
	}
	err = markSets(rest)
	core := s.Without(marks)
	if err != nil || !verdict.IsBackground(core.BackgroundShare, prominences) {
		return nil, err
	}
	return core, nil
}
