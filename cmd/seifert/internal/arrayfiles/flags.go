// Package arrayfiles opens the files that a command line names, as the arrays of a call.
package arrayfiles

import (
	"errors"
	"strings"
	"unicode/utf8"

	"github.com/spf13/pflag"

	"seifert/client/input"
	"seifert/cmd/seifert/internal/connect"
)

// Flags says which files hold which arrays, and how to read them.
type Flags struct {
	Base, MemberSets, MemberWeights, LocalAngles string

	// Read's scratch folder, memory, seed, workers and Distances come from flags that other packages register.
	Read input.Options
	// DensityFraction is 0 to keep every row.
	DensityFraction  float64
	DensityNeighbour int
}

// Register adds the flags for the arrays and for reading them.
func (f *Flags) Register(flags *pflag.FlagSet) {
	flags.StringVar(&f.Base, "base", "", "`FILE` of base points, one for each row")
	flags.StringVar(&f.MemberSets, "member-sets", "", "`FILE` of your own cover: the sets that hold each row, from 0, padded with -1")
	flags.StringVar(&f.MemberWeights, "member-weights", "", "`FILE` of each row's weight in each of its sets (default equal)")
	flags.StringVar(&f.LocalAngles, "local-angles", "", "`FILE` of each row's own angle in each of its sets, in radians")
	flags.Float64Var(&f.DensityFraction, "density-fraction", 0, "keep this `FRACTION` of the rows, densest first (default all)")
	flags.IntVar(&f.DensityNeighbour, "density-neighbour", 300, "measure density by the distance to neighbour number `K`")
	RegisterReading(flags, &f.Read)
}

// RegisterReading adds the flags for the file formats.
func RegisterReading(flags *pflag.FlagSet, o *input.Options) {
	flags.StringVar(&o.SampleAxis, "sample-axis", "", "the axis of an array or table that counts the samples: `first|last` (default first)")
	flags.BoolVar(&o.DropMissing, "drop-missing", false, "leave out rows with NaN, an empty cell or NA")
	flags.BoolVar(&o.WholePictures, "whole-pictures", false, "make each picture or page one sample, with files in numeric order, and cut no patches")
	flags.IntVar(&o.Patches.Size, "patch-size", 3, "side of a patch in `PIXELS`")
	flags.IntVar(&o.Patches.Draw, "patch-draw", 400_000, "draw `N` patches at random")
	flags.Float64Var(&o.Patches.Contrast, "patch-contrast", 0.2, "keep this `FRACTION` of them, highest contrast first")
	flags.IntVar(&o.Patches.Max, "patch-max", 50_000, "keep at most `N` patches")
	flags.BoolVar(&o.Patches.Arrays, "patch-arrays", false, "take each .npy file for one picture or flow field, and cut patches from it")
	flags.BoolVar(&o.Patches.Linear, "patch-linear", false, "use a picture's intensities, not their logarithms")
	flags.BoolVar(&o.Patches.KeepMean, "patch-keep-mean", false, "leave each patch its mean")
	flags.BoolVar(&o.Patches.KeepContrast, "patch-keep-contrast", false, "leave each patch its contrast")

	flags.StringSliceVar(&o.Table.BaseColumns, "base-columns", nil, "a table's `COLUMNS` that hold the base points, by name, number from 1 or range (2-5)")
	flags.StringSliceVar(&o.Table.Columns, "columns", nil, "a table's `COLUMNS` that make a sample (default all that hold numbers)")
	flags.StringSliceVar(&o.Table.DropColumns, "drop-columns", nil, "a table's `COLUMNS` to leave out, such as times and labels")
	flags.Var((*character)(&o.Table.Delimiter), "delimiter", "a table's column separator, or tab or space (default from the file)")
	flags.Var((*character)(&o.Table.Decimal), "decimal", "a table's decimal mark (default from the file)")
	flags.StringVar(&o.Table.Header, "header", "", "whether a table starts with column names: `yes|no` (default from the file)")

	flags.StringVar(&o.MRC.Layout, "mrc-layout", "", "read an MRC file as a `stack|volume` (default from the file)")
	flags.BoolVar(&o.MRC.KeepAxisOrder, "mrc-keep-axis-order", false, "leave an MRC file's axes as they are stored")

	flags.StringVar(&o.Particles.DataDir, "particle-dir", "", "`DIR` that a particle table's image paths start from")
	flags.StringVar(&o.Particles.CTF, "ctf", "auto", "whether to flip the phases of particle images: `auto|flip|none`; auto follows the table, and a model or dataset")
	flags.IntVar(&o.Particles.Crop, "crop", 0, "reduce particle images to this side in `PIXELS`, by Fourier cropping")
	flags.Float64Var(&o.Particles.Mask, "mask", 0, "mask particle images with a disk of this `FRACTION` of their side")
}

// RegisterWithoutFit adds the flags that bear on reading, but that belong to the fit in commands that have one.
func RegisterWithoutFit(flags *pflag.FlagSet, o *input.Options) {
	flags.BoolVar(&o.Distances, "distance-matrix", false, "the input is the matrix of distances between the samples, square or condensed")
	flags.Var((*connect.Size)(&o.Memory), "memory", "bound the memory for patches and condensed distances, as in 512MiB (default half of the machine's)")
}

// MatchFlipping settles --ctf auto for images that will join a dataset, or go through a model, whose own
// images were phase flipped or not. Those of the first release never were.
func (f *Flags) MatchFlipping(flipped bool) {
	if f.Read.Particles.CTF == "auto" && !flipped {
		f.Read.Particles.CTF = "none"
	}
}

// character is a flag of one character, or the name of one that is hard to type.
type character rune

func (c *character) Type() string { return "CHAR" }

func (c *character) String() string {
	if *c == 0 {
		return ""
	}
	return string(*c)
}

func (c *character) Set(text string) error {
	text = strings.NewReplacer("tab", "\t", `\t`, "\t", "space", " ").Replace(text)
	if utf8.RuneCountInString(text) != 1 {
		return errors.New("give one character, or tab or space")
	}
	*c = character([]rune(text)[0])
	return nil
}
