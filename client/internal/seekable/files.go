// Package seekable gives random access to the bytes of many files with few descriptors, and to
// unpacked copies of them with little memory.
package seekable

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"slices"
	"sync"
)

// maxIdle is the number of descriptors that stay open between reads.
const maxIdle = 32

// Files opens files as they are read, and closes the least recently used. The zero value is ready,
// and it is safe for concurrent use.
type Files struct {
	mu     sync.Mutex
	open   []*file // the most recently used last
	closed bool
}

type file struct {
	set     *Files
	path    string
	info    fs.FileInfo
	handle  *os.File // nil while closed
	readers int
}

// Add returns the bytes of the regular file at path, which info describes. Reading fails if the file
// turns out to have changed when it is opened.
func (s *Files) Add(path string, info fs.FileInfo) *io.SectionReader {
	return io.NewSectionReader(&file{set: s, path: path, info: info}, 0, info.Size())
}

// Close closes every file. Later reads fail.
func (s *Files) Close() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	var err error
	for _, f := range s.open {
		err = errors.Join(err, f.handle.Close())
	}
	s.open, s.closed = nil, true
	return err
}

func (f *file) ReadAt(p []byte, off int64) (int, error) {
	handle, err := f.acquire()
	if err != nil {
		return 0, err
	}
	defer f.release()
	return handle.ReadAt(p, off)
}

func (f *file) acquire() (*os.File, error) {
	s := f.set
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closed {
		return nil, fs.ErrClosed
	}
	if f.handle == nil {
		handle, err := os.Open(f.path)
		if err != nil {
			return nil, err
		}
		if now, err := handle.Stat(); err != nil || now.Size() != f.info.Size() || !now.ModTime().Equal(f.info.ModTime()) {
			return nil, errors.Join(errors.New("the file has changed since it was opened"), err, handle.Close())
		}
		f.handle = handle
	}
	s.open = append(slices.DeleteFunc(s.open, func(g *file) bool { return g == f }), f)
	f.readers++
	return f.handle, nil
}

func (f *file) release() {
	s := f.set
	s.mu.Lock()
	defer s.mu.Unlock()
	f.readers--
	if len(s.open) <= maxIdle {
		return
	}
	// There is an idle file, or else the last reader of a busy one will come here later.
	if i := slices.IndexFunc(s.open, func(g *file) bool { return g.readers == 0 }); i >= 0 {
		_ = s.open[i].handle.Close() // nothing was written, so nothing can be lost
		s.open[i].handle = nil
		s.open = slices.Delete(s.open, i, i+1)
	}
}
