// Package picture reads PNG, JPEG and TIFF pictures as grey intensities.
package picture

import (
	"bufio"
	"errors"
	"image"
	"image/color"
	"image/jpeg"
	"image/png"
	"io"
	"math"
	"strings"

	"golang.org/x/image/tiff"

	"seifert/client/internal/format"
)

// maxPixels keeps a decoded picture within 2 GiB.
const maxPixels = 1 << 28

type codec struct {
	name   string
	magic  []string
	config func(io.Reader) (image.Config, error)
	decode func(io.Reader) (image.Image, error)
	// pixelsPerByte is the most that the format's compression can hold.
	pixelsPerByte func(*io.SectionReader) (int64, error)
}

var codecs = []codec{
	{"PNG", []string{"\x89PNG"}, png.DecodeConfig, png.Decode, pngDensity},
	{"JPEG", []string{"\xff\xd8\xff"}, jpeg.DecodeConfig, jpeg.Decode, jpegDensity},
	{"TIFF", []string{"II*\x00", "MM\x00*", "II+\x00", "MM\x00+"}, tiff.DecodeConfig, tiff.Decode, checkTIFF},
}

// maxDeflate is the highest ratio that Deflate can reach.
const maxDeflate = 1032

func pngDensity(data *io.SectionReader) (int64, error) {
	var depth [1]byte
	err := format.ReadAt(data, depth[:], 24, "header")
	return 8 * maxDeflate / int64(max(depth[0], 1)), err
}

// jpegDensity allows one bit for each block of 8 x 8 pixels.
func jpegDensity(*io.SectionReader) (int64, error) { return 8 * 64, nil }

func codecOf(start string) *codec {
	for i, c := range codecs {
		for _, magic := range c.magic {
			if strings.HasPrefix(start, magic) {
				return &codecs[i]
			}
		}
	}
	return nil
}

// Starts reports whether a file that starts with these bytes is a picture.
func Starts(start string) bool { return codecOf(start) != nil }

// Picture is a decoded picture.
type Picture struct {
	image image.Image
	log   bool
	floor float64 // added before the logarithm
}

// Read decodes the picture in data. With log, its lines hold log(I + b/255), where I is the
// intensity and b that of the brightest pixel: finite at black, and changed only by a constant when
// the exposure or the bit depth changes.
func Read(data *io.SectionReader, log bool, remarks *format.Remarks) (*Picture, error) {
	var start [4]byte
	if err := format.ReadAt(data, start[:], 0, "header"); err != nil {
		return nil, err
	}
	c := codecOf(string(start[:]))
	if c == nil {
		return nil, format.Errorf("header", "not a PNG, JPEG or TIFF picture: it starts with %q", start)
	}
	density, err := c.pixelsPerByte(data)
	if err != nil {
		return nil, err
	}
	config, err := c.config(rewound(data))
	if err != nil {
		return nil, undecodable("header", err)
	}
	switch pixels := float64(config.Width) * float64(config.Height); {
	case pixels > float64(density)*float64(data.Size()):
		return nil, format.Errorf("header", "truncated: %d bytes cannot hold %d x %d pixels", data.Size(), config.Width, config.Height)
	case pixels > maxPixels:
		return nil, format.Errorf("header", "%d x %d pixels are more than the %d that are read: cut the picture into tiles", config.Width, config.Height, maxPixels)
	}
	decoded, err := c.decode(rewound(data))
	if err != nil {
		return nil, undecodable("pixels", err)
	}
	p := &Picture{image: decoded}
	if log {
		p.floor, p.log = float64(p.brightest())/255, true
	}
	remarks.Notef("%s picture, %d wide and %d high, read as grey", c.name, config.Width, config.Height)
	return p, nil
}

// rewound reads data from its start, buffered for the decoders that stream and by offset for the rest.
func rewound(data *io.SectionReader) io.Reader {
	return struct {
		io.Reader
		io.ReaderAt
	}{bufio.NewReaderSize(io.NewSectionReader(data, 0, data.Size()), 64<<10), data}
}

func undecodable(place string, err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return format.Errorf(place, "the file is truncated")
	}
	return &format.Error{Place: place, Err: err}
}

// Size returns the width and height in pixels, and the one channel.
func (p *Picture) Size() (width, height, channels int) {
	return p.image.Bounds().Dx(), p.image.Bounds().Dy(), 1
}

// Line fills dst with line y: intensities from 0 to 1, or their logarithms. A wholly transparent
// pixel is NaN.
func (p *Picture) Line(dst []float32, y int) error {
	p.luma(dst, y)
	if p.log {
		for x, v := range dst {
			dst[x] = float32(math.Log(float64(v) + p.floor))
		}
	}
	return nil
}

// brightest is the highest intensity, and positive even for a black picture.
func (p *Picture) brightest() float32 {
	width, height, _ := p.Size()
	line, top := make([]float32, width), float32(1.0/0xffff)
	for y := range height {
		p.luma(line, y)
		for _, v := range line {
			if v > top {
				top = v
			}
		}
	}
	return top
}

// luma weighs the colours as ITU-R BT.601 does, which is how JPEG stores its grey channel.
func (p *Picture) luma(dst []float32, y int) {
	corner := p.image.Bounds().Min
	y += corner.Y
	switch m := p.image.(type) {
	case *image.YCbCr:
		greys(dst, m.Y[m.YOffset(corner.X, y):])
	case *image.Gray:
		greys(dst, m.Pix[m.PixOffset(corner.X, y):])
	case image.RGBA64Image:
		for x := range dst {
			dst[x] = grey(m.RGBA64At(corner.X+x, y))
		}
	default:
		for x := range dst {
			dst[x] = grey(color.RGBA64Model.Convert(m.At(corner.X+x, y)).(color.RGBA64))
		}
	}
}

func greys(dst []float32, levels []uint8) {
	for x := range dst {
		dst[x] = float32(float64(levels[x]) / 255)
	}
}

func grey(c color.RGBA64) float32 {
	if c.A == 0 {
		return float32(math.NaN())
	}
	// The colours come multiplied by alpha.
	return float32(float64(299*int(c.R)+587*int(c.G)+114*int(c.B)) / float64(1000*int(c.A)))
}
