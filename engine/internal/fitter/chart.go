package fitter

import (
	"math"

	"seifert/engine/internal/linear"
	"seifert/engine/internal/param"
	"seifert/internal/kernel"
)

// Points are rows over one cover set. Both slices are row-major, and hold values of about unit size.
type Points struct {
	Rows    []float32
	Columns int
	// Local holds each row's base point in coordinates about the set's centre, within about the unit
	// ball. LocalColumns may be zero.
	Local        []float32
	LocalColumns int
}

func (p Points) matrices() (rows, local kernel.Matrix) {
	n := len(p.Rows) / p.Columns
	return kernel.Matrix{Rows: n, Cols: p.Columns, Stride: p.Columns, Data: p.Rows},
		kernel.Matrix{Rows: n, Cols: p.LocalColumns, Stride: p.LocalColumns, Data: p.Local}
}

// Chart gives a row an angle. It is an affine map, whose offset is a polynomial in the base point,
// followed by a head that turns the map's few outputs into an angle. It is safe for concurrent use.
type Chart struct {
	degree int
	// affine acts on a row followed by the polynomial's terms.
	affine kernel.Matrix
	packed *kernel.Packed
	head   head
}

type head interface {
	// store writes what the fitter's load function reads.
	store(s param.Store)
	turns(dst []float32, outputs, local kernel.Matrix, w *Workspace)
}

// newChart returns the chart whose outputs are axes·(row − trend(base point)).
func newChart(axes kernel.Matrix, drift trend, h head) *Chart {
	offsets := linear.Project(axes, drift.coefficients)
	affine := kernel.NewMatrix(axes.Rows, axes.Cols+offsets.Cols)
	for i := range axes.Rows {
		copy(affine.Row(i), axes.Row(i))
		kernel.Axpy(-1, offsets.Row(i), affine.Row(i)[axes.Cols:])
	}
	return &Chart{degree: drift.degree, affine: affine, packed: kernel.Pack(affine).Padded(), head: h}
}

// batchRows is the number of rows that a chart takes at a time, which keeps its scratch memory in cache.
const batchRows = 256

// Workspace is scratch memory for one goroutine. Its zero value is ready to use.
type Workspace struct {
	extended, outputs, first, second kernel.Matrix
}

// Turns writes each row's angle to dst, in turns from 0 to 1. An angle depends on its own row alone.
func (c *Chart) Turns(dst []float32, p Points, w *Workspace) {
	rows, local := p.matrices()
	for from := 0; from < rows.Rows; from += batchRows {
		to := min(from+batchRows, rows.Rows)
		part := local.Slice(from, to)
		c.head.turns(dst[from:to], c.outputs(rows.Slice(from, to), part, w), part, w)
	}
}

func (c *Chart) outputs(rows, local kernel.Matrix, w *Workspace) kernel.Matrix {
	extended := linear.Resize(&w.extended, rows.Rows, c.affine.Cols)
	kernel.Copy(linear.Columns(extended, 0, rows.Cols), rows)
	// The terms of a constant or linear trend are 1 and the base point, which need no call for each row.
	if terms := linear.Columns(extended, rows.Cols, extended.Cols); terms.Cols <= 1+local.Cols {
		for i := range terms.Rows {
			terms.Data[i*terms.Stride] = 1
		}
		if terms.Cols > 1 {
			kernel.Copy(linear.Columns(terms, 1, terms.Cols), local)
		}
	} else {
		for i := range terms.Rows {
			polynomial(terms.Row(i), local.Row(i), c.degree)
		}
	}
	outputs := linear.Resize(&w.outputs, rows.Rows, c.packed.Rows())
	c.packed.Apply(outputs, extended)
	return linear.Columns(outputs, 0, c.affine.Rows)
}

// wrap reduces turns to [0, 1).
func wrap(turns float64) float32 {
	if t := float32(turns - math.Floor(turns)); t < 1 {
		return t
	}
	return 0
}
