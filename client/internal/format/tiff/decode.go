package tiff

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/jpeg"
	"io"
	"math/bits"
	"slices"

	"golang.org/x/image/ccitt"

	"seifert/client/internal/format"
	"seifert/client/internal/format/chunked"
	"seifert/client/internal/format/codec"
)

// Unpack writes the samples to w as p.Number, slice by slice. A slice is a plane for each channel if
// the page is planar, and else lines of whole pixels.
func (p *Page) Unpack(ctx context.Context, w io.Writer, scratchDir string) error {
	return new(decoder).unpack(ctx, p, w, scratchDir)
}

// decoder unpacks strips and tiles, and keeps its buffers from one to the next.
type decoder struct {
	*Page
	stored, plain, widened, line []byte
}

func (d *decoder) unpack(ctx context.Context, p *Page, w io.Writer, scratchDir string) error {
	d.Page = p
	shape, chunk := p.grid()
	counts := chunked.Counts(shape, chunk)
	layers, planes, area := counts[0], counts[1], counts[2]*counts[3]
	return chunked.Grid{Shape: shape, Chunk: chunk, ValueBytes: p.Number.Size, Load: func(number int) ([]byte, error) {
		// The file has the pieces of one plane together, and the grid those of one layer of slices.
		layer, plane := number/area/planes, number/area%planes
		i := (plane*layers+layer)*area + number%area
		samples, err := d.decode(i)
		if err != nil {
			return nil, fmt.Errorf("strip or tile %d: %w", i+1, err)
		}
		return samples, nil
	}}.Unpack(ctx, w, scratchDir)
}

func resized(buffer *[]byte, size int) []byte {
	*buffer = slices.Grow((*buffer)[:0], size)[:size]
	return *buffer
}

func (d *decoder) decode(i int) ([]byte, error) {
	stored := resized(&d.stored, int(d.sizes[i]))
	if err := format.ReadAt(d.data, stored, d.offsets[i]+d.shift, ""); err != nil {
		return nil, err
	}
	if d.reversedBits && d.compression != compressionJPEG {
		for j, b := range stored {
			stored[j] = bits.Reverse8(b)
		}
	}
	lines, lineBytes := d.lines(i), d.lineBytes()
	// The spare byte makes a codec read on to its checksum.
	plain := resized(&d.plain, d.piece[0]*d.piece[1]*lineBytes+1)
	n, err := d.decompress(plain, stored, lines)
	if err == nil && n < lines*lineBytes {
		err = fmt.Errorf("they give %d bytes, and %d are needed", n, lines*lineBytes)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot unpack its %s data: %w", codecs[d.compression].Name, err)
	}
	plain = plain[:lines*lineBytes]
	if d.Bits%8 != 0 {
		return d.widen(plain), nil
	}
	for line := range slices.Chunk(plain, lineBytes) {
		switch d.predictor {
		case predictorHorizontal:
			accumulate(line, d.Number, d.interleaved())
		case predictorFloat:
			d.undoFloatPredictor(line)
		}
	}
	return plain, nil
}

func (d *decoder) decompress(dst, src []byte, lines int) (int, error) {
	switch d.compression {
	case compressionGroup3, compressionGroup4:
		group := map[int]ccitt.SubFormat{compressionGroup3: ccitt.Group3, compressionGroup4: ccitt.Group4}[d.compression]
		// A "white" run is one of zero bits, whatever the page says that zero looks like.
		r := ccitt.NewReader(bytes.NewReader(src), ccitt.MSB, group, d.piece[2], lines, &ccitt.Options{Invert: true})
		return codec.Fill(dst[:lines*d.lineBytes()], r)
	case compressionJPEG:
		return d.decodeJPEG(dst, src)
	default:
		return codecs[d.compression].Decode(dst, src)
	}
}

// decodeJPEG follows TIFF Technical Note 2: the tables that the pieces share are a JPEG stream of their own.
func (d *decoder) decodeJPEG(dst, src []byte) (int, error) {
	const markerBytes = 2
	if len(d.jpegTables) > 2*markerBytes && len(src) > markerBytes {
		src = append([]byte(d.jpegTables[:len(d.jpegTables)-markerBytes]), src[markerBytes:]...)
	}
	config, err := jpeg.DecodeConfig(bytes.NewReader(src))
	if err != nil {
		return 0, err
	}
	if config.Width != d.piece[2] || config.Height > d.piece[0]*d.piece[1] || (config.ColorModel == color.GrayModel) != (d.interleaved() == 1) {
		return 0, errors.New("their size or number of channels is not the page's")
	}
	decoded, err := jpeg.Decode(bytes.NewReader(src))
	if err != nil {
		return 0, err
	}
	out := dst[:0]
	for y := range config.Height {
		for x := range config.Width {
			switch m := decoded.(type) {
			case *image.Gray:
				out = append(out, m.GrayAt(x, y).Y)
			case *image.RGBA:
				out = append(out, m.Pix[m.PixOffset(x, y):][:3]...)
			case *image.YCbCr:
				c := m.YCbCrAt(x, y)
				if d.storedAsYCbCr { // else these are the red, green and blue already
					c.Y, c.Cb, c.Cr = color.YCbCrToRGB(c.Y, c.Cb, c.Cr)
				}
				out = append(out, c.Y, c.Cb, c.Cr)
			}
		}
	}
	return len(out), nil
}

// widen gives whole bytes to samples that are packed without regard to bytes, highest bit first.
func (d *decoder) widen(packed []byte) []byte {
	samples, size, order := d.piece[2]*d.interleaved(), d.Number.Size, d.Number.Order()
	widened := resized(&d.widened, len(packed)/d.lineBytes()*samples*size)
	out := widened
	for line := range slices.Chunk(packed, d.lineBytes()) {
		var window, held int
		for range samples {
			for ; held < d.Bits; held += 8 {
				window, line = window<<8|int(line[0]), line[1:]
			}
			held -= d.Bits
			if size == 1 {
				out[0] = byte(window >> held)
			} else {
				order.PutUint16(out, uint16(window>>held))
			}
			window, out = window&(1<<held-1), out[size:]
		}
	}
	return widened
}

// accumulate undoes horizontal differencing, in which each sample is stored less the one that is
// stride samples before it.
func accumulate(line []byte, number format.Number, stride int) {
	order, step := number.Order(), stride*number.Size
	for i := step; i < len(line); i += number.Size {
		switch here, before := line[i:], line[i-step:]; number.Size {
		case 1:
			here[0] += before[0]
		case 2:
			order.PutUint16(here, order.Uint16(here)+order.Uint16(before))
		case 4:
			order.PutUint32(here, order.Uint32(here)+order.Uint32(before))
		default:
			order.PutUint64(here, order.Uint64(here)+order.Uint64(before))
		}
	}
}

// undoFloatPredictor follows TIFF Technical Note 3: a line holds the highest byte of every sample,
// then the next byte of every sample, and so on, and those bytes are differenced.
func (d *decoder) undoFloatPredictor(line []byte) {
	accumulate(line, format.Number{Size: 1}, d.interleaved())
	d.line = append(d.line[:0], line...)
	size := d.Number.Size
	samples := len(line) / size
	for rank := range size {
		at := size - 1 - rank
		if d.Number.BigEndian {
			at = rank
		}
		for i, b := range d.line[rank*samples:][:samples] {
			line[i*size+at] = b
		}
	}
}
