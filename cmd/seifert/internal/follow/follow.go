// Package follow finds the files in a folder that are finished and have not been dealt with. It polls,
// since a network file system tells nobody what other machines write.
package follow

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// ErrUnfinished is a file that is still being written. It will be offered again.
var ErrUnfinished = errors.New("the file is still being written")

const baseMark = ".base"

// The endings of files that their writers will rename, and of tables whose last line can be cut short
// without a trace.
var (
	draftEndings = []string{".tmp", ".temp", ".part", ".partial", ".filepart", ".crdownload", "~"}
	textEndings  = []string{".csv", ".tsv", ".tab", ".txt", ".dat", ".star"}
)

// Folder is one folder that is being followed.
type Folder struct {
	Dir string
	// Match is a pattern for the names to take. By default they are the STAR tables, if there are any, and
	// otherwise all.
	Match string
	// Settle is how long a file must be seen not to change.
	Settle time.Duration

	seen    map[string]sighting
	handled map[string]outcome
}

// File is a file of samples, and that of its base points if it has one.
type File struct {
	Path, Base string
	stamps     [2]stamp
}

// stamp tells one state of a file from another. It is zero for a file that is not there.
type stamp struct{ size, modified int64 }

// sighting is timed by this machine's clock, since a file's own time may be copied or skewed.
type sighting struct {
	stamp
	since time.Time
}

type outcome struct {
	stamps [2]stamp
	// retry is when to offer the file again though it has not changed, or zero for never.
	retry time.Time
	pause time.Duration
}

// Check reports what is wrong with the folder's settings.
func (f *Folder) Check() error {
	if _, err := filepath.Match(f.Match, ""); err != nil {
		return fmt.Errorf("%q: %w", f.Match, err)
	}
	if f.Settle < 0 {
		return errors.New("the time to settle is negative")
	}
	_, err := os.ReadDir(f.Dir)
	return err
}

// BaseOf is the file that holds the base points of the samples at path: x.base.npy for x.npy.
func BaseOf(path string) string {
	stem, ending := cut(path)
	return stem + baseMark + ending
}

// cut takes a compressor's ending to be part of the one before it.
func cut(path string) (stem, ending string) {
	stem = strings.TrimSuffix(strings.TrimSuffix(path, ".gz"), ".bz2")
	stem = strings.TrimSuffix(stem, filepath.Ext(stem))
	return stem, path[len(stem):]
}

// Ready returns, in order of name, the finished files that are new, have changed or are due again.
func (f *Folder) Ready() ([]File, error) {
	names, err := f.list()
	var ready []File
	for _, name := range names {
		file := File{Path: filepath.Join(f.Dir, name)}
		file.stamps = [2]stamp{stampOf(file.Path), stampOf(BaseOf(file.Path))}
		if o, ok := f.handled[file.Path]; ok && o.stamps == file.stamps && (o.retry.IsZero() || time.Now().Before(o.retry)) {
			continue
		}
		finished := f.finished(file.Path, file.stamps[0])
		if file.stamps[1] != (stamp{}) {
			file.Base = BaseOf(file.Path)
			finished = f.finished(file.Base, file.stamps[1]) && finished
		}
		if finished {
			ready = append(ready, file)
		}
	}
	return ready, err
}

func (f *Folder) list() ([]string, error) {
	entries, err := os.ReadDir(f.Dir)
	var names, stars []string
	for _, entry := range entries {
		name := entry.Name()
		stem, ending := cut(name)
		matched, _ := filepath.Match(f.Match, name) // Check has seen the pattern
		switch {
		case name[0] == '.' || hasEnding(name, draftEndings) || strings.HasSuffix(stem, baseMark):
		case f.Match == "" && strings.HasPrefix(strings.ToLower(ending), ".star"):
			stars = append(stars, name)
		case f.Match == "" || matched:
			names = append(names, name)
		}
	}
	if stars != nil { // the stacks beside them are theirs
		return stars, err
	}
	return names, err
}

func hasEnding(name string, endings []string) bool {
	return slices.ContainsFunc(endings, func(ending string) bool { return strings.HasSuffix(strings.ToLower(name), ending) })
}

func stampOf(path string) stamp {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return stamp{}
	}
	return stamp{info.Size(), info.ModTime().UnixNano()}
}

// finished notes a file's state, and reports whether it has lasted and nobody seems about to change it.
func (f *Folder) finished(path string, now stamp) bool {
	if f.seen == nil {
		f.seen = map[string]sighting{}
	}
	if before, ok := f.seen[path]; !ok || before.stamp != now {
		f.seen[path] = sighting{now, time.Now()}
	}
	if now.size == 0 || time.Since(f.seen[path].since) < f.Settle {
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return true // its reader will say why
	}
	defer file.Close()
	return !openForWriting(file)
}

// Hold checks that all the files that some rows come from are finished. It returns a function that fails
// once any of them has changed since.
func (f *Folder) Hold(paths []string) (intact func() error, err error) {
	stamps := make([]stamp, len(paths))
	for i, path := range paths {
		// An earlier sighting shows that the file is as it was before it was opened.
		before, ok := f.seen[path]
		if stamps[i] = stampOf(path); !f.finished(path, stamps[i]) || !ok || before.stamp != stamps[i] {
			err = ErrUnfinished
		}
	}
	return func() error {
		if !slices.EqualFunc(paths, stamps, func(path string, held stamp) bool { return stampOf(path) == held }) {
			return ErrUnfinished
		}
		return nil
	}, err
}

// CheckEnding refuses a table whose last line has no end, since its last number may lack digits.
func CheckEnding(path string) error {
	if !hasEnding(path, textEndings) {
		return nil
	}
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	var last [2]byte // a line end of UTF-16 has a zero byte
	n, _ := file.ReadAt(last[:], max(stampOf(path).size-2, 0))
	if end := strings.TrimRight(string(last[:n]), "\x00"); !strings.HasSuffix(end, "\n") && !strings.HasSuffix(end, "\r") {
		return fmt.Errorf("the last line of %s has no line end, so it may be cut short", path)
	}
	return nil
}

// Done says not to offer a file again unless it changes.
func (f *Folder) Done(file File) { f.note(file, outcome{}) }

// Postpone says to offer a file again when it changes, or else after a pause that grows each time, since
// what it lacks may be elsewhere.
func (f *Folder) Postpone(file File) {
	pause := min(max(2*f.handled[file.Path].pause, f.Settle, 100*time.Millisecond), time.Minute)
	f.note(file, outcome{retry: time.Now().Add(pause), pause: pause})
}

func (f *Folder) note(file File, o outcome) {
	if f.handled == nil {
		f.handled = map[string]outcome{}
	}
	o.stamps = file.stamps
	f.handled[file.Path] = o
}
