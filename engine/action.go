package engine

import (
	"context"

	"seifert/engine/cover"
	"seifert/engine/internal/discover"
	"seifert/engine/internal/fault"
	"seifert/engine/internal/rotation"
	"seifert/engine/internal/source"
)

// Action names a way in which the circle is known to act on the samples. Its orbits are the fibers.
type Action string

// The actions. Rotation turns square images in their plane, about pixel side/2 (rounded down).
const (
	NoAction Action = "none"
	Rotation Action = "rotation"
)

// SymmetryAxis is an axis about which a molecule repeats itself Order times in a turn. Direction is a
// unit vector in the space of the viewing directions.
type SymmetryAxis struct {
	Direction [3]float64
	Order     int
}

// findCharts reads the given rows and fits them, by the action if there is one.
func (a *Atlas) findCharts(ctx context.Context, in source.Input, rows []int, o discover.Options) (*discover.Result, error) {
	if a.Options.Action != Rotation {
		return discover.Run(ctx, in, rows, o)
	}
	r, err := rotation.Run(ctx, in, rows, o)
	if err != nil {
		return nil, err
	}
	a.Summary.DirectionCoverage = r.Coverage
	for _, axis := range r.Axes {
		d := axis.Direction
		a.Summary.SymmetryAxes = append(a.Summary.SymmetryAxes, SymmetryAxis{[3]float64{d.X, d.Y, d.Z}, axis.Order})
	}
	return &r.Result, nil
}

// resolveAction settles whether the samples are fitted as turning images, and if so, over what base.
func resolveAction(in source.Input, o *Options) error {
	if err := oneOf("action", o.Action, NoAction, Rotation); err != nil {
		return err
	}
	needed, obstacle := o.BaseMap == Orbit || o.Fitter == Alignment, rotationObstacle(in, o)
	switch {
	case o.Action == NoAction && needed:
		return fault.Field("action", "it is none, but the base map orbit and the fitter alignment need rotation")
	case o.Action == NoAction, o.Action == "" && !needed && (!o.Particles || obstacle != nil):
		return nil
	case obstacle != nil:
		return obstacle
	}
	o.Action = Rotation
	if in.Base == nil && in.MemberSets == nil {
		o.BaseMap = Orbit
	}
	return nil
}

// rotationObstacle says why the input or the other options rule out the rotation action, if they do.
func rotationObstacle(in source.Input, o *Options) error {
	switch {
	case in.LocalAngles != nil || o.DistanceMatrix || o.Metric != "" || o.Lift || o.Scale == ScaleColumns:
		return fault.Field("action", "rotation aligns the images themselves, so leave out local_angles, distance_matrix, metric, scale and lift")
	case o.Fitter != "" && o.Fitter != Alignment:
		return fault.Field("fitter", "with the rotation action the fitter is alignment, not %s", o.Fitter)
	case o.BaseMap != "" && o.BaseMap != Orbit:
		return fault.Field("base_map", "with the rotation action, give base points or use orbit, not %s", o.BaseMap)
	case in.Base == nil && o.BaseSpace != 0 && o.BaseSpace != cover.Sphere:
		return fault.Field("base", "base_space is %v, but there are no base points, and the base map orbit goes to the sphere", o.BaseSpace)
	}
	return rotation.CheckShape(in.Samples.Shape())
}
