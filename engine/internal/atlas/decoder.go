package atlas

import (
	"context"
	"math"
	"slices"

	"seifert/engine/internal/basepoint"
	"seifert/engine/internal/decoder"
	"seifert/engine/internal/embed"
	"seifert/engine/internal/member"
	"seifert/engine/internal/parallel"
	"seifert/engine/internal/param"
	"seifert/engine/internal/sample"
	"seifert/engine/internal/source"
)

// LearnSamples fits the atlas's decoder to the rows of a sample, which it reads again. The table holds
// their sets and angles. It returns the rows' scores if it can tell them without a further read.
func (a *Atlas) LearnSamples(ctx context.Context, in source.Input, s *sample.Sample, members *member.Table, workers int) (scores []float64, err error) {
	if a.Width == 0 {
		return nil, nil
	}
	readers := slices.Repeat([]source.Reader{{In: in}}, parallel.Workers(workers))
	a.Shape = slices.Clone(in.Samples.Shape())
	a.Decoder, scores, err = decoder.Fit(ctx, decoder.Training{
		Samples: embed.Sample{
			Rows: len(s.Rows), Width: a.Width, Origins: s.Rows, Workers: workers,
			Row: func(worker, i int) (embed.Row, error) { return readers[worker].Sample(s.Rows[i]) },
		},
		Places: a.Places(members, &s.Points), Known: decoder.Reusable(s.Features), Sets: len(a.Charted), LocalDim: localColumns(a.Cover),
		Repeated: s.Repeated, Background: s.Ignored, MixedUnits: s.Standardized,
	})
	return scores, err
}

// Places describes rows to the decoder.
func (a *Atlas) Places(members *member.Table, points *basepoint.Points) decoder.Places {
	return decoder.Places{Members: members, Local: func(dst []float64, set, row int) {
		a.Cover.Local(dst, set/a.Covering.Degree(), points.At(row))
	}}
}

// ReadSamples reads a span's samples, for a caller that fills Points and Members itself.
func (e *Evaluator) ReadSamples(span source.Span) (err error) {
	e.samples, err = e.reader.Samples(span)
	return err
}

// Score writes the scores of the last block. The atlas must have a decoder.
func (e *Evaluator) Score(dst []float64) {
	if len(e.KnownScores) > 0 {
		copy(dst, e.KnownScores)
		return
	}
	e.atlas.Decoder.Score(dst, e.samples, e.atlas.Places(&e.Members, &e.Points), &e.decoding)
}

func (a *Atlas) storeDecoder(s param.Store) {
	if a.Decoder != nil {
		s.PutInts("shape", a.Shape...)
		a.Decoder.Store(s)
	}
}

func (a *Atlas) loadDecoder(s param.Store) {
	if s.Err() != nil || !s.Has("centre") {
		return
	}
	a.Shape = s.Ints("shape")
	width := 1.0
	for _, n := range a.Shape {
		width *= math.Max(float64(n), 0)
	}
	if s.Check(width == float64(a.Width) && a.Width > 0, "shape", "has the wrong size") {
		a.Decoder = decoder.Load(s, a.Width, len(a.Charted), localColumns(a.Cover))
	}
}
