package engine

import (
	"math"
	"slices"

	"seifert/engine/cover"
	"seifert/engine/internal/embed"
	"seifert/engine/internal/fault"
)

// Check reports what is wrong with the options and with the shapes of the arrays. It reads no row and
// no row count, so a server can call it before an upload.
func Check(in Input, opts Options) error {
	_, err := resolve(in, opts)
	return err
}

// resolve checks the options and fills in those whose default does not depend on the rows.
func resolve(in Input, opts Options) (Options, error) {
	for _, step := range []func(Input, *Options) error{checkArrays, checkValues, resolveBase, resolveCover, resolveCoordinates} {
		if err := step(in, &opts); err != nil {
			return opts, err
		}
	}
	if opts.Witness == "" {
		opts.Witness = LeastSquares
	}
	return opts, nil
}

type namedRows struct {
	name string
	Rows
}

// arrays lists those that are set, under their names in the API.
func (in Input) arrays() []namedRows {
	all := []namedRows{
		{"samples", in.Samples}, {"base", in.Base}, {"member_sets", in.MemberSets},
		{"member_weights", in.MemberWeights}, {"local_angles", in.LocalAngles},
	}
	return slices.DeleteFunc(all, func(a namedRows) bool { return a.Rows == nil })
}

// rows returns the number of rows, on which the arrays must agree.
func (in Input) rows() (int, error) {
	arrays := in.arrays()
	for _, a := range arrays[1:] {
		if first := arrays[0]; a.Len() != first.Len() {
			return 0, fault.Field(a.name, "it has %d rows, but %s has %d", a.Len(), first.name, first.Len())
		}
	}
	return arrays[0].Len(), nil
}

// checkSpan reports a span that is not within the rows.
func (in Input) checkSpan(span Span) error {
	rows := math.MaxInt
	for _, a := range in.arrays() {
		rows = min(rows, a.Len())
	}
	if span.First < 0 || span.First > span.End || span.End > rows {
		return fault.Field("span", "rows %d to %d are not within the %d rows of the input", span.First, span.End, rows)
	}
	return nil
}

func checkArrays(in Input, _ *Options) error {
	if in.Samples == nil && in.LocalAngles == nil {
		return fault.Field("samples", "there are none")
	}
	for _, a := range in.arrays() {
		if slices.ContainsFunc(a.Shape(), func(n int) bool { return n <= 0 }) {
			return fault.Field(a.name, "a row of shape %v holds no values", a.Shape())
		}
		if a.name != "member_weights" && a.name != "local_angles" {
			continue
		}
		if in.MemberSets == nil {
			return fault.Field(a.name, "it needs member_sets, to say which set each value belongs to")
		}
		if have, want := width(a.Shape()), width(in.MemberSets.Shape()); have != want {
			return fault.Field(a.name, "it has %d columns, but member_sets has %d", have, want)
		}
	}
	return nil
}

func oneOf[T ~string](field string, value T, allowed ...T) error {
	if value != "" && !slices.Contains(allowed, value) {
		return fault.Field(field, "%q is not one of %q", value, allowed)
	}
	return nil
}

func checkValues(in Input, o *Options) error {
	for _, err := range []error{
		oneOf("base_map", o.BaseMap, FlowAxis, GradientAxis, InertiaAxis, Circular),
		oneOf("cover", o.Cover, Stars, Balls),
		oneOf("fitter", o.Fitter, PCA, Graph, Cohomology),
		oneOf("witness", o.Witness, LeastSquares, Minimax),
		oneOf("coordinates", o.Coordinates, NoCoordinates, Angle, BundleMap),
	} {
		if err != nil {
			return err
		}
	}
	switch {
	case o.BaseSpace < 0 || o.BaseSpace > cover.Euclidean:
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
	}
	return nil
}

func resolveBase(in Input, o *Options) error {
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
			return fault.Field("base_space", "say which space the base points lie in: circle, rp1, sphere, rp2, torus, klein or euclidean")
		}
		_, err := o.BaseSpace.Columns(width(in.Base.Shape()))
		return err
	case o.BaseMap == "" && o.BaseSpace != 0 && o.BaseSpace != cover.Circle:
		return fault.Field("base", "base_space is %v, but there are no base points and no base map", o.BaseSpace)
	case o.BaseMap == "":
		o.BaseMap = Circular
	}
	space := cover.Circle
	if o.BaseMap != Circular {
		if o.DistanceMatrix {
			return fault.Field("base_map", "%s needs the samples themselves, not their distances", o.BaseMap)
		}
		m, err := newFormula(o.BaseMap, in.Samples.Shape(), nil)
		if err != nil {
			return err
		}
		space = m.Space()
	}
	if o.BaseSpace != 0 && o.BaseSpace != space {
		return fault.Field("base_space", "it is %v, but the base map %s goes to %v", o.BaseSpace, o.BaseMap, space)
	}
	o.BaseSpace = space
	return nil
}

func resolveCover(in Input, o *Options) error {
	placed := len(o.Landmarks) > 0 || o.Radius > 0
	switch {
	case in.MemberSets != nil:
		if placed || o.Cover != "" || o.Sets != 0 {
			return fault.Field("member_sets", "they are the cover, so leave out cover, sets, landmarks and radius")
		}
		o.Cover = Given
		return nil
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
	return o.allowSets(o.Sets)
}

func (o *Options) maxSets() int {
	if o.MaxSets > 0 {
		return min(o.MaxSets, cover.MaxSets)
	}
	return cover.MaxSets
}

func (o *Options) allowSets(sets int) error {
	if sets > o.maxSets() {
		return &LimitError{Name: "sets", Need: int64(sets), Max: int64(o.maxSets())}
	}
	return nil
}

func resolveCoordinates(_ Input, o *Options) error {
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
