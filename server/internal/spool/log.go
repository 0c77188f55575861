package spool

import (
	"fmt"
	"io/fs"
	"os"
	"slices"
	"sort"
	"sync"
)

// Slabs grow with the bytes that have really arrived, between these sizes.
const (
	minSlabBytes = 64 << 10
	maxSlabBytes = 32 << 20
)

// Log is a sequence of bytes that grows at its end and may be released from its start. It is safe for
// concurrent use, and reading does not wait for an Append.
type Log struct {
	spool    *Spool
	expected int64

	appending sync.Mutex // held through Append and Close

	mu       sync.RWMutex
	segments []segment
	scratch  *scratch
	size     int64
	released int64
	closed   bool
}

// segment holds the bytes from start to end, either in slab or in file from at on.
type segment struct {
	start, end int64
	slab       []byte
	file       *os.File
	at         int64
}

// NewLog returns an empty log. A positive expected size keeps the last slab small; it is
// never allocated ahead.
func (s *Spool) NewLog(expected int64) *Log {
	return &Log{spool: s, expected: expected}
}

// Size is the number of bytes ever appended.
func (l *Log) Size() int64 {
	l.mu.RLock()
	defer l.mu.RUnlock()
	return l.size
}

// Append adds a copy of data.
func (l *Log) Append(data []byte) error {
	l.appending.Lock()
	defer l.appending.Unlock()
	for len(data) > 0 {
		tail, used, err := l.tail(int64(len(data)))
		if err != nil {
			return err
		}
		n := min(int64(len(data)), tail.end-tail.start-used)
		if tail.file == nil {
			copy(tail.slab[used:], data[:n])
		} else if err := l.spill(data[:n], tail.at+used); err != nil {
			return err
		}
		data = data[n:]
		l.mu.Lock()
		l.size += n
		l.mu.Unlock()
	}
	return nil
}

func (l *Log) spill(data []byte, at int64) error {
	if err := l.spool.resize(l.scratch, max(l.scratch.size, at+int64(len(data)))); err != nil {
		return err
	}
	if _, err := l.scratch.file.WriteAt(data, at); err != nil {
		return fmt.Errorf("cannot spill rows to scratch space: %w", err)
	}
	return nil
}

// tail returns a last segment with room in it, and how much of it is used.
func (l *Log) tail(arriving int64) (segment, int64, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.closed {
		return segment{}, 0, fs.ErrClosed
	}
	if n := len(l.segments); n > 0 && l.segments[n-1].end > l.size {
		return l.segments[n-1], l.size - l.segments[n-1].start, nil
	}
	size := min(max(minSlabBytes, arriving, 3*(l.size-l.released)), maxSlabBytes)
	if l.expected > l.size {
		size = min(size, l.expected-l.size)
	}
	next := segment{start: l.size}
	if next.slab = l.spool.takeSlab(size); next.slab != nil {
		next.end = l.size + int64(len(next.slab))
	} else {
		if l.scratch == nil {
			var err error
			if l.scratch, err = newScratch(l.spool.dir); err != nil {
				return segment{}, 0, err
			}
		}
		next.end, next.file, next.at = l.size+extentBytes, l.scratch.file, l.scratch.extent()
	}
	l.segments = append(l.segments, next)
	return next, 0, nil
}

// find returns the segment that holds the first of n bytes at offset.
func (l *Log) find(offset, n int64) (segment, error) {
	l.mu.RLock()
	defer l.mu.RUnlock()
	if l.closed {
		return segment{}, fs.ErrClosed
	}
	if n <= 0 || offset < l.released || offset+n > l.size {
		return segment{}, fmt.Errorf("spool: %d bytes at %d are not among those held, %d to %d", n, offset, l.released, l.size)
	}
	return l.segments[sort.Search(len(l.segments), func(i int) bool { return l.segments[i].end > offset })], nil
}

// View returns n bytes at offset without copying them, or nil unless they lie together in memory.
func (l *Log) View(offset, n int64) []byte {
	s, err := l.find(offset, n)
	if err != nil || s.file != nil || offset+n > s.end {
		return nil
	}
	return s.slab[offset-s.start:][:n:n]
}

// Copy fills dst with the bytes at offset.
func (l *Log) Copy(dst []byte, offset int64) error {
	for len(dst) > 0 {
		s, err := l.find(offset, int64(len(dst)))
		if err != nil {
			return err
		}
		n := min(int64(len(dst)), s.end-offset)
		if s.file == nil {
			copy(dst[:n], s.slab[offset-s.start:])
		} else if _, err := s.file.ReadAt(dst[:n], s.at+offset-s.start); err != nil {
			return fmt.Errorf("cannot read rows back from scratch space: %w", err)
		}
		dst, offset = dst[n:], offset+n
	}
	return nil
}

// Release gives up the bytes before offset, and any views of them.
func (l *Log) Release(offset int64) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.released = max(l.released, min(offset, l.size))
	l.drop(sort.Search(len(l.segments), func(i int) bool { return l.segments[i].end > l.released }))
}

// drop frees the first n segments.
func (l *Log) drop(n int) {
	for _, s := range l.segments[:n] {
		if s.file != nil {
			l.scratch.spare = append(l.scratch.spare, s.at)
		} else {
			l.spool.giveSlab(s.slab)
		}
	}
	l.segments = slices.Delete(l.segments, 0, n)
}

// Close frees everything, views included, once any Append under way has ended.
func (l *Log) Close() {
	l.appending.Lock()
	defer l.appending.Unlock()
	l.mu.Lock()
	defer l.mu.Unlock()
	l.drop(len(l.segments))
	if l.scratch != nil {
		l.scratch.close()
		_ = l.spool.resize(l.scratch, 0) // only growth is refused
	}
	l.scratch, l.closed = nil, true
}
