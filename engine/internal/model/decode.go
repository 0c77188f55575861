package model

import (
	"context"
	"math"
	"slices"

	"seifert/engine/cocycle"
	"seifert/engine/coords"
	"seifert/engine/internal/basepoint"
	"seifert/engine/internal/decoder"
	"seifert/engine/internal/embed"
	"seifert/engine/internal/fault"
	"seifert/engine/internal/geometry"
	"seifert/engine/internal/member"
	"seifert/engine/internal/nerve"
	"seifert/engine/internal/parallel"
	"seifert/engine/internal/source"
)

// DecodeOptions steers Decode.
type DecodeOptions struct {
	// CanonicalBase says that the base points are in the form that a transform returns, whatever form and
	// units the fit was given them in.
	CanonicalBase bool
	Workers       int
}

// Samples holds the decoded samples of consecutive rows. Its slices are valid only during the call that
// receives it.
type Samples struct {
	First, Rows int
	// Shape is that of one sample.
	Shape []int
	// Values is row-major. A row is NaN if no fitted set holds it, or if one of its coordinates is NaN.
	Values []float64
}

// lacks is the error for asking something of a model of format version 1, which has only coordinates.
func lacks(what string) error {
	return fault.Field("model", "it has format version 1, which cannot %s; fit it again with this release", what)
}

// Decode gives the typical sample at the coordinates that in.Samples holds.
func (m *Model) Decode(ctx context.Context, in source.Input, span source.Span, o DecodeOptions, emit func(*Samples) error) error {
	if err := m.acceptCoordinates(in, span, o.CanonicalBase); err != nil {
		return err
	}
	step := min(max(1<<17/m.Atlas.Width, 1), in.BlockRows())
	workers := slices.Repeat([]inverter{{Model: m, reader: source.Reader{In: in}, canonical: o.CanonicalBase}}, parallel.Workers(o.Workers))
	return parallel.Ordered(ctx, o.Workers, span.Blocks(step), func(worker, b int) error {
		return workers[worker].decode(span.Block(b, step))
	}, func(worker int) error { return emit(&workers[worker].samples) })
}

func (m *Model) acceptCoordinates(in source.Input, span source.Span, canonical bool) error {
	switch a := m.Atlas; {
	case m.Version1:
		return lacks("give samples for coordinates")
	case a.Decoder == nil:
		return fault.Field("model", "it does not know the samples: its fit had omit_decoder, distances, given angles or too few rows")
	case m.Dim() == 0:
		return fault.Field("model", "its fit made no coordinates")
	case in.Samples == nil:
		return fault.Field("coordinates", "there are none")
	case in.LocalAngles != nil:
		return fault.Field("local_angles", "the coordinates take their place, so leave them out")
	case a.Cover == nil && (in.MemberSets == nil || in.Base != nil):
		return fault.Field("member_sets", "the model was fitted with a given cover, so give each row's sets and no base")
	case a.Covering != nil && in.MemberSets == nil:
		return fault.Field("member_sets", "the model was fitted with lift, so each row needs its sets, which tell its sheet; a fit or a transform returns them with the extra local_angles, through the API or a client")
	case a.Cover != nil && a.Covering == nil && in.MemberSets != nil:
		return fault.Field("member_sets", "the model was fitted without this array, so leave it out")
	case a.Cover != nil && in.Base == nil && !a.Base.IsPoint():
		return fault.Field("base", "coordinates tell only the place in a fiber, so each row needs its base point too")
	}
	if err := in.CheckArrays(); err != nil {
		return err
	}
	if width := source.Width(in.Samples.Shape()); width != m.Dim() && (width != 1 || m.Fiber == nil) {
		return fault.Field("coordinates", "a row has %d values, but the model gives %d", width, m.Dim())
	}
	if in.Base != nil {
		columns, err := m.Atlas.Base.ColumnsOf(in.Base)
		if canonical {
			columns, err = m.Atlas.Base.Space.Columns(source.Width(in.Base.Shape()))
		}
		if err != nil {
			return err
		} else if columns != m.Atlas.Base.Columns {
			return fault.Field("base", "it has %d columns, but the model was fitted to %d", columns, m.Atlas.Base.Columns)
		}
	}
	if err := in.CheckSpan(span); err != nil || canonical || in.Base == nil {
		return err
	}
	return m.checkUnit(in, span)
}

// checkUnit catches the base points of a result, which are in radians, when they are given back to a model that
// was fitted in another unit.
func (m *Model) checkUnit(in source.Input, span source.Span) error {
	const fewest, most, filled = 16, 256, 0.75
	base := m.Atlas.Base
	if base.Unit == 0 || base.Unit == 1 || !basepoint.AreAngles(base.Space, in.Base) || span.Len() < fewest {
		return nil
	}
	reader, period := source.Reader{In: in}, geometry.TraitsOf(base.Space).Period
	least, greatest := math.Inf(1), math.Inf(-1)
	for row := span.First; row < span.End; row += max(span.Len()/most, 1) {
		point, err := reader.RawBase(row)
		if err != nil {
			return err
		}
		least, greatest = min(least, point.At(0)), max(greatest, point.At(0))
	}
	if least < 0 || greatest >= period || greatest-least < filled*period {
		return nil
	}
	return fault.Field("base", "the model was not fitted in radians, but these angles run from %.3g to %.3g, as the radians of a result do; "+
		"give them in radians with --canonical-base", least, greatest)
}

