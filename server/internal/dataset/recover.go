package dataset

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	bolt "go.etcd.io/bbolt"
)

const setAsideFolder = "set-aside"

// ownFile matches the names that the store gives its files. Any other file is left alone.
var ownFile = regexp.MustCompile(`^[0-9]+(-[0-9]\.rows|\.model)$`)

// recover makes the files agree with the catalogue, and counts their bytes. A damaged row file is left as
// it is, for the calls that use it to report.
//
// What the catalogue does not mention is usually left by a crash, and was never acknowledged. But it looks
// the same when the catalogue has lost its last commit to damage, or was restored from an older backup. So
// it is set aside, and never deleted.
func (s *Store) recover(tx *bolt.Tx) error {
	files, err := os.ReadDir(s.path(""))
	if err != nil {
		return err
	}
	entries, err := readEntries(tx)
	if err != nil {
		return err
	}
	models, err := readModels(tx)
	if err != nil {
		return err
	}
	aside, known := setAside{store: s}, map[string]bool{}
	for _, e := range entries {
		s.used += e.info.GetDiskBytes()
		for _, f := range e.files {
			known[f.name()] = true
			if err := aside.tail(f, e.info.GetRows()); err != nil {
				// Refusing to start would keep the user from deleting something to make room.
				s.warn("%v has rows that the catalogue does not count. They could not be set aside (%v), "+
					"and the next append will write over them", f, err)
			}
		}
	}
	for _, m := range models {
		s.used += m.info.GetDiskBytes()
		known[m.file()] = true
	}
	for _, file := range files {
		if !known[file.Name()] && ownFile.MatchString(file.Name()) {
			// A new dataset or model could get the same name, so the file cannot stay.
			if err := aside.file(file.Name()); err != nil {
				return fmt.Errorf("the catalogue does not mention %s, which could not be set aside; move it away: %w", s.path(file.Name()), err)
			}
		}
	}
	if len(aside.moved) > 0 {
		s.warn("the data directory held data that its catalogue does not mention, which is now in %s: %s. After a crash, that is "+
			"data which was never acknowledged. Otherwise the catalogue has lost its latest changes: push those rows again, "+
			"and use a .model file as any other model file", aside.dir, strings.Join(aside.moved, ", "))
	}
	return nil
}

func (s *Store) warn(format string, args ...any) {
	s.Warnings = append(s.Warnings, fmt.Sprintf(format, args...))
}

// setAside moves data into a new folder, which it makes when it first needs it.
type setAside struct {
	store *Store
	dir   string
	moved []string
}

func (a *setAside) path(name string) (_ string, err error) {
	if a.dir == "" {
		parent := filepath.Join(a.store.dir, setAsideFolder)
		if err := os.MkdirAll(parent, 0o750); err != nil {
			return "", err
		}
		if a.dir, err = os.MkdirTemp(parent, time.Now().UTC().Format("2006-01-02T150405Z-")); err != nil {
			return "", err
		}
		err = cmp.Or(syncFolder(parent), syncFolder(a.store.dir))
	}
	return filepath.Join(a.dir, name), err
}

func (a *setAside) file(name string) error {
	target, err := a.path(name)
	if err == nil {
		err = os.Rename(a.store.path(name), target)
	}
	if err != nil {
		return err
	}
	a.moved = append(a.moved, name)
	return syncFolder(a.dir)
}

// tail moves what follows the given number of rows into a file of its own.
func (a *setAside) tail(f rowFile, rows int64) error {
	file, err := a.store.openRows(f, os.O_RDWR)
	if err != nil {
		return nil // the calls that use the file report this
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil || info.Size() <= f.size(rows) {
		return err
	}
	name := fmt.Sprintf("%s.from-%d", f.name(), rows)
	path, err := a.path(name)
	if err != nil {
		return err
	}
	if err := copyToFile(path, io.NewSectionReader(file, f.size(rows), info.Size()-f.size(rows))); err != nil {
		return err
	}
	a.moved = append(a.moved, fmt.Sprintf("%s (of dataset %q)", name, f.dataset))
	return file.Truncate(f.size(rows))
}

// copyToFile returns once both the file and its name are on disk.
func copyToFile(path string, contents io.Reader) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o640)
	if err != nil {
		return err
	}
	_, err = io.Copy(file, contents)
	if err := errors.Join(err, file.Sync(), file.Close()); err != nil {
		_ = os.Remove(path)
		return err
	}
	return syncFolder(filepath.Dir(path))
}
