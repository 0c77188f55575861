package engine

import (
	"cmp"
	"math"
	"slices"

	"seifert/engine/cover"
	"seifert/engine/internal/basepoint"
	"seifert/engine/internal/direction"
	"seifert/engine/internal/embed"
	"seifert/engine/internal/fault"
	"seifert/engine/internal/fitter"
	"seifert/engine/internal/geometry"
	"seifert/engine/internal/source"
)

// Check reports what is wrong with the options and with the shapes of the arrays. It reads no row and
// no row count, so a server can call it before an upload.
func Check(in Input, opts Options) error {
	_, err := resolve(source.Input(in), opts)
	return err
}

// resolve checks the options and fills in those whose default does not depend on the rows.
func resolve(in source.Input, opts Options) (Options, error) {
	if err := in.CheckNames(opts.ColumnNames, opts.BaseColumnNames); err != nil {
		return opts, err
	}
	if err := in.CheckArrays(); err != nil {
		return opts, err
	}
	for _, step := range []func(source.Input, *Options) error{checkValues, resolveForm, resolveAction, resolveBase, resolveCover, resolveCoordinates} {
		if err := step(in, &opts); err != nil {
			return opts, err
		}
	}
	if opts.Witness == "" {
		opts.Witness = LeastSquares
	}
	return opts, nil
}

func oneOf[T ~string](field string, value T, allowed ...T) error {
	if value != "" && !slices.Contains(allowed, value) {
		return fault.Field(field, "%q is not one of %q", value, allowed)
	}
	return nil
}

func checkValues(in source.Input, o *Options) error {
	fitters := []Fitter{Alignment}
	for _, f := range fitter.All {
		fitters = append(fitters, fitterName(f))
	}
	for _, err := range []error{
		oneOf("base_map", o.BaseMap, FlowAxis, GradientAxis, InertiaAxis, Circular, Toroidal, Point, Orbit),
		oneOf("metric", o.Metric, Euclidean, Cosine, Geodesic),
		oneOf("base_units", o.BaseUnits, Radians, Degrees, Turns),
		oneOf("base_form", direction.Form(o.BaseForm), direction.Forms...),
		oneOf("scale", o.Scale, ScaleNone, ScaleColumns),
		oneOf("cover", o.Cover, Stars, Balls),
		oneOf("fitter", o.Fitter, fitters...),
		oneOf("witness", o.Witness, LeastSquares, Minimax),
		oneOf("coordinates", o.Coordinates, NoCoordinates, Angle, BundleMap),
	} {
		if err != nil {
			return err
		}
	}
	switch {
	case o.BaseSpace != 0 && geometry.Of(o.BaseSpace) == nil:
		return fault.Field("base_space", "%d is not a known space", int(o.BaseSpace))
	case o.Sets < 0:
		return fault.Field("sets", "%d is negative", o.Sets)
	case o.Workers < 0:
		return fault.Field("workers", "%d is negative", o.Workers)
	case !(o.Radius >= 0) || math.IsInf(o.Radius, 0):
		return fault.Field("radius", "%v is not a positive length", o.Radius)
	case o.Components < 0 || o.Components == 1 || o.Components > embed.MaxComponents:
		return fault.Field("components", "%d is not from 2 to %d", o.Components, embed.MaxComponents)
	case in.LocalAngles != nil && (o.Fitter != "" || o.Components != 0 || o.DistanceMatrix):
		return fault.Field("local_angles", "with them no chart is fitted, so leave out fitter, components and distance_matrix")
	case in.LocalAngles != nil && (o.Metric != "" || o.Lift):
		return fault.Field("local_angles", "with them the samples are not compared, so leave out metric and lift")
	case o.Scale == ScaleColumns && (o.DistanceMatrix || o.Metric == Cosine || in.LocalAngles != nil):
		return fault.Field("scale", "columns cannot be standardized with distance_matrix, the cosine metric or local_angles")
	case o.BaseUnits != "" && !direction.Form(o.BaseForm).HasAngles() && (in.Base == nil || o.BaseForm != "" || o.BaseSpace != 0 && !basepoint.AreAngles(o.BaseSpace, in.Base)):
		return fault.Field("base_units", "it is the unit of base points that are given as angles, and there are none; angles on a sphere need base_form")
	case o.DistanceMatrix && o.Metric == Cosine:
		return fault.Field("metric", "cosine needs the samples themselves, not their distances")
	}
	return nil
}

