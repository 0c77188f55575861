package picture

import (
	"encoding/binary"
	"io"
	"regexp"

	"seifert/client/internal/format"
)

// Tags of TIFF 6.0.
const (
	tagSubfileType   = 254
	tagBitsPerSample = 258
	tagCompression   = 259
	tagDescription   = 270
	tagSamples       = 277
	tagPlanar        = 284
	tagSampleFormat  = 339
)

const (
	entryBytes = 12
	maxPages   = 64
)

// imageJStack finds the slices that ImageJ may store behind a single page.
var imageJStack = regexp.MustCompile(`(?s)^ImageJ=.*\nimages=([2-9]|[1-9][0-9])`)

// checkTIFF refuses the files that the decoder would read wrongly or only in part, and returns the
// most pixels that a byte of the rest can hold.
func checkTIFF(data *io.SectionReader) (int64, error) {
	var header [8]byte
	if err := format.ReadAt(data, header[:], 0, "header"); err != nil {
		return 0, err
	}
	order := format.Number{BigEndian: header[0] == 'M'}.Order()
	if order.Uint16(header[2:]) != 42 {
		return 0, format.Errorf("header", "BigTIFF is not read: save a classic TIFF")
	}
	first, err := readPage(data, order, order.Uint32(header[4:]))
	if err != nil {
		return 0, err
	}
	stack := imageJStack.Match(first.value(tagDescription))
	for page, n := first, 1; page.next != 0 && !stack; n++ {
		if page, err = readPage(data, order, page.next); err != nil {
			return 0, err
		}
		stack = page.number(tagSubfileType, 0)&1 == 0 || n == maxPages // bit 0 marks a thumbnail
	}
	bits := first.number(tagBitsPerSample, 1)
	switch {
	case stack:
		return 0, format.Errorf("", "the TIFF has several pages: save each as a picture, or the stack as .npy or .mrcs")
	case first.number(tagSampleFormat, 1) != 1 || bits != 1 && bits != 8 && bits != 16:
		return 0, format.Errorf("header", "the TIFF has signed, floating-point or %d-bit samples: save unsigned samples of 8 or 16 bits", bits)
	case first.number(tagPlanar, 1) != 1 && first.number(tagSamples, 1) > 1:
		return 0, format.Errorf("header", "the TIFF has a plane for each colour: save it interleaved, or grey")
	case first.number(tagCompression, 1) <= 1:
		return max(1, 8/int64(bits)), nil
	}
	const maxLZW = 4096 * 8 / 12 // a 12-bit code stands for at most 4,096 bytes
	return maxLZW * 8 / int64(bits), nil
}

// page is one image file directory.
type page struct {
	data    *io.SectionReader
	order   binary.ByteOrder
	entries map[uint16][]byte
	next    uint32
}

func readPage(data *io.SectionReader, order binary.ByteOrder, offset uint32) (page, error) {
	var count [2]byte
	if err := format.ReadAt(data, count[:], int64(offset), "directory"); err != nil {
		return page{}, err
	}
	raw := make([]byte, int(order.Uint16(count[:]))*entryBytes+4)
	if err := format.ReadAt(data, raw, int64(offset)+2, "directory"); err != nil {
		return page{}, err
	}
	p := page{data: data, order: order, entries: map[uint16][]byte{}}
	for ; len(raw) > 4; raw = raw[entryBytes:] {
		p.entries[order.Uint16(raw)] = raw[:entryBytes]
	}
	p.next = order.Uint32(raw)
	return p, nil
}

// size is the number of bytes in each of a tag's values: SHORT, LONG, or else bytes.
func (p page) size(tag uint16) int {
	switch p.order.Uint16(p.entries[tag][2:]) {
	case 3:
		return 2
	case 4:
		return 4
	default:
		return 1
	}
}

// value returns the first bytes of a tag's values, or nil if they cannot be had.
func (p page) value(tag uint16) []byte {
	entry, ok := p.entries[tag]
	if !ok {
		return nil
	}
	length := int64(p.size(tag)) * int64(p.order.Uint32(entry[4:]))
	if length <= 4 {
		return entry[8:][:length]
	}
	raw := make([]byte, min(length, 256))
	if format.ReadAt(p.data, raw, int64(p.order.Uint32(entry[8:])), "directory") != nil {
		return nil
	}
	return raw
}

// number returns a tag's first value.
func (p page) number(tag uint16, absent uint32) uint32 {
	raw := p.value(tag)
	if len(raw) == 0 {
		return absent
	}
	return uint32(format.Number{Kind: format.Uint, Size: p.size(tag), BigEndian: p.order == binary.BigEndian}.Value(raw, 0))
}
