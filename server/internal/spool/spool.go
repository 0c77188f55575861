// Package spool holds uploaded bytes: in memory while a budget lasts, and past it in scratch files
// that nothing can leave behind.
package spool

import (
	"fmt"
	"math/bits"
	"os"
	"slices"
	"sync"

	"seifert/engine"
	"seifert/internal/machine"
)

// ScratchBytes names the quantity in the engine.LimitError for scratch files that are too large.
const ScratchBytes = "bytes of scratch space"

// Config sets up a spool.
type Config struct {
	// Memory is the budget in bytes, or 0 for half of the machine's memory.
	Memory int64
	// Shared keeps rows to half of the budget, so that they cannot crowd out another call's work.
	Shared bool
	// Dir is the folder for scratch files, or empty for the system's. Disk, if positive, bounds them.
	Dir  string
	Disk int64
}

// Spool shares one memory budget and one scratch folder among all the calls of a server.
type Spool struct {
	dir                    string
	budget, rowShare, disk int64

	mu       sync.Mutex
	free     int64 // negative when reservations overdraw the budget
	rows     int64 // in slabs
	spilled  int64
	expected []int64

	// used holds released slabs by the logarithm of their size, until the garbage collector takes them.
	// Filling one again saves both clearing it and faulting it in.
	used [64]sync.Pool
}

// New returns an empty spool. A scratch folder that is named is tried at once.
func New(config Config) (*Spool, error) {
	s := &Spool{dir: config.Dir, budget: config.Memory, disk: config.Disk}
	if s.budget == 0 {
		s.budget = machine.Memory() / 2
	}
	if s.free, s.rowShare = s.budget, s.budget; config.Shared {
		s.rowShare /= 2
	}
	if s.dir != "" {
		probe, err := newScratch(s.dir)
		if err != nil {
			return nil, err
		}
		probe.close()
	}
	return s, nil
}

// Budget is the memory that the spool shares out.
func (s *Spool) Budget() int64 { return s.budget }

// Free is the part of the budget that is neither rows nor reserved. It may be negative.
func (s *Spool) Free() int64 {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.free
}

// Spilled is the size of the scratch files.
func (s *Spool) Spilled() int64 {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.spilled
}

// CanHold refuses a number of bytes that not even an empty spool has room for.
func (s *Spool) CanHold(bytes int64) error { return s.withinDisk(bytes - s.rowShare) }

func (s *Spool) withinDisk(bytes int64) error {
	if s.disk > 0 && bytes > s.disk {
		return &engine.LimitError{Name: ScratchBytes, Need: bytes, Max: s.disk}
	}
	return nil
}

// Reserve sets aside memory that is needed for something other than rows, until release is called.
// It always succeeds: while the budget is overdrawn, new rows go to disk.
func (s *Spool) Reserve(bytes int64) (release func()) {
	bytes = min(max(bytes, 0), 1<<48) // so that no number of calls overflows the account
	s.give(-bytes, 0)
	return func() { s.give(bytes, 0) }
}

// Expect keeps new rows out of memory that a reservation will want, until done is called. Unlike a
// reservation it is still free to others, and only the largest counts.
func (s *Spool) Expect(bytes int64) (done func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.expected = append(s.expected, bytes)
	return func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		at := slices.Index(s.expected, bytes)
		s.expected = slices.Delete(s.expected, at, at+1)
	}
}

// takeSlab returns at least size bytes, or nil if the budget lacks them. Their number is a power of two
// and a multiple of the widest value, so that in a log no value is split or misaligned.
func (s *Spool) takeSlab(size int64) []byte {
	class := bits.Len64(uint64(max(size, 8) - 1))
	if !s.take(1 << class) {
		return nil
	}
	if slab, ok := s.used[class].Get().(*[]byte); ok {
		return *slab
	}
	return newSlab(1 << class)
}

func (s *Spool) giveSlab(slab []byte) {
	s.used[bits.Len(uint(len(slab)-1))].Put(&slab)
	s.give(int64(len(slab)), int64(len(slab)))
}

func (s *Spool) take(bytes int64) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	room := min(s.free, s.rowShare-s.rows)
	for _, expected := range s.expected {
		room = min(room, s.free-expected)
	}
	if bytes > room {
		return false
	}
	s.free, s.rows = s.free-bytes, s.rows+bytes
	return true
}

// give returns bytes to the budget, of which some were rows.
func (s *Spool) give(bytes, rows int64) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.free, s.rows = s.free+bytes, s.rows-rows
}

// resize accounts for a new size of a scratch file, or refuses it.
func (s *Spool) resize(file *scratch, size int64) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	spilled := s.spilled + size - file.size
	if err := s.withinDisk(spilled); err != nil {
		return err
	}
	s.spilled, file.size = spilled, size
	return nil
}

// extentBytes is the unit in which a scratch file is handed out.
const extentBytes = 16 << 20

// scratch is a temporary file that reuses its released extents, so that an endless stream needs only
// as much disk as it is ahead of its reader.
type scratch struct {
	file   *os.File
	linked bool  // the system would not unlink an open file
	size   int64 // of the file, which ends within its last extent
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
