// Package basepoint gives each row its point of the base space: the paper's map π (Definition 3.8). The
// point comes from the caller's array, from a formula, or from a map that is learned from the samples.
package basepoint

import (
	"slices"

	"seifert/engine/basemap"
	"seifert/engine/cover"
	"seifert/engine/internal/circular"
	"seifert/engine/internal/embed"
	"seifert/engine/internal/geometry"
	"seifert/engine/internal/linear"
	"seifert/engine/internal/source"
	"seifert/internal/kernel"
)

// The names of the base maps, as the API and stored models spell them.
const (
	FlowAxis     = "flow-axis"
	GradientAxis = "gradient-axis"
	InertiaAxis  = "inertia-axis"
	Circular     = "circular"
	Toroidal     = "toroidal"
	Point        = "point"
)

// Learned reports whether a base map depends on the surveyed rows, so that it cannot guide the survey.
func Learned(name string) bool { return name == InertiaAxis || name == Orbit || Found(name) }

// Map gives each row its base point. It never changes, and is safe for concurrent use.
type Map struct {
	// Space is zero for a given cover, whose rows have no base points.
	Space cover.Space
	// Columns is the width of a canonical point.
	Columns int
	// Notation is that of the base points of the fit.
	source.Notation

	// If neither formula nor loops is set, the points come from the input.
	formula basemap.Map
	loops   []*circular.Map
	// embedding gives the features that the loops act on.
	embedding *embed.Embedding
	// orbit marks the map of NewOrbit.
	orbit bool
}

// New returns the base map with a name, or with none, the one that reads the input's base points. For a
// name that is [Learned] it returns a placeholder that knows only its space and width.
func New(in source.Input, space cover.Space, name string, notation source.Notation) (*Map, error) {
	m := &Map{Space: space, Notation: notation}
	var err error
	switch {
	case in.Base != nil:
		m.Columns, err = m.ColumnsOf(in.Base)
	case Learned(name):
		m.Columns = geometry.TraitsOf(space).Width
	case name != "":
		return NewFormula(name, in.Samples.Shape(), nil)
	}
	return m, err
}

// NewFormula returns a base map that is a formula in one sample. InertiaAxis chooses its axis from some
// of the samples.
func NewFormula(name string, shape []int, samples [][]float64) (*Map, error) {
	var (
		formula basemap.Map
		err     error
	)
	switch name {
	case FlowAxis:
		formula, err = basemap.NewFlowAxis(shape)
	case GradientAxis:
		formula, err = basemap.NewGradientAxis(shape)
	default:
		formula, err = basemap.NewInertiaAxis(shape, samples)
	}
	if err != nil {
		return nil, err
	}
	return &Map{Space: formula.Space(), Columns: geometry.TraitsOf(formula.Space()).Width, formula: formula}, nil
}

// FromSamples reports whether the points are computed from the samples, and not read from the input.
func (m *Map) FromSamples() bool { return m.formula != nil || m.loops != nil || m.orbit }

// Points holds the base points of consecutive rows, and scratch memory for finding them.
type Points struct {
	Columns int
	Values  []float64
	// Remote marks the rows that a learned map knows nothing about. No set holds them.
	Remote []bool

	features  kernel.Matrix
	distances []float32
	work      embed.Workspace
}

// Resize makes room for the given rows, and keeps the memory that it has.
func (p *Points) Resize(rows, columns int) {
	p.Columns = columns
	p.Values = slices.Grow(p.Values[:0], rows*columns)[:rows*columns]
	p.Remote = append(p.Remote[:0], make([]bool, rows)...)
}

// At returns the point of one row.
func (p *Points) At(i int) []float64 { return p.Values[i*p.Columns : (i+1)*p.Columns] }

// Locate finds the base points of a span. The samples are those of the span, if the map needs them.
func (m *Map) Locate(dst *Points, r *source.Reader, samples embed.Row, span source.Span) error {
	dst.Resize(span.Len(), m.Columns)
	switch {
	case m.loops != nil:
		m.embedding.Apply(linear.Resize(&dst.features, span.Len(), m.embedding.Columns()), samples, &dst.work)
		m.applyLoops(dst, dst.features)
	case m.formula != nil:
		columns := source.Width(r.In.Samples.Shape())
		for i := range span.Len() {
			if row := samples.Slice(i*columns, (i+1)*columns); row.Float32 != nil {
				m.formula.Point32(dst.At(i), row.Float32)
			} else {
				m.formula.Point64(dst.At(i), row.Float64)
			}
		}
	case m.Space != 0:
		return r.Base(dst.Values, m.Space, m.NotationOf(r.In.Base), span)
	}
	return nil
}
