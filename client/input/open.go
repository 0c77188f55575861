package input

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"seifert/client/internal/format"
	"seifert/client/internal/format/hdf5"
	"seifert/client/internal/format/mat"
	"seifert/client/internal/format/mrc"
	"seifert/client/internal/format/npy"
	"seifert/client/internal/format/npz"
	"seifert/client/internal/format/table"
	"seifert/client/internal/format/xlsx"
	"seifert/client/internal/seekable"
)

// Open returns the rows of the files at paths, one file after another. A folder stands for the
// readable files in it, sorted by name, and FILE:NAME for one array of a .npz, .mat or HDF5 file, or
// one sheet of a workbook. All rows must have one shape.
//
// Plain arrays and stacks are read on demand. Compressed, column-major and text files are unpacked
// into scratch space here, and patches are cut here. The context governs this call alone. A fault in
// the files or the options is an [*Error].
func Open(ctx context.Context, paths []string, opts Options) (*Source, error) {
	set, err := newFileSet(opts)
	if err != nil {
		return nil, err
	}
	source, err := set.open(ctx, paths)
	if err != nil {
		_ = set.close() // err is what the caller needs
		return nil, err
	}
	return source, nil
}

// fileSet is the state behind one call of Open, which all the sources that come of it share.
type fileSet struct {
	opts    Options
	files   seekable.Files
	scratch seekable.Scratch
	inputs  []*file

	mu       sync.Mutex // guards paths while files are being opened
	paths    []string
	warnings []string
	implied  Implied
	patches  PatchCounts
	pictures int // that patches were cut from
	dropped  []int

	particles *Particles
}

func newFileSet(opts Options) (*fileSet, error) {
	opts, err := opts.resolved()
	return &fileSet{opts: opts, scratch: seekable.Scratch{Dir: opts.ScratchDir}}, err
}

func (s *fileSet) close() error {
	return errors.Join(s.files.Close(), s.scratch.Close())
}

func (s *fileSet) open(ctx context.Context, paths []string) (*Source, error) {
	if len(paths) == 0 {
		return nil, &Error{Err: errors.New("no input was named")}
	}
	for _, path := range paths {
		files, err := s.expand(ctx, path)
		if err != nil {
			return nil, inFile(path, err)
		}
		s.inputs = append(s.inputs, files...)
	}
	if s.opts.WholePictures {
		s.sortNumbered()
	}
	if err := s.eachInput(ctx, func(_ int, f *file) error { return s.load(ctx, f) }); err != nil {
		return nil, err
	}
	if err := s.eachInput(ctx, func(_ int, f *file) error { return s.takeAsField(ctx, f) }); err != nil {
		return nil, err
	}
	if err := s.checkKinds(); err != nil {
		return nil, err
	}
	read := s.readArrays
	if s.inputs[0].kind.hasPatches() && !s.opts.WholePictures {
		read = s.cutPatches
	}
	source, err := read(ctx)
	if err == nil && s.opts.Distances {
		source, err = s.expandCondensed(source)
	}
	if err == nil && s.opts.DropMissing {
		source, err = s.dropMissing(ctx, source)
	}
	s.warnings = append(s.warnings, gatherWarnings(s.inputs)...)
	slices.Sort(s.paths)
	s.paths = slices.Compact(s.paths)
	return source, err
}

// eachInput calls do for every input, several at a time, and names its file in the error.
func (s *fileSet) eachInput(ctx context.Context, do func(i int, f *file) error) error {
	return forEach(ctx, s.opts.Workers, len(s.inputs), func(i int) error {
		return inFile(s.inputs[i].path, do(i, s.inputs[i]))
	})
}

// checkKinds refuses inputs that cannot be rows of one data set, and options that they would ignore.
func (s *fileSet) checkKinds() error {
	first, particles, t := s.inputs[0], s.opts.Particles, s.opts.Table
	for _, f := range s.inputs {
		var err error
		switch {
		case f.kind != first.kind && (f.kind.hasPatches() || first.kind.hasPatches()):
			err = fmt.Errorf("a %s cannot be joined with the %s %s", f.kind, first.kind, first.path)
		case f.key != "" && !f.kind.hasParts():
			err = fmt.Errorf("a %s has no named arrays, so %q means nothing", f.kind, ":"+f.key)
		case len(t.BaseColumns)+len(t.Columns)+len(t.DropColumns) > 0 && !f.kind.isTable():
			err = fmt.Errorf("columns can be named only in a CSV or TSV table or an Excel sheet, and this is a %s", f.kind)
		case s.opts.WholePictures && !f.kind.hasPatches():
			err = fmt.Errorf("--whole-pictures is for pictures and flow fields, and this is a %s", f.kind)
		case s.opts.SampleAxis == "last" && !f.kind.hasAxes():
			err = fmt.Errorf("--sample-axis is for arrays and tables, and this is a %s", f.kind)
		case (particles.Crop != 0 || particles.Mask != 0) && !f.kind.hasParticles():
			err = fmt.Errorf("cropping and masking need a STAR table or a cryoSPARC table, and this is a %s", f.kind)
		case particles.CTF == "flip" && !f.kind.hasParticles():
			err = fmt.Errorf("phase flipping needs the CTF from a STAR table or a cryoSPARC table, and this is a %s", f.kind)
		}
		if err != nil {
			return &Error{File: f.path, Err: err}
		}
	}
	return nil
}

