package chart

import (
	"seifert/engine/internal/circular"
	"seifert/engine/internal/kernel"
	"seifert/engine/internal/param"
)

// Store writes the chart into a model's parameters. It is for package engine.
func (c *Chart) Store(s param.Store) {
	s.PutInts("degree", c.degree)
	s.PutMatrix("affine", c.affine)
	switch h := c.head.(type) {
	case curveHead:
		s.PutInts("modes", h.modes)
		s.PutMatrix("table", h.table)
	case landmarkHead:
		h.Store(s.In("circle"))
	}
}

// Load reads what Store wrote, for points of the given widths. It returns nil if the store holds no
// chart, or a damaged one; the store's error tells which. It is for package engine.
func Load(s param.Store, columns, localColumns int) *Chart {
	if !s.Has("affine") {
		return nil
	}
	c := &Chart{degree: s.Int("degree", 0, maxDegree)}
	c.affine = s.Matrix("affine", columns+terms(localColumns, c.degree))
	outputs := c.affine.Rows
	switch {
	case s.Has("table"):
		h := curveHead{modes: s.Int("modes", 1, min(maxModes, 1+localColumns))}
		h.table = s.Matrix("table", outputs/h.modes+h.modes*(h.modes+1)/2)
		s.Check(outputs%h.modes == 0 && h.table.Rows == grid, "table", "has the wrong size")
		h.packed = kernel.Pack(h.table)
		c.head = h
	case s.Has("circle/vectors"):
		c.head = landmarkHead{circular.Load(s.In("circle"), outputs)}
	default:
		s.Check(outputs == 2, "affine", "has the wrong size")
		c.head = planeHead{}
	}
	if s.Err() != nil {
		return nil
	}
	c.packed = kernel.Pack(c.affine)
	return c
}
