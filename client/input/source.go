package input

import (
	"fmt"
	"slices"

	"seifert/client/internal/format"
)

// DType is the type of a source's values.
type DType int

// Values that float32 holds exactly (float16, integers of 8 and 16 bits) are read as Float32, and all
// others as Float64.
const (
	Float32 DType = 4
	Float64 DType = 8
)

// Size is the number of bytes in a value.
func (t DType) Size() int { return int(t) }

func (t DType) String() string { return t.number().String() }

func (t DType) number() format.Number { return format.Number{Kind: format.Float, Size: t.Size()} }

// Origin tells where a row came from.
type Origin struct {
	// File is the file that holds the values: for a STAR table, the stack. For a patch of a file with
	// several pages, the page follows in brackets, as in "stack.tif[3]".
	File string
	// Index counts the rows or images of that file from 0. For a patch, it counts the pages.
	Index int64
	// X and Y are the column and line, from 0, of a patch's top left pixel. They are -1 for other rows.
	X, Y int
}

// Implied is what a format says about the base, in the command line's words.
type Implied struct {
	BaseSpace string // "sphere" for a STAR table with poses
	BaseMap   string // "flow-axis" for flow fields, "gradient-axis" for pictures

	// Deprecated: DensityFilter is always false, since the engine sets background rows aside itself.
	DensityFilter bool
}

// Particles is what is known of rows that are the images of particle tables.
type Particles struct {
	// Square says that the images are square, so that a turn in the plane acts on them.
	Square bool
	// PhaseFlipped says that the phases of all the images have been flipped, as they were read or before.
	PhaseFlipped bool
}

// PatchCounts tells what became of the patches that were drawn. What is left over is the rows.
type PatchCounts struct {
	Drawn       int
	Unknown     int // dropped for unknown flow, NaN or a transparent pixel
	Flat        int // dropped for having no contrast at all
	LowContrast int // dropped by the contrast fraction
	Surplus     int // dropped at random to respect the largest number
}

// Source is a sequence of rows of one shape, read from files on demand. It is safe for concurrent use.
type Source struct {
	reader  rowReader
	rows    int64
	shape   []int
	dtype   DType
	columns []string
	base    *Source
	set     *fileSet
}

// rowReader is where a source's rows come from. Its callers check the range.
type rowReader interface {
	// read fills dst with whole rows from first on.
	read(dst []byte, as DType, first int64) error
	origin(row int64) Origin
}

// Rows is the number of rows.
func (s *Source) Rows() int64 { return s.rows }

// Shape is the shape of one row. The rows of an array with one axis have shape [1].
func (s *Source) Shape() []int { return slices.Clone(s.shape) }

// DType is the type of the values that ReadRows gives.
func (s *Source) DType() DType { return s.dtype }

// RowBytes is the number of bytes that ReadRows gives for each row.
func (s *Source) RowBytes() int { return format.Width(s.shape) * s.dtype.Size() }

// ReadRows puts count rows, from row first on, at the start of dst as little-endian, row-major values.
func (s *Source) ReadRows(dst []byte, first, count int64) error {
	if first < 0 || count < 0 || count > s.rows-first {
		return fmt.Errorf("input: cannot read %d rows from row %d of %d", count, first, s.rows)
	}
	if count > int64(len(dst)/s.RowBytes()) {
		return fmt.Errorf("input: %d bytes cannot hold %d rows of %d bytes", len(dst), count, s.RowBytes())
	}
	if count == 0 {
		return nil
	}
	return s.reader.read(dst[:int(count)*s.RowBytes()], s.dtype, first)
}

// Origin tells where a row came from. It is the zero value for a row that does not exist.
func (s *Source) Origin(row int64) Origin {
	if row < 0 || row >= s.rows {
		return Origin{}
	}
	return s.reader.origin(row)
}

// Place names a value of a table as its file would, such as `line 42, column 3 ("y")`, or with a
// negative column the whole row. It is empty for other formats, and for a row that does not exist.
func (s *Source) Place(row int64, column int) string {
	reader, ok := s.reader.(interface{ place(int64, int) string })
	if !ok || row < 0 || row >= s.rows {
		return ""
	}
	return reader.place(row, column)
}

// Columns returns the names that a table's header gives to the values of a row. It is nil for other input.
func (s *Source) Columns() []string { return slices.Clone(s.columns) }

// Dropped lists the rows that [Options.DropMissing] left out, numbered from 0 among all that were read.
func (s *Source) Dropped() []int { return slices.Clone(s.set.dropped) }

// Pictures is the number of pictures or flow fields that patches were cut from, or 0 for other input.
func (s *Source) Pictures() int { return s.set.pictures }

// Base returns the base points that the input itself carries, row for row: the viewing directions of
// a STAR table, or a table's base columns. It is nil if there are none.
func (s *Source) Base() *Source { return s.base }

// Select returns the given rows, in the given order, with their base points and origins. Reading a
// row that s does not have is an error.
func (s *Source) Select(rows []int) *Source {
	return s.selected(slices.Clone(rows))
}

func (s *Source) selected(rows []int) *Source {
	out := *s
	out.reader, out.rows = selection{s, rows}, int64(len(rows))
	if s.base != nil {
		out.base = s.base.selected(rows)
	}
	return &out
}

// Implied returns what the format says about the base.
func (s *Source) Implied() Implied { return s.set.implied }

// Particles returns what is known of the images of particle tables. It is nil for other input.
func (s *Source) Particles() *Particles {
	if s.set.particles == nil {
		return nil
	}
	return new(*s.set.particles)
}

// Patches tells what became of the patches drawn from flow fields or pictures. It is the zero value
// for other input.
func (s *Source) Patches() PatchCounts { return s.set.patches }

// Direct reports whether the rows are read from their files on demand, with nothing unpacked, cut or
// selected beforehand. Another process can then open the same files and pay only for the rows it reads.
func (s *Source) Direct() bool {
	_, selected := s.reader.(selection)
	_, expanded := s.reader.(condensedRows)
	return !selected && !expanded && s.set.opts.SampleAxis != "last" && s.set.patches.Drawn == 0 && !s.set.scratch.Used()
}

// Files lists, sorted, every file that the rows depend on.
func (s *Source) Files() []string { return slices.Clone(s.set.paths) }

// Warnings lists what was odd, skipped or guessed, each with its file.
func (s *Source) Warnings() []string { return slices.Clone(s.set.warnings) }

// Close frees the files and scratch space, which s shares with its base and its selections.
func (s *Source) Close() error { return s.set.close() }
