// Package store holds uploaded bytes: in memory while a budget lasts, and past it in scratch files
// that nothing can leave behind.
package store

import (
	"fmt"
	"math/bits"
	"os"
	"sync"
)

// Store shares one memory budget and one scratch folder among all the calls of a server.
type Store struct {
	dir string

	mu   sync.Mutex
	free int64 // negative when reservations overdraw the budget

	// used holds released slabs by the logarithm of their size, until the garbage collector takes them.
	// Filling one again saves both clearing it and faulting it in.
	used [64]sync.Pool
}

// New returns a store that keeps up to memory bytes in memory, or half of the machine's if memory is
// 0. An empty dir means the system's temporary folder; any other is tried at once.
func New(memory int64, dir string) (*Store, error) {
	if memory == 0 {
		memory = machineMemory() / 2
	}
	if dir != "" {
		probe, err := newScratch(dir)
		if err != nil {
			return nil, err
		}
		probe.close()
	}
	return &Store{dir: dir, free: memory}, nil
}

// Reserve sets aside memory that is needed for something other than rows, until release is called.
// It always succeeds: while the budget is overdrawn, new rows go to disk.
func (s *Store) Reserve(bytes int64) (release func()) {
	bytes = min(max(bytes, 0), 1<<48) // so that no number of calls overflows the account
	s.give(-bytes)
	return func() { s.give(bytes) }
}

// takeSlab returns at least size bytes, or nil if the budget lacks them. Their number is a power of two
// and a multiple of the widest value, so that in a log no value is split or misaligned.
func (s *Store) takeSlab(size int64) []byte {
	class := bits.Len64(uint64(max(size, 8) - 1))
	if !s.take(1 << class) {
		return nil
	}
	if slab, ok := s.used[class].Get().(*[]byte); ok {
		return *slab
	}
	return newSlab(1 << class)
}

func (s *Store) giveSlab(slab []byte) {
	s.used[bits.Len(uint(len(slab)-1))].Put(&slab)
	s.give(int64(len(slab)))
}

func (s *Store) take(bytes int64) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	if bytes > s.free {
		return false
	}
	s.free -= bytes
	return true
}

func (s *Store) give(bytes int64) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.free += bytes
}

// extentBytes is the unit in which a scratch file is handed out.
const extentBytes = 16 << 20

// scratch is a temporary file that reuses its released extents, so that an endless stream needs only
// as much disk as it is ahead of its reader.
type scratch struct {
	file   *os.File
	linked bool // the system would not unlink an open file
	end    int64
	spare  []int64
}

// newScratch unlinks the file at once, so that it goes away even if the process is killed.
func newScratch(dir string) (*scratch, error) {
	file, err := os.CreateTemp(dir, "seifert-rows-*")
	if err != nil {
		return nil, fmt.Errorf("cannot use the scratch folder: %w", err)
	}
	return &scratch{file: file, linked: os.Remove(file.Name()) != nil}, nil
}

func (s *scratch) extent() int64 {
	if n := len(s.spare); n > 0 {
		at := s.spare[n-1]
		s.spare = s.spare[:n-1]
		return at
	}
	s.end += extentBytes
	return s.end - extentBytes
}

// close has no error to give: the contents are no longer wanted.
func (s *scratch) close() {
	_ = s.file.Close()
	if s.linked {
		_ = os.Remove(s.file.Name())
	}
}
