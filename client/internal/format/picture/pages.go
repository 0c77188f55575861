package picture

import (
	"bytes"
	"context"
	"fmt"
	"image"
	"io"
	"math"
	"slices"

	"seifert/client/internal/format"
	"seifert/client/internal/format/tiff"
	"seifert/client/internal/seekable"
)

// pages is a TIFF file.
type pages struct{ stack *tiff.Stack }

func openTIFF(ctx context.Context, data *io.SectionReader, remarks *format.Remarks) (*File, error) {
	stack, err := tiff.Read(ctx, data, remarks)
	if err != nil {
		return nil, err
	}
	f := &File{reader: pages{stack}}
	for _, page := range stack.Pages {
		f.Sizes = append(f.Sizes, slices.Repeat([]image.Point{{page.Width, page.Height}}, page.Depth)...)
	}
	return f, nil
}

func (p pages) array(ctx context.Context, scratch *seekable.Scratch) (*format.Array, error) {
	return p.stack.Array(ctx, scratch)
}

func (p pages) each(ctx context.Context, scratchDir string, use func(lines) error) error {
	var samples bytes.Buffer
	for i, page := range p.stack.Pages {
		samples.Reset()
		size := page.Width * page.Height * page.Channels * page.Number.Size
		err := checkGrey(page)
		if err == nil {
			samples.Grow(size * page.Depth)
			err = page.Unpack(ctx, &samples, scratchDir)
		}
		for slice := 0; slice < page.Depth && err == nil; slice++ {
			err = use(greyLines(page, samples.Next(size)))
		}
		if err != nil && len(p.stack.Pages) > 1 {
			err = format.Within(fmt.Sprintf("page %d", i+1), err)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// colours is the number of channels that give a pixel's colour.
func colours(p *tiff.Page) int {
	if p.Photometric == tiff.RGB {
		return 3
	}
	return 1
}

func hasAlpha(p *tiff.Page) bool {
	return p.Channels > colours(p) && (p.Extra == tiff.PremultipliedAlpha || p.Extra == tiff.PlainAlpha)
}

// checkGrey refuses a page whose pixels have no one intensity.
func checkGrey(p *tiff.Page) error {
	const remedy = "save it as grey or RGB, or read it with --whole-pictures"
	switch {
	case p.Photometric > tiff.Palette:
		return fmt.Errorf("patches are not cut from its colour space (photometric interpretation %d): %s", p.Photometric, remedy)
	case p.Channels < colours(p) || p.Photometric != tiff.RGB && p.Channels > 1 && (p.Channels > 2 || !hasAlpha(p)):
		return fmt.Errorf("it has %s, which are not red, green and blue: %s", format.Count(p.Channels, "channel"), remedy)
	case p.Photometric == tiff.Palette && (p.Number.Kind != format.Uint || p.Bits > 16 || len(p.ColorMap) < 3<<p.Bits):
		return fmt.Errorf("its palette does not fit its %d-bit samples", p.Bits)
	}
	return checkPixels(p.Width, p.Height*p.Depth)
}

// greyLines gives the intensities of one unpacked slice of a page.
func greyLines(p *tiff.Page, samples []byte) lines {
	pixelStep, channelStep := p.Channels, 1
	if p.Planar {
		pixelStep, channelStep = 1, p.Width*p.Height
	}
	full := 1.0
	if p.Number.Kind != format.Float {
		full = math.Exp2(float64(p.Bits)) - 1
	}
	return func(dst []float32, y int) {
		for x := range dst {
			channel := func(c int) float64 { return p.Number.Value(samples, (y*p.Width+x)*pixelStep+c*channelStep) }
			white := full
			if hasAlpha(p) {
				alpha := channel(colours(p))
				if alpha == 0 {
					dst[x] = unknown
					continue
				}
				if p.Extra == tiff.PremultipliedAlpha {
					white = alpha
				}
			}
			switch v := channel(0); p.Photometric {
			case tiff.RGB:
				dst[x] = luma(v, channel(1), channel(2), white)
			case tiff.Palette:
				entries, i := len(p.ColorMap)/3, int(v)
				dst[x] = luma(float64(p.ColorMap[i]), float64(p.ColorMap[entries+i]), float64(p.ColorMap[2*entries+i]), math.MaxUint16)
			case tiff.WhiteIsZero:
				dst[x] = float32((white - v) / white)
			default:
				dst[x] = float32(v / white)
			}
			dst[x] = finite(dst[x])
		}
	}
}
