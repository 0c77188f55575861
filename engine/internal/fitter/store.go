package fitter

import (
	"slices"

	"seifert/engine/internal/param"
	"seifert/internal/kernel"
)

// Store writes the chart into a model's parameters.
func (c *Chart) Store(s param.Store) {
	s.PutInts("degree", c.degree)
	s.PutMatrix("affine", c.affine)
	c.head.store(s)
}

// Load reads what Store wrote, for points of the given widths. It returns nil if the store holds no
// chart, or a damaged one; the store's error tells which.
func Load(s param.Store, columns, localColumns int) *Chart {
	if !s.Has("affine") {
		return nil
	}
	c := &Chart{degree: s.Int("degree", 0, maxDegree)}
	c.affine = s.Matrix("affine", columns+terms(localColumns, c.degree))
	// PCA comes last, since it stores nothing by which to know it.
	for _, f := range slices.Backward(All) {
		if c.head = f.load(s, c.affine.Rows, localColumns); c.head != nil {
			break
		}
	}
	if !s.Check(c.head != nil, "affine", "has the wrong size") {
		return nil
	}
	c.packed = kernel.Pack(c.affine).Padded()
	return c
}
