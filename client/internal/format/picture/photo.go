package picture

import (
	"bufio"
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/jpeg"
	"image/png"
	"io"

	"seifert/client/internal/format"
	"seifert/client/internal/seekable"
)

const (
	pngMagic  = "\x89PNG"
	jpegMagic = "\xff\xd8\xff"
)

// photo is a PNG or JPEG file, which the standard library decodes.
type photo struct {
	data     *io.SectionReader
	decoder  func(io.Reader) (image.Image, error)
	config   image.Config
	channels int // as stored: grey or red, green and blue, and perhaps alpha
	number   format.Number
	flow     flowOrder
}

// pngChannels is the number of channels of each colour type. A palette holds red, green and blue.
var pngChannels = map[byte]int{0: 1, 2: 3, 3: 3, 4: 2, 6: 4}

func openPNG(data *io.SectionReader, remarks *format.Remarks) (*File, error) {
	const maxDeflate = 1032 // the highest ratio that Deflate can reach
	var kind [2]byte        // the bit depth and the colour type
	if err := format.ReadAt(data, kind[:], 24, "header"); err != nil {
		return nil, err
	}
	p := &photo{data: data, decoder: png.Decode, channels: pngChannels[kind[1]], number: format.Number{Kind: format.Uint, Size: 1}}
	if err := p.readConfig(png.DecodeConfig, 8*maxDeflate/int(max(kind[0], 1))); err != nil {
		return nil, err
	}
	if frames := animationFrames(data); frames > 1 {
		return nil, fmt.Errorf("it is an animated PNG of %d frames, which is not read: save them with "+
			`tifffile.imwrite("new.tif", imageio.v3.imread("old.png"))`, frames)
	}
	if kind[0] == 16 {
		p.number.Size = 2
	}
	if kind[0] == 16 && p.channels == 3 {
		decoded, err := p.decode()
		if err != nil {
			return nil, err
		}
		p.flow = recognizeFlow(decoded, remarks)
	}
	if p.flow != notFlow {
		remarks.Notef("KITTI flow field, %d wide and %d high", p.config.Width, p.config.Height)
	} else {
		remarks.Notef("PNG picture, %d wide and %d high, with %s", p.config.Width, p.config.Height, format.Count(p.channels, "channel"))
	}
	return p.file(), nil
}

// animationFrames returns the number of frames that an acTL chunk declares before the pixels, or 0.
func animationFrames(data *io.SectionReader) uint32 {
	var chunk [12]byte // its length, its type, and the start of its content
	for at := int64(8); format.ReadAt(data, chunk[:], at, "") == nil; at += 12 + int64(binary.BigEndian.Uint32(chunk[:])) {
		switch string(chunk[4:8]) {
		case "acTL":
			return binary.BigEndian.Uint32(chunk[8:])
		case "IDAT":
			return 0
		}
	}
	return 0
}

func openJPEG(data *io.SectionReader, remarks *format.Remarks) (*File, error) {
	p := &photo{data: data, decoder: jpeg.Decode, channels: 3, number: format.Number{Kind: format.Uint, Size: 1}}
	if err := p.readConfig(jpeg.DecodeConfig, 8*64); err != nil { // one bit for each block of 8 x 8 pixels
		return nil, err
	}
	if p.config.ColorModel == color.GrayModel {
		p.channels = 1
	}
	remarks.Notef("JPEG picture, %d wide and %d high, with %s", p.config.Width, p.config.Height, format.Count(p.channels, "channel"))
	return p.file(), nil
}

