// Package picture reads PNG, JPEG, TIFF and PFM files: as grey intensities or optical flow, from which
// patches are cut, or as the values that they store.
package picture

import (
	"context"
	"image"
	"io"
	"math"
	"strings"

	"seifert/client/internal/format"
	"seifert/client/internal/format/tiff"
	"seifert/client/internal/seekable"
)

// maxPixels keeps a decoded picture within 2 GiB.
const maxPixels = 1 << 28

// File is the pictures of one file. Their pixels are decoded when they are asked for.
type File struct {
	// Flow says that the file holds one flow field, and no intensities.
	Flow bool
	// Sizes has the width and height of each picture.
	Sizes  []image.Point
	reader reader
}

type reader interface {
	// each calls use for the pictures in order.
	each(ctx context.Context, scratchDir string, use func(lines) error) error
	// array returns the stored values.
	array(ctx context.Context, scratch *seekable.Scratch) (*format.Array, error)
}

// lines fills dst with line y of a picture: with intensities, or with the pairs (u, v) of a flow field.
// An unknown or wholly transparent pixel is NaN.
type lines func(dst []float32, y int)

// Starts reports whether a file that starts with these bytes is a picture.
func Starts(start string) bool {
	return strings.HasPrefix(start, pngMagic) || strings.HasPrefix(start, jpegMagic) || tiff.Starts(start) || pfmHeader.MatchString(start)
}

// Open checks the headers of the file in data. It looks at pixels only where they alone tell flow from colour.
func Open(ctx context.Context, data *io.SectionReader, remarks *format.Remarks) (*File, error) {
	raw := make([]byte, min(data.Size(), 128))
	if err := format.ReadAt(data, raw, 0, "header"); err != nil {
		return nil, err
	}
	switch start := string(raw); {
	case strings.HasPrefix(start, pngMagic):
		return openPNG(data, remarks)
	case strings.HasPrefix(start, jpegMagic):
		return openJPEG(data, remarks)
	case tiff.Starts(start):
		return openTIFF(ctx, data, remarks)
	case pfmHeader.MatchString(start):
		return openPFM(data, start, remarks)
	default:
		return nil, format.Errorf("header", "not a PNG, JPEG, TIFF or PFM picture: it starts with %.4q", start)
	}
}

// Array returns the values that a file of intensities stores, with a row for each picture.
func (f *File) Array(ctx context.Context, scratch *seekable.Scratch) (*format.Array, error) {
	return f.reader.array(ctx, scratch)
}

// Each decodes the pictures one at a time. With log, their lines hold log(I + b/255), where I is the
// intensity and b that of the brightest pixel: finite at black, and changed only by a constant when
// the exposure or the bit depth changes. If there are negative values, I counts from the lowest.
func (f *File) Each(ctx context.Context, log bool, scratchDir string, use func(index int, p *Picture) error) error {
	index := -1
	return f.reader.each(ctx, scratchDir, func(lines lines) error {
		index++
		p := &Picture{size: f.Sizes[index], channels: 1, lines: lines}
		if f.Flow {
			p.channels = 2
		} else if log {
			p.log, p.floor = true, p.logFloor()
		}
		return use(index, p)
	})
}

// Picture is a decoded picture or flow field.
type Picture struct {
	size     image.Point
	channels int
	lines    lines
	log      bool
	floor    float64 // added before the logarithm
}

// Size returns the width and height in pixels, and the channels: one, or two for flow.
func (p *Picture) Size() (width, height, channels int) { return p.size.X, p.size.Y, p.channels }

// Line fills dst with line y. Intensities that are stored as integers are scaled so that the largest
// possible one is 1. An unknown or wholly transparent pixel is NaN.
func (p *Picture) Line(dst []float32, y int) error {
	p.lines(dst, y)
	if p.log {
		for x, v := range dst {
			dst[x] = float32(math.Log(float64(v) + p.floor))
		}
	}
	return nil
}

// logFloor returns what brings the intensities above 0.
func (p *Picture) logFloor() float64 {
	line, low, high := make([]float32, p.size.X), float32(0), float32(math.Inf(-1))
	for y := range p.size.Y {
		p.lines(line, y)
		for _, v := range line { // not min and max, which would pass NaN on
			if v > high {
				high = v
			}
			if v < low {
				low = v
			}
		}
	}
	if high <= low { // black, or all one negative value
		return 1 - float64(low)
	}
	return (float64(high)-float64(low))/255 - float64(low)
}

func checkPixels(width, height int) error {
	if float64(width)*float64(height) > maxPixels {
		return format.Errorf("header", "%d x %d pixels are more than the %d that are read: cut the picture into tiles", width, height, maxPixels)
	}
	return nil
}

// luma weighs the colours as ITU-R BT.601 does, which is how JPEG stores its grey channel. The result
// is a fraction of full.
func luma(r, g, b, full float64) float32 {
	return float32((299*r + 587*g + 114*b) / (1000 * full))
}

var unknown = float32(math.NaN())
