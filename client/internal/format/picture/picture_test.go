package picture

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"image"
	"image/color"
	"image/png"
	"io"
	"math"
	"testing"

	"seifert/client/internal/format"
	"seifert/client/internal/format/formattest"
)

func line(t *testing.T, content []byte, log bool, y int) []float32 {
	t.Helper()
	p, err := Read(formattest.Data(content), log, new(format.Remarks))
	if err != nil {
		t.Fatal(err)
	}
	width, _, _ := p.Size()
	values := make([]float32, width)
	if err := p.Line(values, y); err != nil {
		t.Fatal(err)
	}
	return values
}

func encode(t *testing.T, pixels ...color.NRGBA64) []byte {
	m := image.NewNRGBA64(image.Rect(0, 0, len(pixels), 1))
	for x, c := range pixels {
		m.SetNRGBA64(x, 0, c)
	}
	var out bytes.Buffer
	if err := png.Encode(&out, m); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func TestFormatsAgree(t *testing.T) {
	for name, tolerance := range map[string]float64{"grey.png": 1e-7, "deep.png": 1e-7, "rgb.tif": 1e-7, "deep.tif": 1e-7, "grey.jpg": 0.15} {
		for x, v := range line(t, formattest.Fixture(t, name), false, 4) {
			if want := float64((37*x+11*4*4)%256) / 255; math.Abs(float64(v)-want) > tolerance {
				t.Errorf("%s: pixel %d is %g, want %g", name, x, v, want)
			}
		}
	}
}

func TestGreyAndLogarithm(t *testing.T) {
	const full = 0xffff
	content := encode(t, color.NRGBA64{R: full, A: full}, color.NRGBA64{G: full, A: full / 2}, color.NRGBA64{R: 1, G: 1, B: 1, A: full}, color.NRGBA64{A: full}, color.NRGBA64{})
	linear, logs := line(t, content, false, 0), line(t, content, true, 0)
	for x, want := range []float64{0.299, 0.587, 1.0 / full, 0} {
		if !(math.Abs(float64(linear[x])-want) < 1e-7 && math.Abs(float64(logs[x])-math.Log(want+0.587/255)) < 1e-6) {
			t.Errorf("pixel %d is %g with logarithm %g, want %g", x, linear[x], logs[x], want)
		}
	}
	if !math.IsNaN(float64(logs[4])) {
		t.Errorf("a transparent pixel is %g", logs[4])
	}
}

func TestRefusals(t *testing.T) {
	huge := formattest.Fixture(t, "grey.png")
	copy(huge[16:], "\x00\x00\x30\x00\x00\x00\x30\x00")
	binary.BigEndian.PutUint32(huge[29:], crc32.ChecksumIEEE(huge[12:29]))
	interleaved := "\x1c\x01\x03\x00\x01\x00\x00\x00\x01" // the tag PlanarConfiguration and its value
	planar := bytes.Replace(formattest.Fixture(t, "rgb.tif"), []byte(interleaved), []byte(interleaved[:8]+"\x02"), 1)
	for want, content := range map[string][]byte{
		"several pages":             formattest.Fixture(t, "pages.tif"),
		"floating-point":            formattest.Fixture(t, "float.tif"),
		"a plane for each colour":   planar,
		"BigTIFF":                   []byte("II+\x00\x08\x00\x00\x00"),
		"cannot hold 12288 x 12288": huge,
		"truncated":                 formattest.Fixture(t, "rgb.tif")[:100],
		"not a PNG":                 []byte("GIF89a"),
	} {
		_, err := Read(formattest.Data(content), true, new(format.Remarks))
		formattest.WantError(t, err, want)
	}
}

func FuzzRead(f *testing.F) {
	var seeds [][]byte
	for _, name := range []string{"grey.png", "deep.png", "grey.jpg", "rgb.tif", "deep.tif", "pages.tif"} {
		seeds = append(seeds, formattest.Fixture(f, name))
	}
	formattest.Fuzz(f, 128<<10, func(t *testing.T, data *io.SectionReader) {
		if p, err := Read(data, true, new(format.Remarks)); err == nil {
			if width, height, _ := p.Size(); height > 0 && p.Line(make([]float32, width), height-1) != nil {
				t.Error("a picture that was accepted cannot be read")
			}
		}
	}, seeds...)
}
