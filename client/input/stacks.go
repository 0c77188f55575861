package input

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"seifert/client/internal/format"
	"seifert/client/internal/format/mrc"
	"seifert/client/internal/format/star"
)

// These leave a STAR table without rows, though it is well formed and can be described.
var (
	errNoImages = errors.New("it lists no images: no table has rows with an rlnImageName, or with a blob/path")
	errNoStack  = errors.New("cannot find the stack")
)

var errSubtomograms = errors.New("the particles are volumes (subtomograms), which are not read through a table: name their MRC files, or their folder, as the input")

// parseParticles reads a table of either kind, once.
func (s *fileSet) parseParticles(ctx context.Context, f *file) (err error) {
	if err = s.load(ctx, f); err != nil || f.particles != nil {
		return err
	}
	if f.kind == kindCS {
		f.particles, err = s.readCryoSPARC(ctx, f)
	} else {
		f.particles, err = star.Read(ctx, f.data, &f.Remarks)
	}
	return err
}

// openStacks finds and checks the stacks that a table names.
func (s *fileSet) openStacks(ctx context.Context, table *file) ([]arrayRows, error) {
	if table.particles.Dimensions > 2 {
		return nil, errSubtomograms
	}
	names := table.particles.Stacks
	roots := s.roots(table.path)
	files, spelled := make([]*file, len(names)), map[string]string{}
	for i, name := range names {
		path, moved, err := findStack(name, roots)
		if err != nil {
			return nil, err
		}
		if other, ok := spelled[path]; ok && filepath.Clean(other) != filepath.Clean(name) {
			return nil, fmt.Errorf("the stacks %s and %s are both found only as %s: set the particle directory", other, name, path)
		}
		files[i], spelled[path] = &file{path: path}, name
		if moved {
			files[i].Warnf("not in the folder that the table gives, and found by its name alone")
		}
	}
	highest := make([]int32, len(names)) // the highest index in each stack
	for _, p := range table.particles.List {
		highest[p.Stack] = max(highest[p.Stack], p.Image)
	}
	stacks := make([]arrayRows, len(names))
	err := forEach(ctx, s.opts.Workers, len(files), func(i int) error {
		f := files[i]
		err := s.load(ctx, f)
		if err == nil && table.particles.Dimensions != 2 && holdsVolumes(f, highest[i]) {
			err = errSubtomograms
		}
		if err == nil {
			stacks[i].file = f.path
			stacks[i].array, err = mrc.Read(f.data, mrc.Options{Stack: true}, &f.Remarks)
		}
		return inFile(f.path, err)
	})
	if err != nil {
		return nil, err
	}
	table.Warnings = append(table.Warnings, gatherWarnings(files)...)
	fitShiftsToStacks(table, stacks)
	return stacks, checkIndices(table.particles.List, stacks)
}

// holdsVolumes reports whether a file's header describes volumes, and the table's indices, which run
// up to highest, could count those volumes. Stacks of images often carry a volume's header, but then
// the indices run higher.
func holdsVolumes(f *file, highest int32) bool {
	array, err := mrc.Read(f.data, mrc.Options{Extension: extension(f.path), Alone: true}, new(format.Remarks))
	return err == nil && len(array.Shape) == 3 && array.Shape[0] > 1 && int64(highest) <= array.Rows
}

// fitShiftsToStacks rescales the shifts and pixel sizes of images that were resized after the table was written.
func fitShiftsToStacks(table *file, stacks []arrayRows) {
	warned := false
	for i := range table.particles.List {
		p := &table.particles.List[i]
		stack := stacks[p.Stack]
		side := stack.array.Shape[1]
		if p.Side == 0 || p.Side == side {
			continue
		}
		if !warned {
			warned = true
			table.Warnf("the table's image size is %d, but the images of %s are %d pixels wide; they are taken to have been resized with the same field of view, and the shifts and the pixel size are scaled to match",
				p.Side, stack.file, side)
		}
		ratio := float64(side) / float64(p.Side)
		p.ShiftX, p.ShiftY = p.ShiftX*ratio, p.ShiftY*ratio
		p.CTF.PixelSize /= ratio
	}
}

// roots lists the folders that a table's paths may start from. RELION's start from the project, which
// is two folders above a job's table.
func (s *fileSet) roots(table string) []string {
	if dir := s.opts.Particles.DataDir; dir != "" {
		return []string{dir}
	}
	dir := filepath.Dir(table)
	return []string{dir, filepath.Join(dir, ".."), filepath.Join(dir, "..", ".."), filepath.Join(dir, "..", "..", ".."), "."}
}

// findStack tries name from each root, and last of all its final element in the first root.
func findStack(name string, roots []string) (path string, moved bool, err error) {
	name = filepath.FromSlash(strings.ReplaceAll(name, `\`, "/"))
	var tried []string
	for _, root := range roots {
		if path = filepath.Join(root, name); filepath.IsAbs(name) {
			path = name
		}
		if isFile(path) {
			return path, false, nil
		}
		if !slices.Contains(tried, path) {
			tried = append(tried, path)
		}
	}
	if path = filepath.Join(roots[0], filepath.Base(name)); isFile(path) {
		return path, true, nil
	}
	if !slices.Contains(tried, path) {
		tried = append(tried, path)
	}
	return "", false, fmt.Errorf("%w %s: tried %s; set the particle directory to the folder that this path starts from", errNoStack, name, strings.Join(tried, ", "))
}

func checkIndices(particles []star.Particle, stacks []arrayRows) error {
	for i, p := range particles {
		switch stack := stacks[p.Stack]; {
		case int64(p.Image) > stack.array.Rows:
			return format.Errorf(fmt.Sprintf("particle %d", i+1), "it is image %d of %s, which holds %d", p.Image, stack.file, stack.array.Rows)
		case p.Image == 0 && stack.array.Rows != 1:
			return format.Errorf(fmt.Sprintf("particle %d", i+1), "its name has no index, but %s has %d sections; subtomograms are not read through a table", stack.file, stack.array.Rows)
		}
	}
	return nil
}
