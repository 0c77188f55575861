package seekable

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"sync"
)

const (
	blockBytes  = 1 << 20
	memoryBytes = 32 << 20
)

// ErrScratch marks a failure of the scratch file, which is no fault of the input.
var ErrScratch = errors.New("cannot use scratch space")

// Scratch holds unpacked data: the first 32 MiB in memory and the rest in one temporary file, which
// is unlinked at once so that not even a killed process leaves it behind. The zero value is ready,
// and it is safe for concurrent use.
type Scratch struct {
	Dir string // of the temporary file; empty for the system's

	mu       sync.Mutex
	inMemory int
	file     *os.File
	linked   bool // the system would not unlink an open file
	end      int64
	closed   bool
}

// Close frees the temporary file.
func (s *Scratch) Close() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	file := s.file
	s.file, s.closed = nil, true
	if file == nil {
		return nil
	}
	if s.linked {
		return errors.Join(file.Close(), os.Remove(file.Name()))
	}
	return file.Close()
}

// Used reports whether anything has been stored.
func (s *Scratch) Used() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.inMemory > 0 || s.end > 0
}

// Copy reads r to its end and returns a copy with random access.
func (s *Scratch) Copy(ctx context.Context, r io.Reader) (*io.SectionReader, error) {
	spool := s.NewSpool(ctx)
	if _, err := io.Copy(spool, r); err != nil {
		return nil, err
	}
	return spool.Reader(), nil
}

// keep stores a copy of block.
func (s *Scratch) keep(block []byte) (io.ReaderAt, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closed {
		return nil, fs.ErrClosed
	}
	if s.inMemory+len(block) <= memoryBytes {
		s.inMemory += len(block)
		return bytes.NewReader(bytes.Clone(block)), nil
	}
	if s.file == nil {
		file, err := os.CreateTemp(s.Dir, "seifert-input-*")
		if err != nil {
			return nil, err
		}
		s.file, s.linked = file, os.Remove(file.Name()) != nil
	}
	if _, err := s.file.WriteAt(block, s.end); err != nil {
		return nil, err
	}
	kept := io.NewSectionReader(s.file, s.end, int64(len(block)))
	s.end += int64(len(block))
	return kept, nil
}

// Spool is a sequence of bytes that is written once into scratch space, and then read.
type Spool struct {
	ctx     context.Context
	scratch *Scratch
	blocks  blocks
	tail    []byte
}

// NewSpool starts an empty spool, which refuses writes once ctx is done.
func (s *Scratch) NewSpool(ctx context.Context) *Spool {
	return &Spool{ctx: ctx, scratch: s}
}

func (s *Spool) Write(p []byte) (int, error) {
	for written := 0; written < len(p); {
		n := min(len(p)-written, blockBytes-len(s.tail))
		s.tail = append(s.tail, p[written:written+n]...)
		written += n
		if len(s.tail) < blockBytes {
			break
		}
		if err := s.ctx.Err(); err != nil {
			return written, err
		}
		block, err := s.scratch.keep(s.tail)
		if err != nil {
			return written, fmt.Errorf("%w: %w", ErrScratch, err)
		}
		s.blocks, s.tail = append(s.blocks, block), s.tail[:0]
	}
	return len(p), nil
}

// Reader ends the writing and returns what was written.
func (s *Spool) Reader() *io.SectionReader {
	last, err := s.scratch.keep(s.tail)
	if err != nil {
		last = bytes.NewReader(s.tail) // less than a block: it can stay where it is
	}
	size := int64(len(s.blocks))*blockBytes + int64(len(s.tail))
	return io.NewSectionReader(append(s.blocks, last), 0, size)
}

// blocks reads as one the pieces of a spool, all but the last of which have blockBytes bytes.
type blocks []io.ReaderAt

func (b blocks) ReadAt(p []byte, off int64) (int, error) {
	done := 0
	for done < len(p) {
		within := off % blockBytes
		piece := p[done:min(len(p), done+int(blockBytes-within))]
		n, err := b[off/blockBytes].ReadAt(piece, within)
		done, off = done+n, off+int64(n)
		if n < len(piece) {
			return done, fmt.Errorf("%w: %w", ErrScratch, err)
		}
	}
	return done, nil
}