// inverter decodes blocks of rows on one goroutine.
type inverter struct {
	*Model
	reader    source.Reader
	canonical bool

	points        basepoint.Points
	located, kept member.Table
	point, frame  []float64
	work          decoder.Workspace
	samples       Samples
}

func (v *inverter) decode(span source.Span) error {
	if err := v.locate(span); err != nil {
		return err
	}
	v.kept.Reset()
	block, err := v.reader.UncheckedSamples(span)
	if err != nil {
		return err
	}
	width := source.Width(v.reader.In.Samples.Shape())
	for i := range span.Len() {
		v.point = v.point[:0]
		for j := range width {
			if v.point = append(v.point, block.At(i*width+j)); math.IsInf(v.point[j], 0) {
				return fault.At("coordinates", span.First+i, j, "%v is not a finite number", v.point[j])
			}
		}
		if !slices.ContainsFunc(v.point, math.IsNaN) {
			v.appendAngles(v.located.Row(i))
		}
		v.kept.EndRow()
	}
	values := slices.Grow(v.samples.Values[:0], span.Len()*v.Atlas.Width)[:span.Len()*v.Atlas.Width]
	v.Atlas.Decoder.Decode(values, v.Atlas.Places(&v.kept, &v.points), &v.work)
	v.samples = Samples{First: span.First, Rows: span.Len(), Shape: v.Atlas.Shape, Values: values}
	return nil
}

// locate finds the base points of a span, and the fitted sets that hold them.
func (v *inverter) locate(span source.Span) (err error) {
	a := v.Atlas
	v.located.Reset()
	switch {
	case a.Cover == nil:
		err = v.reader.Members(&v.located, len(a.Charted), span)
	case a.Base.IsPoint():
		v.points.Resize(span.Len(), 1)
		clear(v.points.Values)
	case v.canonical || a.Base.FromSamples():
		v.points.Resize(span.Len(), a.Base.Columns)
		err = v.reader.Base(v.points.Values, a.Base.Space, source.Notation{}, span)
	default:
		err = a.Base.Locate(&v.points, &v.reader, embed.Row{}, span)
	}
	if err == nil && a.Cover != nil {
		err = nerve.Place(&v.located, a.Cover, &v.points)
	}
	if err != nil {
		return err
	}
	if a.Cover != nil && a.Covering != nil {
		err = v.liftToGivenSheets(span)
	}
	v.located.Keep(a.Charted)
	return err
}

// liftToGivenSheets puts each row on the sheet of one of the covering's sets that the caller lists for it.
func (v *inverter) liftToGivenSheets(span source.Span) error {
	var given member.Table
	if err := v.reader.Members(&given, len(v.Atlas.Charted), span); err != nil {
		return err
	}
	for i := range span.Len() {
		sets, _, _ := v.located.Row(i)
		if known, _, _ := given.Row(i); len(sets) > 0 && !v.Atlas.Covering.LiftBeside(sets, known) {
			return fault.At("member_sets", span.First+i, -1, "none of these sets holds the row's base point")
		}
	}
	return nil
}

// appendAngles adds to the open row of kept the sets that a transform would use, with the point's angle
// in each. It adds nothing if the point is at right angles to its fiber.
func (v *inverter) appendAngles(sets []int32, weights []float64, angles []cocycle.Phase) {
	stage := v.Stage
	if len(v.point) == 1 {
		stage = v.Fiber.stage
	}
	n := coords.Cut(stage, sets, weights, nil)
	sets, weights, angles = sets[:n], weights[:n], angles[:n]
	if len(v.point) == 1 {
		v.Fiber.localAngles(angles, v.point[0], sets, weights)
	} else {
		v.frame = slices.Grow(v.frame[:0], 2*len(v.point))[:2*len(v.point)]
		for chart := range sets {
			v.Bundle.Frame(v.frame, chart, sets, weights)
			var x, y float64
			for j, value := range v.point {
				x, y = x+value*v.frame[2*j], y+value*v.frame[2*j+1]
			}
			if !(math.Hypot(x, y) > 0) {
				return
			}
			angles[chart] = cocycle.FromRadians(math.Atan2(y, x))
		}
	}
	v.kept.Sets, v.kept.Weights, v.kept.Angles = append(v.kept.Sets, sets...), append(v.kept.Weights, weights...), append(v.kept.Angles, angles...)
}
