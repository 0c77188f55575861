package engine

import (
	"seifert/engine/cocycle"
	"seifert/engine/cohomology"
	"seifert/engine/cover"
)

// Result is everything that a fit found. A fit that ends early, such as one with too few rows or no
// circle for its base map, has only its Summary and perhaps a BaseDiagram.
type Result struct {
	Summary Summary
	Cover   *Cover
	// Witness has one entry per edge of the nerve.
	Witness     []Transition
	Quality     *Quality
	Classes     *cohomology.Classes
	Persistence *cohomology.Persistence
	// ReductionDims and ReductionErrors are the curve of Principal Stiefel Coordinates, if Options.Dim
	// was set.
	ReductionDims   []int
	ReductionErrors []float64
	// BaseDiagram is the evidence behind a Circular base map.
	BaseDiagram *Diagram
	// Model is nil if there is nothing to give a row its coordinates.
	Model *Model

	atlas *Atlas
}

// Summary is the answer, and whether to believe it.
type Summary struct {
	Rows, Dimension int
	// Conclusive is true when there are no Findings. Otherwise the reading is the best one seen.
	Conclusive bool
	Findings   []Finding
	Reading
	// Settings repeats the fit.
	Settings Settings
	Attempts []Attempt
	// UncoveredRows counts the rows that no fitted set holds.
	UncoveredRows int
	// Notes are things to know that do not bear on the verdict.
	Notes []string
	// CoreFraction is the share of the surveyed rows that lie near their fiber, the rest being background.
	// Stability is the share of resamples that give the same classes. Each is nil if it was not measured.
	CoreFraction, Stability *float64
	// ColumnNames and BaseColumnNames are those of the options.
	ColumnNames, BaseColumnNames []string
	// Cloud is set if the base was looked for among the samples' loops.
	Cloud *Cloud
	// Sheets is the number of circles in a fiber, if Options.Lift was set. With more than one, Pieces has
	// the bundle over each connected piece of the covering.
	Sheets int
	Pieces []Piece
	// SymmetryAxes lists the likely axes of a molecule that was refused for its symmetry.
	SymmetryAxes []SymmetryAxis
	// DirectionCoverage is set with the Rotation action over the sphere, unless the directions cannot be
	// believed. It is the share of 400 equal cells that hold at least 5 surveyed images.
	DirectionCoverage *float64
}

// Reading is the isomorphism class of a bundle, as far as it is known.
type Reading struct {
	// Orientable is nil if ω is not a cocycle.
	Orientable *bool
	// Euler is nil where the base has no second cohomology or the number is unknown.
	Euler *EulerNumber
	// TotalSpace is empty if it has no name.
	TotalSpace string
}

// EulerNumber is an integer without its sign if Modulus is 0, or an element of Z/2 if it is 2.
type EulerNumber struct {
	Value   int64
	Modulus int
}

// Finding is one failed check.
type Finding struct {
	// Check is its short name, and Reason says what was seen, where, and what to try.
	Check, Reason string
	// Sets is empty if the fault is not local.
	Sets []int
}

// Settings are the choices behind a result.
type Settings struct {
	// BaseSpace is zero for a given cover.
	BaseSpace cover.Space
	BaseMap   BaseMap
	Cover     CoverKind
	Sets      int
	Fitter    Fitter
	// Components is 0 if the charts saw the samples as given.
	Components  int
	Witness     WitnessMethod
	Seed        uint64
	Coordinates CoordinateKind
	// Dim is the number of coordinates per row, and Cut the heaviest edges removed to make them.
	Dim, Cut int
	// BaseUnits and BaseForm are empty if they were not declared.
	BaseUnits BaseUnits
	BaseForm  BaseForm
	Scale     Scale
	// Metric is empty if it was Euclidean by default. With Lift, Sets counts the sets of the base.
	Metric Metric
	Lift   bool
	// Action is empty if none was asked for or implied.
	Action       Action
	PhaseFlipped bool
}

