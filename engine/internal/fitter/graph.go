package fitter

import (
	"context"

	"seifert/engine/internal/linear"
	"seifert/internal/kernel"
)

func fitGraph(ctx context.Context, result *Fitted, f *fiber, plane kernel.Matrix, _ uint64) (*tube, error) {
	t, err := graphTube(ctx, f, plane)
	if err == nil {
		result.Chart, result.picture = t.charts(f)
	}
	return t, err
}

// graphTube refines a tube from several starts and keeps the one that predicts unseen rows best.
func graphTube(ctx context.Context, f *fiber, principal kernel.Matrix) (*tube, error) {
	// A start that trails by this much, in squared radii, does not catch up in the rounds that follow.
	const hopeless = 0.05
	start := func(plane kernel.Matrix) *tube { return fitTube(f, evenly(planeTurns(plane, f.local)), nil, 0) }
	best, rival := start(spectralPlane(f.rows)), start(linear.Project(f.rows, principal))
	lead := rival.error - best.error
	if best.refine(f, 2); lead < hopeless*best.curve.squaredRadius() && rival.refine(f, 2).closer(best) && rival.asHollow(best) {
		best = rival
	}
	for range 2 {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		turns := best.unwind(f.local)
		if turns == nil {
			break
		}
		t := fitTube(f, turns, best.strays(strayShare), 0).refine(f, 1)
		if !t.closer(best) {
			break
		}
		best = t
	}
	return best.refine(f, 2), nil
}

// closer reports whether t fits clearly better. A tie goes to the other, so that neighbouring sets
// choose alike.
func (t *tube) closer(other *tube) bool {
	const gain = 0.002 // in squared radii
	return t.error < other.error-min(gain*other.curve.squaredRadius(), other.error/3)
}

// asHollow guards against a curve that fits a thick ring closely by running through it twice.
func (t *tube) asHollow(other *tube) bool {
	const slack = 0.02
	own, _, _ := t.inner()
	others, _, _ := other.inner()
	return float64(own-others) <= slack*float64(len(t.squares))
}

// evenly keeps the order of the angles and spaces them equally. A start is trusted for no more.
func evenly(turns []float32) []float32 {
	for rank, row := range byAngle(turns, linear.UpTo(len(turns))) {
		turns[row] = float32(rank) / float32(len(turns))
	}
	return turns
}
