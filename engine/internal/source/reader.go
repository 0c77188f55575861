package source

import (
	"cmp"
	"math"

	"seifert/engine/cocycle"
	"seifert/engine/cover"
	"seifert/engine/internal/direction"
	"seifert/engine/internal/embed"
	"seifert/engine/internal/fault"
	"seifert/engine/internal/geometry"
	"seifert/engine/internal/member"
	"seifert/internal/kernel"
)

// Reader reads and checks the rows of an input for one goroutine.
type Reader struct {
	In Input
	// Distances says that the samples are distances, among which +Inf marks an absent pair.
	Distances                            bool
	samples, base, sets, weights, angles Block
	point                                []float64

	// last is the row that Sample last returned, and ahead holds the rows of aheadSpan.
	last        int
	ahead       embed.Row
	aheadSpan   Span
	aheadBuffer Block
}

func read(name string, rows Rows, span Span, buffer *Block) (embed.Row, error) {
	block, err := rows.Read(span.First, span.Len(), buffer)
	if err != nil {
		return embed.Row{}, err
	}
	if got, want := len(block.Float32)+len(block.Float64), span.Len()*Width(rows.Shape()); got != want {
		return embed.Row{}, fault.At(name, span.First, -1, "a read of %d values gave %d", want, got)
	}
	if len(block.Float32) == 0 {
		block.Float32 = nil
	}
	return embed.Row(block), nil
}

func readFinite(name string, rows Rows, span Span, buffer *Block) (embed.Row, error) {
	block, err := read(name, rows, span, buffer)
	if err != nil {
		return block, err
	}
	if at := max(kernel.FirstNonFinite(block.Float32), kernel.FirstNonFinite64(block.Float64)); at >= 0 {
		columns := Width(rows.Shape())
		return block, fault.At(name, span.First+at/columns, at%columns, "%v is not a finite number", block.At(at))
	}
	return block, nil
}

// readDistances allows +Inf, which marks a pair that was not measured.
func readDistances(matrix Rows, span Span, buffer *Block) (embed.Row, error) {
	block, err := read("samples", matrix, span, buffer)
	if err != nil || max(kernel.FirstNonFinite(block.Float32), kernel.FirstNonFinite64(block.Float64)) < 0 {
		return block, err
	}
	columns := Width(matrix.Shape())
	for at := range span.Len() * columns {
		if d := block.At(at); math.IsNaN(d) || math.IsInf(d, -1) {
			return block, fault.At("samples", span.First+at/columns, at%columns, "%v is not a finite number", d)
		}
	}
	return block, nil
}

// Sample returns one sample without checking its values. It stays valid until the next read. Samples that
// are asked for in ascending order, with small gaps, are read several at a time, since for rows of a few
// pages a call costs twice as much as the copy.
func (r *Reader) Sample(row int) (_ embed.Row, err error) {
	const aheadValues, widestGap = 1 << 15, 3
	width, gap := Width(r.In.Samples.Shape()), row-r.last
	if r.last = row; row < r.aheadSpan.First || row >= r.aheadSpan.End {
		if gap < 1 || gap > widestGap || width <= NarrowWidth || width > aheadValues/4 {
			return read("samples", r.In.Samples, Row(row), &r.samples)
		}
		r.aheadSpan = Span{row, min(row+aheadValues/width, r.In.Samples.Len())}
		if r.ahead, err = read("samples", r.In.Samples, r.aheadSpan, &r.aheadBuffer); err != nil {
			r.aheadSpan = Span{}
			return embed.Row{}, err
		}
	}
	at := (row - r.aheadSpan.First) * width
	return r.ahead.Slice(at, at+width), nil
}

// Samples reads and checks a span of samples. It returns no values if the input has no samples.
func (r *Reader) Samples(span Span) (embed.Row, error) {
	if r.In.Samples == nil {
		return embed.Row{}, nil
	}
	if r.Distances {
		return readDistances(r.In.Samples, span, &r.samples)
	}
	return readFinite("samples", r.In.Samples, span, &r.samples)
}

// UncheckedSamples reads a span of samples that may hold NaN.
func (r *Reader) UncheckedSamples(span Span) (embed.Row, error) {
	return read("samples", r.In.Samples, span, &r.samples)
}

// Notation is how the caller writes base points. The zero value takes them as they are.
type Notation struct {
	// Unit is the radians in a unit of the angles, or 0 if the unit was not declared.
	Unit float64
	// Form is set for directions that are not written as vectors.
	Form direction.Form
}

