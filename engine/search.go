package engine

import (
	"cmp"
	"context"
	"slices"

	"seifert/engine/internal/embed"
	"seifert/engine/internal/parallel"
	"seifert/engine/internal/verdict"
)

// search tries covers and fitters, from cheap to dear, until an attempt passes every check and a
// second, independent cover agrees with it. The caller's own choices are never varied.
type search struct {
	pool  *pool
	watch *watcher
	// doomed says that the verdict is already lost, so that only a reading is wanted.
	doomed bool
	log    []Attempt
	// best is the attempt to report.
	best *attempt
	// faults lists the flaws in the fibers that well-aligned charts have shown.
	faults []verdict.Fault
	// tooCoarse is the largest cover that another has contradicted.
	tooCoarse int
	turns     uint64
}

// recipe is a fitter, with a multiple of the number of components that the spectrum calls for. Weak
// components still help to align noisy rows, while fewer make a graph's neighbours more reliable.
type recipe struct {
	fitter   Fitter
	multiple float64
}

func (p *pool) recipes() []recipe {
	switch {
	case p.quick == nil:
		return []recipe{{}}
	case p.opts.Fitter != "":
		return []recipe{{p.opts.Fitter, 1}}
	case p.opts.Components != 0:
		return []recipe{{PCA, 1}, {Graph, 1}, {Cohomology, 1}}
	}
	return []recipe{{PCA, 1}, {Graph, 1}, {Graph, 2}, {Graph, 1.0 / 3}, {Cohomology, 1}}
}

// choosesCover reports whether the cover is the search's to choose, and so to confirm.
func (p *pool) choosesCover() bool { return p.opts.Sets == 0 && p.opts.Cover != Given }

// sizes lists the covers to try. The first leaves about fifty rows on each overlap of a triangulation.
// Finer ones suit fibers that change quickly along the base, and coarser ones suit noise.
func (p *pool) sizes() []int {
	if !p.choosesCover() {
		return []int{p.opts.Sets}
	}
	fewest, usual := p.fewestSets(), 60
	if p.opts.BaseSpace.Dim() == 1 {
		usual = 12
	}
	first := min(max(p.distinct/50, fewest), usual)
	var sizes []int
	for i, size := range []int{first, 2 * first, first / 2, 4 * first} {
		size = min(max(size, fewest), p.opts.maxSets())
		if i == 0 || (!slices.Contains(sizes, size) && (size < first || p.distinct >= 20*size)) {
			sizes = append(sizes, size)
		}
	}
	return sizes
}

// fewestSets is the coarsest cover whose sets are still small beside the base.
func (p *pool) fewestSets() int {
	if p.opts.BaseSpace.Dim() == 1 {
		return 5
	}
	return 12
}

func (s *search) run(ctx context.Context) error {
	sizes, recipes := s.pool.sizes(), s.pool.recipes()
	// A graph chart is not final until its neighbours have had their say.
	live := len(recipes) == 1 && recipes[0].fitter != Graph && !s.pool.choosesCover()
	if s.doomed {
		sizes = sizes[:1]
	}
	for i, size := range sizes {
		l, err := s.pool.layOut(ctx, size, 0)
		if err != nil {
			return err
		}
		if live {
			s.watch.cover(&l.Cover)
		}
		for _, r := range recipes {
			if (i > 0 && size <= s.tooCoarse) || (r.fitter == Cohomology && i > 0 && len(recipes) > 1) {
				continue
			}
			done, err := s.try(ctx, l, r, live)
			if err != nil {
				return err
			}
			if done {
				return s.show(ctx, live)
			}
		}
	}
	return s.show(ctx, live)
}

// try makes and confirms one attempt, and reports whether the search is over.
func (s *search) try(ctx context.Context, l *layout, r recipe, live bool) (done bool, err error) {
	features, err := s.pool.features(ctx, r.fitter)
	if err != nil {
		return false, err
	}
	if features != nil {
		components := cmp.Or(s.pool.opts.Components, int(r.multiple*float64(features.Signal)))
		if r.multiple != 1 && (components < minDenoised || components > features.Components()) {
			return false, nil
		}
		features = features.Leading(components)
	}
	a, err := s.attempt(ctx, l, r.fitter, features, live, false)
	if err != nil {
		return false, err
	}
	if len(a.findings) == 0 && s.pool.choosesCover() && !s.doomed {
		if err := s.confirm(ctx, a); err != nil {
			return false, err
		}
	}
	if s.best == nil || a.beats(s.best) {
		s.best = a
	}
	// A gap that the most flexible fitter sees is in the data, and other covers could only blur it.
	hopeless := r.fitter == Graph && verdict.Aligned(a.findings) && verdict.Has(a.findings, verdict.Gap)
	return len(a.findings) == 0 || hopeless, nil
}

// minDenoised is the fewest components worth denoising to.
const minDenoised = 12

func (s *search) attempt(ctx context.Context, l *layout, fitter Fitter, features *embed.Fitted, live, confirmation bool) (*attempt, error) {
	a := &attempt{pool: s.pool, layout: l, fitter: fitter, features: features}
	if err := a.run(ctx, s.watch, live); err != nil {
		return nil, err
	}
	if len(a.findings) == 0 && !confirmation {
		a.findings = verdict.Unexplained(s.faults, a.fits)
	} else {
		s.faults = append(s.faults, verdict.Faults(a.findings, a.fits)...)
	}
	s.log = append(s.log, a.record(confirmation))
	return a, nil
}

// confirm adds a finding to an attempt unless a cover of another size, turned at random, passes too and
// gives the same classes. A cover that fails only for want of evidence does not count against it.
func (s *search) confirm(ctx context.Context, a *attempt) error {
	sets := a.layout.Nerve.Vertices
	var second *attempt
	for _, size := range []int{sets * 3 / 4, sets*5/4 + 1} {
		s.turns++
		l, err := s.pool.layOut(ctx, min(max(size, s.pool.opts.BaseSpace.MinSets()), s.pool.opts.maxSets()), s.turns)
		if err != nil {
			return err
		}
		if second, err = s.attempt(ctx, l, a.fitter, a.features, false, true); err != nil {
			return err
		}
		if len(second.findings) == 0 {
			if !verdict.SameBundle(a.classes, second.classes) {
				s.tooCoarse = max(s.tooCoarse, sets)
				a.findings = append(a.findings, verdict.Contradicted(sets, l.Nerve.Vertices))
			}
			return nil
		}
		if len(verdict.Unexplained(s.faults, a.fits)) > 0 {
			break
		}
	}
	a.findings = append(a.findings, verdict.Unconfirmed(sets, second.layout.Nerve.Vertices, second.findings[0]))
	return nil
}

// beats orders attempts by how far their reading can be believed.
func (a *attempt) beats(other *attempt) bool {
	return slices.Compare(verdict.Rank(a.findings, a.overlaps, a.classes), verdict.Rank(other.findings, other.overlaps, other.classes)) > 0
}

// show sends the chosen cover and charts to the observer, unless it saw them live.
func (s *search) show(ctx context.Context, live bool) error {
	if live {
		return nil
	}
	s.watch.cover(&s.best.layout.Cover)
	gatherers := make([]gatherer, parallel.Workers(s.pool.opts.Workers))
	return parallel.For(ctx, s.pool.opts.Workers, s.best.layout.Nerve.Vertices, func(worker, set int) error {
		s.watch.trivialization(func() *Trivialization { return s.best.trivialization(&gatherers[worker], set) })
		return nil
	})
}
