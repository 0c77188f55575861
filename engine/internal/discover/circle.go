package discover

import (
	"context"
	"math"
	"math/cmplx"

	"seifert/engine/internal/atlas"
	"seifert/engine/internal/basepoint"
	"seifert/engine/internal/circular"
	"seifert/engine/internal/cloud"
	"seifert/engine/internal/fitter"
	"seifert/engine/internal/nerve"
	"seifert/engine/internal/sample"
	"seifert/engine/internal/search"
	"seifert/engine/internal/verdict"
)

// fitCircle fits the samples as one circle, which is the bundle over a point. The cover is a single set,
// so no second cover can confirm its chart. The loop's own angle, found by another method, does instead.
func fitCircle(ctx context.Context, s *sample.Sample, shape *cloud.Shape, o Options) (*search.Result, error) {
	loop := shape.Maps[0]
	over, err := withBase(ctx, s, basepoint.NewPoint(loop, s.Features.Leading(0).Embedding), o.Search.Workers)
	if err != nil {
		return nil, err
	}
	choices := o.Search
	choices.Sets, choices.Cover = 1, nerve.Options{Kind: nerve.Balls, Landmarks: [][]float64{{0}}, Radius: 1}
	// The graph fitter's angle follows the length of the curve, which the angle in a plane does not.
	fitters, noise := []*fitter.Fitter{fitter.Graph, fitter.PCA, fitter.Cohomology}, shape.Tube().IsNoise()
	if choices.Fitter != nil {
		fitters = []*fitter.Fitter{choices.Fitter}
	}
	var (
		best     *search.Result
		attempts []search.Attempt
	)
	for _, choices.Fitter = range fitters {
		fit, err := search.Run(ctx, over, choices, o.Progress)
		if err != nil {
			return nil, err
		}
		if fit.Atlas.Charted(0) {
			fit.Findings = verdict.JudgeCircle(fit.Findings, noise, agreement(fit.Atlas, loop))
		}
		if len(fit.Findings) == 0 {
			if fit.Findings, err = secondLook(ctx, fit.Atlas, o.Search.Workers); err != nil {
				return nil, err
			}
		}
		fit.Attempts[fit.Chosen].Findings = fit.Findings
		attempts = append(attempts, fit.Attempts...)
		if best == nil || len(fit.Findings) == 0 {
			best = fit
		}
		// A gap that the flexible fitter sees is in the data, and another fitter could only blur it.
		if len(fit.Findings) == 0 || !noise || verdict.Has(fit.Findings, verdict.Gap, verdict.Spiral, verdict.Sheets) {
			break
		}
	}
	best.Attempts = attempts
	return best, nil
}

// agreement is the mean resultant length of the differences between the chart's angles and the loop's,
// in whichever direction they agree better.
func agreement(f *atlas.Fitted, loop *circular.Map) float64 {
	var same, mirrored complex128
	entries, features := f.Training(0), f.Sample.Features.Leading(0).Features
	scratch := make([]float32, len(loop.Angles))
	for _, entry := range entries {
		turns, _ := loop.Turns(features.Row(int(entry.Row)), scratch)
		own := f.Members.Angles[entry.At].Radians()
		same += cmplx.Rect(1, own-2*math.Pi*turns)
		mirrored += cmplx.Rect(1, own+2*math.Pi*turns)
	}
	return max(cmplx.Abs(same), cmplx.Abs(mirrored)) / float64(len(entries))
}
