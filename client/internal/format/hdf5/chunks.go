package hdf5

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"seifert/client/internal/format"
	"seifert/client/internal/format/chunked"
	"seifert/client/internal/seekable"
)

// The kinds of index that find a dataset's chunks. Layouts before version 4 have only the first.
const (
	indexOldTree = iota
	indexSingle
	indexImplicit
	indexFixedArray
	indexExtensibleArray
	indexNewTree
)

// maxChunkBytes bounds a chunk that must be unpacked, and so held, as a whole.
const maxChunkBytes = 512 << 20

// chunk says where a chunk is stored, and which filters it skipped.
type chunk struct {
	address       int64
	size, skipped int
}

// chunking is the layout of a dataset that is stored in chunks.
type chunking struct {
	*dataset
	shape      []int // of a chunk
	index      int
	address    int64 // of the index
	single     chunk
	plainEdges bool // whether chunks that overhang the dataset skip the filters

	counts []int // of chunks along each axis
	bytes  int   // in an unpacked chunk
	chunks map[int]chunk
}

// readChunking reads the rest of a layout message of version 3 or later.
func (d *dataset) readChunking(c *cursor, version int) *chunking {
	k := &chunking{dataset: d}
	if version == 3 {
		axes := c.number(1)
		k.address = c.address()
		k.shape = readSizes(c, axes, 4)
		return k
	}
	flags, axes := c.number(1), c.number(1)
	k.plainEdges, k.shape = flags&1 != 0, readSizes(c, axes, c.number(1))
	k.index = c.number(1)
	if k.index == indexSingle && flags&2 != 0 {
		k.single = chunk{size: c.size(), skipped: c.number(4)}
	}
	c.skip(map[int]int{indexFixedArray: 1, indexExtensibleArray: 5, indexNewTree: 6}[k.index]) // the index repeats these
	k.address = c.address()
	return k
}

// readSizes reads the shape of a chunk, and drops its last size, which is that of a value.
func readSizes(c *cursor, axes, sizeBytes int) []int {
	sizes := make([]int, axes)
	for axis := range sizes {
		sizes[axis] = c.number(sizeBytes)
	}
	return sizes[:max(axes-1, 0)]
}

// values returns the dataset in row-major order: in place if its chunks are plain runs of whole rows,
// and else unpacked into scratch space.
func (k *chunking) values(scratch *seekable.Scratch, remarks *format.Remarks) (io.ReaderAt, error) {
	filters, err := readPipeline(k.header.find(messageFilters), k.number.Size)
	if err != nil {
		return nil, err
	}
	if len(k.shape) != len(k.now) || len(k.shape) == 0 || slices.Contains(k.shape, 0) {
		return nil, fmt.Errorf("chunks of shape %s do not fit it", format.Dimensions(k.shape))
	}
	// Chunks that were never written take no room, and small datasets may be mostly such.
	const allowed = 1 << 20
	chunkBytes := product(k.shape) * float64(k.number.Size)
	if max(product(k.now)*float64(k.number.Size), chunkBytes) > allowed+2*filters.ratio()*float64(k.data.Size()) {
		return nil, fmt.Errorf("%d bytes cannot hold %s values: the file is truncated, or most of them were never written", k.data.Size(), format.Dimensions(k.now))
	}
	k.counts, k.bytes, k.chunks = chunked.Counts(k.now, k.shape), int(chunkBytes), map[int]chunk{}
	if k.address != undefined {
		k.readIndex()
	}
	if k.err != nil {
		return nil, k.err
	}
	total := format.Width(k.counts)
	remarks.Notef("it is stored in %s of shape %s", format.Count(total, "chunk"), format.Dimensions(k.shape))
	fill := fillValue(k.header, k.number.Size)
	if missing := total - len(k.chunks); missing > 0 {
		remarks.Warnf("%d of its %d chunks were never written, and are read as the fill value %g", missing, total, k.number.Value(fill, 0))
	} else if len(filters.filters) == 0 && slices.Equal(k.shape[1:], k.now[1:]) {
		runs := &chunked.Extents{File: k.data}
		for i := range total {
			runs.Add(k.chunks[i].address, int64(k.bytes))
		}
		return runs, nil
	}
	if k.bytes > maxChunkBytes {
		return nil, fmt.Errorf("chunks of more than %d MiB are not read: make it contiguous with h5repack -l CONTI -f NONE", maxChunkBytes>>20)
	}
	return k.unpack(filters, fill, scratch)
}