// Base writes the canonical form of the caller's base points.
func (r *Reader) Base(dst []float64, space cover.Space, n Notation, span Span) error {
	block, err := readFinite("base", r.In.Base, span, &r.base)
	if err != nil || span.Len() == 0 {
		return err
	}
	given, columns := Width(r.In.Base.Shape()), len(dst)/span.Len()
	// Plain points are known to be finite and of the right width, so they go straight to the geometry.
	if g := geometry.Of(space); g != nil && block.Float64 != nil && n == (Notation{}) && given == columns && given == g.Traits().Width {
		for at := 0; at < len(dst); at += given {
			if err := g.Normalize(dst[at:at+given], block.Float64[at:at+given]); err != nil {
				return fault.At("base", span.First+at/given, -1, "%v", err)
			}
		}
		return nil
	}
	for i := range span.Len() {
		row := block.Slice(i*given, (i+1)*given)
		point, err := r.plainPoint(row, given, n)
		if err == nil {
			err = space.Normalize(dst[i*columns:(i+1)*columns], point)
		}
		if err != nil {
			return fault.At("base", span.First+i, -1, "%v", err)
		}
	}
	return nil
}

// plainPoint returns a base point of the given width as radians or as a vector.
func (r *Reader) plainPoint(row embed.Row, width int, n Notation) ([]float64, error) {
	r.point = r.point[:0]
	for j := range width {
		r.point = append(r.point, row.At(j))
	}
	if n.Form != "" {
		vector, err := n.Form.Vector(r.point, n.Unit)
		r.point = append(r.point[:0], vector[:]...)
		return r.point, err
	}
	for j := range r.point {
		r.point[j] *= cmp.Or(n.Unit, 1)
	}
	return r.point, nil
}

// RawBase returns one base point as the caller wrote it. It stays valid until the next read.
func (r *Reader) RawBase(row int) (embed.Row, error) {
	return read("base", r.In.Base, Row(row), &r.base)
}

// Members appends the rows of the caller's own cover, whose set numbers must be below sets.
func (r *Reader) Members(t *member.Table, sets int, span Span) error {
	var weights, angles embed.Row
	numbers, err := readFinite("member_sets", r.In.MemberSets, span, &r.sets)
	if err == nil && r.In.MemberWeights != nil {
		weights, err = read("member_weights", r.In.MemberWeights, span, &r.weights)
	}
	if err == nil && r.In.LocalAngles != nil {
		angles, err = read("local_angles", r.In.LocalAngles, span, &r.angles)
	}
	if err != nil {
		return err
	}
	columns := Width(r.In.MemberSets.Shape())
	for row := span.First; row < span.End; row++ {
		first := len(t.Sets)
		for column := range columns {
			at := (row-span.First)*columns + column
			set, weight, angle := numbers.At(at), 1.0, 0.0
			if set == -1 {
				continue
			}
			if r.In.MemberWeights != nil {
				weight = weights.At(at)
			}
			if r.In.LocalAngles != nil {
				angle = angles.At(at)
			}
			switch {
			case set < 0 || set >= float64(sets) || set != math.Trunc(set):
				return fault.At("member_sets", row, column, "%v is neither -1 nor a set number from 0 to %d", set, sets-1)
			case !(weight >= 0) || math.IsInf(weight, 0):
				return fault.At("member_weights", row, column, "%v is not a finite, non-negative weight", weight)
			case math.IsNaN(angle) || math.IsInf(angle, 0):
				return fault.At("local_angles", row, column, "%v is not a finite number", angle)
			case !t.Insert(int32(set), weight, cocycle.FromRadians(angle)):
				return fault.At("member_sets", row, column, "set %v is listed twice", set)
			}
		}
		if !normalize(t.Weights[first:]) {
			return fault.At("member_weights", row, -1, "they are all zero")
		}
		t.EndRow()
	}
	return nil
}

// normalize makes weights positive with sum 1, unless they are all zero. A row on the rim of a set
// still belongs to it.
func normalize(weights []float64) bool {
	var largest, sum float64
	for _, w := range weights {
		largest = max(largest, w)
	}
	if largest == 0 {
		return len(weights) == 0
	}
	for i, w := range weights {
		weights[i] = max(w/largest, 1e-12)
		sum += weights[i]
	}
	for i := range weights {
		weights[i] /= sum
	}
	return true
}
