package mrc

import (
	"cmp"
	"encoding/binary"
	"io"
	"math"
	"slices"

	"seifert/client/internal/format"
)

const headerBytes = 1024

// Byte offsets of the header's fields.
const (
	atColumns, atRows, atSections = 0, 4, 8
	atMode                        = 12
	atDepth                       = 36     // MZ
	atAxes                        = 64     // MAPC, MAPR, MAPS
	atMin, atMax                  = 76, 80 // DMIN, DMAX
	atSpaceGroup                  = 88
	atExtended                    = 92 // NSYMBT
	atVersion                     = 108
	atIMODStamp, atIMODFlags      = 152, 156
	atTag                         = 208
	atStamp                       = 212
)

const imodStamp = 1146047817

var modes = map[int]format.Number{
	0:  {Kind: format.Int, Size: 1},
	1:  {Kind: format.Int, Size: 2},
	2:  {Kind: format.Float, Size: 4},
	6:  {Kind: format.Uint, Size: 2},
	12: {Kind: format.Float, Size: 2},
}

var unsupportedModes = map[int]string{3: " (complex integers)", 4: " (complex floats)", 16: " (RGB)", 101: " (4-bit)"}

// Starts reports whether a file that starts with these bytes has the tag of an MRC file.
func Starts(start string) bool {
	return len(start) > atStamp && start[atTag:atTag+3] == "MAP" && (start[atMode] == 0 || start[atMode+3] == 0)
}

type header struct {
	sections, rows, columns int
	number                  format.Number
	depth                   int    // sections in each volume of a stack of volumes
	axes                    [3]int // of sections, rows and columns: 1 is x, 2 is y, 3 is z
	spaceGroup              int
	start                   int64 // of the values
}

// readHeader believes the machine stamp, unless only the other byte order agrees with the file.
func readHeader(data *io.SectionReader, remarks *format.Remarks) (*header, error) {
	raw := make([]byte, headerBytes)
	if err := format.ReadAt(data, raw, 0, "header"); err != nil {
		return nil, err
	}
	stamp := string(raw[atStamp : atStamp+2])
	bigEndian := stamp == "\x11\x11"
	h, err := parseHeader(raw, data, bigEndian)
	if err != nil {
		other, otherErr := parseHeader(raw, data, !bigEndian)
		if otherErr != nil {
			return nil, err
		}
		h = other
	}
	if little := stamp == "\x44\x44" || stamp == "\x44\x41"; h.number.BigEndian && !bigEndian || !h.number.BigEndian && !little {
		remarks.Warnf("the machine stamp % x is wrong; read in the byte order that agrees with the size of the file", raw[atStamp:atStamp+4])
	}
	if tag := raw[atTag:atStamp]; string(tag) != "MAP " {
		remarks.Warnf("the tag is %q, not \"MAP \"", tag)
	}
	if !slices.Equal(slices.Sorted(slices.Values(h.axes[:])), []int{1, 2, 3}) {
		if h.axes != [3]int{} {
			remarks.Warnf("the axis order %d, %d, %d makes no sense; read as 1, 2, 3", h.axes[2], h.axes[1], h.axes[0])
		}
		h.axes = [3]int{3, 2, 1}
	}
	if h.number.Size == 1 {
		h.number.Kind = byteKind(raw, h.number.Order(), remarks)
	}
	if h.start > headerBytes {
		remarks.Notef("an extended header of %d bytes is skipped", h.start-headerBytes)
	}
	return h, nil
}

func parseHeader(raw []byte, data *io.SectionReader, bigEndian bool) (*header, error) {
	order := format.Number{BigEndian: bigEndian}.Order()
	word := func(at int) int { return int(int32(order.Uint32(raw[at:]))) }
	h := &header{
		sections: word(atSections), rows: word(atRows), columns: word(atColumns),
		depth:      word(atDepth),
		axes:       [3]int{word(atAxes + 8), word(atAxes + 4), word(atAxes)},
		spaceGroup: word(atSpaceGroup),
		start:      headerBytes + int64(word(atExtended)),
	}
	mode, ok := word(atMode), false
	if h.number, ok = modes[mode]; !ok {
		return nil, format.Errorf("header", "mode %d%s is not read, only modes 0, 1, 2, 6 and 12", mode, unsupportedModes[mode])
	}
	h.number.BigEndian = bigEndian
	if h.start < headerBytes {
		return nil, format.Errorf("header", "the extended header has the negative size %d", h.start-headerBytes)
	}
	_, _, err := format.NewArray(data, h.start, h.number, []int{h.sections, h.rows, h.columns})
	if err != nil && h.start > headerBytes {
		return nil, format.Errorf("", "%v (the header declares an extended header of %d bytes)", err, h.start-headerBytes)
	}
	return h, err
}

// byteKind tells whether the bytes of mode 0 are signed. MRC2014 says that they are, but many older
// programs wrote unsigned ones, which shows in a range that signed bytes cannot reach.
func byteKind(raw []byte, order binary.ByteOrder, remarks *format.Remarks) format.Kind {
	low, high := math.Float32frombits(order.Uint32(raw[atMin:])), math.Float32frombits(order.Uint32(raw[atMax:]))
	imod, version := order.Uint32(raw[atIMODStamp:]) == imodStamp, order.Uint32(raw[atVersion:])
	switch {
	case imod && order.Uint32(raw[atIMODFlags:])&1 == 0: // IMOD flags its bytes when they are signed
		return format.Uint
	case imod:
	case 0 <= low && low <= high && math.MaxInt8 < high && high <= math.MaxUint8:
		remarks.Notef("the bytes are unsigned, since the header gives their range as %g to %g", low, high)
		return format.Uint
	case !(low < high) && (version < 20140 || version > 29999):
		remarks.Warnf("the bytes are read as signed, as MRC2014 defines them; the header is older and gives no range, so they may be unsigned")
	}
	return format.Int
}

// DeclaredSize returns the size of the file that starts with the given bytes, according to its header.
// The machine stamp may be wrong, so it takes the byte order that gives the smaller size.
func DeclaredSize(start *io.SectionReader) (size int64, err error) {
	raw := make([]byte, headerBytes)
	if err := format.ReadAt(start, raw, 0, "header"); err != nil {
		return 0, err
	}
	for _, bigEndian := range []bool{false, true} {
		h, orderErr := parseHeader(raw, format.Endless(), bigEndian)
		if orderErr != nil {
			err = cmp.Or(err, orderErr)
		} else if end, _ := format.End(h.start, h.number, []int{h.sections, h.rows, h.columns}); size == 0 || end < size {
			size = end
		}
	}
	if size > 0 {
		return size, nil
	}
	return 0, err
}
