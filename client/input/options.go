package input

import (
	"cmp"
	"fmt"
	"runtime"
	"slices"
	"strings"

	"seifert/internal/machine"
)

// Options says how to read files. The zero value gives the defaults.
type Options struct {
	Patches   PatchOptions
	Table     TableOptions
	MRC       MRCOptions
	Particles ParticleOptions

	// WholePictures makes each picture, page or flow field one row, in place of cutting it into
	// patches, and puts numbered files in numeric order.
	WholePictures bool
	// SampleAxis is "first" or "last": the axis of an array or a table that counts the rows. The default
	// is the first, with a warning if the shape suggests the last.
	SampleAxis string
	// DropMissing leaves out the rows that hold NaN, an empty cell or a word such as NA, also in their
	// base points. [Source.Dropped] lists them.
	DropMissing bool
	// Distances says that the input is a matrix of distances. A condensed one, which is a vector of
	// the entries above the diagonal as pdist returns it, is then read as the square matrix.
	Distances bool
	// Auxiliary says that the rows are not samples, but base points or the like. It leaves out the
	// warnings about shapes and columns that are odd for samples.
	Auxiliary bool

	// Memory bounds, in bytes, the patches that are drawn and a condensed matrix, which are held in
	// memory. The default is half of the machine's.
	Memory int64
	// ScratchDir is where compressed, column-major and text files are unpacked once they outgrow
	// 32 MiB. The default is the system's temporary folder.
	ScratchDir string
	// Workers bounds the files or images that are decoded at once. The default is one per core.
	Workers int
}

// PatchOptions says how flow fields and pictures are cut into patches. The steps run in this order.
type PatchOptions struct {
	// Arrays takes each .npy file for one picture or flow field, and not for rows. Its shape is height x
	// width, with a third axis of 2 for flow, or of 3 or 4 for colour.
	Arrays bool
	// Linear keeps a picture's intensities in place of their logarithms.
	Linear bool
	// Size is the side of a patch in pixels. The default is 3.
	Size int
	// Draw is the number of patches drawn at random, in equal shares from the files. The default is
	// 400,000.
	Draw int
	// Contrast is the fraction of them that is kept, highest contrast norm first. The default is 0.2.
	Contrast float64
	// Max bounds the number of rows: a random subset is kept. The default is 50,000.
	Max int
	// KeepMean leaves each patch its mean.
	KeepMean bool
	// KeepContrast leaves each patch its contrast norm, in place of scaling that to 1.
	KeepContrast bool
	// Seed determines the random choices.
	Seed uint64
}

// TableOptions says how to read CSV and TSV files and Excel sheets. What is not set is worked out from the file, and
// a file that leaves it open is refused.
type TableOptions struct {
	// BaseColumns are the columns that hold the base points, by name, by number from 1, or as a range
	// of numbers such as 2-5. They go to [Source.Base] and are left out of the rows.
	BaseColumns []string
	// Columns are the columns that make a row, in that order. The default is every column of numbers
	// that is not an index or a base column.
	Columns []string
	// DropColumns are left out of the rows.
	DropColumns []string
	// Delimiter separates the columns. A space stands for any run of spaces and tabs.
	Delimiter rune
	// Decimal is the decimal mark, '.' or ','.
	Decimal rune
	// Header is "yes" or "no": whether the first line of numbers is a line of column names.
	Header string
}

// MRCOptions says how to read MRC files that are named as inputs.
type MRCOptions struct {
	// Layout is "stack" (each section is a row) or "volume" (the file is one row). By default the
	// file's name and header decide.
	Layout string
	// KeepAxisOrder leaves the values as sections, rows and columns, in place of z, y and x.
	KeepAxisOrder bool
}

// ParticleOptions says how to read the images of a particle table, RELION's or cryoSPARC's.
type ParticleOptions struct {
	// DataDir is the folder that the table's stack paths start from. By default the table's folder,
	// its parents and the working directory are tried.
	DataDir string
	// Crop is the side in pixels to which images are reduced by Fourier cropping. Zero keeps their size.
	Crop int
	// Mask is the diameter of a round mask, as a fraction of the image's side. Zero means no mask.
	Mask float64
	// CTF says whether to flip the phases of the images by the table's contrast transfer functions: "auto"
	// does unless the table has none or says that this was done, and "flip" always does. The default,
	// "none", leaves the images as they are stored. The command's default is "auto".
	CTF string
}

// resolved checks the options and fills in the defaults.
func (o Options) resolved() (Options, error) {
	p := &o.Patches
	p.Size, p.Draw, p.Max = cmp.Or(p.Size, 3), cmp.Or(p.Draw, 400_000), cmp.Or(p.Max, 50_000)
	p.Contrast, o.Memory = cmp.Or(p.Contrast, 0.2), cmp.Or(o.Memory, machine.Memory()/2)
	if cores := runtime.GOMAXPROCS(0); o.Workers <= 0 || o.Workers > cores {
		o.Workers = cores
	}
	t := o.Table
	for _, check := range []struct {
		ok           bool
		option, want string
		got          any
	}{
		{p.Size >= 2, "patch size", "2 or more", p.Size},
		{p.Draw > 0, "number of patches to draw", "positive", p.Draw},
		{p.Max > 0, "largest number of patches", "positive", p.Max},
		{p.Contrast > 0 && p.Contrast <= 1, "contrast fraction", "above 0 and at most 1", p.Contrast},
		{!strings.ContainsRune("0123456789+-.eE\"\r\n", t.Delimiter), "delimiter", "no part of a number, quote or line end", string(t.Delimiter)},
		{t.Decimal == 0 || t.Decimal == '.' || t.Decimal == ',', "decimal mark", `"." or ","`, string(t.Decimal)},
		{t.Header == "" || t.Header == "yes" || t.Header == "no", "header option", `"yes" or "no"`, t.Header},
		{o.SampleAxis == "" || o.SampleAxis == "first" || o.SampleAxis == "last", "sample axis", `"first" or "last"`, o.SampleAxis},
		{o.SampleAxis != "last" || len(t.BaseColumns) == 0, "sample axis", `"first" when there are base columns`, o.SampleAxis},
		{!o.WholePictures || !p.Arrays, "option for whole pictures", "off when patches are cut from arrays", o.WholePictures},
		{o.Memory > 0, "memory limit", "positive", o.Memory},
		{o.MRC.Layout == "" || o.MRC.Layout == "stack" || o.MRC.Layout == "volume", "MRC layout", `"stack" or "volume"`, o.MRC.Layout},
		{o.Particles.Crop == 0 || o.Particles.Crop >= 2, "crop size", "2 or more", o.Particles.Crop},
		{slices.Contains([]string{"", "auto", "flip", "none"}, o.Particles.CTF), "CTF option", `"auto", "flip" or "none"`, o.Particles.CTF},
		{o.Particles.Mask >= 0 && o.Particles.Mask <= 1, "mask diameter", "a fraction of the side, from 0 to 1", o.Particles.Mask},
	} {
		if !check.ok {
			return o, &Error{Err: fmt.Errorf("the %s must be %s, not %#v", check.option, check.want, check.got)}
		}
	}
	return o, nil
}
