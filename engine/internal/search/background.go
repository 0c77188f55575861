package search

import (
	"context"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"seifert/engine/internal/atlas"
	"seifert/engine/internal/fitter"
	"seifert/engine/internal/member"
	"seifert/engine/internal/nerve"
	"seifert/engine/internal/parallel"
	"seifert/engine/internal/sample"
	"seifert/engine/internal/verdict"
)

// Rows is a sample, and the same sample without its background.
type Rows struct {
	all *sample.Sample
	// core estimates the background the first time that it is called.
	core func() (judged, error)
}

// judged is a sample with the findings on its base that the search's caller has not seen.
type judged struct {
	*sample.Sample
	findings []verdict.Finding
}

// NewRows wraps a sample for the candidates of one search.
func NewRows(ctx context.Context, s *sample.Sample, o Options, progress Progress) Rows {
	return Rows{s, sync.OnceValues(func() (core judged, err error) {
		// Background can fill a hole of the base or blur a seam, so the base is judged again.
		if core.Sample, err = withoutBackground(ctx, s, o, progress); core.Sample != nil && !o.ReadingOnly {
			core.findings, err = verdict.JudgeBase(core.Sample)
		}
		return core, err
	})}
}

// of returns the sample that a candidate is fitted to. It has none if the candidate asks for a core and there
// is no background.
func (r Rows) of(c Candidate) (judged, error) {
	if c.Core {
		return r.core()
	}
	return judged{Sample: r.all}, nil
}

// withoutBackground returns the sample with its background rows set aside, or nil if the verdict does not
// take them for a background. Each row is judged in the set that gives it the most weight.
//
// The cover is the usual first one, whatever size the caller asked for, so that the settings of a result
// repeat it.
func withoutBackground(ctx context.Context, s *sample.Sample, o Options, progress Progress) (*sample.Sample, error) {
	if o.Cover.Kind == nerve.Stars {
		o.Sets = 0
	}
	n, err := nerve.Build(ctx, s, o.Cover, coverSizes(s, o)[0], 0)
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