// readConfig reads the size, and checks it against the most pixels that the format can put in a byte.
func (p *photo) readConfig(read func(io.Reader) (image.Config, error), pixelsPerByte int) (err error) {
	if p.config, err = read(bufio.NewReader(io.NewSectionReader(p.data, 0, p.data.Size()))); err != nil {
		return undecodable("header", err)
	}
	width, height := p.config.Width, p.config.Height
	switch {
	case width < 1 || height < 1:
		return format.Errorf("header", "%d x %d pixels are no picture", width, height)
	case float64(width)*float64(height) > float64(pixelsPerByte)*float64(p.data.Size()):
		return format.Errorf("header", "truncated: %d bytes cannot hold %d x %d pixels", p.data.Size(), width, height)
	}
	return checkPixels(width, height)
}

func (p *photo) file() *File {
	return &File{Flow: p.flow != notFlow, Sizes: []image.Point{{p.config.Width, p.config.Height}}, reader: p}
}

func (p *photo) decode() (image.RGBA64Image, error) {
	decoded, err := p.decoder(bufio.NewReaderSize(io.NewSectionReader(p.data, 0, p.data.Size()), 64<<10))
	if err != nil {
		return nil, undecodable("pixels", err)
	}
	return decoded.(image.RGBA64Image), nil // as every image of the standard library is
}

func undecodable(place string, err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return format.Errorf(place, "the file is truncated")
	}
	return &format.Error{Place: place, Err: err}
}

func (p *photo) each(_ context.Context, _ string, use func(lines) error) error {
	decoded, err := p.decode()
	if err != nil {
		return err
	}
	if p.flow != notFlow {
		return use(p.flow.lines(decoded))
	}
	return use(func(dst []float32, y int) {
		switch m := decoded.(type) {
		case *image.YCbCr:
			greys(dst, m.Y[m.YOffset(0, y):])
		case *image.Gray:
			greys(dst, m.Pix[m.PixOffset(0, y):])
		default:
			for x := range dst {
				if c := m.RGBA64At(x, y); c.A == 0 {
					dst[x] = unknown
				} else { // the colours come multiplied by alpha
					dst[x] = luma(float64(c.R), float64(c.G), float64(c.B), float64(c.A))
				}
			}
		}
	})
}

func greys(dst []float32, levels []uint8) {
	for x := range dst {
		dst[x] = float32(float64(levels[x]) / 255)
	}
}

func (p *photo) array(ctx context.Context, scratch *seekable.Scratch) (*format.Array, error) {
	decoded, err := p.decode()
	if err != nil {
		return nil, err
	}
	values := make([]byte, 0, p.config.Width*p.config.Height*p.channels*p.number.Size)
	for y := range p.config.Height {
		for x := range p.config.Width {
			pixel := storedColour(decoded, x, y)
			if p.channels == 2 {
				pixel[1] = pixel[3]
			}
			for _, v := range pixel[:p.channels] {
				if p.number.Size == 2 {
					values = append(values, byte(v))
				}
				values = append(values, byte(v>>8))
			}
		}
	}
	data, err := scratch.Copy(ctx, bytes.NewReader(values))
	shape := []int{p.config.Height, p.config.Width}
	if p.channels > 1 {
		shape = append(shape, p.channels)
	}
	return &format.Array{Data: data, Number: p.number, Rows: 1, Shape: shape}, err
}

// storedColour returns a pixel's red, green, blue and alpha in 16 bits, not multiplied by alpha.
func storedColour(m image.RGBA64Image, x, y int) [4]uint16 {
	var c color.NRGBA
	switch m := m.(type) {
	case *image.NRGBA64:
		deep := m.NRGBA64At(x, y)
		return [4]uint16{deep.R, deep.G, deep.B, deep.A}
	case *image.NRGBA:
		c = m.NRGBAAt(x, y)
	case *image.Paletted:
		c = color.NRGBAModel.Convert(m.At(x, y)).(color.NRGBA)
	default: // which is opaque
		deep := m.RGBA64At(x, y)
		return [4]uint16{deep.R, deep.G, deep.B, deep.A}
	}
	return [4]uint16{uint16(c.R) << 8, uint16(c.G) << 8, uint16(c.B) << 8, uint16(c.A) << 8}
}
