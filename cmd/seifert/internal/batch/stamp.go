package batch

import (
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"seifert/cmd/seifert/internal/usage"
)

// stamp notices a change to a file without reading it.
type stamp struct {
	Path string `json:"path"`
	// State is a file's size and time of change, or a checksum of the names in a folder.
	State string `json:"state"`
}

func newStamp(path string) (stamp, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return stamp{}, err
	case info.Mode().IsRegular():
		return stamp{path, fmt.Sprint(info.Size(), " bytes, ", info.ModTime().UTC().Format(time.RFC3339Nano))}, nil
	case !info.IsDir():
		return stamp{}, fmt.Errorf("%s is neither a file nor a folder, so tasks cannot share it", path)
	}
	entries, err := os.ReadDir(path)
	names := crc32.NewIEEE()
	for _, entry := range entries {
		if !entry.IsDir() && !strings.HasPrefix(entry.Name(), ".") {
			fmt.Fprintf(names, "%s/", entry.Name())
		}
	}
	return stamp{path, fmt.Sprintf("names %08x", names.Sum32())}, err
}

// newStamps takes FILE:NAME, an array in an archive, for FILE.
func newStamps(paths []string) ([]stamp, error) {
	stamps := make([]stamp, len(paths))
	for i, path := range paths {
		var err error
		stamps[i], err = newStamp(path)
		for errors.Is(err, fs.ErrNotExist) && strings.Contains(path, ":") {
			path = path[:strings.LastIndexByte(path, ':')]
			if archive, archiveErr := newStamp(path); archiveErr == nil {
				stamps[i], err = archive, nil
			}
		}
		if err != nil {
			return nil, usage.Errorf("%w", err)
		}
	}
	return stamps, nil
}

// firstChange describes the first file that is not as it was, if any. Relative paths start from dir.
func firstChange(dir string, stamps []stamp) string {
	for _, then := range stamps {
		path := then.Path
		if !filepath.IsAbs(path) {
			path = dir + string(filepath.Separator) + path // joining would resolve .. ahead of a link
		}
		if now, err := newStamp(path); err != nil {
			return err.Error()
		} else if now.State != then.State {
			return then.Path + " has changed"
		}
	}
	return ""
}

// program identifies this build, since no other can be trusted to give the same bytes.
var program = sync.OnceValues(func() (string, error) {
	path, err := os.Executable()
	if err != nil {
		return "", err
	}
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	sum := crc32.NewIEEE()
	size, err := io.Copy(sum, file)
	return fmt.Sprintf("%d bytes, checksum %08x", size, sum.Sum32()), err
})