func resolveForm(in source.Input, o *Options) error {
	if o.BaseForm == "" {
		return nil
	}
	o.BaseSpace = cmp.Or(o.BaseSpace, cover.Sphere)
	return basepoint.CheckForm(direction.Form(o.BaseForm), o.BaseSpace, in.Base)
}

func resolveBase(in source.Input, o *Options) error {
	switch {
	case in.MemberSets != nil:
		if in.Base != nil || o.BaseMap != "" || o.BaseSpace != 0 {
			return fault.Field("member_sets", "a given cover takes the place of a base, so leave out base, base_space and base_map")
		}
		return nil
	case in.Base != nil:
		if o.BaseMap != "" {
			return fault.Field("base_map", "give base points or a base map, not both")
		}
		if o.BaseSpace == 0 {
			return fault.Field("base_space", "say which space the base points lie in: %s", geometry.Names())
		}
		_, err := basepoint.New(in, o.BaseSpace, "", o.notation())
		return err
	case o.BaseMap == "" && o.BaseSpace != 0 && o.BaseSpace != cover.Circle:
		return fault.Field("base", "base_space is %v, but there are no base points and no base map", o.BaseSpace)
	case o.BaseMap == "":
		o.BaseMap = Circular
	}
	var space cover.Space
	if angles := slices.Index(basepoint.FoundNames[:], string(o.BaseMap)); angles >= 0 {
		space = basepoint.FoundSpace(angles)
	} else if o.BaseMap == Orbit {
		space = cover.Sphere
	} else {
		if o.DistanceMatrix {
			return fault.Field("base_map", "%s needs the samples themselves, not their distances", o.BaseMap)
		}
		m, err := basepoint.NewFormula(string(o.BaseMap), in.Samples.Shape(), nil)
		if err != nil {
			return err
		}
		space = m.Space
	}
	if o.BaseSpace != 0 && o.BaseSpace != space {
		return fault.Field("base_space", "it is %v, but the base map %s goes to %v", o.BaseSpace, o.BaseMap, space)
	}
	o.BaseSpace = space
	return nil
}

func resolveCover(in source.Input, o *Options) error {
	placed := len(o.Landmarks) > 0 || o.Radius > 0
	switch {
	case in.MemberSets != nil:
		if placed || o.Cover != "" || o.Sets != 0 {
			return fault.Field("member_sets", "they are the cover, so leave out cover, sets, landmarks and radius")
		}
		o.Cover = Given
		return nil
	case o.BaseMap == Point && (placed || o.Sets > 1 || o.Cover == Stars):
		return fault.Field("base_map", "a point is covered by one set, so leave out cover, sets, landmarks and radius")
	case o.Cover == "" && (placed || o.BaseSpace == cover.Euclidean):
		o.Cover = Balls
	case o.Cover == "":
		o.Cover = Stars
	}
	if len(o.Landmarks) > 0 {
		if o.Sets != 0 && o.Sets != len(o.Landmarks) {
			return fault.Field("sets", "it is %d, but there are %d landmarks", o.Sets, len(o.Landmarks))
		}
		o.Sets = len(o.Landmarks)
	}
	if o.Cover == Stars {
		switch {
		case placed:
			return fault.Field("cover", "landmarks and a radius belong to balls, not to stars")
		case o.BaseSpace == cover.Euclidean:
			return fault.Field("cover", "a euclidean base has no triangulation to take stars from; use balls")
		case o.Sets != 0 && o.Sets < o.BaseSpace.MinSets():
			return fault.Field("sets", "a triangulation of %v needs at least %d, not %d", o.BaseSpace, o.BaseSpace.MinSets(), o.Sets)
		}
	}
	return fault.AtMost("sets", o.Sets, o.maxSets())
}

func resolveCoordinates(_ source.Input, o *Options) error {
	switch {
	case o.Cut != nil && *o.Cut < 0:
		return fault.Field("cut", "%d is negative", *o.Cut)
	case o.Dim == 0:
	case o.Dim < 2:
		return fault.Field("dim", "a bundle map needs at least 2 dimensions, not %d", o.Dim)
	case o.Coordinates == "":
		o.Coordinates = BundleMap
	case o.Coordinates != BundleMap:
		return fault.Field("dim", "it reduces a bundle map, but coordinates is %s", o.Coordinates)
	}
	return nil
}
