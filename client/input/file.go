package input

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"seifert/client/internal/format"
	"seifert/client/internal/format/flo"
	"seifert/client/internal/format/mrc"
	"seifert/client/internal/format/npy"
	"seifert/client/internal/format/picture"
	"seifert/client/internal/format/star"
	"seifert/client/internal/patch"
)

// file is an input, or a stack that a STAR table names.
type file struct {
	path, key string
	format.Remarks

	// Set by load:
	data    *io.SectionReader // uncompressed
	kind    kind
	picture *picture.File // of a PNG, JPEG, TIFF or PFM file

	field patch.Field // of an array that stands for a picture or a flow field

	columnMajor  bool            // as its array was stored
	particles    *star.Particles // of a particle table, once it is parsed
	phaseFlipped bool            // whether all of its images are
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
		if data, err = s.decompress(ctx, f, data, name); err != nil {
			return err
		}
		f.Notef("compressed with %s", name)
	}
	f.data = data
	if f.kind, err = identify(data, extension(f.path)); err != nil || f.kind != kindPicture {
		return err
	}
	if f.picture, err = picture.Open(ctx, data, &f.Remarks); err == nil && f.picture.Flow {
		f.kind = kindFlow
	}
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

// peekBytes is enough of a compressed file to tell its format, even behind the user block of HDF5.
const peekBytes = 64 << 10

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

// declaredSizes has, for the formats whose header declares the size of the file, the function that reads it.
var declaredSizes = map[kind]func(*io.SectionReader) (int64, error){kindNPY: npy.DeclaredSize, kindMRC: mrc.DeclaredSize, kindFlow: flo.DeclaredSize}

// decompress unpacks a file into scratch space. It looks at the start first, so that it need not
// unpack a format that is refused, or more than a header declares.
func (s *fileSet) decompress(ctx context.Context, f *file, data *io.SectionReader, compressor string) (*io.SectionReader, error) {
	raw := bufio.NewReaderSize(io.NewSectionReader(data, 0, data.Size()), 64<<10)
	failed := func(err error) error { return fmt.Errorf("cannot unpack the %s data: %w", compressor, err) }
	var stream io.Reader
	var err error
	if compressor == "bzip2" {
		stream = bzip2.NewReader(raw)
	} else if stream, err = gzip.NewReader(raw); err != nil {
		return nil, failed(err)
	}
	start, err := io.ReadAll(io.LimitReader(stream, peekBytes))
	if err != nil {
		return nil, failed(err)
	}
	kind, err := identify(io.NewSectionReader(bytes.NewReader(start), 0, int64(len(start))), extension(f.path))
	if err != nil {
		return nil, err
	}
	stream = io.MultiReader(bytes.NewReader(start), stream)
	if declared := declaredSizes[kind]; declared != nil {
		data, err = format.CopyDeclared(ctx, stream, declared, &s.scratch, &f.Remarks)
	} else {
		data, err = s.scratch.Copy(ctx, stream)
	}
	if err != nil {
		return nil, failed(err)
	}
	return data, nil
}
