package align

import (
	"slices"

	"seifert/engine/internal/linear"
	"seifert/engine/internal/param"
	"seifert/engine/internal/steerable"
	"seifert/internal/kernel"
)

// maxQuadratic is the largest dimension of a base over which templates are quadratic, and not linear.
const maxQuadratic = 3

// termCount is the number of monomials in a template over a base of the given dimension.
func termCount(dimension int) int {
	if dimension > maxQuadratic {
		return 1 + dimension
	}
	return (dimension + 1) * (dimension + 2) / 2
}

// monomials writes 1, then the local coordinates, then their products in pairs if there is room.
func monomials(dst, local []float32) {
	dst[0] = 1
	at := 1 + copy(dst[1:], local)
	for j := 0; at < len(dst); j++ {
		for _, v := range local[j:] {
			dst[at] = local[j] * v
			at++
		}
	}
}

// Template is the image that one set expects at each base point. It is safe for concurrent use.
type Template struct {
	likelihood *steerable.Likelihood
	// coefficients has a row for each monomial in the local coordinates.
	coefficients kernel.Matrix
}

// at writes the template's value at a base point.
func (t *Template) at(dst, local []float32) {
	var buffer [16]float32
	terms := append(buffer[:0], make([]float32, t.coefficients.Rows)...)
	monomials(terms, local)
	clear(dst)
	for k, term := range terms {
		kernel.Axpy(term, t.coefficients.Row(k), dst)
	}
}

// Centre returns the features of the image that the template expects at the centre of its set.
func (t *Template) Centre() []float32 {
	features := slices.Clone(t.coefficients.Row(0))
	t.likelihood.Unscale(features)
	return features
}

// values writes the template's value at each of some base points, as a column.
func (t *Template) values(dst kernel.Matrix, local func(i int) []float32) {
	terms := kernel.NewMatrix(dst.Cols, t.coefficients.Rows)
	for i := range dst.Cols {
		monomials(terms.Row(i), local(i))
	}
	kernel.MulNT(dst, t.coefficients.Transposed(), terms)
}

// Workspace is scratch memory for one goroutine. Its zero value is ready to use.
type Workspace struct {
	batch     steerable.Batch
	templates kernel.Matrix
	posterior posterior
}

// Turns writes the angle of each row of features to dst, in turns from 0 to 1, given the local
// coordinates of its base point. An angle depends on its own row alone.
func (t *Template) Turns(dst []float32, features, local kernel.Matrix, w *Workspace) {
	for first := 0; first < features.Rows; first += block {
		count := min(block, features.Rows-first)
		t.likelihood.Prepare(&w.batch, count, func(i int) []float32 { return features.Row(first + i) })
		templates := linear.Resize(&w.templates, t.coefficients.Cols, count)
		t.values(templates, func(i int) []float32 { return local.Row(first + i) })
		w.posterior.weigh(&w.batch, templates, kernel.Matrix{}, dst[first:])
	}
}

// Store writes the template into a model's parameters.
func (t *Template) Store(s param.Store) { s.PutMatrix("template", t.coefficients) }

// Load reads what Store wrote, over a base of the given dimension. It returns nil if the store holds no
// template. Damage shows in the store's error.
func Load(s param.Store, l *steerable.Likelihood, dimension int) *Template {
	if !s.Has("template") {
		return nil
	}
	t := &Template{likelihood: l, coefficients: s.Matrix("template", l.Columns())}
	s.Check(t.coefficients.Rows == termCount(dimension), "template", "has the wrong number of terms")
	return t
}
