package workfile

import (
	"bufio"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
)

// Draft is a file under a hidden name of its own, so that several processes can write the same path.
type Draft struct {
	*bufio.Writer
	path string
	file *os.File
}

func draftPrefix(path string) string { return "." + filepath.Base(path) + ".part-" }

// NewDraft starts the file at path, and makes its folder if need be.
func NewDraft(path string) (*Draft, error) {
	dir := filepath.Dir(path)
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	file, err := os.OpenFile(filepath.Join(dir, fmt.Sprint(draftPrefix(path), rand.Uint64())), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, err
	}
	return &Draft{bufio.NewWriterSize(file, 64<<10), path, file}, nil
}

// Commit puts the file in place once it is on disk, and removes the drafts that killed writers left.
func (d *Draft) Commit() error {
	if err := errors.Join(d.Flush(), d.file.Sync(), d.file.Close()); err != nil {
		return err
	}
	if err := os.Rename(d.file.Name(), d.path); err != nil {
		return err
	}
	dir := filepath.Dir(d.path)
	SyncFolder(dir)
	entries, _ := os.ReadDir(dir) // what stays behind does no harm
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), draftPrefix(d.path)) {
			_ = os.Remove(filepath.Join(dir, entry.Name()))
		}
	}
	return nil
}

// Discard removes the draft, unless it was committed.
func (d *Draft) Discard() {
	_ = d.file.Close()
	_ = os.Remove(d.file.Name())
}

// WriteFile replaces the file at path, whole or not at all.
func WriteFile(path string, data []byte) error {
	d, err := NewDraft(path)
	if err != nil {
		return err
	}
	defer d.Discard()
	if _, err := d.Write(data); err != nil {
		return err
	}
	return d.Commit()
}

// SyncFolder puts a folder's new names on disk. Some network file systems refuse to, and need no such step.
func SyncFolder(dir string) {
	if folder, err := os.Open(dir); err == nil {
		_ = folder.Sync()
		_ = folder.Close()
	}
}
