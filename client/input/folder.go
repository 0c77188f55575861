package input

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"seifert/client/internal/format"
)

// expand turns one argument into files.
func (s *fileSet) expand(ctx context.Context, path string) ([]*file, error) {
	info, err := os.Stat(path)
	if err == nil && info.IsDir() {
		return s.expandFolder(ctx, path)
	}
	if err == nil {
		return []*file{{path: path}}, nil
	}
	for i := strings.LastIndexByte(path, ':'); i > 0; i = strings.LastIndexByte(path[:i], ':') {
		if isFile(path[:i]) {
			return []*file{{path: path[:i], key: path[i+1:]}}, nil
		}
	}
	return nil, err
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

var prose = regexp.MustCompile(`(?i)^(readme|licen[cs]e|copying|notes?|changelog|citation)\b`)

// expandFolder picks a folder's data. STAR tables that list images come first, since the stacks
// beside them are theirs. Text tables come last, since they often describe the other files.
func (s *fileSet) expandFolder(ctx context.Context, folder string) ([]*file, error) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(entries, func(entry os.DirEntry) bool { return slices.Contains(zarrMarks, entry.Name()) }) {
		return nil, zarr.refusal()
	}
	if samples, base := filepath.Join(folder, "samples.npy"), filepath.Join(folder, "base.npy"); isFile(samples) && isFile(base) {
		return nil, fmt.Errorf("the folder holds samples and their base points, which must not be joined: name %s as the input and %s as the base", samples, base)
	}
	var stars, arrays, tables []*file
	for _, entry := range entries {
		f := &file{path: filepath.Join(folder, entry.Name())}
		switch kind := kindByExtension[extension(f.path)]; {
		case kind == "" || kind == kindCS || entry.Name()[0] == '.' || isFolder(f.path) || kind == kindTable && prose.MatchString(entry.Name()):
		case strings.HasPrefix(entry.Name(), "~$"): // Excel's mark of an open workbook
		case s.opts.WholePictures && !kind.hasPatches():
		case kind.isTable():
			tables = append(tables, f)
		case kind != kindSTAR:
			arrays = append(arrays, f)
		default:
			if err := s.parseParticles(ctx, f); err != nil {
				return nil, inFile(f.path, err)
			}
			if len(f.particles.List) > 0 {
				stars = append(stars, f)
			}
		}
	}
	files := stars
	if files == nil {
		files = arrays
	}
	if files == nil {
		files = tables
	}
	if files == nil {
		return nil, s.nothingIn(entries)
	}
	if s.opts.WholePictures {
		slices.SortStableFunc(files, func(a, b *file) int { return strings.Compare(withPaddedNumbers(a.path), withPaddedNumbers(b.path)) })
	}
	s.warnOfSkipped(folder, entries, files)
	if a, b := misnumbered(files); a != nil {
		s.warnings = append(s.warnings, fmt.Sprintf("%s: files are sorted as text, so %s comes before %s", folder, filepath.Base(a.path), filepath.Base(b.path)))
	}
	return files, checkDisjoint(stars)
}

// nothingIn says why a folder gave no files.
func (s *fileSet) nothingIn(entries []os.DirEntry) error {
	for _, entry := range entries {
		if other := foreignByExtension(extension(entry.Name())); other != nil {
			return fmt.Errorf("%s: %w", entry.Name(), other.refusal())
		}
	}
	if s.opts.WholePictures {
		return errors.New("the folder holds no pictures or flow fields (folders inside it are not searched)")
	}
	return errors.New("the folder holds no arrays, tables, stacks, flow fields or pictures (folders inside it are not searched)")
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// warnOfSkipped lists the entries of a folder that are neither inputs nor their stacks.
func (s *fileSet) warnOfSkipped(folder string, entries []os.DirEntry, files []*file) {
	used := map[string]bool{}
	for _, f := range files {
		used[filepath.Base(f.path)] = true
		if f.particles != nil {
			for _, stack := range f.particles.Stacks {
				top, _, _ := strings.Cut(stack, "/")
				used[top], used[filepath.Base(stack)] = true, true
			}
		}
	}
	var skipped []string
	for _, entry := range entries {
		if !used[entry.Name()] {
			skipped = append(skipped, entry.Name())
		}
	}
	if skipped != nil {
		s.warnings = append(s.warnings, fmt.Sprintf("%s: skipped %s", folder, format.List(skipped)))
	}
}

var digits = regexp.MustCompile(`[0-9]+`)

// withPaddedNumbers returns a form of a path that sorts by the values of the numbers in it.
func withPaddedNumbers(path string) string {
	return digits.ReplaceAllStringFunc(path, func(n string) string { return fmt.Sprintf("%020s", n) })
}

// sortNumbered puts in numeric order each run of inputs whose paths differ only in their numbers. A
// shell's pattern gives them in the order of text, with frame10 before frame2.
func (s *fileSet) sortNumbered() {
	for rest := s.inputs; len(rest) > 0; {
		pattern, keys := digits.ReplaceAllString(rest[0].path, "0"), map[*file]string{}
		for _, f := range rest {
			if digits.ReplaceAllString(f.path, "0") != pattern {
				break
			}
			keys[f] = withPaddedNumbers(f.path)
		}
		slices.SortStableFunc(rest[:len(keys)], func(a, b *file) int { return strings.Compare(keys[a], keys[b]) })
		rest = rest[len(keys):]
	}
}

// misnumbered finds neighbours such as 10.mrc and 2.mrc, whose order may not be that of the base
// points in another file. It does not matter to inputs that bring their own.
func misnumbered(files []*file) (first, second *file) {
	if kind := kindByExtension[extension(files[0].path)]; kind.hasPatches() || kind == kindSTAR {
		return nil, nil
	}
	padded := make([]string, len(files))
	for i, f := range files {
		padded[i] = withPaddedNumbers(f.path)
		if i > 0 && padded[i] < padded[i-1] {
			return files[i-1], f
		}
	}
	return nil, nil
}

// checkDisjoint refuses STAR tables that list the same image, as the iterations of one job do.
func checkDisjoint(tables []*file) error {
	if len(tables) < 2 {
		return nil
	}
	type image struct {
		stack string
		index int32
	}
	listedBy := map[image]*file{}
	for _, f := range slices.Backward(tables) {
		for _, p := range f.particles.List {
			key := image{f.particles.Stacks[p.Stack], p.Image}
			if other := listedBy[key]; other != nil && other != f {
				return fmt.Errorf("%s and %s both list image %d of %s: name the table to read", filepath.Base(f.path), filepath.Base(other.path), key.index, key.stack)
			}
			listedBy[key] = f
		}
	}
	return nil
}