// Attempt is one step of the search.
type Attempt struct {
	Sets       int
	Fitter     Fitter
	Components int
	// Confirmation marks a second cover, turned at random.
	Confirmation bool
	// Core says that the background rows were set aside.
	Core bool
	// Failed names the checks that failed.
	Failed []string
}

// Cover describes the cover that a fit used.
type Cover struct {
	Space cover.Space
	Kind  CoverKind
	// Centres is nil for a given cover.
	Centres [][]float64
	// Radius and LandmarkRows describe balls; the rows are known only if the engine chose them.
	Radius       float64
	LandmarkRows []int
	Nerve        *cohomology.Complex
}

// Trivialization is the released name of [LocalTrivialization].
//
// Deprecated: Use LocalTrivialization. This name also belongs to the global trivialization in package coords.
type Trivialization = LocalTrivialization

// LocalTrivialization shows the chart of one set on the surveyed rows.
type LocalTrivialization struct {
	Set    int
	Fitter Fitter
	// Rows are the caller's row numbers, ascending, and Angles their angles in radians.
	Rows   []int
	Angles []float32
	// Plane holds two values per row: its place, less the drift along the base, in the set's principal
	// plane or that of the graph fitter's first harmonic. It is nil for the caller's own angles.
	Plane []float32
	// CoreShare is the share of rows in the middle of the fitted circle's hole, Gap
	// the widest empty arc in radians, and Thickness the RMS distance to the circle over its radius.
	CoreShare, Gap, Thickness float64
	Diagram                   *Diagram
	// Failure says why the set has no chart, if it has none.
	Failure string
	// Average is set by the Alignment fitter, in place of Plane and the measures of the circle. It is the
	// denoised average of the aligned images at the set's centre, a square of at most 48 x 48 pixels.
	Average []float32
}

// Diagram is a Rips persistence diagram in dimension 1.
type Diagram struct {
	// Bars holds births and deaths, in the units of the samples.
	Bars         [][2]float64
	Prime        int
	LandmarkRows []int
	// Places and Angles are set for the diagram of all the samples. Places has three values for each
	// landmark, along the leading principal axes, and Angles one for each clear loop, in radians.
	Places, Angles []float64
}

// Transition is the witness on one edge j < k, with f_j ≈ Map f_k. Errors are chord lengths.
type Transition struct {
	Map  cocycle.O2
	Rows int
	// Weight is the mean error and MaxError the largest.
	Weight, MaxError float64
	// Coherence is the mean resultant length of the aligned differences, and Rival the same for the
	// best map of the other determinant.
	Coherence, Rival float64
	// Gap is the Hausdorff distance from the overlap's angles to the circle.
	Gap float64
}

// Quality holds the paper's measures of a system of charts.
type Quality struct {
	// Delta is taken over triple overlaps, as the paper defines it, and EdgeDelta over double ones.
	Epsilon, Delta, EdgeDelta float64
	// Roughness is infinite when Delta is 1 or more.
	Roughness                         float64
	CocycleDefect, ProjectionDistance float64
	Guarantees                        []cocycle.Guarantee
}

// Coordinates holds the results for consecutive rows. Its slices are row-major, and valid only during
// the call that receives it.
type Coordinates struct {
	First, Rows int
	// Values has Settings.Dim entries per row, NaN for an uncovered one.
	Values []float64
	// Uncovered lists the rows, among these, that no fitted set holds.
	Uncovered []int
	// The rest follow Extras. Base holds canonical base points.
	Base []float64
	// MemberSets is padded with -1 to a width that the other two share.
	MemberSets                 []int32
	MemberWeights, LocalAngles []float64
	// Frames is Dim x 2 per row, and ClassifyingMap Dim x Dim.
	Frames, ClassifyingMap []float64
	// Scores holds the share of the fit's rows that lie farther from the bundle than each of these.
	Scores []float64
	// FiberAngles holds one angle in radians for each row, whatever the kind of coordinates. A twisted bundle
	// is cut open for it, and CutRows lists the rows that lie next to a cut.
	FiberAngles []float64
	CutRows     []int
}
