package chunked

import (
	"io"
	"sort"
)

// Extents reads ranges of a file as if they lay one after another.
type Extents struct {
	File    io.ReaderAt
	offsets []int64 // in the file
	ends    []int64 // in the joined bytes
}

// Add appends the range of size bytes at offset.
func (e *Extents) Add(offset, size int64) {
	last := len(e.ends) - 1
	if last >= 0 && e.offsets[last]+e.ends[last]-e.start(last) == offset {
		e.ends[last] += size
		return
	}
	e.offsets, e.ends = append(e.offsets, offset), append(e.ends, e.start(last+1)+size)
}

func (e *Extents) start(i int) int64 {
	if i == 0 {
		return 0
	}
	return e.ends[i-1]
}

// ReadAt implements [io.ReaderAt].
func (e *Extents) ReadAt(p []byte, off int64) (int, error) {
	done := 0
	for i := sort.Search(len(e.ends), func(i int) bool { return e.ends[i] > off }); done < len(p); i++ {
		if i == len(e.ends) {
			return done, io.EOF
		}
		piece := p[done:][:min(int64(len(p)-done), e.ends[i]-off)]
		n, err := e.File.ReadAt(piece, e.offsets[i]+off-e.start(i))
		done, off = done+n, off+int64(n)
		if n < len(piece) {
			return done, err
		}
	}
	return done, nil
}
