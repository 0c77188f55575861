// Package outputs writes a command's results into a folder, each file whole or not at all.
package outputs

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"seifert/cmd/seifert/internal/usage"
	"seifert/cmd/seifert/internal/workfile"
	"seifert/internal/machine"
)

// Folder replaces a group of files together. Until Commit they are written under hidden names, and
// those of an earlier run stay as they were.
type Folder struct {
	dir     string
	created bool
	// rerun says that the folder holds an earlier run, whose files may be removed.
	rerun  bool
	owned  []string
	drafts []*draft
	syncs  errgroup.Group
}

type draft struct {
	name string
	file *os.File
	// size is what the file will hold, if that is known at its start.
	size     int64
	finished bool
	*bufio.Writer
}

// NewFolder makes dir if need be, and checks that it can be written to. The owned names are those that
// this kind of run may write. The first of them marks a complete run: it goes first and comes last.
func NewFolder(dir string, owned ...string) (*Folder, error) {
	_, err := os.Stat(dir)
	f := &Folder{dir: dir, created: errors.Is(err, fs.ErrNotExist), owned: owned}
	f.rerun = exists(f.Path(owned[0]))
	if err := f.prepare(); err != nil {
		return nil, usage.Errorf("--out: cannot write to %s: %w", dir, err)
	}
	return f, nil
}

func draftPrefix(name string) string { return "." + name + ".part-" }

func (f *Folder) prepare() error {
	if err := os.MkdirAll(f.dir, 0o777); err != nil {
		return err
	}
	entries, err := os.ReadDir(f.dir)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		for _, name := range f.owned {
			if entry.Name() == name && entry.IsDir() {
				return fmt.Errorf("%s is a folder", name)
			}
			if strings.HasPrefix(entry.Name(), draftPrefix(name)) { // left by a run that was killed
				_ = os.Remove(f.Path(entry.Name()))
			}
		}
	}
	_, err = f.Create(f.owned[0])
	f.removeDrafts()
	return err
}

// Spare refuses to replace an input, or a file of an owned name that no earlier run wrote.
func (f *Folder) Spare(inputs []string) error {
	for _, name := range f.owned {
		switch path := f.Path(name); {
		case sameAsAny(path, inputs):
			return usage.Errorf("--out would replace the input %s; choose another folder", path)
		case !f.rerun && exists(path):
			return usage.Errorf("--out would replace %s, which is no earlier result; choose another folder", path)
		}
	}
	return nil
}

// Path returns the path of a file in the folder.
func (f *Folder) Path(name string) string { return filepath.Join(f.dir, name) }

// Create starts one of the owned files.
func (f *Folder) Create(name string) (io.Writer, error) {
	// os.CreateTemp would hide the results from the user's group.
	path := f.Path(fmt.Sprint(draftPrefix(name), rand.Uint32()))
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, err
	}
	d := &draft{name: name, file: file, Writer: bufio.NewWriterSize(file, 64<<10)}
	f.drafts = append(f.drafts, d)
	return d, nil
}

// createSized is Create for a file whose size is known. It refuses at once if the disk has no room for it
// beside the rest of the other such files.
func (f *Folder) createSized(name string, size int64) (io.Writer, error) {
	need := size
	for _, d := range f.drafts {
		if info, err := d.file.Stat(); err == nil {
			need += max(d.size-info.Size(), 0)
		}
	}
	if err := machine.CheckDisk(f.dir, need); err != nil {
		return nil, fmt.Errorf("there is no room for %s: %w; choose another --out%s", name, err, smallerBy[name])
	}
	w, err := f.Create(name)
	if err == nil {
		f.drafts[len(f.drafts)-1].size = size
	}
	return w, err
}

// smallerBy names the flags that decide the size of a file.
var smallerBy = map[string]string{
	coordinatesFile:    ", or a smaller --dim",
	framesFile:         " or a smaller --dim, or leave out --frames",
	classifyingMapFile: " or a smaller --dim, or leave out --classifying-map",
}

// WriteFile is Create for contents that are at hand.
func (f *Folder) WriteFile(name string, data []byte) error {
	w, err := f.Create(name)
	if err == nil {
		_, err = w.Write(data)
	}
	return err
}

// startSyncs finishes the files that have been created so far, and starts to put them on disk. Without that, a
// power cut could leave empty files under the final names.
func (f *Folder) startSyncs() {
	for _, d := range f.drafts {
		if !d.finished {
			d.finished = true
			f.syncs.Go(func() error { return errors.Join(d.Flush(), d.file.Sync(), d.file.Close()) })
		}
	}
}

// Commit puts the files in place, removes those of an earlier run that this one did not write, and
// returns the names that it wrote.
func (f *Folder) Commit() ([]string, error) {
	paths := map[string]string{}
	for _, d := range f.drafts {
		paths[d.name] = d.file.Name()
	}
	f.startSyncs()
	if err := f.syncs.Wait(); err != nil {
		return nil, err
	}
	for _, name := range f.owned {
		if !f.rerun && paths[name] == "" {
			continue
		}
		if err := os.Remove(f.Path(name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
	}
	written := slices.DeleteFunc(slices.Clone(f.owned), func(name string) bool { return paths[name] == "" })
	for _, name := range slices.Backward(written) {
		if err := os.Rename(paths[name], f.Path(name)); err != nil {
			return nil, err
		}
	}
	workfile.SyncFolder(f.dir)
	f.drafts, f.created = nil, false
	return written, nil
}

// Discard undoes whatever has not been committed.
func (f *Folder) Discard() {
	f.removeDrafts()
	if f.created {
		_ = os.Remove(f.dir)
	}
}

func (f *Folder) removeDrafts() {
	_ = f.syncs.Wait() // the files are about to go
	for _, d := range f.drafts {
		_ = d.file.Close()
		_ = os.Remove(d.file.Name())
	}
	f.drafts = nil
}
