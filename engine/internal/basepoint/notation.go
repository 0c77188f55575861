package basepoint

import (
	"seifert/engine/cover"
	"seifert/engine/internal/direction"
	"seifert/engine/internal/fault"
	"seifert/engine/internal/geometry"
	"seifert/engine/internal/source"
)

// AreAngles reports whether the points of a space are written as angles in an array, and not as vectors.
func AreAngles(space cover.Space, base source.Rows) bool {
	return geometry.TraitsOf(space).Period > 0 && source.Width(base.Shape()) == space.Dim()
}

// NotationOf returns the notation of an array of base points. New rows may come as vectors, whatever the
// fit had, if their width shows that they are.
func (m *Map) NotationOf(base source.Rows) source.Notation {
	if m.Form.Fits(source.Width(base.Shape())) || AreAngles(m.Space, base) {
		return m.Notation
	}
	return source.Notation{}
}

// ColumnsOf returns the width of the canonical points that an array of base points stands for.
func (m *Map) ColumnsOf(base source.Rows) (int, error) {
	width := source.Width(base.Shape())
	if m.Form.Fits(width) {
		return 3, nil
	}
	columns, err := m.Space.Columns(width)
	switch {
	case err != nil && m.Form != "":
		return 0, CheckForm(m.Form, m.Space, base)
	case err != nil && AreDirections(m.Space) && (width == 2 || width == 4):
		return 0, fault.Field("base", "a direction is a vector of 3 columns, not %d; for angles or quaternions, give base_form", width)
	}
	return columns, err
}

// AreDirections reports whether the points of a space are directions in three dimensions.
func AreDirections(space cover.Space) bool { return space == cover.Sphere || space == cover.RP2 }

// CheckForm reports a form that does not suit the space or the array of base points, which may be nil.
func CheckForm(form direction.Form, space cover.Space, base source.Rows) error {
	switch {
	case base == nil:
		return fault.Field("base_form", "it is the form of base points that are given, and there are none")
	case !AreDirections(space):
		return fault.Field("base_form", "it is for points on the sphere or rp2, and not on the %v", space)
	case !form.Fits(source.Width(base.Shape())):
		return fault.Field("base", "a direction in the form %s has %d columns, not %d", form, form.Columns(), source.Width(base.Shape()))
	}
	return nil
}
