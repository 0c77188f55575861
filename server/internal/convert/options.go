package convert

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"google.golang.org/protobuf/reflect/protoreflect"

	"seifert/engine"
	"seifert/engine/cover"
	pb "seifert/gen/go/seifert/v1"
	"seifert/server/internal/problem"
)

// enum lists the engine's value for each number of one of the API's enums.
type enum[API ~int32, Engine comparable] []Engine

var (
	baseSpaces      = byName[pb.BaseSpace](spaceNamed)
	baseMaps        = byName[pb.BaseMap](as[engine.BaseMap])
	baseUnits       = byName[pb.BaseUnits](as[engine.BaseUnits])
	baseForms       = byName[pb.BaseForm](as[engine.BaseForm])
	scales          = byName[pb.Scale](as[engine.Scale])
	coverKinds      = byName[pb.CoverKind](as[engine.CoverKind])
	fitters         = byName[pb.Fitter](as[engine.Fitter])
	metrics         = byName[pb.Metric](as[engine.Metric])
	actions         = byName[pb.Action](as[engine.Action])
	witnessMethods  = byName[pb.WitnessMethod](as[engine.WitnessMethod])
	coordinateKinds = byName[pb.CoordinateKind](as[engine.CoordinateKind])
	spectral        = enum[pb.AngleMethod, bool]{pb.AngleMethod_ANGLE_METHOD_SPECTRAL: true}
)

// byName pairs each value of an enum with the engine's value of the same name, so that a new value needs
// no change here. BASE_MAP_FLOW_AXIS has the name flow-axis, and the unspecified value is the zero one.
func byName[API interface {
	~int32
	protoreflect.Enum
}, Engine comparable](named func(string) Engine) enum[API, Engine] {
	values := API(0).Descriptor().Values()
	prefix := strings.TrimSuffix(string(values.ByNumber(0).Name()), "UNSPECIFIED")
	e := make(enum[API, Engine], values.Len())
	for number := 1; number < len(e); number++ {
		name := strings.TrimPrefix(string(values.ByNumber(protoreflect.EnumNumber(number)).Name()), prefix)
		e[number] = named(strings.ToLower(strings.ReplaceAll(name, "_", "-")))
	}
	return e
}

func as[Name ~string](name string) Name { return Name(name) }

// spaceNamed returns zero for an unknown name. Every known space has at least one cell.
func spaceNamed(name string) cover.Space {
	for s := cover.Space(1); s.Cells() > 0; s++ {
		if s.String() == name {
			return s
		}
	}
	return 0
}

// decode stores the engine's value for a number, and refuses a number from a later API.
func (e enum[API, Engine]) decode(field string, number API, value *Engine) error {
	if number < 0 || int(number) >= len(e) {
		return problem.Invalid(field, "this server knows no value %d", number)
	}
	*value = e[number]
	return nil
}

func (e enum[API, Engine]) encode(value Engine) API { return API(max(slices.Index(e, value), 0)) }

// Options reads a fit's options. Whether they make sense together is for the engine to say.
func Options(o *pb.FitOptions) (engine.Options, error) {
	opts := engine.Options{
		Sets:            int(o.GetSets()),
		Radius:          o.GetRadius(),
		Components:      int(o.GetComponents()),
		DistanceMatrix:  o.GetDistanceMatrix(),
		Dim:             int(o.GetDim()),
		Seed:            o.GetSeed(),
		Workers:         int(o.GetWorkers()),
		Lift:            o.GetLift(),
		Particles:       o.GetParticles(),
		PhaseFlipped:    o.GetPhaseFlipped(),
		LearnSamples:    !o.GetOmitDecoder(),
		ColumnNames:     o.GetColumnNames(),
		BaseColumnNames: o.GetBaseColumnNames(),
	}
	if o != nil && o.Cut != nil {
		opts.Cut = new(int(o.GetCut()))
	}
	var err error
	opts.Landmarks, err = landmarks(o.GetLandmarks())
	err = errors.Join(err,
		baseSpaces.decode("base_space", o.GetBaseSpace(), &opts.BaseSpace),
		baseMaps.decode("base_map", o.GetBaseMap(), &opts.BaseMap),
		baseUnits.decode("base_units", o.GetBaseUnits(), &opts.BaseUnits),
		baseForms.decode("base_form", o.GetBaseForm(), &opts.BaseForm),
		scales.decode("scale", o.GetScale(), &opts.Scale),
		coverKinds.decode("cover", o.GetCover(), &opts.Cover),
		fitters.decode("fitter", o.GetFitter(), &opts.Fitter),
		metrics.decode("metric", o.GetMetric(), &opts.Metric),
		actions.decode("action", o.GetAction(), &opts.Action),
		witnessMethods.decode("witness", o.GetWitness(), &opts.Witness),
		coordinateKinds.decode("coordinates", o.GetCoordinates(), &opts.Coordinates),
		spectral.decode("angle_method", o.GetAngleMethod(), &opts.Spectral),
	)
	if err == nil && (o.GetExtras().GetFrames() || o.GetExtras().GetClassifyingMap()) {
		// The engine would find out only after the fit.
		if opts.Coordinates = cmp.Or(opts.Coordinates, engine.BundleMap); opts.Coordinates != engine.BundleMap {
			err = problem.Invalid("coordinates", "frames and the classifying map need bundle-map, not %s", opts.Coordinates)
		}
	}
	return opts, err
}

func landmarks(t *pb.Tensor) ([][]float64, error) {
	flat, err := values[float64]("landmarks", t)
	if t == nil || err != nil {
		return nil, err
	}
	if len(flat) == 0 || len(t.GetShape()) > 2 {
		return nil, problem.Invalid("landmarks", "its shape must be sets x columns, with at least one of each, not %v", t.GetShape())
	}
	return slices.Collect(slices.Chunk(flat, len(flat)/int(t.GetShape()[0]))), nil
}

// Extras reads what is wanted for each row.
func Extras(e *pb.Extras) engine.Extras {
	return engine.Extras{
		Base:           e.GetBase(),
		LocalAngles:    e.GetLocalAngles(),
		Frames:         e.GetFrames(),
		ClassifyingMap: e.GetClassifyingMap(),
		Scores:         e.GetScores(),
		FiberAngles:    e.GetFiberAngles(),
	}
}
