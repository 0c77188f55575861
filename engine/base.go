package engine

import (
	"slices"

	"seifert/engine/basemap"
	"seifert/engine/cover"
	"seifert/engine/internal/circular"
	"seifert/engine/internal/embed"
	"seifert/engine/internal/kernel"
	"seifert/engine/internal/linear"
)

// base gives each row its base point: by a formula, by a circular coordinate, or else from the input.
type base struct {
	// space is zero for a given cover, whose rows have no base points.
	space   cover.Space
	columns int

	formula basemap.Map
	circle  *circular.Map
	// embedding gives the features that circle acts on.
	embedding *embed.Embedding
}

// newBase returns the base that resolved options describe. A map that is learned from the rows is left
// for learn to fill in.
func newBase(in Input, opts Options) (*base, error) {
	b := &base{space: opts.BaseSpace}
	var err error
	switch {
	case in.Base != nil:
		b.columns, err = b.space.Columns(width(in.Base.Shape()))
	case opts.BaseMap == InertiaAxis:
		b.columns = 3
	case opts.BaseMap == Circular:
		b.columns = 1
	case opts.BaseMap != "":
		b.columns = 1
		b.formula, err = newFormula(opts.BaseMap, in.Samples.Shape(), nil)
	}
	return b, err
}

func (m BaseMap) learned() bool { return m == InertiaAxis || m == Circular }

func newFormula(name BaseMap, shape []int, sample [][]float64) (basemap.Map, error) {
	switch name {
	case FlowAxis:
		return basemap.NewFlowAxis(shape)
	case GradientAxis:
		return basemap.NewGradientAxis(shape)
	default:
		return basemap.NewInertiaAxis(shape, sample)
	}
}

// points holds the base points of consecutive rows.
type points struct {
	columns int
	values  []float64
	// remote marks the rows that a circular base map knows nothing about. No set holds them.
	remote []bool

	features  kernel.Matrix
	distances []float32
	work      embed.Workspace
}

func (p *points) resize(rows, columns int) {
	p.columns = columns
	p.values = slices.Grow(p.values[:0], rows*columns)[:rows*columns]
	p.remote = append(p.remote[:0], make([]bool, rows)...)
}

func (p *points) at(i int) []float64 { return p.values[i*p.columns : (i+1)*p.columns] }

// locate finds the base points of a span, whose samples have been read.
func (b *base) locate(dst *points, r *reader, samples embed.Row, span Span) error {
	dst.resize(span.rows(), b.columns)
	switch {
	case b.circle != nil:
		b.embedding.Apply(linear.Resize(&dst.features, span.rows(), b.embedding.Columns()), samples, &dst.work)
		b.wind(dst, dst.features)
	case b.formula != nil:
		columns := width(r.in.Samples.Shape())
		for i := range span.rows() {
			if row := samples.Slice(i*columns, (i+1)*columns); row.Float32 != nil {
				b.formula.Point32(dst.at(i), row.Float32)
			} else {
				b.formula.Point64(dst.at(i), row.Float64)
			}
		}
	case b.space != 0:
		return r.readBase(dst.values, b.space, span)
	}
	return nil
}

// wind applies the circular base map to features.
func (b *base) wind(dst *points, features kernel.Matrix) {
	// The tails of the noise lie just outside the landmarks' balls, and keep their coordinates.
	const reach = 3
	dst.distances = slices.Grow(dst.distances[:0], len(b.circle.Angles))[:len(b.circle.Angles)]
	for i := range features.Rows {
		turns, covered := b.circle.Turns(features.Row(i), dst.distances)
		dst.values[i] = turns * tau
		if dst.values[i] >= tau {
			dst.values[i] = 0
		}
		dst.remote[i] = !covered && !b.circle.Within(features.Row(i), reach)
	}
}
