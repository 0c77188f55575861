package input

import (
	"bufio"
	"compress/bzip2"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"seifert/client/internal/format"
	"seifert/client/internal/format/flo"
	"seifert/client/internal/format/mat"
	"seifert/client/internal/format/mrc"
	"seifert/client/internal/format/npy"
	"seifert/client/internal/format/npz"
	"seifert/client/internal/format/picture"
	"seifert/client/internal/format/star"
	"seifert/client/internal/patch"
)

// kind is a file format, named as in messages.
type kind string

const (
	kindNPY     kind = "NumPy array"
	kindNPZ     kind = "NumPy archive"
	kindMAT     kind = "MATLAB file"
	kindTable   kind = "text table"
	kindMRC     kind = "stack or volume"
	kindSTAR    kind = "STAR table"
	kindFlow    kind = "flow field"
	kindPicture kind = "picture"
)

func (k kind) hasPatches() bool { return k == kindFlow || k == kindPicture }

var kindByExtension = map[string]kind{
	".npy": kindNPY, ".npz": kindNPZ, ".mat": kindMAT,
	".csv": kindTable, ".tsv": kindTable, ".tab": kindTable, ".txt": kindTable, ".dat": kindTable,
	".mrc": kindMRC, ".mrcs": kindMRC, ".map": kindMRC, ".ccp4": kindMRC, ".st": kindMRC,
	".star": kindSTAR, ".flo": kindFlow,
	".png": kindPicture, ".jpg": kindPicture, ".jpeg": kindPicture, ".tif": kindPicture, ".tiff": kindPicture,
}

// extension is in lower case, and looks behind that of a compressor.
func extension(path string) string {
	path = strings.ToLower(path)
	return filepath.Ext(strings.TrimSuffix(strings.TrimSuffix(path, ".gz"), ".bz2"))
}

// file is an input, or a stack that a STAR table names.
type file struct {
	path, key string
	format.Remarks

	// Set by load:
	data *io.SectionReader // uncompressed
	kind kind

	field patch.Field // of an array that stands for a picture or a flow field

	particles *star.Particles // of a STAR table, once it is parsed
}

func (f *file) name() string {
	if f.key != "" {
		return f.path + ":" + f.key
	}
	return f.path
}

// load gives f its bytes and its kind.
func (s *fileSet) load(ctx context.Context, f *file) error {
	if f.data != nil {
		return nil
	}
	data, err := s.bytesOf(ctx, f.path)
	if err != nil {
		return err
	}
	start, err := startOf(data)
	if err != nil {
		return err
	}
	if name := compressor(start); name != "" {
		if data, err = s.decompress(ctx, data, name); err != nil {
			return fmt.Errorf("cannot unpack the %s data: %w", name, err)
		}
		f.Notef("compressed with %s", name)
		if start, err = startOf(data); err != nil {
			return err
		}
	}
	f.data = data
	f.kind, err = identify(start, extension(f.path))
	return err
}

// bytesOf reads a regular file in place, and copies a pipe.
func (s *fileSet) bytesOf(ctx context.Context, path string) (*io.SectionReader, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	s.mu.Lock()
	s.paths = append(s.paths, path)
	s.mu.Unlock()
	switch {
	case info.Mode().IsRegular():
		return s.files.Add(path, info), nil
	case info.Mode()&os.ModeNamedPipe == 0:
		return nil, errors.New("it is neither a file nor a pipe")
	}
	pipe, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer pipe.Close()
	return s.scratch.Copy(ctx, pipe)
}

// startOf returns enough of a file to tell its format.
func startOf(data *io.SectionReader) (string, error) {
	if data.Size() == 0 {
		return "", errors.New("the file is empty")
	}
	start := make([]byte, min(data.Size(), 512))
	err := format.ReadAt(data, start, 0, "header")
	return string(start), err
}

// compressor names the program that compressed a file, if one did.
func compressor(start string) string {
	switch {
	case strings.HasPrefix(start, "\x1f\x8b\x08"):
		return "gzip"
	case strings.HasPrefix(start, "BZh") && strings.Index(start, "1AY&SY") == 4:
		return "bzip2"
	default:
		return ""
	}
}

func (s *fileSet) decompress(ctx context.Context, data *io.SectionReader, compressor string) (*io.SectionReader, error) {
	raw := bufio.NewReaderSize(io.NewSectionReader(data, 0, data.Size()), 64<<10)
	if compressor == "bzip2" {
		return s.scratch.Copy(ctx, bzip2.NewReader(raw))
	}
	stream, err := gzip.NewReader(raw)
	if err != nil {
		return nil, err
	}
	return s.scratch.Copy(ctx, stream)
}

var starBlock = regexp.MustCompile(`(?m)^data_\S*\s+(loop_|_)`)

// identify goes by a file's signature, and then by its name. What is left is taken for a table.
func identify(start, extension string) (kind, error) {
	starts := func(magic string) bool { return strings.HasPrefix(start, magic) }
	switch named := kindByExtension[extension]; {
	case extension == ".xlsx" || extension == ".xls" || extension == ".ods":
		return "", errors.New("spreadsheets are not read: save the sheet as CSV")
	case starts(npy.Magic):
		return kindNPY, nil
	case starts(npz.Magic):
		return kindNPZ, nil
	case starts(mat.Magic) || starts(mat.MagicHDF5):
		return kindMAT, nil
	case starts(flo.Magic):
		return kindFlow, nil
	case named == kindMRC || mrc.Starts(start): // before the next two, which its first size can spell
		return kindMRC, nil
	case picture.Starts(start):
		return kindPicture, nil
	case starts("\x80\x02") || starts("\x80\x03") || starts("\x80\x04") || starts("\x80\x05"):
		return "", errors.New("it is a Python pickle, which is never loaded: save the array with numpy.save")
	case starts("\x89HDF"):
		return "", errors.New("HDF5 is not read: save the array as .npy")
	case starts("version https://git-lfs"):
		return "", errors.New("it is a Git LFS pointer, not the data: run git lfs pull")
	case named != "":
		return named, nil
	case starBlock.MatchString(start):
		return kindSTAR, nil
	default:
		return kindTable, nil
	}
}
