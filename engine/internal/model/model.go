// Package model joins an atlas's local angles into global coordinates (the paper's section 6), and stores
// the two together as named arrays.
package model

import (
	"context"
	"fmt"

	"seifert/engine/cocycle"
	"seifert/engine/cohomology"
	"seifert/engine/coords"
	"seifert/engine/internal/atlas"
	"seifert/engine/internal/budget"
	"seifert/engine/internal/fault"
	"seifert/engine/internal/member"
	"seifert/engine/internal/nerve"
)

// The kinds of coordinates, as the API spells them.
const (
	None      = "none"
	Angle     = "angle"
	BundleMap = "bundle-map"
)

// Model gives rows their base points and coordinates. It is safe for concurrent use.
type Model struct {
	Atlas *atlas.Atlas
	// Stage is the part of the nerve that the coordinates respect.
	Stage *cohomology.Complex
	// At most one of these is set.
	Angle  *coords.Trivialization
	Bundle *coords.BundleMap
	// Fiber is nil if the model has no coordinates, or is a bundle map of version 1.
	Fiber *Fiber
	// Version1 marks a model from before there were scores, fiber angles and decoding.
	Version1 bool
}

// Dim is the number of coordinates that a row gets.
func (m *Model) Dim() int {
	switch {
	case m.Angle != nil:
		return 1
	case m.Bundle != nil:
		return m.Bundle.Dim()
	}
	return 0
}

// Options are the caller's choices, as in engine.Options. An empty Kind leaves the choice to Build.
type Options struct {
	Kind     string
	Spectral bool
	Dim      int
	Cut      *int
}

// Bundle is the classified bundle that a model is built for.
type Bundle struct {
	Atlas       *atlas.Atlas
	Cochain     []cocycle.O2
	Filtration  *cohomology.Filtration
	Persistence *cohomology.Persistence
	// Members holds the sets of the surveyed rows.
	Members *member.Table
}

// Built is a model with the choices that made it.
type Built struct {
	*Model
	Kind string
	// Cut is the number of heaviest edges that were removed.
	Cut int
	// Reduction is set if Options.Dim was.
	Reduction *coords.Reduction
}

// Build chooses a stage of the filtration and a kind of coordinates, and makes the model.
func Build(ctx context.Context, b Bundle, o Options) (built Built, err error) {
	if built.Kind, built.Cut, err = chooseStage(o, b.Persistence, len(b.Cochain)); err != nil {
		return built, err
	}
	stage, kept := b.stage(built.Cut)
	m := &Model{Atlas: b.Atlas, Stage: stage}
	switch {
	case built.Kind == None:
	case built.Kind == BundleMap:
		if m.Bundle, err = coords.NewBundleMap(ctx, m.Stage, kept); err == nil && o.Dim > 0 {
			m.Bundle, built.Reduction, err = reduce(ctx, m, o.Dim, b.Members)
		}
	case o.Spectral:
		m.Angle, err = coords.Synchronize(ctx, m.Stage, kept)
	default:
		m.Angle, err = coords.Trivialize(ctx, m.Stage, kept)
	}
	if built.Model = m; err == nil && m.Angle != nil {
		m.Fiber = newFiber(stage, m.Angle)
	} else if err == nil && m.Bundle != nil {
		m.Fiber, err = cutOpen(ctx, b)
	}
	return built, err
}

// stage returns the nerve and the cochain without so many of the heaviest edges.
func (b Bundle) stage(cut int) (*cohomology.Complex, []cocycle.O2) {
	var kept []cocycle.O2
	for _, e := range b.Filtration.StageEdges(cut) {
		kept = append(kept, b.Cochain[e])
	}
	return b.Filtration.Stage(cut), kept
}

func reduce(ctx context.Context, m *Model, dim int, members *member.Table) (*coords.BundleMap, *coords.Reduction, error) {
	// The search for the embedding holds about this many matrices, with two rows for each set.
	const matrices, fewestColumns, mostColumns = 16, 24, 264
	if err := budget.Need(ctx, "reduction", matrices*8*2*int64(m.Stage.Vertices)*int64(min(max(dim, fewestColumns), mostColumns))); err != nil {
		return nil, nil, fmt.Errorf("%w; use fewer --sets or a smaller --dim", err)
	}
	return m.Bundle.Reduce(ctx, dim, nerve.Memberships(members, m.Stage))
}

// chooseStage cuts as few edges as the coordinates need, unless the caller says how many.
func chooseStage(o Options, p *cohomology.Persistence, edges int) (kind string, cut int, err error) {
	trivial := p.Trivial().Removed
	switch kind = o.Kind; {
	case kind == None:
		return kind, 0, nil
	case o.Cut != nil:
		cut = *o.Cut
	case kind == Angle:
		cut = trivial
	default:
		cut = max(p.Omega.Cobirth.Removed, p.Euler.Cobirth.Removed)
	}
	switch {
	case cut > edges:
		err = fault.Field("cut", "it is %d, but the nerve has %d edges", cut, edges)
	case kind == Angle && cut < trivial:
		err = fault.Field("cut", "the bundle has no global angle until %d edges are removed, and this removes %d", trivial, cut)
	case kind == "" && cut >= trivial:
		kind = Angle
	case kind == "":
		kind = BundleMap
	}
	return kind, cut, err
}
