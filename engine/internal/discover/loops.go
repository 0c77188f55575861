package discover

import (
	"context"
	"slices"

	"seifert/engine/internal/basepoint"
	"seifert/engine/internal/circular"
	"seifert/engine/internal/cloud"
	"seifert/engine/internal/linear"
	"seifert/engine/internal/sample"
	"seifert/engine/internal/search"
	"seifert/engine/internal/verdict"
	"seifert/internal/kernel"
)

// Cloud is what was seen in samples that came without a base.
type Cloud struct {
	*cloud.Shape
	Description cloud.Description
	// Geodesic says in which metric the shape was measured.
	Geodesic bool
	// Diagram holds the shape's bars, with the places of its landmarks in the sample.
	Diagram sample.Diagram
	// BaseMap names the kind of base of the fit, if there is one.
	BaseMap string
}

func (r *Result) conclusive() bool { return r.Fit != nil && len(r.Fit.Findings) == 0 }

// findBase fits a sample that has no base.
func findBase(ctx context.Context, s *sample.Sample, o Options) (*Result, error) {
	var straight *Result
	if o.Straight {
		r, err := measure(ctx, s, o, false)
		if err == nil {
			err = r.tryBases(ctx, s, o)
		}
		if err != nil {
			return nil, err
		}
		if straight = r; r.conclusive() || showsFlawInSamples(r.Fit) || !o.Geodesic || !verdict.Euclidean(s) {
			return r, r.describe(ctx, o)
		}
	}

	r, err := measure(ctx, s, o, true)
	if err != nil {
		return nil, err
	}
	// The same loops give much the same base, which cannot mend fibers that are no circles.
	same := straight != nil && len(r.Cloud.Maps) == len(straight.Cloud.Maps) &&
		(straight.Fit == nil || r.Cloud.Dimension != 2 || verdict.Has(straight.Fit.Findings, verdict.NotHollow))
	if !same {
		if err := r.tryBases(ctx, s, o); err != nil {
			return nil, err
		}
	}
	if straight == nil || r.conclusive() {
		return r, r.describe(ctx, o)
	}
	// Paths see loops that straight lines cut across. On a curve they also pass by the loops that straight
	// lines close, as between the turns of a helix.
	if more := len(r.Cloud.Maps) - len(straight.Cloud.Maps); more == 0 || more < 0 && r.Cloud.Dimension > 1 {
		r = straight
	}
	return r, r.describe(ctx, o)
}

func measure(ctx context.Context, s *sample.Sample, o Options, geodesic bool) (r *Result, err error) {
	places := sample.Unmarked(s.Repeated, cloud.MaxRows)
	inSample := func(rows []int) []int {
		found := make([]int, len(rows))
		for i, row := range rows {
			found[i] = places[row]
		}
		return found
	}
	options := circular.LoopOptions{Geodesic: geodesic, Seed: o.Search.Seed}
	if !verdict.Euclidean(s) && !s.Features.Sparse() {
		// The features bend such distances, and can open loops that the distances do not have.
		options.Geodesic = false
		options.Distances = func(rows []int) (kernel.Matrix, error) { return s.Distances(inSample(rows)) }
	}
	r = &Result{Sample: s, Cloud: &Cloud{Geodesic: geodesic}}
	if r.Cloud.Shape, err = cloud.Measure(ctx, linear.Gather(s.Features.Leading(0).Features, places), options); err != nil {
		return nil, err
	}
	r.Cloud.Diagram = sample.Diagram{Bars: r.Cloud.Shape.Diagram, Prime: r.Cloud.Prime, Landmarks: inSample(r.Cloud.Landmarks)}
	return r, nil
}

