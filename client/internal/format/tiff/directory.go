package tiff

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"

	"seifert/client/internal/format"
)

// Tags of TIFF 6.0, and from tagDepth on those of its extensions.
const (
	tagSubfileType   = 254
	tagWidth         = 256
	tagHeight        = 257
	tagBitsPerSample = 258
	tagCompression   = 259
	tagPhotometric   = 262
	tagFillOrder     = 266
	tagDescription   = 270
	tagStripOffsets  = 273
	tagSamples       = 277
	tagRowsPerStrip  = 278
	tagStripBytes    = 279
	tagPlanar        = 284
	tagT4Options     = 292
	tagSoftware      = 305
	tagPredictor     = 317
	tagColorMap      = 320
	tagTileWidth     = 322
	tagTileHeight    = 323
	tagTileOffsets   = 324
	tagTileBytes     = 325
	tagExtraSamples  = 338
	tagSampleFormat  = 339
	tagJPEGTables    = 347
	tagSubsampling   = 530

	tagDepth          = 32997
	tagTileDepth      = 32998
	tagMetaMorphPlane = 33629 // UIC2, which has one value for each plane
	tagZeissLSM       = 34412
)

// valueBytes is the size of each type of a tag's values that is read: bytes, text and integers.
var valueBytes = map[uint16]int64{1: 1, 2: 1, 3: 2, 4: 4, 6: 1, 7: 1, 8: 2, 9: 4, 16: 8, 17: 8}

// file reads directories. Its first error sticks, and later reads give nothing.
type file struct {
	data        *io.SectionReader
	bigEndian   bool
	order       binary.ByteOrder
	offsetBytes int64 // 4, or 8 in BigTIFF
	// allowance is what may still be read. It stops directories that overlap from costing more than
	// the file's size justifies.
	allowance int64
	writer    string // the Software tag
	err       error
}

func (f *file) read(offset, size int64) []byte {
	switch f.allowance -= size; {
	case f.err != nil:
	case offset < 0 || size < 0 || size > f.data.Size()-offset:
		f.err = fmt.Errorf("the file is truncated: %d bytes are declared from byte %d, but it has %d", size, offset, f.data.Size())
	case f.allowance < 0:
		f.err = errors.New("the directories overlap")
	default:
		raw := make([]byte, size)
		if f.err = format.ReadAt(f.data, raw, offset, ""); f.err == nil {
			return raw
		}
	}
	return nil
}

// integer decodes all of raw. Values that no file could justify become the same large one.
func (f *file) integer(raw []byte) int64 {
	if len(raw) == 0 {
		return 0
	}
	return int64(min(format.Number{Kind: format.Uint, Size: len(raw), BigEndian: f.bigEndian}.Value(raw, 0), 1<<53))
}

// eachDirectory calls use for each image file directory, in order.
func eachDirectory(ctx context.Context, data *io.SectionReader, use func(directory) error) error {
	var header [16]byte
	if err := format.ReadAt(data, header[:], 0, "header"); err != nil {
		return err
	}
	if !Starts(string(header[:])) {
		return format.Errorf("header", "not a TIFF file: it starts with %q", header[:4])
	}
	f := &file{data: data, bigEndian: header[0] == 'M', offsetBytes: 4, allowance: 32*data.Size() + 1<<20}
	f.order = format.Number{BigEndian: f.bigEndian}.Order()
	countBytes := int64(2)
	if f.order.Uint16(header[2:]) == 43 {
		f.offsetBytes, countBytes = 8, 8
	}
	entryBytes := 4 + 2*f.offsetBytes
	seen := map[int64]bool{0: true}
	for offset := f.integer(header[f.offsetBytes:][:f.offsetBytes]); !seen[offset]; {
		if err := ctx.Err(); err != nil {
			return err
		}
		seen[offset] = true
		raw := f.read(offset+countBytes, f.integer(f.read(offset, countBytes))*entryBytes+f.offsetBytes)
		d := directory{file: f, entries: map[uint16][]byte{}}
		for ; int64(len(raw)) >= entryBytes; raw = raw[entryBytes:] {
			if tag := f.order.Uint16(raw); d.entries[tag] == nil {
				d.entries[tag] = raw[:entryBytes]
			}
		}
		err := f.err
		if err == nil {
			err = use(d)
		}
		if f.err != nil { // which explains any other error
			err = f.err
		}
		if err != nil {
			return format.Within(fmt.Sprintf("page %d", len(seen)-1), err)
		}
		offset = f.integer(raw)
	}
	return nil
}

// directory holds the tags of one page.
type directory struct {
	*file
	entries map[uint16][]byte
}

// count is the number of a tag's values.
func (d directory) count(tag uint16) int64 {
	if d.entries[tag] == nil {
		return 0
	}
	return d.integer(d.entries[tag][4:][:d.offsetBytes])
}

// values returns the bytes of a tag's values, and the size of one.
func (d directory) values(tag uint16) (raw []byte, size int64) {
	entry := d.entries[tag]
	if entry == nil {
		return nil, 0
	}
	size = valueBytes[d.order.Uint16(entry[2:])]
	length, field := size*d.count(tag), entry[4+d.offsetBytes:]
	if length <= d.offsetBytes {
		return field[:length], size
	}
	return d.read(d.integer(field), length), size
}

func (d directory) text(tag uint16) string {
	raw, _ := d.values(tag)
	return string(raw)
}

func (d directory) integers(tag uint16) []int64 {
	raw, size := d.values(tag)
	out := make([]int64, int64(len(raw))/max(size, 1))
	for i := range out {
		out[i] = d.integer(raw[int64(i)*size:][:size])
	}
	return out
}

// number returns a tag's first value.
func (d directory) number(tag uint16, absent int) int {
	if values := d.integers(tag); len(values) > 0 {
		return int(min(values[0], math.MaxInt32))
	}
	return absent
}
