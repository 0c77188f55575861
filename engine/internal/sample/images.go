package sample

import (
	"context"
	"math"
	"slices"

	"seifert/engine/internal/basepoint"
	"seifert/engine/internal/embed"
	"seifert/engine/internal/linear"
	"seifert/engine/internal/orbit"
	"seifert/engine/internal/parallel"
	"seifert/engine/internal/source"
	"seifert/engine/internal/steerable"
	"seifert/internal/kernel"
)

// Images is a sample of square images whose fibers are their turns in the plane. Its Sample has no
// features of the ordinary kind.
type Images struct {
	*Sample
	Embedding *steerable.Embedding
	Steerable kernel.Matrix
	// Orbit is the base map if the directions were found from the images, and OrbitEvidence says how far to
	// believe it. Both are nil otherwise, and also if there were too few images to try.
	Orbit         *orbit.Map
	OrbitEvidence *orbit.Evidence
}

// GatherImages is Gather for square images on which turns act. It announces its stages to progress.
func GatherImages(ctx context.Context, in source.Input, rows []int, o Options, progress func(stage string, total int) func(int)) (s *Images, err error) {
	s = &Images{Sample: &Sample{Rows: rows}}
	g := gatherer{Options: o, in: in, rows: rows, readers: slices.Repeat([]source.Reader{{In: in}}, parallel.Workers(o.Workers))}
	advance, images := progress("features", 1), g.samples()
	if s.Embedding, s.Steerable, err = steerable.Fit(ctx, images, int(math.Sqrt(float64(images.Width))), o.Components); err != nil {
		return nil, err
	}
	advance(1)
	for i := 0; i < len(rows) && in.MemberSets != nil; i++ {
		if err := g.readers[0].Members(&s.Given, o.MaxSets, source.Row(rows[i])); err != nil {
			return nil, err
		}
	}
	if o.BaseMap == basepoint.Orbit {
		s.Map = basepoint.NewOrbit()
		s.Points.Resize(len(rows), s.Map.Columns)
	} else if s.Base, err = g.base(ctx); err != nil {
		return nil, err
	}
	s.Repeated, s.Distinct = repeats(&embed.Fitted{Features: s.Steerable}, &s.Points)
	s.Ignored = s.Repeated
	if o.BaseMap != basepoint.Orbit || s.Distinct < orbit.MinRows {
		return s, nil
	}
	advance = progress("directions", len(rows))
	distinct := linear.Gather(s.Steerable, Unmarked(s.Repeated, s.Distinct))
	if s.Orbit, s.OrbitEvidence, err = orbit.Fit(ctx, s.Embedding.Spectrum, distinct, o.Seed, o.Workers); err != nil {
		return nil, err
	}
	const step = 384
	all, work := source.Span{End: len(rows)}, make([]orbit.Workspace, len(g.readers))
	return s, parallel.For(ctx, o.Workers, all.Blocks(step), func(worker, b int) error {
		block := all.Block(b, step)
		s.Orbit.Directions(s.Points.Values[s.Points.Columns*block.First:], s.Steerable.Slice(block.First, block.End), &work[worker])
		advance(block.Len())
		return nil
	})
}
