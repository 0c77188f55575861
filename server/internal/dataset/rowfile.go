package dataset

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"slices"
	"sync"
)

const (
	// formatVersion is the first byte of the version file, of each row file and of each catalogue record.
	formatVersion = 1

	rowMagic    = "SEIFROW"
	headerBytes = 32
	sumBytes    = 4
	// blockBytes is the most that is read or written at a time, unless one row is wider.
	blockBytes = 256 << 10
)

var (
	castagnoli = crc32.MakeTable(crc32.Castagnoli)
	blocks     = sync.Pool{New: func() any { return new([]byte) }}
)

// rowFile is the format of one array of a dataset: a header, then each row with a checksum of its own.
// A survey reads rows one by one from anywhere, and this way checks only what it reads.
type rowFile struct {
	dataset  string
	id       uint64
	array    int
	rowBytes int64
}

func (f rowFile) String() string {
	return fmt.Sprintf("the row file %s of dataset %q", f.name(), f.dataset)
}

func (f rowFile) name() string { return fmt.Sprintf("%d-%d.rows", f.id, f.array) }

// size is the length of a file of that many rows, and so the place of the next.
func (f rowFile) size(rows int64) int64 { return headerBytes + rows*(f.rowBytes+sumBytes) }

func (f rowFile) header() []byte {
	h := append([]byte{formatVersion}, rowMagic...)
	h = binary.LittleEndian.AppendUint64(h, f.id)
	h = binary.LittleEndian.AppendUint64(h, uint64(f.rowBytes))
	h = binary.LittleEndian.AppendUint32(h, uint32(f.array))
	return binary.LittleEndian.AppendUint32(h, crc32.Checksum(h, castagnoli))
}

func (f rowFile) checkHeader(file io.ReaderAt) error {
	var h [headerBytes]byte
	n, err := file.ReadAt(h[:], 0)
	switch {
	case err != nil && !errors.Is(err, io.EOF):
		return err
	case h[0] > formatVersion && bytes.HasPrefix(h[1:], []byte(rowMagic)):
		return newer(f.String(), h[0])
	case !bytes.Equal(h[:n], f.header()):
		return damaged("%v has a damaged header", f)
	}
	return nil
}

// sum starts from the row's number, so that a good row in the wrong place fails too.
func sum(row int64, data []byte) uint32 { return crc32.Update(uint32(row), castagnoli, data) }

// write puts the rows of the pieces in the file, from row first on.
func (f rowFile) write(file io.WriterAt, first int64, pieces [][]byte) error {
	w := bufio.NewWriterSize(io.NewOffsetWriter(file, f.size(first)), blockBytes)
	var tail [sumBytes]byte
	for _, piece := range pieces {
		for row := range slices.Chunk(piece, int(f.rowBytes)) {
			binary.LittleEndian.PutUint32(tail[:], sum(first, row))
			_, _ = w.Write(row) // Flush reports any failure
			_, _ = w.Write(tail[:])
			first++
		}
	}
	return w.Flush()
}

// read fills dst with rows from first on. It returns the number that are sound, up to the first fault.
func (f rowFile) read(file io.ReaderAt, dst []byte, first int64) (int64, error) {
	count, stride := int64(len(dst))/f.rowBytes, f.rowBytes+sumBytes
	buffer := blocks.Get().(*[]byte)
	defer blocks.Put(buffer)
	*buffer = slices.Grow(*buffer, int(min(count*stride, blockBytes)))
	for done := int64(0); done < count; {
		var block []byte
		var err error
		var n int
		if stride > blockBytes { // the row goes straight to its place, and only its checksum to the block
			block = (*buffer)[:sumBytes]
			if _, err = file.ReadAt(dst[done*f.rowBytes:][:f.rowBytes], f.size(first+done)); err == nil {
				n, err = file.ReadAt(block, f.size(first+done)+f.rowBytes)
			}
			block = block[:n-n%sumBytes]
		} else {
			block = (*buffer)[:min(blockBytes/stride, count-done)*stride]
			n, err = file.ReadAt(block, f.size(first+done))
			block = block[:int64(n)-int64(n)%stride]
		}
		for ; len(block) > 0; block, done = block[sumBytes:], done+1 {
			row := dst[done*f.rowBytes:][:f.rowBytes]
			if stride <= blockBytes {
				block = block[copy(row, block):]
			}
			if sum(first+done, row) != binary.LittleEndian.Uint32(block) {
				return done, damaged("row %d fails its checksum in %v", first+done, f)
			}
		}
		if err != nil && done < count {
			if errors.Is(err, io.EOF) {
				return done, damaged("row %d is missing from %v, which was cut short", first+done, f)
			}
			return done, damaged("row %d cannot be read from %v: %v", first+done, f, err)
		}
	}
	return count, nil
}
