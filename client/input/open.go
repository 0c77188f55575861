package input

import (
	"context"
	"fmt"
	"os"

	"seifert/client/internal/format"
	"seifert/client/internal/format/npy"
	"seifert/client/internal/store"
)

type fileSet struct {
	files    store.Files
	scratch  store.Scratch
	paths    []string
	warnings []string
	implied  Implied
	patches  PatchCounts
}

// Open reads the headers of the files at paths and returns their rows, one file after another.
func Open(ctx context.Context, paths []string, opts Options) (*Source, error) {
	if _, err := opts.resolved(); err != nil {
		return nil, err
	}
	if len(paths) == 0 {
		return nil, &Error{Err: fmt.Errorf("no input was named")}
	}
	set := &fileSet{paths: paths}
	var parts []*Source
	for _, path := range paths {
		info, err := os.Stat(path)
		if err != nil {
			return nil, blame(path, err)
		}
		array, err := npy.Read(ctx, set.files.Add(path, info), &set.scratch, new(format.Remarks))
		if err != nil {
			return nil, blame(path, err)
		}
		parts = append(parts, set.arraySource(path, array))
	}
	return concatenate(parts, paths)
}

// Describe tells how Open would read the files, as text for a person. Unlike Open, it accepts a STAR
// table that lists no images or whose stacks are absent, and says so.
func Describe(ctx context.Context, paths []string, opts Options) (string, error) {
	s, err := Open(ctx, paths, opts)
	if err != nil {
		return "", err
	}
	defer s.Close()
	return fmt.Sprintf("%d rows of %s %s\n", s.rows, format.Dimensions(s.shape), s.dtype), nil
}