func (k *chunking) unpack(filters *pipeline, fill []byte, scratch *seekable.Scratch) (io.ReaderAt, error) {
	var buffer, unwritten []byte
	grid := chunked.Grid{Shape: k.now, Chunk: k.shape, ValueBytes: k.number.Size, Load: func(number int) ([]byte, error) {
		c, written := k.chunks[number]
		if !written {
			if unwritten == nil {
				unwritten = bytes.Repeat(fill, k.bytes/len(fill))
			}
			return unwritten, nil
		}
		buffer = slices.Grow(buffer[:0], c.size)[:c.size]
		err := format.ReadAt(k.data, buffer, c.address, "")
		if err == nil {
			buffer, err = filters.undo(buffer, c.skipped, k.bytes)
		}
		if err != nil {
			return nil, format.Within(fmt.Sprintf("chunk %d", number), err)
		}
		return buffer, nil
	}}
	spool := scratch.NewSpool(k.ctx)
	if err := grid.Unpack(k.ctx, spool, scratch.Dir); err != nil {
		return nil, err
	}
	return spool.Reader(), nil
}

func product(sizes []int) float64 {
	p := 1.0
	for _, n := range sizes {
		p *= float64(n)
	}
	return p
}

// add records the chunk that has the given position along each axis, counted in chunks.
func (k *chunking) add(position []int, c chunk) {
	number := 0
	for axis, p := range position {
		if p >= k.counts[axis] || c.address == undefined { // as after the dataset has shrunk
			return
		}
		if k.plainEdges && (p+1)*k.shape[axis] > k.now[axis] {
			c.skipped = math.MaxUint32
		}
		number = number*k.counts[axis] + p
	}
	if c.address+int64(c.size) > k.data.Size() {
		k.failf("the file is truncated: it ends before byte %d", c.address+int64(c.size))
	}
	k.chunks[number] = c
}

// readEntry reads a chunk's address and, if more than rest bytes follow, its size and filter mask.
func (k *chunking) readEntry(c *cursor, rest int) chunk {
	entry := chunk{address: c.address(), size: k.bytes}
	if len(c.rest) > rest {
		entry.size, entry.skipped = c.number(len(c.rest)-rest-4), c.number(4)
	}
	return entry
}

func (k *chunking) readIndex() {
	rank := len(k.now)
	position := make([]int, rank)
	switch k.index {
	case indexOldTree:
		k.eachLeaf(k.address, 8+8*(rank+1), func(key *cursor, address int64) {
			c := chunk{address: address, size: key.number(4), skipped: key.number(4)}
			for axis := range position {
				position[axis] = key.number(8) / k.shape[axis]
			}
			k.add(position, c)
		})
	case indexNewTree:
		k.eachRecord(k.address, func(record *cursor) {
			c := k.readEntry(record, 8*rank)
			for axis := range position {
				position[axis] = record.number(8)
			}
			k.add(position, c)
		})
	case indexSingle:
		if k.single.address = k.address; k.single.size == 0 {
			k.single.size = k.bytes
		}
		k.add(position, k.single)
	case indexImplicit:
		for i := 0; len(k.chunks) < format.Width(k.counts) && k.err == nil; i++ {
			address := k.address + int64(i)*int64(k.bytes)
			if address >= k.data.Size() {
				k.err = errors.New("the file is truncated: it ends before its last chunk")
			}
			k.add(k.positionOf(i, position), chunk{address: address, size: k.bytes})
		}
	case indexFixedArray:
		k.eachFixedEntry(k.address, func(i int, c *cursor) { k.add(k.positionOf(i, position), k.readEntry(c, 0)) })
	case indexExtensibleArray:
		k.eachExtensibleEntry(k.address, func(i int, c *cursor) { k.add(k.positionOf(i, position), k.readEntry(c, 0)) })
	default:
		k.failf("%w", unread("its chunks have an index of type %d", k.index))
	}
}

// positionOf fills in the position of the i-th chunk of a linear index. Such an index numbers the
// chunks of the largest shape that the dataset may have, with an unlimited axis as the slowest.
func (k *chunking) positionOf(i int, position []int) []int {
	slowest := max(slices.Index(k.most, undefined), 0)
	for axis := len(position) - 1; axis >= 0; axis-- {
		if axis != slowest {
			count := max((k.most[axis]+k.shape[axis]-1)/k.shape[axis], 1)
			position[axis], i = i%count, i/count
		}
	}
	position[slowest] = i
	return position
}
