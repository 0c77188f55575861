package embed

import (
	"context"
	"math"

	"seifert/engine/internal/linear"
)

// maxAnchors bounds the rows whose mutual distances fix the scaling.
const maxAnchors = 512

// FitDistances embeds the rows of a distance matrix by landmark multidimensional scaling (de Silva and
// Tenenbaum): a point's place is linear in its squared distances to a few anchors. columns gives the
// column of each row of the sample. Euclidean distances are kept exactly, and others as nearly as a
// Euclidean space allows.
func FitDistances(ctx context.Context, s Sample, columns []int, components int) (*Fitted, error) {
	anchors := min(s.Rows, maxAnchors)
	standard, err := fitStandard(s, columns[:anchors])
	if err != nil {
		return nil, err
	}
	f := &Fitted{Embedding: &Embedding{Standard: standard}, wild: math.Inf(1)}
	gram, err := f.standardize(ctx, s, 0, anchors)
	if err != nil {
		return nil, err
	}
	tame(gram)
	linear.SubtractMean(gram)
	gram = gram.Transposed()
	linear.SubtractMean(gram)
	linear.Scale(gram.Data, -0.5)

	values, basis := linear.Eigen(gram, min(max(narrow, components), anchors))
	// Dividing by a tiny eigenvalue would only amplify rounding.
	kept := 2
	for kept < len(values) && values[kept] > 1e-5*values[0] {
		kept++
	}
	basis = linear.Whiten(values, basis).Slice(0, kept)
	linear.Scale(basis.Data, -0.5)
	if err := f.project(ctx, s, basis); err != nil {
		return nil, err
	}
	f.rotate()
	f.Signal = kept
	return f, nil
}
