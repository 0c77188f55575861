package fitter

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"seifert/engine/internal/eigen"
	"seifert/engine/internal/kernel"
	"seifert/engine/internal/linear"
)

const neighbours = 8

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

// spectralPlane places the rows by the first two nontrivial eigenvectors of their normalized
// nearest-neighbour graph. On a circle these are the cosine and sine of its angle, however it folds.
func spectralPlane(rows kernel.Matrix) kernel.Matrix {
	n := rows.Rows
	k := min(neighbours, max(n/8, 3))
	index, squared := kernel.Neighbours(rows, k)

	// An outlier can be near two distant arcs, so the sparsest rows hardly count as links.
	reach := make([]float64, n)
	for i := range reach {
		reach[i] = float64(squared[i*k+k-1])
	}
	sparse := linear.Quantile(reach, 0.9)
	weights, root := make([]float64, n*k), make([]float64, n)
	for e, j := range index {
		weights[e] = 1
		if reach[e/k] > sparse && e%k > 0 {
			weights[e] = 0.02
		}
		root[e/k] += weights[e]
		root[j] += weights[e]
	}
	for i, degree := range root {
		root[i] = math.Sqrt(degree)
	}
	for e, j := range index {
		weights[e] /= root[e/k] * root[j]
	}
	floats.Scale(1/floats.Norm(root, 2), root)
	_, vectors := eigen.NearOne(func(dst, x []float64) {
		clear(dst)
		dst = dst[:len(x)]
		for i, own := range x {
			sum, ws := 0.0, weights[i*k:][:k]
			for e, j := range index[i*k:][:k] {
				sum += ws[e] * x[j]
				dst[j] += ws[e] * own
			}
			dst[i] += sum
		}
	}, n, 2, [][]float64{root}, 0.05)

	plane := kernel.NewMatrix(n, 2)
	for i := range n {
		plane.Row(i)[0], plane.Row(i)[1] = float32(vectors[0][i]/root[i]), float32(vectors[1][i]/root[i])
	}
	return plane
}
