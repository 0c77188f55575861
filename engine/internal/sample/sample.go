// Package sample holds the surveyed rows with all that the search needs of them: their features, their
// base points, and which of them repeat. It is the paper's data set X, cut down to a bounded size.
package sample

import (
	"context"
	"math"
	"slices"
	"sync"

	"seifert/engine/cover"
	"seifert/engine/internal/basepoint"
	"seifert/engine/internal/embed"
	"seifert/engine/internal/member"
	"seifert/engine/internal/parallel"
	"seifert/engine/internal/source"
	"seifert/engine/internal/survey"
	"seifert/internal/kernel"
)

// Options steers Gather.
type Options struct {
	Space cover.Space
	// BaseMap is empty if the input has base points or a cover.
	BaseMap string
	// Components and DistanceMatrix are as in engine.Options.
	Components     int
	DistanceMatrix bool
	// Cosine keeps only the direction of each sample.
	Cosine bool
	// Standardize gives every column the same spread.
	Standardize bool
	// Notation is that of the caller's base points.
	Notation source.Notation
	// MaxSets bounds the set numbers of the caller's own cover.
	MaxSets int
	Seed    uint64
	Workers int
}

// Sample is the surveyed rows, in random order. Nothing changes it after Gather.
type Sample struct {
	// Rows gives the caller's number of each row.
	Rows []int
	// Repeated marks a row that equals an earlier one, base point and all. It adds no evidence.
	Repeated []bool
	// Distinct counts the rows that are not repeated.
	Distinct int
	// Ignored marks the rows that no chart is fitted to or judged on: the repeated ones, and any
	// background. BackgroundShare is the share of all the rows that are background.
	Ignored         []bool
	BackgroundShare float64

	Base
	// Given is the caller's own cover, with any angles.
	Given member.Table

	// Standardized says that the features come from columns of equal spread.
	Standardized bool
	// MassMovement is how far the centre of mass of volumes moves between rows, as a share of their side.
	MassMovement float64

	// Features is nil if the caller supplies the angles.
	Features *embed.Fitted
	// Polished returns features from a better basis. The first call reads the rows again, within the
	// context that Gather had, and later calls return the same value.
	Polished func() (*embed.Fitted, error)
	// Distances reads a distance matrix again, between some places of the sample and in units of the features.
	Distances func(places []int) (kernel.Matrix, error)
}

// Gather reads the given rows of the input.
func Gather(ctx context.Context, in source.Input, rows []int, o Options) (s *Sample, err error) {
	s = &Sample{Rows: rows, Standardized: o.Standardize}
	g := gatherer{Options: o, in: in, rows: rows, readers: make([]source.Reader, parallel.Workers(o.Workers))}
	for i := range g.readers {
		g.readers[i].In = in
	}
	if in.LocalAngles == nil {
		if s.Features, err = g.embed(ctx); err != nil {
			return nil, err
		}
		if s.MassMovement, err = g.massMovement(); err != nil {
			return nil, err
		}
		s.Polished = sync.OnceValues(func() (*embed.Fitted, error) { return s.Features.Polish(ctx, g.samples()) })
		s.Distances = func(places []int) (kernel.Matrix, error) { return g.distances(places, s.Features.Unit()) }
	}
	if in.MemberSets != nil {
		for _, row := range rows {
			if err := g.readers[0].Members(&s.Given, o.MaxSets, source.Row(row)); err != nil {
				return nil, err
			}
		}
	}
	if s.Base, err = g.base(ctx); err != nil {
		return nil, err
	}
	s.Repeated, s.Distinct = repeats(s.Features, &s.Points)
	s.Ignored = s.Repeated
	s.Steps = s.findSteps()
	return s, nil
}

// Without returns a copy of the sample in which the marked rows are background.
func (s *Sample) Without(background []bool) *Sample {
	core, count := *s, 0
	core.Ignored = slices.Clone(s.Repeated)
	for i, marked := range background {
		if marked {
			core.Ignored[i] = true
			count++
		}
	}
	core.BackgroundShare = float64(count) / float64(len(s.Rows))
	core.Steps = core.findSteps()
	return &core
}

// gatherer reads the surveyed rows, with one reader for each worker.
type gatherer struct {
	Options
	in      source.Input
	rows    []int
	readers []source.Reader
}

func (g gatherer) samples() embed.Sample {
	return embed.Sample{
		Rows: len(g.rows), Width: source.Width(g.in.Samples.Shape()), Origins: g.rows, Workers: g.Workers, Cosine: g.Cosine, Standardize: g.Standardize,
		Row: func(worker, i int) (embed.Row, error) { return g.readers[worker].Sample(g.rows[i]) },
	}
}

func (g gatherer) embed(ctx context.Context) (*embed.Fitted, error) {
	if g.DistanceMatrix {
		return embed.FitDistances(ctx, g.samples(), g.rows, g.Components)
	}
	return embed.Fit(ctx, g.samples(), g.Components)
}

// repeats compares rows by a 64-bit hash; a collision would only set one row aside.
func repeats(features *embed.Fitted, points *basepoint.Points) (repeated []bool, distinct int) {
	repeated = make([]bool, len(points.Remote))
	if features == nil {
		return repeated, len(repeated)
	}
	seen := make(map[uint64]struct{}, len(repeated))
	for i := range repeated {
		var hash uint64
		for _, v := range features.Features.Row(i) {
			hash = (hash ^ uint64(math.Float32bits(v))) * 0x100000001b3
		}
		for _, v := range points.At(i) {
			hash = survey.Mix(hash ^ math.Float64bits(v))
		}
		_, repeated[i] = seen[hash]
		seen[hash] = struct{}{}
	}
	return repeated, len(seen)
}

// Unmarked returns the places of the first rows that are not marked, up to the given number.
func Unmarked(marked []bool, most int) []int {
	places := make([]int, 0, min(most, len(marked)))
	for i := 0; i < len(marked) && len(places) < most; i++ {
		if !marked[i] {
			places = append(places, i)
		}
	}
	return places
}

// AllEqual reports whether every sample is the same, whatever its base point.
func (s *Sample) AllEqual() bool {
	if s.Features == nil {
		return false
	}
	features := s.Features.Features
	for i := range features.Rows {
		if !slices.Equal(features.Row(i), features.Row(0)) {
			return false
		}
	}
	return true
}