// readArrays joins the inputs whose rows are stored as such.
func (s *fileSet) readArrays(ctx context.Context) (*Source, error) {
	parts, names := make([]*Source, len(s.inputs)), make([]string, len(s.inputs))
	err := s.eachInput(ctx, func(i int, f *file) (err error) {
		names[i] = f.name()
		parts[i], err = s.readArray(ctx, f)
		return err
	})
	if err != nil {
		return nil, err
	}
	if s.inputs[0].kind.hasParticles() && parts[0].base != nil {
		s.implied.BaseSpace = "sphere"
	}
	s.particles = summarizeParticles(s.inputs, parts[0].shape)
	source, err := concatenate(parts, names)
	if err == nil && source.rows == 0 {
		err = &Error{File: names[0], Err: errors.New("it holds no rows")}
	}
	if err == nil {
		s.warnOfAxis(source)
	}
	return source, err
}

func (s *fileSet) readArray(ctx context.Context, f *file) (*Source, error) {
	var array, base *format.Array
	var err error
	switch f.kind {
	case kindSTAR, kindCS:
		return s.readParticles(ctx, f)
	case kindTable, kindSheet:
		array, base, err = s.readTable(ctx, f)
	case kindPicture:
		array, err = f.picture.Array(ctx, &s.scratch)
	case kindFlow:
		array, err = s.readWholeFlow(ctx, f)
	case kindHDF5:
		array, err = hdf5.Read(ctx, f.data, f.key, &s.scratch, &f.Remarks)
	case kindNPZ:
		array, err = npz.Read(ctx, f.data, f.key, &s.scratch, &f.Remarks)
	case kindMAT:
		array, err = mat.Read(ctx, f.data, f.key, &s.scratch, &f.Remarks)
	case kindMRC:
		array, err = mrc.Read(f.data, mrc.Options{
			Stack: s.opts.MRC.Layout == "stack", Volume: s.opts.MRC.Layout == "volume", KeepAxisOrder: s.opts.MRC.KeepAxisOrder,
			Extension: extension(f.path), Alone: len(s.inputs) == 1,
		}, &f.Remarks)
	default:
		array, err = npy.Read(f.data, &f.Remarks)
	}
	if err == nil {
		f.columnMajor = array.ColumnMajor
		err = array.Arrange(ctx, &s.scratch, s.opts.SampleAxis == "last")
	}
	if err != nil {
		return nil, err
	}
	source := s.arraySource(f.name(), array)
	if base != nil {
		source.base = s.arraySource(f.name(), base)
	}
	return source, nil
}

func (s *fileSet) readTable(ctx context.Context, f *file) (rows, base *format.Array, err error) {
	t, text := s.opts.Table, f.data
	opts := table.Options{
		BaseColumns: t.BaseColumns, Columns: t.Columns, DropColumns: t.DropColumns, Delimiter: t.Delimiter, Decimal: t.Decimal, Header: t.Header,
		MissingAsNaN: s.opts.DropMissing, Samples: !s.opts.Auxiliary && !s.opts.Distances && s.opts.SampleAxis != "last",
	}
	if f.kind == kindSheet {
		opts.Delimiter, opts.Decimal = '\t', 0 // a sheet's numbers are stored with a point, whatever they show
		if text, err = xlsx.Read(ctx, f.data, f.key, &s.scratch, &f.Remarks); err != nil {
			return nil, nil, err
		}
	}
	return table.Read(ctx, text, opts, &s.scratch, &f.Remarks)
}

// gatherWarnings names each warning's file, and gives once a warning that many files share.
func gatherWarnings(files []*file) []string {
	var texts []string
	sharers := map[string][]*file{}
	for _, f := range files {
		for _, text := range f.Warnings {
			if sharers[text] == nil {
				texts = append(texts, text)
			}
			sharers[text] = append(sharers[text], f)
		}
	}
	for i, text := range texts {
		who := sharers[text][0].name()
		if others := len(sharers[text]) - 1; others > 0 {
			who += " and " + format.Count(others, "other file")
		}
		texts[i] = who + ": " + text
	}
	return texts
}
