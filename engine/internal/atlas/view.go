package atlas

import (
	"seifert/engine/internal/fitter"
	"seifert/engine/internal/linear"
	"seifert/engine/internal/member"
	"seifert/engine/internal/sample"
)

// View shows the chart of one set on the surveyed rows. engine.LocalTrivialization describes its fields.
type View struct {
	Rows                   []int
	Angles, Plane, Average []float32
	Shape                  fitter.Shape
	Diagram                *sample.Diagram
	Failure                string
}

// byRow returns the entries in the order of the caller's row numbers.
func byRow(entries []member.Entry, rows []int) []member.Entry {
	keys, sorted := make([]int, len(entries)), make([]member.Entry, len(entries))
	for i, entry := range entries {
		keys[i] = rows[entry.Row]
	}
	for i, place := range linear.Ranked(keys) {
		sorted[i] = entries[place]
	}
	return sorted
}

// View returns the view of one set.
func (f *Fitted) View(set int) View {
	rows, entries := f.Sample.Rows, byRow(f.All.Set(set), f.Sample.Rows)
	v := View{Rows: make([]int, len(entries))}
	for i, entry := range entries {
		v.Rows[i] = rows[entry.Row]
	}
	if f.Charted(set) {
		v.Angles = make([]float32, len(entries))
		for i, entry := range entries {
			v.Angles[i] = float32(f.Members.Angles[entry.At].Radians())
		}
	}
	if im := f.Images; im != nil && f.Charted(set) {
		v.Average = im.Embedding.Picture(im.Templates[set].Centre())
	} else if im != nil {
		v.Failure = "it holds too few images for a template"
	}
	if f.Fits == nil {
		return v
	}
	fit := f.Fits[set]
	v.Failure, v.Shape, v.Plane = fit.Failure, fit.Shape, fit.Picture(f.Points(set, entries))
	if fit.Prime != 0 {
		v.Diagram = &sample.Diagram{Bars: fit.Bars, Prime: fit.Prime}
		for _, landmark := range fit.Landmarks {
			v.Diagram.Landmarks = append(v.Diagram.Landmarks, int(f.Training(set)[landmark].Row))
		}
	}
	return v
}
