// Package atlas fits a chart to every set of a cover, and applies the charts to new rows. An atlas is the
// paper's system of local circular coordinates (Definition 3.9).
package atlas

import (
	"slices"

	"seifert/engine/cover"
	"seifert/engine/internal/basepoint"
	"seifert/engine/internal/covering"
	"seifert/engine/internal/decoder"
	"seifert/engine/internal/embed"
	"seifert/engine/internal/fault"
	"seifert/engine/internal/fitter"
	"seifert/engine/internal/linear"
	"seifert/engine/internal/member"
	"seifert/engine/internal/nerve"
	"seifert/engine/internal/parallel"
	"seifert/engine/internal/source"
	"seifert/internal/kernel"
)

// Atlas takes any row to its sets, and to an angle in each. It is safe for concurrent use.
type Atlas struct {
	// Width is that of a sample, and 0 if the caller supplies the angles.
	Width int
	Base  *basepoint.Map
	// Cover is nil for the caller's own.
	Cover *cover.Cover
	// Covering is nil unless the charts are over a covering of the base.
	Covering *covering.Covering
	// Embedding and Charts are nil if the caller supplies the angles.
	Embedding *embed.Embedding
	Charts    []*fitter.Chart
	// Images takes their place if the fibers are the turns of images.
	Images *Images
	// Charted marks the sets that have angles.
	Charted []bool
	// Decoder is nil unless LearnSamples has fitted one. Shape is then that of a sample.
	Decoder *decoder.Decoder
	Shape   []int
}

// Accept reports rows that are not of the kind that the atlas was fitted to.
func (a *Atlas) Accept(in source.Input, span source.Span) error {
	if err := in.CheckArrays(); err != nil {
		return err
	}
	for _, need := range []struct {
		name      string
		have, fit bool
	}{
		{"local_angles", in.LocalAngles != nil, a.Width == 0},
		{"member_sets", in.MemberSets != nil, a.Cover == nil},
		{"base", in.Base != nil, a.Cover != nil && !a.Base.FromSamples()},
	} {
		if need.fit && !need.have {
			return fault.Field(need.name, "the model was fitted with this array, and needs it for new rows too")
		}
		if need.have && !need.fit {
			return fault.Field(need.name, "the model was fitted without this array, so leave it out")
		}
	}
	if a.Width > 0 && source.Width(in.Samples.Shape()) != a.Width {
		return fault.Field("samples", "a row has %d values, but the model was fitted to rows of %d", source.Width(in.Samples.Shape()), a.Width)
	}
	if in.Base != nil {
		columns, err := a.Base.ColumnsOf(in.Base)
		if err != nil {
			return err
		}
		if columns != a.Base.Columns {
			return fault.Field("base", "it has %d columns, but the model was fitted to %d", columns, a.Base.Columns)
		}
	}
	return in.CheckSpan(span)
}

// Evaluator applies an atlas to blocks of rows on one goroutine.
type Evaluator struct {
	// Points and Members hold the results for the last block.
	Points  basepoint.Points
	Members member.Table
	// KnownScores, for a caller that fills those two itself, takes the place of the block's samples.
	KnownScores []float64

	atlas    *Atlas
	reader   source.Reader
	index    member.Index
	features kernel.Matrix
	work     embed.Workspace
	buffer   setBuffer
	images   imageBuffer
	samples  embed.Row
	decoding decoder.Workspace
}

// Evaluators returns one evaluator for each worker.
func (a *Atlas) Evaluators(in source.Input, workers int) []Evaluator {
	evaluators := make([]Evaluator, parallel.Workers(workers))
	for i := range evaluators {
		evaluators[i].atlas, evaluators[i].reader.In = a, in
		evaluators[i].reader.Distances = a.Embedding != nil && a.Embedding.Sparse()
	}
	return evaluators
}

// Evaluate reads a span of rows, and finds their base points, their sets and their angles.
func (e *Evaluator) Evaluate(span source.Span) error {
	a := e.atlas
	samples, err := e.reader.Samples(span)
	if err != nil {
		return err
	}
	e.samples = samples
	if a.Images != nil {
		err = e.embedImages(span)
	} else {
		err = a.Base.Locate(&e.Points, &e.reader, samples, span)
	}
	if err != nil {
		return err
	}
	e.Members.Reset()
	if a.Cover != nil {
		err = nerve.Place(&e.Members, a.Cover, &e.Points)
	} else {
		err = e.reader.Members(&e.Members, len(a.Charted)/a.Covering.Degree(), span)
	}
	if err != nil {
		return err
	}
	var features kernel.Matrix
	if a.Embedding != nil {
		features = linear.Resize(&e.features, span.Len(), a.Embedding.Columns())
		a.Embedding.Apply(features, samples, &e.work)
	}
	if a.Covering != nil {
		nerve.LiftRows(&e.Members, a.Covering, a.Cover, &e.Points, features)
	}
	if slices.Contains(a.Charted, false) {
		e.Members.Keep(a.Charted)
	}
	if a.Images != nil {
		e.alignImages()
	}
	if a.Embedding == nil {
		return nil
	}
	e.index.Build(&e.Members, len(a.Charts), nil)
	for set, c := range a.Charts {
		if entries := e.index.Set(set); len(entries) > 0 {
			e.buffer.assign(&e.Members, entries, c, e.buffer.gather(a.Cover, set/a.Covering.Degree(), entries, features, &e.Points))
		}
	}
	return nil
}
