package picture

import (
	"context"
	"image"
	"io"
	"math"
	"regexp"
	"strconv"

	"seifert/client/internal/format"
	"seifert/client/internal/format/chunked"
	"seifert/client/internal/seekable"
)

// pfmHeader matches the start of a portable float map: F for three channels or f for one, the width,
// the height, and a scale that is negative if the values are little-endian.
var pfmHeader = regexp.MustCompile(`^P([Ff])\s+(\d{1,9})\s+(\d{1,9})\s+(-?)\+?[\d.]+(?:[eE][-+]?\d+)?(?:[ \t\r]*\n| )`)

// pfm is a portable float map.
type pfm struct {
	values *format.Array // of one row, with the lines from the top down
	size   image.Point
	flow   bool
}

func openPFM(data *io.SectionReader, start string, remarks *format.Remarks) (*File, error) {
	header := pfmHeader.FindStringSubmatch(start)
	width, _ := strconv.Atoi(header[2])
	height, _ := strconv.Atoi(header[3])
	shape := []int{1, height, width}
	if header[1] == "F" {
		shape = append(shape, 3)
	}
	offset := int64(len(header[0]))
	values, spare, err := format.NewArray(data, offset, format.Number{Kind: format.Float, Size: 4, BigEndian: header[4] == ""}, shape)
	if err != nil {
		return nil, err
	}
	if spare > 0 { // then the values might start elsewhere, and be nonsense
		return nil, format.Errorf("header", "a PFM file of %d x %d pixels takes %d bytes, but there are %d", width, height, data.Size()-spare, data.Size())
	}
	if err := checkPixels(width, height); err != nil {
		return nil, err
	}
	flipped, lineBytes := &chunked.Extents{File: values.Data}, int64(4*format.Width(shape[2:]))
	for y := height - 1; y >= 0; y-- { // the file has the bottom line first
		flipped.Add(int64(y)*lineBytes, lineBytes)
	}
	values.Data = flipped
	p := &pfm{values: values, size: image.Pt(width, height)}
	if header[1] == "F" {
		if p.flow, err = p.lacksBlue(); err != nil {
			return nil, err
		}
	}
	if p.flow {
		remarks.Notef("PFM flow field, %d wide and %d high: its third channel is only 0 or 1", width, height)
	} else {
		remarks.Notef("PFM picture, %d wide and %d high", width, height)
	}
	return &File{Flow: p.flow, Sizes: []image.Point{p.size}, reader: p}, nil
}

// lacksBlue reports whether the third channel is padding, as it is for flow: 0 or 1 everywhere.
func (p *pfm) lacksBlue() (bool, error) {
	line := make([]byte, 12*p.size.X)
	for y := range p.size.Y {
		if err := format.ReadAt(p.values.Data, line, int64(y)*int64(len(line)), "data"); err != nil {
			return false, err
		}
		for x := range p.size.X {
			if v := p.values.Number.Value(line, 3*x+2); v != 0 && v != 1 && !math.IsNaN(v) {
				return false, nil
			}
		}
	}
	return true, nil
}

func (p *pfm) array(context.Context, *seekable.Scratch) (*format.Array, error) { return p.values, nil }

func (p *pfm) each(_ context.Context, _ string, use func(lines) error) error {
	channels := format.Width(p.values.Shape[2:])
	raw := make([]byte, 4*format.Width(p.values.Shape))
	if err := format.ReadAt(p.values.Data, raw, 0, "data"); err != nil {
		return err
	}
	return use(func(dst []float32, y int) {
		for x := range p.size.X {
			channel := func(c int) float64 { return p.values.Number.Value(raw, (y*p.size.X+x)*channels+c) }
			switch {
			case p.flow:
				dst[2*x], dst[2*x+1] = knownFlow(channel(0)), knownFlow(channel(1))
			case channels == 1:
				dst[x] = finite(float32(channel(0)))
			default:
				dst[x] = finite(luma(channel(0), channel(1), channel(2), 1))
			}
		}
	})
}

// knownFlow follows the .flo format, from which such files are often converted.
func knownFlow(v float64) float32 {
	if math.Abs(v) > 1e9 {
		return unknown
	}
	return float32(v)
}

func finite(v float32) float32 {
	if math.IsInf(float64(v), 0) {
		return unknown
	}
	return v
}
