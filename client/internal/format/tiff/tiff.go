// Package tiff reads TIFF and BigTIFF files as microscopes write them: many pages, strips or tiles,
// and integer or floating-point samples. It exists because golang.org/x/image/tiff reads only the first
// page, and only unsigned samples.
package tiff

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"seifert/client/internal/format"
	"seifert/client/internal/format/chunked"
	"seifert/client/internal/seekable"
)

// Starts reports whether a file that starts with these bytes is a TIFF file.
func Starts(start string) bool {
	return len(start) >= 4 && slices.Contains([]string{"II*\x00", "MM\x00*", "II+\x00", "MM\x00+"}, start[:4])
}

// Stack is the pictures of a file.
type Stack struct {
	Pages []*Page
	// axes are the lengths of the axes, such as time, depth and channel, that the slices run along.
	axes []int
	// oneSample says that the slices are only the channels of one picture.
	oneSample bool
}

// Read finds and checks the pages, and leaves out thumbnails and masks. It reads no pixels.
func Read(ctx context.Context, data *io.SectionReader, remarks *format.Remarks) (*Stack, error) {
	const reducedOrMask = 1 | 4
	var (
		s           Stack
		description string
		planes      int64
		skipped     int
		total       float64
		first       directory
	)
	err := eachDirectory(ctx, data, func(d directory) error {
		if first.file == nil {
			first, description, planes = d, d.text(tagDescription), d.count(tagMetaMorphPlane)
			d.writer = d.text(tagSoftware)
		}
		if d.count(tagZeissLSM) > 0 && data.Size() > math.MaxUint32 {
			return errors.New("LSM files over 4 GiB, whose offsets wrap around, are not read: " + resave)
		}
		if d.number(tagSubfileType, 0)&reducedOrMask != 0 {
			skipped++
			return nil
		}
		page, err := readPage(d)
		if err != nil {
			return err
		}
		if total += page.storedBytes() / page.capacity(); total > 1.001 {
			return errors.New("the pages declare more pixels than the file can hold")
		}
		s.Pages = append(s.Pages, page)
		return nil
	})
	if err == nil && len(s.Pages) == 0 && skipped > 0 { // then the first is the best that there is
		page, pageErr := readPage(first)
		s.Pages, skipped, err = []*Page{page}, skipped-1, errors.Join(first.err, pageErr)
		remarks.Warnf("every page is marked as a thumbnail or a mask; the first is read")
	}
	if err != nil {
		return nil, err
	}
	if len(s.Pages) == 0 {
		return nil, errors.New("it has no pages")
	}
	if err := s.arrange(description, planes, remarks); err != nil {
		return nil, err
	}
	p := s.Pages[0]
	remarks.Notef("TIFF file of %s, %d wide and %d high, with %s of %s; compression: %s",
		format.Count(s.slices(), "picture"), p.Width, p.Height, format.Count(p.Channels, "channel"), p.Number, codecs[p.compression].Name)
	if skipped > 0 {
		remarks.Notef("thumbnails and masks are skipped: %s", format.Count(skipped, "page"))
	}
	if p.ignoredPredictor {
		remarks.Warnf("its predictor is ignored, as libtiff ignores one with this compression (%s)", codecs[p.compression].Name)
	}
	return &s, nil
}

func (s *Stack) slices() (n int) {
	for _, p := range s.Pages {
		n += p.Depth
	}
	return n
}

// Array returns the stored values, with a row for each slice. If the file arranges its slices along
// several axes, there is a row for each step along the first. Uncompressed strips are read in place,
// and anything else is unpacked into scratch space.
func (s *Stack) Array(ctx context.Context, scratch *seekable.Scratch) (*format.Array, error) {
	first := s.Pages[0]
	inPlace := true
	for i, p := range s.Pages {
		if !slices.Equal(p.shape(), first.shape()) || p.Number != first.Number {
			return nil, format.Errorf(fmt.Sprintf("page %d", i+1), "it holds %s values of %s, but the first page holds %s of %s",
				format.Dimensions(p.shape()), p.Number, format.Dimensions(first.shape()), first.Number)
		}
		inPlace = inPlace && p.inPlace()
	}
	axes := s.axes
	if s.oneSample {
		axes = append([]int{1}, axes...)
	}
	array := &format.Array{Number: first.Number, Rows: int64(axes[0]), Shape: slices.Concat(axes[1:], first.shape())}
	if inPlace {
		strips := &chunked.Extents{File: first.data}
		for _, p := range s.Pages {
			for i, offset := range p.offsets {
				strips.Add(offset+p.shift, p.sizes[i])
			}
		}
		array.Data = strips
		return array, nil
	}
	var d decoder
	spool := scratch.NewSpool(ctx)
	for i, p := range s.Pages {
		if err := d.unpack(ctx, p, spool, scratch.Dir); err != nil {
			return nil, format.Within(fmt.Sprintf("page %d", i+1), err)
		}
	}
	array.Data = spool.Reader()
	return array, nil
}
