package tiff

import (
	"encoding/json"
	"encoding/xml"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"seifert/client/internal/format"
)

// arrange applies what ImageJ, OME, tifffile or MetaMorph have noted on the first page about the
// whole stack. They may store more pictures than pages, and run the pictures along several axes.
func (s *Stack) arrange(description string, metaMorphPlanes int64, remarks *format.Remarks) error {
	description = strings.TrimRight(description, "\x00")
	var axes []int
	channels, ome := 1, false
	switch {
	case strings.HasPrefix(description, "ImageJ=") || strings.HasPrefix(description, "SCIFIO="):
		axes = imageJAxes(description)
		channels = axes[len(axes)-1]
	case strings.HasPrefix(description, "{") || strings.HasPrefix(description, "shape="):
		axes = s.tifffileAxes(description)
	case strings.HasSuffix(strings.TrimSpace(description), "OME>"):
		axes, ome = s.orderByOME(description), true
		if axes != nil {
			channels = axes[len(axes)-1]
		}
	case metaMorphPlanes > 1:
		axes = []int{int(min(metaMorphPlanes, math.MaxInt32))}
	}
	declared := 1.0
	for _, n := range axes {
		declared *= float64(n)
	}
	if len(s.Pages) == 1 && s.slices() == 1 && declared > 1 {
		if err := s.addUnlistedPages(declared); err != nil {
			return err
		}
	}
	axes = slices.DeleteFunc(axes, func(n int) bool { return n == 1 })
	s.axes = []int{s.slices()}
	switch fits := declared == float64(s.slices()); {
	case fits && len(axes) > 1:
		s.axes = axes
		remarks.Notef("the pictures form an array of %s", format.Dimensions(axes))
	case fits && channels > 1:
		s.oneSample = true
		remarks.Notef("the pictures are the channels of one image")
	case !fits && ome:
		remarks.Warnf("its OME metadata do not describe these pages as one image, so they are read in the order of the file, whatever their channel or depth")
	case !fits && (len(axes) > 1 || declared > float64(s.slices())):
		remarks.Warnf("its description declares %s pictures, but it holds %d, which are read one after another", format.Dimensions(axes), s.slices())
	}
	return nil
}

// addUnlistedPages adds the pictures that follow the first one's pixels without a page of their own.
func (s *Stack) addUnlistedPages(count float64) error {
	first := s.Pages[0]
	size := int64(first.storedBytes())
	last := len(first.offsets) - 1
	if !first.inPlace() || first.offsets[last]+first.sizes[last] != first.offsets[0]+size {
		return fmt.Errorf("it declares %.0f pictures but has one page, which is compressed or scattered, so the others cannot be found", count)
	}
	if end := float64(first.offsets[0]) + count*float64(size); end > float64(first.data.Size()) {
		return fmt.Errorf("truncated: its %.0f pictures need %.0f bytes, but there are %d", count, end, first.data.Size())
	}
	for i := int64(1); i < int64(count); i++ {
		page := *first
		page.shift = i * size
		s.Pages = append(s.Pages, &page)
	}
	return nil
}

// imageJAxes returns the numbers of frames, slices and channels. ImageJ stores them in that order.
func imageJAxes(description string) []int {
	count := func(key string) int {
		_, rest, _ := strings.Cut(description, "\n"+key+"=")
		text, _, _ := strings.Cut(rest, "\n")
		n, _ := strconv.ParseInt(strings.TrimSpace(text), 10, 32)
		return max(int(n), 1)
	}
	axes := []int{count("frames"), count("slices"), count("channels")}
	if slices.Max(axes) == 1 {
		axes[0] = count("images")
	}
	return axes
}

// tifffileAxes returns the axes of the saved array that come before those of a page.
func (s *Stack) tifffileAxes(description string) []int {
	var saved struct{ Shape []int32 }
	if old, ok := strings.CutPrefix(description, "shape="); ok {
		description = `{"shape":` + strings.NewReplacer("(", "[", ")", "]").Replace(old) + "}"
	}
	if json.Unmarshal([]byte(description), &saved) != nil || len(saved.Shape) == 0 || slices.Min(saved.Shape) < 1 {
		return nil
	}
	axes := make([]int, len(saved.Shape))
	for i, n := range saved.Shape {
		axes[i] = int(n)
	}
	for values := format.Width(s.Pages[0].shape()); values > 1; axes = axes[:len(axes)-1] {
		if len(axes) == 0 || values%axes[len(axes)-1] != 0 {
			return nil
		}
		values /= axes[len(axes)-1]
	}
	return axes
}

// omePixels is the element of OME-XML that maps an image's planes to pages.
type omePixels struct {
	Order string `xml:"DimensionOrder,attr"`
	T     int32  `xml:"SizeT,attr"`
	Z     int32  `xml:"SizeZ,attr"`
	C     int32  `xml:"SizeC,attr"`
	Runs  []struct {
		Page   *int `xml:"IFD,attr"`
		Planes *int `xml:"PlaneCount,attr"`
		T      int  `xml:"FirstT,attr"`
		Z      int  `xml:"FirstZ,attr"`
		C      int  `xml:"FirstC,attr"`
	} `xml:"TiffData"`
}

// orderByOME sorts the pages by time, depth and channel, and returns the lengths of those axes. It
// returns nil, and changes nothing, unless the pages are exactly the planes of one image.
func (s *Stack) orderByOME(description string) []int {
	var ome struct {
		Images []omePixels `xml:"Image>Pixels"`
	}
	if xml.Unmarshal([]byte(description), &ome) != nil || len(ome.Images) != 1 || s.slices() != len(s.Pages) {
		return nil
	}
	image, count := ome.Images[0], len(s.Pages)
	axes := []int{int(image.T), int(image.Z), max(int(image.C)/s.Pages[0].Channels, 1)}
	order := strings.TrimPrefix(image.Order, "XY") // the fastest axis first
	if slices.Min(axes) < 1 || float64(axes[0])*float64(axes[1])*float64(axes[2]) != float64(count) || string(slices.Sorted(slices.Values([]byte(order)))) != "CTZ" {
		return nil
	}
	var strides [3]int // of time, depth and channel, in the order of the planes
	for i, stride := 0, 1; i < len(order); i++ {
		axis := strings.IndexByte("TZC", order[i])
		strides[axis], stride = stride, stride*axes[axis]
	}
	planes := s.Pages
	if len(image.Runs) > 0 {
		planes = make([]*Page, count)
	}
	for _, run := range image.Runs {
		page, length := 0, count
		if run.Page != nil {
			page, length = *run.Page, 1
		}
		if run.Planes != nil {
			length = *run.Planes
		}
		plane := run.T*strides[0] + run.Z*strides[1] + run.C*strides[2]
		if min(page, plane, length) < 0 || max(page, plane) >= count {
			return nil
		}
		copy(planes[plane:], s.Pages[page:][:min(length, count-page)])
	}
	sorted, used := make([]*Page, count), map[*Page]bool{nil: true}
	for i := range sorted {
		sorted[i] = planes[i/axes[2]/axes[1]*strides[0]+i/axes[2]%axes[1]*strides[1]+i%axes[2]*strides[2]]
		if used[sorted[i]] {
			return nil
		}
		used[sorted[i]] = true
	}
	s.Pages = sorted
	return axes
}