// tryBases keeps the first fit that passes, or else the first over a base that suits the cloud.
func (r *Result) tryBases(ctx context.Context, s *sample.Sample, o Options) error {
	chartsPassed := false
	for failed, base := range candidates(r.Cloud.Shape, o) {
		if len(base) == 0 && chartsPassed { // samples with sound fibers over a loop are not one noisy circle
			break
		}
		fit, err := fitOverLoops(ctx, s, r.Cloud.Shape, base, o)
		if err != nil {
			return err
		}
		if chartsPassed = chartsPassed || len(fit.Outcome.Findings) == 0; showsFlawInSamples(fit) {
			r.Fit, r.Cloud.BaseMap = fit, basepoint.FoundNames[len(base)]
			break
		}
		passed := len(fit.Findings) == 0
		if passed || r.Fit == nil && (o.BaseMap != "" || r.Cloud.Suits(base)) {
			r.Fit, r.Cloud.BaseMap = fit, basepoint.FoundNames[len(base)]
		}
		if passed {
			if failed > 0 && len(base) > 0 {
				r.Notes = append(r.Notes, "The samples' smoothest loops gave no bundle, so the base was taken from the next.")
			}
			break
		}
	}
	return nil
}

// showsFlawInSamples reports whether sound charts showed a flaw that is in the samples. Another base could only hide
// it, by taking the flawed loop for itself.
func showsFlawInSamples(fit *search.Result) bool {
	return fit != nil && (verdict.Has(fit.Findings, verdict.Spiral) || len(fit.Outcome.Findings) == 0 && verdict.Has(fit.Findings, verdict.Gap, verdict.Sheets))
}

// candidates lists the bases that the shape suggests and the caller's choices allow.
func candidates(shape *cloud.Shape, o Options) []cloud.Base {
	switch o.BaseMap {
	case basepoint.Point:
		if len(shape.Maps) == 1 {
			return []cloud.Base{{}}
		}
		return nil
	case basepoint.Circular:
		return shape.Circles()
	case basepoint.Toroidal:
		return shape.Tori()
	}
	sets := o.Search.Sets
	return slices.DeleteFunc(shape.Bases(), func(base cloud.Base) bool {
		return len(base) > 0 && sets > 0 && sets < basepoint.FoundSpace(len(base)).MinSets()
	})
}

func fitOverLoops(ctx context.Context, s *sample.Sample, shape *cloud.Shape, base cloud.Base, o Options) (*search.Result, error) {
	if len(base) == 0 {
		return fitCircle(ctx, s, shape, o)
	}
	over, err := withBase(ctx, s, basepoint.NewFound(base, s.Features.Leading(0).Embedding), o.Search.Workers)
	if err != nil {
		return nil, err
	}
	fit, _, err := fitOver(ctx, over, o)
	if err != nil || len(fit.Findings) > 0 {
		return fit, err
	}
	if slices.ContainsFunc(base, func(loop *circular.Map) bool { return isTornBase(shape.Around(loop)) }) {
		fit.Findings = []verdict.Finding{verdict.TornFoundBase()}
	} else if shape.Dimension > len(base)+1 {
		fit.Findings, err = judgeThickness(ctx, fit.Atlas, o.Search.Workers)
	}
	return fit, err
}

func withBase(ctx context.Context, s *sample.Sample, m *basepoint.Map, workers int) (_ *sample.Sample, err error) {
	over := *s
	over.Base = sample.Base{Map: m}
	over.Points, err = m.LocateFeatures(ctx, s.Features.Leading(0).Features, workers)
	return &over, err
}

// describe puts the shape into words, and into the findings of a fit that failed.
func (r *Result) describe(ctx context.Context, o Options) (err error) {
	if r.Cloud.Description, err = r.Cloud.Describe(ctx, r.conclusive()); err != nil || r.conclusive() {
		return err
	}
	if verdict.Has(r.findings(), verdict.Sheets) {
		return nil
	}
	// Over a base that came from one loop, filled fibers or separate clusters mean that it is no base.
	if o.BaseMap == "" && (r.Cloud.Description.Clusters > 1 || verdict.Has(r.findings(), verdict.NotHollow) && len(r.Cloud.Maps) == 1) {
		r.Fit = nil
	}
	if r.Fit == nil {
		r.Findings = []verdict.Finding{verdict.NoBase(r.Cloud.Description.Seen, r.Cloud.Description.Need, o.BaseMap)}
	} else {
		r.Notes = append(r.Notes, r.Cloud.Description.Seen)
	}
	return nil
}

func (r *Result) findings() []verdict.Finding {
	if r.Fit == nil {
		return nil
	}
	return r.Fit.Findings
}
