package rotation

import (
	"context"
	"slices"

	"seifert/engine/cover"
	"seifert/engine/internal/atlas"
	"seifert/engine/internal/fitter"
	"seifert/engine/internal/nerve"
	"seifert/engine/internal/sample"
	"seifert/engine/internal/search"
	"seifert/engine/internal/symmetry"
	"seifert/engine/internal/verdict"
	"seifert/engine/internal/witness"
)

// attempt is what one cover showed.
type attempt struct {
	search.Outcome
	aligned *atlas.Aligned
	shifted bool
	axes    []symmetry.Axis
	// final says that no other cover could do better.
	final bool
}

func (a *attempt) credit() verdict.Credibility {
	return verdict.Credit(a.Findings, a.Overlaps, a.Classes, false)
}

// finder tries covers, and keeps the log of them.
type finder struct {
	ctx      context.Context
	sample   *sample.Images
	options  search.Options
	progress search.Progress
	log      []search.Attempt
	// onlyShifted says that the images, taken as centred, have been seen not to follow their base points.
	onlyShifted bool
}

// candidate is a size of cover, and whether the images may be off centre.
type candidate struct {
	sets    int
	shifted bool
}

// candidates lists what to try. A coarser cover has more images to average in each set. Allowing for
// shifts takes several times as long, so it comes after. A finer cover suits clear images with much detail.
func (f *finder) candidates() []candidate {
	o := f.options
	if !o.ChoosesCover() {
		return []candidate{{o.Sets, false}, {o.Sets, true}}
	}
	const imagesPerSet = 60
	fewest, usual := 20, 60
	if f.sample.Map.Space.Dim() == 1 {
		fewest, usual = 6, 12
	}
	first := min(f.sample.Distinct/imagesPerSet, usual)
	var list []candidate
	for _, c := range []candidate{{first, false}, {first / 2, false}, {first * 2 / 3, true}, {first * 2 / 5, true}, {2 * first, false}} {
		if c.sets = min(max(c.sets, fewest), o.MaxSets); !slices.Contains(list, c) {
			list = append(list, c)
		}
	}
	return list
}

// find returns the first attempt that passes and is confirmed, or else the most credible one.
func (f *finder) find() (best *attempt, err error) {
	for _, c := range f.candidates() {
		if f.onlyShifted && !c.shifted {
			continue
		}
		a, err := f.try(c, 0)
		if err == nil && len(a.Findings) == 0 && f.options.ChoosesCover() && !f.options.ReadingOnly {
			err = f.confirm(a)
		}
		if err != nil {
			return nil, err
		}
		if len(a.Findings) == 0 || f.options.ReadingOnly || a.final {
			return a, nil
		}
		if best == nil || a.credit().Beats(best.credit()) {
			best = a
		}
	}
	return best, nil
}

// confirm adds a finding to an attempt unless a cover of another size, turned at random, passes too and
// gives the same classes. If one such cover fails, another is tried.
func (f *finder) confirm(first *attempt) error {
	var second *attempt
	sizes := []int{first.Sets * 3 / 4, first.Sets*5/4 + 1}
	if coarse := 40; first.Sets < coarse { // a still coarser cover would miss whatever this one has missed
		sizes = []int{first.Sets*5/4 + 1, first.Sets + 2}
	}
	for _, sets := range sizes {
		var err error
		sets = min(max(sets, f.sample.Map.Space.MinSets()), f.options.MaxSets)
		if second, err = f.try(candidate{sets, first.shifted}, len(f.log)); err != nil {
			return err
		}
		if len(second.Findings) == 0 {
			if first.final = !verdict.SameBundle(first.Classes, second.Classes); first.final {
				first.Findings = []verdict.Finding{verdict.Contradicted(first.Sets, second.Sets)}
			}
			return nil
		}
	}
	first.Findings = []verdict.Finding{verdict.Unconfirmed(first.Sets, second.Sets, second.Findings[0])}
	return nil
}

// try carries one cover through to its findings. Position 0 is the standard cover of its size.
func (f *finder) try(c candidate, position int) (*attempt, error) {
	ctx, s, o := f.ctx, f.sample, f.options
	n, err := nerve.Build(ctx, s.Sample, o.Cover, c.sets, position)
	if err != nil {
		return nil, err
	}
	advance := f.progress("charts", n.Vertices)
	a := &attempt{shifted: c.shifted, Outcome: search.Outcome{Sets: n.Vertices, Components: len(s.Embedding.Frequencies)}}
	if a.aligned, err = atlas.Align(ctx, s, n, c.shifted, o.Seed, o.Workers); err != nil {
		return nil, err
	}
	advance(n.Vertices)
	angles := witness.Angles{Nerve: n.Complex, Members: &a.aligned.Members, Index: &a.aligned.Evidence, Workers: o.Workers}
	if a.Overlaps, err = witness.Estimate(ctx, angles, a.aligned.Charted); err != nil {
		return nil, err
	}
	a.Overlaps = witness.Infer(n.Complex, a.Overlaps, verdict.Thin)
	if a.Classes, err = witness.Classify(ctx, n.Complex, witness.Cochain(a.Overlaps)); err != nil {
		return nil, err
	}
	if err := f.judge(a, position == 0); err != nil {
		return nil, err
	}
	f.log = append(f.log, search.Attempt{
		Sets: a.Sets, Components: a.Components, Fitter: fitter.Alignment, Confirmation: position != 0, Findings: a.Findings,
	})
	return a, nil
}

// judge gives an attempt its findings. A confirming cover is spared the search for axes, which the first has had.
func (f *finder) judge(a *attempt, seekAxes bool) error {
	n := a.aligned.Nerve
	evidence, err := a.aligned.Trial.Evidence(f.ctx)
	if err != nil {
		return err
	}
	a.Findings = verdict.JudgeTemplates(evidence, a.aligned.Charted)
	switch {
	case verdict.Has(a.Findings, verdict.Chart):
		return nil
	case !verdict.DependsOnBase(evidence):
		a.final = len(f.log) == 0 // a later cover may just be too fine
		return nil
	case seekAxes && !f.options.ReadingOnly:
		if a.axes, err = axesOfTemplates(f.ctx, f.sample, a.aligned); err != nil {
			return err
		}
		if len(a.axes) > 0 {
			a.Findings, a.final = []verdict.Finding{verdict.Symmetric(a.axes)}, true
			return nil
		}
	}
	if verdict.ContradictsBase(evidence) {
		// Images that are off centre can look alike from all directions, so they get one more chance.
		a.final, f.onlyShifted = a.shifted, true
	}
	a.Findings = append(a.Findings, verdict.Judge(verdict.Evidence{
		Nerve: n.Complex, Space: f.sample.Map.Space, Triangulated: f.options.Cover.Kind == nerve.Stars, Overlaps: a.Overlaps, Classes: a.Classes,
	})...)
	if !verdict.Has(a.Findings, verdict.Coherence) {
		a.Findings = append(a.Findings, verdict.JudgeAgreements(n.Complex, a.aligned.Agreements)...)
	}
	if len(a.Findings) > 0 || f.sample.Map.Space != cover.Sphere || a.Classes.EulerNumber == 2 {
		return nil
	}
	likeness, err := mirrorLikeness(f.ctx, f.sample, a.aligned)
	a.Findings = verdict.JudgeProjections(a.Classes.EulerNumber, likeness)
	return err
}
