package mrc

import (
	"encoding/binary"
	"io"
	"math"
	"slices"
	"testing"

	"seifert/client/internal/format"
	"seifert/client/internal/format/formattest"
)

// build writes the 16-bit values 0, 1, 2, ... under a correct header, and then changes some words.
func build(order binary.ByteOrder, sections, rows, columns int, changes map[int]int) []byte {
	raw := make([]byte, headerBytes+2*sections*rows*columns)
	words := map[int]int{atSections: sections, atRows: rows, atColumns: columns, atMode: 1, atAxes: 1, atAxes + 4: 2, atAxes + 8: 3}
	for _, set := range []map[int]int{words, changes} {
		for at, word := range set {
			order.PutUint32(raw[at:], uint32(word))
		}
	}
	copy(raw[atTag:], "MAP \x44\x44")
	if order == binary.BigEndian {
		copy(raw[atStamp:], "\x11\x11")
	}
	for i := range sections * rows * columns {
		order.PutUint16(raw[headerBytes+2*i:], uint16(i))
	}
	return raw
}

func read(t *testing.T, raw []byte, opts Options) (shape []int, values []float64, warnings []string) {
	t.Helper()
	var remarks format.Remarks
	array, err := Read(formattest.Data(raw), opts, &remarks)
	if err != nil {
		t.Fatal(err)
	}
	return append([]int{int(array.Rows)}, array.Shape...), formattest.Values(t, array), remarks.Warnings
}

func TestBadStampsAndTagsWarn(t *testing.T) {
	for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		for _, c := range []struct {
			at   int
			text string
		}{
			{atStamp, "\x44\x00\x00\x00"}, {atStamp, "\x44\x11\x00\x00"}, {atStamp, "\x44\x20\x20\x20"}, {atStamp, "\x00\x00\x00\x00"},
			{atTag, "MAP\x00"}, {atTag, "\x00\x00\x00\x00"},
		} {
			raw := build(order, 2, 1, 2, nil)
			copy(raw[c.at:], c.text)
			if _, values, warnings := read(t, raw, Options{}); !slices.Equal(values, []float64{0, 1, 2, 3}) || len(warnings) != 1 {
				t.Errorf("%s, %q: got %v with warnings %q", order, c.text, values, warnings)
			}
		}
	}
}

func TestLayout(t *testing.T) {
	for name, c := range map[string]struct {
		sections, group, depth int
		opts                   Options
		want                   []int
		warnings               int
	}{
		"image":            {1, 1, 1, Options{}, []int{1, 4, 4}, 0},
		"stack":            {6, 0, 6, Options{}, []int{6, 4, 4}, 0},
		"stack by name":    {4, 1, 4, Options{Extension: ".mrcs"}, []int{4, 4, 4}, 0},
		"cubic stack":      {4, 0, 1, Options{}, []int{4, 4, 4}, 0},
		"lone stack":       {6, 1, 6, Options{Alone: true}, []int{6, 4, 4}, 1},
		"forced stack":     {4, 1, 4, Options{Stack: true}, []int{4, 4, 4}, 0},
		"volume":           {6, 1, 6, Options{}, []int{1, 6, 4, 4}, 0},
		"lone cube":        {4, 1, 4, Options{Alone: true}, []int{1, 4, 4, 4}, 0},
		"cube of group 0":  {4, 0, 4, Options{}, []int{1, 4, 4, 4}, 1},
		"forced volume":    {6, 0, 1, Options{Volume: true, Extension: ".mrcs"}, []int{1, 6, 4, 4}, 0},
		"stack of volumes": {6, 401, 3, Options{Extension: ".mrcs"}, []int{2, 3, 4, 4}, 0},
	} {
		raw := build(binary.LittleEndian, c.sections, 4, 4, map[int]int{atSpaceGroup: c.group, atDepth: c.depth})
		if shape, _, warnings := read(t, raw, c.opts); !slices.Equal(shape, c.want) || len(warnings) != c.warnings {
			t.Errorf("%s: got shape %v with warnings %q, want %v", name, shape, warnings, c.want)
		}
	}
}

func TestAxisOrder(t *testing.T) {
	// The 4 columns run along z, the 3 rows along x and the 2 sections along y.
	raw := build(binary.LittleEndian, 2, 3, 4, map[int]int{atAxes: 3, atAxes + 4: 1, atAxes + 8: 2})
	shape, values, _ := read(t, raw, Options{Volume: true})
	if !slices.Equal(shape, []int{1, 4, 2, 3}) {
		t.Fatalf("got shape %v", shape)
	}
	for i, v := range values {
		if z, y, x := i/6, i/3%2, i%3; v != float64(12*y+4*x+z) {
			t.Errorf("(%d, %d, %d) holds %g", x, y, z, v)
		}
	}
	if shape, values, _ = read(t, raw, Options{Volume: true, KeepAxisOrder: true}); !slices.Equal(shape, []int{1, 2, 3, 4}) || !slices.IsSorted(values) {
		t.Errorf("as stored: got %v, %v", shape, values)
	}
}

func floatWord(v float32) int { return int(math.Float32bits(v)) }

func TestModesAndExtendedHeader(t *testing.T) {
	for _, c := range []struct {
		changes map[int]int
		want    float64
	}{
		{map[int]int{atMode: 0}, -128},
		{map[int]int{atMode: 0, atIMODStamp: imodStamp}, 128},
		{map[int]int{atMode: 0, atIMODStamp: imodStamp, atIMODFlags: 1}, -128},
		{map[int]int{atMode: 0, atMin: floatWord(100), atMax: floatWord(160)}, 128},
		{map[int]int{atMode: 0, atMin: floatWord(-128), atMax: floatWord(127)}, -128},
		{map[int]int{atMode: 0, atMin: floatWord(0), atMax: floatWord(1000)}, -128},
		{map[int]int{atMode: 1}, -0x3f80},
		{map[int]int{atMode: 6}, 0xc080},
		{map[int]int{atMode: 12}, -2.25},
	} {
		c.changes[atExtended] = 3
		raw := append(build(binary.LittleEndian, 1, 1, 1, c.changes)[:headerBytes], "odd\x80\xc0"...)
		if _, values, _ := read(t, raw, Options{}); values[0] != c.want {
			t.Errorf("%v: got %g, want %g", c.changes, values[0], c.want)
		}
	}
}

func TestRefusals(t *testing.T) {
	for want, changes := range map[string]map[int]int{
		"mode 4 (complex floats)":                               {atMode: 4},
		"need 1048 bytes with their header, but there are 1040": {atSections: 3},
		"extended header of 131072 bytes":                       {atExtended: 131072},
		"negative":                                              {atExtended: -1},
		"too large":                                             {atSections: 1<<31 - 1, atRows: 1<<31 - 1, atColumns: 1<<31 - 1},
	} {
		_, err := Read(formattest.Data(build(binary.LittleEndian, 2, 2, 2, changes)), Options{}, new(format.Remarks))
		formattest.WantError(t, err, want)
	}
}

func FuzzRead(f *testing.F) {
	formattest.Fuzz(f, 64, func(t *testing.T, data *io.SectionReader) {
		for _, opts := range []Options{{Alone: true}, {Stack: true}, {Volume: true}} {
			if array, err := Read(data, opts, new(format.Remarks)); err == nil {
				formattest.Values(t, array)
			}
		}
	}, formattest.Fixture(f, "half.mrcs"), build(binary.BigEndian, 4, 3, 2, map[int]int{atAxes: 2, atAxes + 4: 1, atSpaceGroup: 401, atDepth: 2}))
}
