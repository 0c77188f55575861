// Package rotation fits the bundle of square images whose fibers are known to be their turns in the plane.
//
// It takes the place of package discover, and of the search within it. There is one fitter, which aligns
// the images to templates, so only the size of the cover and the allowance for shifts are searched. The
// action makes every fiber a circle, so the checks on a fiber's shape give way to those of
// [verdict.JudgeTemplates] and to a search for symmetry. The checks on the overlaps, and the second cover,
// are the usual ones.
package rotation

import (
	"context"

	"seifert/engine/cover"
	"seifert/engine/internal/discover"
	"seifert/engine/internal/sample"
	"seifert/engine/internal/search"
	"seifert/engine/internal/source"
	"seifert/engine/internal/symmetry"
	"seifert/engine/internal/verdict"
)

// The memory that a fit needs beyond that of an ordinary one. The workers share the Fourier-Bessel basis and
// the volumes, and each holds the images of one set under every shift.
const (
	SharedBytes = 64 << 20
	WorkerBytes = 32 << 20
)

// Result is the fit to report.
type Result struct {
	discover.Result
	// Axes lists the axes of symmetry that were recognized.
	Axes []symmetry.Axis
	// Coverage is the share of the sphere that the directions cover. It is nil for another base, and for
	// directions that cannot be believed.
	Coverage *float64
}

// Run reads the given rows of the input, and no others, and fits them.
func Run(ctx context.Context, in source.Input, rows []int, choices discover.Options) (*Result, error) {
	s, err := sample.GatherImages(ctx, in, rows, choices.Sample, choices.Progress)
	if err != nil {
		return nil, err
	}
	r := &Result{Result: discover.Result{Sample: s.Sample}}
	switch {
	case s.Distinct < verdict.MinRows:
		r.Findings = []verdict.Finding{verdict.TooFewRows(choices.AllRows, s.Distinct)}
		return r, nil
	case s.Map.IsOrbit() && s.Orbit == nil:
		r.Findings = verdict.JudgeOrbit(nil, s.Distinct)
		return r, nil
	}
	if r.Findings, r.Axes, err = judgeBase(ctx, s, choices.Search.Workers); err != nil {
		return nil, err
	}
	if s.Map.Space == cover.Sphere && (s.Orbit == nil || len(verdict.JudgeOrbit(s.OrbitEvidence, s.Distinct)) == 0) {
		r.Coverage = new(coverage(directions(s, sample.Unmarked(s.Repeated, s.Distinct))))
	}
	o := choices.Search
	o.ReadingOnly = len(r.Findings) > 0
	f := &finder{ctx: ctx, sample: s, options: o, progress: choices.Progress}
	best, err := f.find()
	if err != nil {
		return nil, err
	}
	// Whatever else fails over a faulty base follows from that, and would only hide the cause.
	if !o.ReadingOnly {
		r.Findings, r.Axes = best.Findings, best.axes
	}
	r.Fit = &search.Result{Outcome: best.Outcome, Findings: r.Findings, Attempts: f.log}
	r.Notes = verdict.ImageNotes(s, o.ChoosesCover(), best.shifted)
	// The stability is measured on the angles that leave each row out, and the model's own come after.
	if r.Fit.Atlas = best.aligned.Fitted; len(r.Findings) == 0 {
		if err := r.MeasureFit(ctx, o); err != nil {
			return nil, err
		}
	}
	r.Fit.Atlas, err = best.aligned.Settle(ctx, o.Workers)
	return r, err
}
