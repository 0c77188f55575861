package engine

import (
	"context"
	"fmt"

	"seifert/engine/cocycle"
	"seifert/engine/cohomology"
	"seifert/engine/coords"
	"seifert/engine/internal/fault"
)

// Model gives new rows their base points and coordinates. It is safe for concurrent use.
type Model struct {
	system *system
	// stage is the nerve that the coordinates respect. Of angle and bundle, at most one is set.
	stage  *cohomology.Complex
	angle  *coords.Trivialization
	bundle *coords.BundleMap
}

// Dim is the number of coordinates that a row gets.
func (m *Model) Dim() int {
	switch {
	case m.angle != nil:
		return 1
	case m.bundle != nil:
		return m.bundle.Dim()
	}
	return 0
}

// coordinatize chooses a stage of the filtration and a kind of coordinates, and builds the model.
func (r *Result) coordinatize(ctx context.Context, f *cohomology.Filtration, cochain []cocycle.O2) (err error) {
	opts, settings := r.atlas.Options, &r.Summary.Settings
	if settings.Coordinates, settings.Cut, err = chooseStage(opts, r.Persistence, len(cochain)); err != nil {
		return err
	}
	m := &Model{system: r.atlas.system, stage: f.Stage(settings.Cut)}
	var kept []cocycle.O2
	for _, e := range f.StageEdges(settings.Cut) {
		kept = append(kept, cochain[e])
	}
	switch {
	case settings.Coordinates == NoCoordinates:
	case settings.Coordinates == BundleMap:
		if m.bundle, err = coords.NewBundleMap(ctx, m.stage, kept); err == nil && opts.Dim > 0 {
			err = r.reduce(ctx, m, opts.Dim)
		}
	case opts.Spectral:
		m.angle, err = coords.Synchronize(ctx, m.stage, kept)
	default:
		m.angle, err = coords.Trivialize(ctx, m.stage, kept)
	}
	if err != nil {
		return err
	}
	r.Model, settings.Dim = m, m.Dim()
	if settings.Cut > 0 && opts.Cut == nil {
		r.Summary.Notes = append(r.Summary.Notes, fmt.Sprintf(
			"To make these coordinates, %d of the %d overlaps were cut, the worst first. The coordinates jump across the cuts.", settings.Cut, len(cochain)))
	}
	return nil
}

// chooseStage cuts as few edges as the coordinates need, unless the caller says how many.
func chooseStage(opts Options, p *cohomology.Persistence, edges int) (kind CoordinateKind, cut int, err error) {
	trivial := p.Trivial().Removed
	switch kind = opts.Coordinates; {
	case kind == NoCoordinates:
		return kind, 0, nil
	case opts.Cut != nil:
		cut = *opts.Cut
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

func (r *Result) reduce(ctx context.Context, m *Model, dim int) error {
	reduced, curve, err := m.bundle.Reduce(ctx, dim, r.atlas.memberships(m.stage))
	if err != nil {
		return err
	}
	m.bundle, r.ReductionDims, r.ReductionErrors = reduced, curve.Dims, curve.Errors
	if curve.Tears > 0 {
		r.Summary.Notes = append(r.Summary.Notes, fmt.Sprintf(
			"%d dimensions are too few to hold this bundle whole, so the coordinates jump in some places. Try a larger dim.", dim))
	}
	return nil
}
