package embed

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"seifert/engine/internal/linear"
)

// maxAnchors bounds the rows whose mutual distances fix the scaling.
const maxAnchors = 512

// FitDistances embeds the rows of a distance matrix by landmark multidimensional scaling (de Silva and
// Tenenbaum): a point's place is linear in its squared distances to a few anchors. columns gives the
// column of each row of the sample. Euclidean distances are kept exactly, and others as nearly as a
// Euclidean space allows. The absent pairs of a sparse matrix are put as far apart as the shortest path
// between them.
func FitDistances(ctx context.Context, s Sample, columns []int, components int) (*Fitted, error) {
	standard, err := fitAnchors(ctx, s, columns)
	if err != nil {
		return nil, err
	}
	anchors := standard.Width()
	f := &Fitted{Embedding: &Embedding{Standard: standard}, maxNorm: math.Inf(1)}
	gram, err := f.standardize(ctx, s, 0, anchors)
	if err != nil {
		return nil, err
	}
	clamp(gram)
	linear.SubtractMean(gram)
	gram = gram.Transposed()
	linear.SubtractMean(gram)
	linear.Scale(gram.Data, -0.5)

	var trace float64
	for i := range anchors {
		trace += float64(gram.Row(i)[i])
	}
	values, basis := linear.Eigen(gram, min(max(narrow, components), anchors))
	// Dividing by a tiny eigenvalue would only amplify rounding, or the zigzag of shortest paths.
	least := 1e-5 * values[0]
	if standard.paths != nil {
		least = 2e-3 * values[0]
	}
	kept := 2
	for kept < len(values) && values[kept] > least {
		kept++
	}
	if standard.paths != nil && values[1] <= least {
		clear(basis.Row(1))
	}
	if trace > 0 {
		f.Stretch = max(floats.Sum(values[:kept])/trace-1, 0)
	}
	basis = linear.Whiten(values, basis).Slice(0, kept)
	linear.Scale(basis.Data, -0.5)
	if err := f.project(ctx, s, basis); err != nil {
		return nil, err
	}
	if err := f.rotate(ctx, s.Workers); err != nil {
		return nil, err
	}
	f.Signal = kept
	return f, nil
}

// fitAnchors returns the map from a row of the matrix to its centred squared distances to the anchors.
func fitAnchors(ctx context.Context, s Sample, columns []int) (*Standard, error) {
	sparse, err := isSparse(s, columns)
	if err != nil {
		return nil, err
	}
	if !sparse {
		return fitStandard(s, columns[:min(s.Rows, maxAnchors)])
	}
	anchors := min(s.Rows, sparseAnchors)
	p, err := fitPaths(ctx, s, columns, anchors)
	if err != nil {
		return nil, err
	}
	return p.standard(columns[:anchors]), nil
}
