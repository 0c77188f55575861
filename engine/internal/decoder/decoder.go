// Package decoder learns what the samples look like at each point of a circle bundle.
//
// In each set, the typical sample is a polynomial in the set's local base coordinates times a
// trigonometric polynomial in its chart's angle. The sets are blended by the partition of unity. That
// gives a sample for any coordinates, and a distance from any sample to the bundle.
package decoder

import (
	"context"

	"seifert/engine/internal/embed"
	"seifert/engine/internal/linear"
	"seifert/engine/internal/member"
	"seifert/engine/internal/parallel"
	"seifert/internal/kernel"
)

// Places says where some rows lie on the bundle.
type Places struct {
	// Members holds each row's sets, with its weight and its angle in each.
	Members *member.Table
	// Local writes the coordinates of a row's base point about a set's centre, in which the set has
	// radius about 1. It must be safe for concurrent use. It is not called if there are no coordinates.
	Local func(dst []float64, set, row int)
}

// Decoder maps places to samples. It is safe for concurrent use.
type Decoder struct {
	space *space
	basis *basis
	// sets holds nil for a set that had no rows to learn from.
	sets  []*surface
	scale scoreScale
}

// surface is the typical sample over one set.
type surface struct {
	// coefficients has a row for each axis of the space, and a column for each term of the basis.
	coefficients kernel.Matrix
	// packed gives the typical sample, followed by the centre of its fiber.
	packed *kernel.Packed
}

func newSurface(coefficients kernel.Matrix, b *basis) *surface {
	both := kernel.NewMatrix(2*coefficients.Rows, coefficients.Cols)
	for axis := range coefficients.Rows {
		copy(both.Row(axis), coefficients.Row(axis))
		for t, term := range b.terms {
			if term.harmonic() == 0 {
				both.Row(coefficients.Rows + axis)[t] = coefficients.Row(axis)[t]
			}
		}
	}
	return &surface{coefficients, kernel.Pack(both)}
}

// Workspace is scratch memory for one goroutine. Its zero value is ready to use.
type Workspace struct {
	members                       member.Table
	index                         member.Index
	factors                       factors
	design, values, blended, gram kernel.Matrix
	standard, projected, restored kernel.Matrix
	energies, weights             []float64
}

// blend returns each row's typical sample, followed by the centre of its fiber. A row in no known set is NaN.
func (d *Decoder) blend(p Places, w *Workspace) kernel.Matrix {
	blended, weights := linear.Resize(&w.blended, p.Members.Len(), 2*d.space.rank()), resize(&w.weights, p.Members.Len())
	clear(blended.Data)
	clear(weights)
	w.index.Build(p.Members, len(d.sets), nil)
	for set, s := range d.sets {
		entries := w.index.Set(set)
		if s == nil || len(entries) == 0 {
			continue
		}
		d.basis.design(&w.design, p, set, entries, &w.factors)
		values := linear.Resize(&w.values, len(entries), blended.Cols)
		s.packed.Apply(values, w.design)
		for i, entry := range entries {
			kernel.Axpy(float32(p.Members.Weights[entry.At]), values.Row(i), blended.Row(int(entry.Row)))
			weights[entry.Row] += p.Members.Weights[entry.At]
		}
	}
	for i, total := range weights {
		linear.Scale(blended.Row(i), 1/total)
	}
	return blended
}

// blendAll is blend for many rows, in parallel.
func (d *Decoder) blendAll(ctx context.Context, p Places, workers int) (kernel.Matrix, error) {
	const step = 1024
	rows := p.Members.Len()
	all, work := kernel.NewMatrix(rows, 2*d.space.rank()), make([]Workspace, parallel.Workers(workers))
	return all, parallel.Ranges(ctx, workers, rows, step, func(worker, from, to int) error {
		w := &work[worker]
		w.members.Reset()
		for row := from; row < to; row++ {
			w.members.AppendRow(p.Members, row)
		}
		part := Places{&w.members, func(dst []float64, set, row int) { p.Local(dst, set, from+row) }}
		kernel.Copy(all.Slice(from, to), d.blend(part, w))
		return nil
	})
}

// Decode writes the typical sample at each place, or NaN where no set is known.
func (d *Decoder) Decode(dst []float64, p Places, w *Workspace) {
	d.space.restore(dst, linear.Columns(d.blend(p, w), 0, d.space.rank()), w)
}

// Score writes, for each sample, the share of the fit's rows that lie farther from the bundle. A row in
// no known set gets 0.
func (d *Decoder) Score(dst []float64, samples embed.Row, p Places, w *Workspace) {
	d.space.project(samples, len(dst), w)
	d.score(dst, w.projected, w.energies, d.blend(p, w))
}

// score takes the samples' coordinates along the decoder's axes, their energies, and what blend predicts for them.
func (d *Decoder) score(dst []float64, coordinates kernel.Matrix, energies []float64, predicted kernel.Matrix) {
	for i := range dst {
		dst[i] = d.scale.score(d.scale.measure(coordinates.Row(i)[:d.space.rank()], energies[i], predicted.Row(i)))
	}
}
