package tiff

import (
	"bytes"
	"io"
	"slices"
	"strings"
	"testing"

	"seifert/client/internal/format"
	"seifert/client/internal/format/formattest"
)

// Package input compares the values with those of tifffile and Pillow.

func read(t *testing.T, content []byte) (*format.Array, []string, error) {
	var remarks format.Remarks
	stack, err := Read(t.Context(), formattest.Data(content), &remarks)
	if err != nil {
		return nil, nil, err
	}
	array, err := stack.Array(t.Context(), formattest.Scratch(t))
	return array, remarks.Warnings, err
}

func edited(t *testing.T, name, old, text string) []byte {
	content := formattest.Fixture(t, "stacks/"+name)
	if !bytes.Contains(content, []byte(old)) {
		t.Fatalf("%s does not hold %q", name, old)
	}
	return bytes.Replace(content, []byte(old), []byte(text), 1)
}

func TestRefusals(t *testing.T) {
	const plain = "\x03\x01\x03\x00\x01\x00\x00\x00\x01\x00" // the tag Compression, and its value
	damaged := formattest.Fixture(t, "stacks/tiles.tif")
	damaged[len(damaged)-20] ^= 0x55
	for want, content := range map[string][]byte{
		"its 900 pictures need":    edited(t, "imagej-one-header.tif", "frames=5\nhy", "frames=900\n"),
		"(JPEG 2000) is not read":  edited(t, "shaped.tif", plain, plain[:8]+"\x98\x87"),
		"cannot unpack its Deflat": damaged,
		"page 2: the file is trun": formattest.Fixture(t, "stacks/thumbnails.tif")[:300],
	} {
		_, _, err := read(t, content)
		formattest.WantError(t, err, want)
	}
}

func TestDescriptionThatDisagreesWithThePagesWarns(t *testing.T) {
	array, warnings, err := read(t, edited(t, "imagej.tif", "slices=3", "slices=4"))
	if err != nil {
		t.Fatal(err)
	}
	if array.Rows != 12 || !strings.Contains(strings.Join(warnings, ""), "declares 2 x 4 x 2 pictures, but it holds 12") {
		t.Errorf("got %d rows, with warnings %q", array.Rows, warnings)
	}
}

func TestMetaMorphPlanesFollowThePixels(t *testing.T) {
	s := Stack{Pages: []*Page{{
		Width: 2, Height: 1, Depth: 1, Channels: 1, Bits: 8, Number: format.Number{Kind: format.Uint, Size: 1},
		data: formattest.Data("head\x01\x02\x03\x04\x05\x06"), compression: compressionNone, piece: [3]int{1, 1, 2}, offsets: []int64{4}, sizes: []int64{2},
	}}}
	if err := s.arrange("", 3, new(format.Remarks)); err != nil {
		t.Fatal(err)
	}
	array, err := s.Array(t.Context(), formattest.Scratch(t))
	if err != nil || array.Rows != 3 || !slices.Equal(formattest.Values(t, array), []float64{1, 2, 3, 4, 5, 6}) {
		t.Errorf("got %+v, %v", array, err)
	}
}

func TestOMEPlanesGoWhereTheirMapSays(t *testing.T) {
	pages := []*Page{{Depth: 1, Channels: 1}, {Depth: 1, Channels: 1}, {Depth: 1, Channels: 1}, {Depth: 1, Channels: 1}}
	s := Stack{Pages: pages}
	axes := s.orderByOME(`<OME><Image><Pixels DimensionOrder="XYCZT" SizeT="2" SizeZ="1" SizeC="2">
		<TiffData IFD="0" FirstT="1" PlaneCount="2"/><TiffData IFD="2" FirstC="1"/><TiffData IFD="3"/></Pixels></Image></OME>`)
	if !slices.Equal(axes, []int{2, 1, 2}) || !slices.Equal(s.Pages, []*Page{pages[3], pages[2], pages[0], pages[1]}) {
		t.Errorf("got axes %v and pages %v of %v", axes, s.Pages, pages)
	}
}

func FuzzRead(f *testing.F) {
	var seeds [][]byte
	for _, name := range []string{
		"plain-u1", "packed-f4", "packed-u2", "packed-i2", "packed-i1", "bits-12", "tiles", "volume", "planes", "imagej-one-header",
		"channels-first.ome", "jpeg", "pillow-group4",
	} {
		seeds = append(seeds, formattest.Fixture(f, "stacks/"+name+".tif"))
	}
	formattest.Fuzz(f, 512<<10, func(t *testing.T, data *io.SectionReader) {
		if stack, err := Read(t.Context(), data, new(format.Remarks)); err == nil {
			if array, err := stack.Array(t.Context(), formattest.Scratch(t)); err == nil {
				formattest.Values(t, array)
			}
		}
	}, seeds...)
}
