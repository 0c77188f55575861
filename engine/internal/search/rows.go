package search

import (
	"context"
	"sync"

	"seifert/engine/internal/nerve"
	"seifert/engine/internal/sample"
	"seifert/engine/internal/verdict"
)

// Rows is a sample, with what the attempts of one search share: the sample without its background, and the last nerve.
type Rows struct {
	all *sample.Sample
	// core estimates the background the first time that it is called.
	core func() (judged, error)
	last *builtNerve
}

// judged is a sample with the findings on its base that the search's caller has not seen.
type judged struct {
	*sample.Sample
	findings []verdict.Finding
}

// NewRows wraps a sample for the candidates of one search.
func NewRows(ctx context.Context, s *sample.Sample, o Options, progress Progress) Rows {
	r := Rows{all: s, last: new(builtNerve)}
	r.core = sync.OnceValues(func() (core judged, err error) {
		// Background can fill a hole of the base or blur a seam, so the base is judged again.
		if core.Sample, err = r.withoutBackground(ctx, o, progress); core.Sample != nil && !o.ReadingOnly {
			core.findings, err = verdict.JudgeBase(core.Sample)
		}
		return core, err
	})
	return r
}

// of returns the sample that a candidate is fitted to. It has none if the candidate asks for a core and there
// is no background.
func (r Rows) of(c Candidate) (judged, error) {
	if c.Core {
		return r.core()
	}
	return judged{Sample: r.all}, nil
}

// nerve builds the nerve of a cover. A cover by stars depends on the base points alone, so successive attempts
// with the same size and position share one nerve.
func (r Rows) nerve(ctx context.Context, s *sample.Sample, o Options, sets, position int) (n *nerve.Nerve, err error) {
	if o.Cover.Kind != nerve.Stars || s.Steps != nil {
		return nerve.Build(ctx, s, o.Cover, sets, position)
	}
	if r.last.nerve == nil || r.last.sets != sets || r.last.position != position {
		if n, err = nerve.Build(ctx, s, o.Cover, sets, position); err != nil {
			return nil, err
		}
		*r.last = builtNerve{n, sets, position}
	}
	return r.last.nerve, nil
}

type builtNerve struct {
	nerve          *nerve.Nerve
	sets, position int
}
