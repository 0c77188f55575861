package align

import (
	"math"
	"math/cmplx"

	"seifert/engine/internal/linear"
	"seifert/engine/internal/steerable"
	"seifert/internal/kernel"
)

// priorShares is the share of a component's signal that is expected in one term of each degree. A term
// is shrunk toward zero unless the rows can tell a signal of that size from their noise.
var priorShares = [3]float64{0.8, 0.25, 0.04}

// estimator fits the template of one set by expectation-maximization. Its matrices have a column for
// each image, unless they say otherwise.
type estimator struct {
	likelihood *steerable.Likelihood
	batch      steerable.Batch
	// terms holds the monomials, made orthonormal over the images in order of degree. Row k of
	// toMonomials gives term k as a combination of monomials.
	terms, toMonomials kernel.Matrix
	degrees            []int
	// leverages has a row for each degree, with the weight that each image has in its own template.
	leverages kernel.Matrix
	// shrinkage has a row for each feature, with its Wiener factor for each degree.
	shrinkage kernel.Matrix

	// aligned holds the images turned back by their angles, averaged over the posterior. Together with
	// terms it determines the template.
	aligned kernel.Matrix

	fitted, templates, own kernel.Matrix
	posterior              posterior
}

// reset prepares the estimator for some of a set's rows, given by their places in the set.
func (e *estimator) reset(l *steerable.Likelihood, features kernel.Matrix, set Set, places []int) {
	e.likelihood = l
	l.Prepare(&e.batch, len(places), func(i int) []float32 { return features.Row(set.Rows[places[i]]) })
	terms := kernel.NewMatrix(len(places), termCount(set.Local.Cols))
	for i, place := range places {
		monomials(terms.Row(i), set.Local.Row(place))
	}
	e.terms = terms.Transposed()
	e.toMonomials = orthonormalize(e.terms)
	clear(linear.Resize(&e.leverages, len(priorShares), len(places)).Data)
	e.degrees = e.degrees[:0]
	for k := range e.terms.Rows {
		e.degrees = append(e.degrees, min(k, 1)+min(k/(1+set.Local.Cols), 1))
		kernel.MulAdd(1, e.terms.Row(k), e.terms.Row(k), e.leverages.Row(e.degrees[k]))
	}
	linear.Resize(&e.shrinkage, features.Cols, len(priorShares))
	for feature := range features.Cols {
		for degree, share := range priorShares {
			power := float64(len(places)) * share * l.Signal[feature%len(l.Signal)]
			e.shrinkage.Row(feature)[degree] = float32(power / (power + 1))
		}
	}
	for _, m := range []*kernel.Matrix{&e.aligned, &e.templates, &e.own} {
		linear.Resize(m, features.Cols, len(places))
	}
}

// orthonormalize applies Gram-Schmidt to the rows, in place, and returns each new row as a combination
// of the old ones. A row that depends on earlier ones becomes zero.
func orthonormalize(m kernel.Matrix) kernel.Matrix {
	combinations := kernel.NewMatrix(m.Rows, m.Rows)
	for k := range m.Rows {
		row := m.Row(k)
		combinations.Row(k)[k] = 1
		for j := range k {
			along := kernel.Dot(row, m.Row(j))
			kernel.Axpy(-along, m.Row(j), row)
			kernel.Axpy(-along, combinations.Row(j), combinations.Row(k))
		}
		factor := 0.0
		if squared := float64(kernel.Dot(row, row)); squared > 1e-4*float64(m.Cols) {
			factor = 1 / math.Sqrt(squared)
		}
		linear.Scale(row, factor)
		linear.Scale(combinations.Row(k), factor)
	}
	return combinations
}

// startAtAngles aligns each image by a given exp(iθ). One that is shorter than 1 counts for less.
func (e *estimator) startAtAngles(turn func(i int) complex128) {
	images := e.batch.Shifted(0).Transposed()
	for i := range images.Rows {
		length, angle := cmplx.Polar(turn(i))
		e.likelihood.Turn(images.Row(i), images.Row(i), -angle)
		linear.Scale(images.Row(i), length)
	}
	e.aligned = images.Transposed()
}

// realign is the expectation step, for the templates that the estimator holds.
func (e *estimator) realign(turns []float32) {
	e.posterior.weigh(&e.batch, e.templates, e.aligned, turns)
}

// regress fits the terms up to a degree to the aligned images. It returns a row of coefficients for each feature.
func (e *estimator) regress(degree int) kernel.Matrix {
	fitted := linear.Resize(&e.fitted, e.aligned.Rows, e.terms.Rows)
	for feature := range fitted.Rows {
		row := fitted.Row(feature)
		for k, d := range e.degrees {
			if row[k] = 0; d <= degree {
				row[k] = e.shrinkage.Row(feature)[d] * kernel.Dot(e.aligned.Row(feature), e.terms.Row(k))
			}
		}
	}
	return fitted
}

// round is one round of expectation-maximization with a template of the given degree. Each image is
// left out of its own template. If turns is not nil, it receives the angles.
func (e *estimator) round(degree int, turns []float32) {
	kernel.Mul(e.templates, e.regress(degree), e.terms)
	kernel.Mul(e.own, linear.Columns(e.shrinkage, 0, degree+1), e.leverages.Slice(0, degree+1))
	kernel.MulAdd(-1, e.own.Data, e.aligned.Data, e.templates.Data)
	e.realign(turns)
}

func (e *estimator) iterate(rounds, degree int) {
	for range rounds {
		e.round(degree, nil)
	}
}

// template returns the template of all the estimator's images.
func (e *estimator) template() *Template {
	return &Template{likelihood: e.likelihood, coefficients: linear.Product(e.regress(2), e.toMonomials).Transposed()}
}
