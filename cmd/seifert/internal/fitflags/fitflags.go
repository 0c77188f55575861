// Package fitflags turns a command line into a fit's options.
package fitflags

import (
	"context"

	"github.com/spf13/pflag"
	"google.golang.org/protobuf/proto"

	"seifert/client"
	"seifert/cmd/seifert/internal/arrayfiles"
	"seifert/cmd/seifert/internal/usage"
	pb "seifert/gen/go/seifert/v1"
)

// Flags has a flag for each option that bears on a fit's result.
type Flags struct {
	// Given holds the options that the flags set directly.
	Given     pb.FitOptions
	landmarks string
	cut       int32
	flags     *pflag.FlagSet
}

// Register adds the flags.
func (f *Flags) Register(flags *pflag.FlagSet) {
	o := &f.Given
	f.flags = flags
	flags.Var(Choice(&o.BaseSpace), "base-space", "the space that the base points lie in")
	flags.Var(Choice(&o.BaseMap), "base-map", "compute the base points from the samples (default from the format, else what suits their shape)")
	flags.Var(Choice(&o.BaseUnits), "base-units", "the unit of the base angles (default radians, if they do not look like degrees)")
	flags.Var(Choice(&o.BaseForm), "base-form", "how points of the sphere or rp2 are written (default as vectors)")
	flags.Var(Choice(&o.Scale), "scale", "give all columns the same spread (default auto: tried if their spreads differ widely)")
	flags.Int32Var(&o.Sets, "sets", 0, "use exactly `N` cover sets (default: search, and confirm on a second cover)")
	flags.Var(Choice(&o.Cover, pb.CoverKind_COVER_KIND_GIVEN), "cover", "how the sets are made")
	flags.StringVar(&f.landmarks, "landmarks", "", "`FILE` of the centres of the balls (default farthest-point samples)")
	flags.Float64Var(&o.Radius, "radius", 0, "radius `R` of the balls (default enough for neighbours to overlap)")
	flags.Var(Choice(&o.Action), "action", "what the fibers are known to be: rotation turns square images (default for particle tables)")
	flags.Var(Choice(&o.Fitter), "fitter", "how each set's circle is fitted")
	flags.Int32Var(&o.Components, "components", 0, "denoise by keeping `N` principal components (default from the spectrum)")
	flags.Var(Choice(&o.Witness), "witness", "how overlapping sets are aligned (default least-squares)")
	flags.BoolVar(&o.DistanceMatrix, "distance-matrix", false, "the input is the matrix of distances between the samples")
	flags.Var(Choice(&o.Metric), "metric", "how samples are compared (default euclidean, then geodesic if that finds no base)")
	flags.BoolVar(&o.Lift, "lift", false, "fit fibers of several circles, over the covering of the base with a sheet for each")
	flags.Var(Choice(&o.Coordinates), "coordinates", "what to give each row (default angle for a trivial bundle, else bundle-map)")
	flags.Var(Choice(&o.AngleMethod), "angle-method", "how local angles are joined into one (default exact)")
	flags.Int32Var(&o.Dim, "dim", 0, "reduce the bundle map to `D` dimensions")
	flags.Int32Var(&f.cut, "cut", 0, "remove the `N` worst overlaps before making coordinates (default as few as needed)")
	flags.BoolVar(&o.OmitDecoder, "omit-decoder", false, "save time and space with a model that gives no scores and cannot decode")
	flags.Uint64Var(&o.Seed, "seed", 0, "`SEED` of every random choice")
	flags.Int32Var(&o.Workers, "workers", 0, "use `N` cores (default all)")
}

// Options returns the options for a fit of the given arrays, with what their format implies filled in.
func (f *Flags) Options(ctx context.Context, files *arrayfiles.Flags, set *arrayfiles.Set) (*pb.FitOptions, error) {
	o := proto.CloneOf(&f.Given)
	if f.flags.Changed("cut") {
		o.Cut = new(f.cut)
	}
	if f.landmarks != "" {
		values, columns, err := files.Matrix(ctx, f.landmarks)
		if err != nil {
			return nil, err
		}
		o.Landmarks = client.Tensor(values, len(values)/columns, columns)
	}
	err := Imply(o, set)
	o.ColumnNames, o.BaseColumnNames = set.ColumnNames("samples"), set.ColumnNames("base")
	return o, err
}

// Imply completes the options from the format of the arrays.
func Imply(o *pb.FitOptions, set *arrayfiles.Set) error {
	if p := set.Particles; p != nil {
		o.Particles, o.PhaseFlipped = p.Square, p.PhaseFlipped
	}
	switch implied := set.Implied; {
	case o.BaseMap != 0:
		set.DropImpliedBase()
	case implied.BaseMap != "":
		return Choice(&o.BaseMap).Set(implied.BaseMap)
	case implied.BaseSpace != "" && o.BaseForm != 0:
		return usage.Errorf("the input's poses are read as directions already, so leave out --base-form")
	case implied.BaseSpace != "" && o.BaseSpace == 0:
		return Choice(&o.BaseSpace).Set(implied.BaseSpace)
	}
	return nil
}
