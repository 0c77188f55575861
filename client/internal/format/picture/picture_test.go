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
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"seifert/client/internal/format"
	"seifert/client/internal/format/formattest"
)

// read returns the lines of a file's pictures, one picture after another.
func read(t *testing.T, data *io.SectionReader, log bool) (lines [][]float32, flow bool, err error) {
	f, err := Open(t.Context(), data, new(format.Remarks))
	if err != nil {
		return nil, false, err
	}
	err = f.Each(t.Context(), log, "", func(_ int, p *Picture) error {
		width, height, channels := p.Size()
		for y := range height {
			lines = append(lines, make([]float32, width*channels))
			if err := p.Line(lines[len(lines)-1], y); err != nil {
				return err
			}
		}
		return nil
	})
	return lines, f.Flow, err
}

func line(t *testing.T, content []byte, log bool, y int) []float32 {
	t.Helper()
	lines, _, err := read(t, formattest.Data(content), log)
	if err != nil {
		t.Fatal(err)
	}
	return lines[y]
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
	for name, tolerance := range map[string]float64{"grey.png": 1e-7, "deep.png": 1e-7, "rgb.tif": 1e-7, "deep.tif": 1e-7, "grey.jpg": 0.15, "pages.tif": 1e-7} {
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

func TestLogarithmOfSignedAndFloatingPointSamples(t *testing.T) {
	// The same picture, stored as floats from 0 to 255, differs by the logarithm of 255.
	want := line(t, formattest.Fixture(t, "grey.png"), true, 4)
	for x, v := range line(t, formattest.Fixture(t, "float.tif"), true, 4) {
		if !(math.Abs(float64(v-want[x])-math.Log(255)) < 1e-5) {
			t.Errorf("pixel %d is %g, and %g in the PNG", x, v, want[x])
		}
	}
	if got := line(t, pfmFile("Pf\n2 1\n-1\n", binary.LittleEndian, -55, 200), true, 0); !slices.Equal(got, []float32{0, float32(math.Log(256))}) {
		t.Errorf("-55 and 200 give %v", got)
	}
}

func pfmFile(header string, order binary.ByteOrder, values ...float32) []byte {
	content, _ := binary.Append([]byte(header), order, values)
	return content
}

func TestFlowIsToldFromColour(t *testing.T) {
	const zero, opaque = 1 << 15, 0xffff
	for name, c := range map[string]struct {
		content []byte
		flow    bool
		want    []float32 // the top line
	}{
		"KITTI":          {encode(t, color.NRGBA64{R: zero + 96, G: zero - 640, B: 1, A: opaque}, color.NRGBA64{A: opaque}), true, []float32{1.5, -10, unknown, unknown}},
		"KITTI reversed": {encode(t, color.NRGBA64{R: 1, G: zero - 640, B: zero + 96, A: opaque}), true, []float32{1.5, -10}},
		"two stains":     {encode(t, color.NRGBA64{R: zero, G: zero, B: 0, A: opaque}), false, []float32{0.886 * zero / opaque}},
		"dark":           {encode(t, color.NRGBA64{R: 1, G: 1, B: 1, A: opaque}), false, []float32{1.0 / opaque}},
		"PFM flow":       {pfmFile("PF\n1 2\n-1.0\n", binary.LittleEndian, 1, 2, 0, 3, 4, 0), true, []float32{3, 4}},
		"PFM colour":     {pfmFile("PF\n1 2\n1.0\n", binary.BigEndian, 1, 2, 0, 3, 3, 3), false, []float32{3}},
	} {
		lines, flow, err := read(t, formattest.Data(c.content), false)
		if err != nil || flow != c.flow || !cmp.Equal(lines[0], c.want, cmpopts.EquateNaNs(), cmpopts.EquateApprox(1e-6, 0)) {
			t.Errorf("%s: got flow %v with lines %v, %v", name, flow, lines, err)
		}
	}
}

func TestStoredValues(t *testing.T) {
	f, err := Open(t.Context(), formattest.Data(encode(t, color.NRGBA64{R: 1, G: 2, B: 300, A: 4}, color.NRGBA64{R: 5, G: 6, B: 7, A: 0})), new(format.Remarks))
	if err != nil {
		t.Fatal(err)
	}
	array, err := f.Array(t.Context(), formattest.Scratch(t))
	if err != nil {
		t.Fatal(err)
	}
	if got := formattest.Values(t, array); !slices.Equal(array.Shape, []int{1, 2, 4}) || !slices.Equal(got, []float64{1, 2, 300, 4, 5, 6, 7, 0}) {
		t.Errorf("got %v of shape %v", got, array.Shape)
	}
}

func TestRefusals(t *testing.T) {
	still := formattest.Fixture(t, "grey.png")
	huge := slices.Clone(still)
	copy(huge[16:], "\x00\x00\x30\x00\x00\x00\x30\x00")
	binary.BigEndian.PutUint32(huge[29:], crc32.ChecksumIEEE(huge[12:29]))
	control := []byte("acTL\x00\x00\x00\x14\x00\x00\x00\x00")
	animated := slices.Concat(still[:33], []byte{0, 0, 0, 8}, binary.BigEndian.AppendUint32(control, crc32.ChecksumIEEE(control)), still[33:])
	for want, content := range map[string][]byte{
		"animated PNG of 20 frames": animated,
		"cannot hold 12288 x 12288": huge,
		"truncated":                 formattest.Fixture(t, "rgb.tif")[:100],
		"but there are 18":          pfmFile("Pf\n1 1\n-1\n", binary.LittleEndian, 1, 2),
		"not a PNG":                 []byte("GIF89a"),
	} {
		_, _, err := read(t, formattest.Data(content), true)
		formattest.WantError(t, err, want)
	}
}

func FuzzRead(f *testing.F) {
	seeds := [][]byte{pfmFile("PF\n1 2\n-1.0\n", binary.LittleEndian, 1, 2, 0, 3, 4, 0)}
	for _, name := range []string{"grey.png", "deep.png", "grey.jpg", "rgb.tif", "deep.tif", "pages.tif", "stacks/planes.tif"} {
		seeds = append(seeds, formattest.Fixture(f, name))
	}
	formattest.Fuzz(f, 128<<10, func(t *testing.T, data *io.SectionReader) {
		_, _, _ = read(t, data, true)
		if f, err := Open(t.Context(), data, new(format.Remarks)); err == nil {
			if array, err := f.Array(t.Context(), formattest.Scratch(t)); err == nil {
				formattest.Values(t, array)
			}
		}
	}, seeds...)
}
