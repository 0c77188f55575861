// Package flo reads optical flow fields in the Middlebury .flo format.
package flo

import (
	"encoding/binary"
	"io"
	"math"

	"seifert/client/internal/format"
)

// Magic starts every .flo file. As a little-endian float32 it is 202021.25.
const Magic = "PIEH"

const (
	headerBytes = 12
	pixelBytes  = 8
	// unknownAbove is the magnitude past which a component marks the flow as unknown.
	unknownAbove = 1e9
)

// Field is a flow field that is read line by line. It is not safe for concurrent use.
type Field struct {
	data          *io.SectionReader
	width, height int
	raw           []byte
}

// Read checks the header of the field in data.
func Read(data *io.SectionReader, remarks *format.Remarks) (*Field, error) {
	var header [headerBytes]byte
	if err := format.ReadAt(data, header[:], 0, "header"); err != nil {
		return nil, err
	}
	if string(header[:4]) != Magic {
		return nil, format.Errorf("header", "not a .flo file: it starts with %q, not %q", header[:4], Magic)
	}
	width, height := sizeIn(header)
	if width <= 0 || height <= 0 {
		return nil, format.Errorf("header", "%d x %d is not the size of a field", width, height)
	}
	_, spare, err := format.NewArray(data, headerBytes, format.Float32, []int{height, width, 2})
	if err != nil {
		return nil, err
	}
	if spare > 0 {
		return nil, format.Errorf("header", "a field of %d x %d pixels takes %d bytes, but there are %d", width, height, data.Size()-spare, data.Size())
	}
	remarks.Notef("flow field, %d wide and %d high", width, height)
	return &Field{data: data, width: width, height: height, raw: make([]byte, width*pixelBytes)}, nil
}

// DeclaredSize returns the size of the file that starts with the given bytes, according to its header.
func DeclaredSize(start *io.SectionReader) (int64, error) {
	var header [headerBytes]byte
	if err := format.ReadAt(start, header[:], 0, "header"); err != nil {
		return 0, err
	}
	width, height := sizeIn(header)
	return format.End(headerBytes, format.Float32, []int{height, width, 2})
}

func sizeIn(header [headerBytes]byte) (width, height int) {
	return int(int32(binary.LittleEndian.Uint32(header[4:]))), int(int32(binary.LittleEndian.Uint32(header[8:])))
}

// Size returns the width and height in pixels, and the two channels u and v.
func (f *Field) Size() (width, height, channels int) { return f.width, f.height, 2 }

// Line fills dst with the pairs (u, v) of line y. Unknown flow becomes NaN.
func (f *Field) Line(dst []float32, y int) error {
	if err := format.ReadAt(f.data, f.raw, headerBytes+int64(y)*int64(len(f.raw)), "data"); err != nil {
		return err
	}
	// Magnitudes order as their bits do, with Inf and NaN on top.
	const magnitude, nan = 1<<31 - 1, 0x7fc00000
	limit := math.Float32bits(unknownAbove)
	for i := range dst {
		bits := binary.LittleEndian.Uint32(f.raw[4*i:])
		if bits&magnitude > limit {
			bits = nan
		}
		dst[i] = math.Float32frombits(bits)
	}
	return nil
}
