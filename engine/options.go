package engine

import "seifert/engine/cover"

// BaseMap names a function from a sample to its base point.
type BaseMap string

// The base maps.
const (
	FlowAxis     BaseMap = "flow-axis"
	GradientAxis BaseMap = "gradient-axis"
	InertiaAxis  BaseMap = "inertia-axis"
	// Circular, Toroidal and Point come from the samples' loops. They go to a circle, to a torus, and, for
	// samples that are one circle, to a point.
	Circular BaseMap = "circular"
	Toroidal BaseMap = "toroidal"
	Point    BaseMap = "point"
	// Orbit gives projection images their viewing directions. It implies the Rotation action.
	Orbit BaseMap = "orbit"
)

// Metric names a way to measure between samples.
type Metric string

// The metrics. Cosine compares the samples' directions, in every stage of a fit. Geodesic measures along a
// graph of nearest neighbours, when loops are found and in the Cohomology fitter.
const (
	Euclidean Metric = "euclidean"
	Cosine    Metric = "cosine"
	Geodesic  Metric = "geodesic"
)

// BaseUnits names the unit of the caller's base angles.
type BaseUnits string

// The units. A turn is 360°, so RP¹ closes up after half of one.
const (
	Radians BaseUnits = "radians"
	Degrees BaseUnits = "degrees"
	Turns   BaseUnits = "turns"
)

// BaseForm names a way to write a point of the sphere or of RP² other than as a vector.
type BaseForm string

// The forms. A rotation stands for the image of the z axis under it.
const (
	LatLon     BaseForm = "lat-lon"    // latitude, then longitude
	Polar      BaseForm = "polar"      // the angle from the z axis, then longitude
	EulerZYZ   BaseForm = "euler-zyz"  // turns about z, the new y and the new z; the last may be left out
	Quaternion BaseForm = "quaternion" // w, x, y, z
)

// Scale names a way to weigh the columns of the samples.
type Scale string

// The scales. ScaleColumns gives every column the same spread.
const (
	ScaleNone    Scale = "none"
	ScaleColumns Scale = "columns"
)

// CoverKind names a way to make the sets of a cover.
type CoverKind string

// The kinds of cover. Given is only ever reported.
const (
	Stars CoverKind = "stars"
	Balls CoverKind = "balls"
	Given CoverKind = "given"
)

// Fitter names a way to fit a circular coordinate to one set.
type Fitter string

// The fitters, from fast to slow.
const (
	PCA        Fitter = "pca"
	Graph      Fitter = "graph"
	Cohomology Fitter = "cohomology"
	// Alignment aligns images to templates. It implies the Rotation action, and is its only fitter.
	Alignment Fitter = "alignment"
)

// WitnessMethod names a way to choose an overlap's transition map.
type WitnessMethod string

// The witness methods.
const (
	LeastSquares WitnessMethod = "least-squares"
	Minimax      WitnessMethod = "minimax"
)

// CoordinateKind names a kind of global coordinates.
type CoordinateKind string

// The kinds of coordinates.
const (
	NoCoordinates CoordinateKind = "none"
	Angle         CoordinateKind = "angle"
	BundleMap     CoordinateKind = "bundle-map"
)

// Options steers a fit. A zero field leaves the choice to the engine.
type Options struct {
	// BaseSpace is required with Input.Base.
	BaseSpace cover.Space
	// BaseMap is by default whichever of Point, Circular and Toroidal suits samples that have neither a
	// base nor a cover.
	BaseMap BaseMap
	// BaseUnits is that of the base angles, and of Landmarks and Radius. Without it they are read as radians,
	// and are never conclusive if they look like degrees.
	BaseUnits BaseUnits
	// BaseForm is that of Input.Base, and makes the sphere the default BaseSpace. Landmarks remain vectors.
	BaseForm BaseForm
	// Scale is by default ScaleNone, and then ScaleColumns if the columns' spreads differ widely.
	Scale Scale
	// Sets fixes the size of the cover, which turns off the confirming second cover.
	Sets  int
	Cover CoverKind
	// Landmarks and Radius place a cover by balls.
	Landmarks [][]float64
	Radius    float64
	Fitter    Fitter
	// Components is the number of principal components to denoise with.
	Components int
	Witness    WitnessMethod
	// DistanceMatrix declares that the samples are the distances between the rows.
	DistanceMatrix bool
	// Metric is Euclidean by default, and Geodesic if the Euclidean loops give no base.
	Metric Metric
	// Lift fits fibers of several circles, over the covering of the base that has a sheet for each.
	Lift bool
	// Action says what the fibers are, if that is known. With Rotation, the default base map is Orbit.
	Action Action
	// Particles says that the samples are cryo-EM particles, for which the default action is Rotation
	// unless other options rule it out. PhaseFlipped is only recorded in the settings, so that a client can
	// prepare new images for the model as these were prepared.
	Particles, PhaseFlipped bool

	Coordinates CoordinateKind
	// Spectral makes a global angle by spectral synchronization, not by the exact construction.
	Spectral bool
	// Dim reduces a bundle map by Principal Stiefel Coordinates.
	Dim int
	// Cut is the number of heaviest edges to remove before making coordinates; nil, as few as needed.
	Cut *int
	// LearnSamples has the model learn the typical sample at each point of the bundle, which scores and
	// [Model.Decode] need. It reads the surveyed rows once more, and has no effect on a distance matrix.
	LearnSamples bool
	// ColumnNames and BaseColumnNames may name the values of a row. They only pass into the summary.
	ColumnNames, BaseColumnNames []string

	Seed    uint64
	Workers int
	// MaxSets and MaxSimplices, if positive, bound the cover and its nerve.
	MaxSets, MaxSimplices int
}

// Observer receives a fit's early results. Any field may be nil. Calls never overlap, but may come
// from any goroutine, and the fit waits for each.
type Observer struct {
	Progress func(stage string, done, total int)
	// Cover is called once, before any Trivialization.
	Cover func(*Cover)
	// Trivialization is called once per set, after the search has chosen its cover and charts.
	Trivialization func(*LocalTrivialization)
}

// Extras asks for more than the coordinates of each row.
type Extras struct {
	Base, LocalAngles bool
	// Frames and ClassifyingMap need a bundle map.
	Frames, ClassifyingMap bool
	// A model that cannot give Scores or FiberAngles leaves them out; one of format version 1 refuses.
	Scores, FiberAngles bool
}
