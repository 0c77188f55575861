package convert

import (
	"cmp"
	"errors"
	"slices"

	"seifert/engine"
	"seifert/engine/cover"
	pb "seifert/gen/go/seifert/v1"
	"seifert/server/internal/problem"
)

// enum lists the engine's value for each number of one of the API's enums.
type enum[API ~int32, Engine comparable] []Engine

var (
	baseSpaces = enum[pb.BaseSpace, cover.Space]{
		pb.BaseSpace_BASE_SPACE_CIRCLE:    cover.Circle,
		pb.BaseSpace_BASE_SPACE_RP1:       cover.RP1,
		pb.BaseSpace_BASE_SPACE_SPHERE:    cover.Sphere,
		pb.BaseSpace_BASE_SPACE_RP2:       cover.RP2,
		pb.BaseSpace_BASE_SPACE_TORUS:     cover.Torus,
		pb.BaseSpace_BASE_SPACE_KLEIN:     cover.Klein,
		pb.BaseSpace_BASE_SPACE_EUCLIDEAN: cover.Euclidean,
	}
	baseMaps = enum[pb.BaseMap, engine.BaseMap]{
		pb.BaseMap_BASE_MAP_FLOW_AXIS:     engine.FlowAxis,
		pb.BaseMap_BASE_MAP_GRADIENT_AXIS: engine.GradientAxis,
		pb.BaseMap_BASE_MAP_INERTIA_AXIS:  engine.InertiaAxis,
		pb.BaseMap_BASE_MAP_CIRCULAR:      engine.Circular,
	}
	coverKinds = enum[pb.CoverKind, engine.CoverKind]{
		pb.CoverKind_COVER_KIND_STARS: engine.Stars,
		pb.CoverKind_COVER_KIND_BALLS: engine.Balls,
		pb.CoverKind_COVER_KIND_GIVEN: engine.Given,
	}
	fitters = enum[pb.Fitter, engine.Fitter]{
		pb.Fitter_FITTER_PCA:        engine.PCA,
		pb.Fitter_FITTER_GRAPH:      engine.Graph,
		pb.Fitter_FITTER_COHOMOLOGY: engine.Cohomology,
	}
	witnessMethods = enum[pb.WitnessMethod, engine.WitnessMethod]{
		pb.WitnessMethod_WITNESS_METHOD_LEAST_SQUARES: engine.LeastSquares,
		pb.WitnessMethod_WITNESS_METHOD_MINIMAX:       engine.Minimax,
	}
	coordinateKinds = enum[pb.CoordinateKind, engine.CoordinateKind]{
		pb.CoordinateKind_COORDINATE_KIND_NONE:       engine.NoCoordinates,
		pb.CoordinateKind_COORDINATE_KIND_ANGLE:      engine.Angle,
		pb.CoordinateKind_COORDINATE_KIND_BUNDLE_MAP: engine.BundleMap,
	}
	spectral = enum[pb.AngleMethod, bool]{pb.AngleMethod_ANGLE_METHOD_SPECTRAL: true}
)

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
		Sets:           int(o.GetSets()),
		Radius:         o.GetRadius(),
		Components:     int(o.GetComponents()),
		DistanceMatrix: o.GetDistanceMatrix(),
		Dim:            int(o.GetDim()),
		Seed:           o.GetSeed(),
		Workers:        int(o.GetWorkers()),
	}
	if o != nil && o.Cut != nil {
		opts.Cut = new(int(o.GetCut()))
	}
	var err error
	opts.Landmarks, err = landmarks(o.GetLandmarks())
	err = errors.Join(err,
		baseSpaces.decode("base_space", o.GetBaseSpace(), &opts.BaseSpace),
		baseMaps.decode("base_map", o.GetBaseMap(), &opts.BaseMap),
		coverKinds.decode("cover", o.GetCover(), &opts.Cover),
		fitters.decode("fitter", o.GetFitter(), &opts.Fitter),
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
	}
}
