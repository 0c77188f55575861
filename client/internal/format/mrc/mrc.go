// Package mrc reads MRC2014 and CCP4 image stacks and volumes.
package mrc

import (
	"fmt"
	"io"
	"slices"

	"seifert/client/internal/format"
)

// Options says how the sections of a file make rows.
type Options struct {
	// Stack and Volume force a layout. With neither, the header decides, and then the hints below.
	Stack, Volume bool
	// Extension is that of the file's name, in lower case and with its dot.
	Extension string
	// Alone says that there is no other input, so that one volume would be the only row.
	Alone bool
	// KeepAxisOrder leaves the values as sections, rows and columns, in place of z, y and x.
	KeepAxisOrder bool
}

// Read returns the images or volumes in data.
func Read(data *io.SectionReader, opts Options, remarks *format.Remarks) (*format.Array, error) {
	h, err := readHeader(data, remarks)
	if err != nil {
		return nil, err
	}
	depth, why := h.layout(opts, remarks)
	shape, axes := []int{h.sections, h.rows, h.columns}, h.axes[1:]
	if depth > 0 {
		shape, axes = []int{h.sections / depth, depth, h.rows, h.columns}, h.axes[:]
	}
	array, spare, err := format.NewArray(data, h.start, h.number, shape)
	if err != nil {
		return nil, err
	}
	remarks.Notef("MRC file of %s sections, rows and columns, %s", format.Dimensions([]int{h.sections, h.rows, h.columns}), h.number)
	if depth > 0 {
		remarks.Notef("read as %s: %s", format.Count(array.Rows, "volume"), why)
	} else {
		remarks.Notef("read as %s: %s", format.Count(array.Rows, "image"), why)
	}
	if spare > 0 {
		remarks.Warnf("the %s after the data are not read", format.Count(spare, "byte"))
	}
	if descending := func(a, b int) int { return b - a }; !opts.KeepAxisOrder && !slices.IsSortedFunc(axes, descending) {
		remarks.Notef("columns, rows and sections run along axes %d, %d and %d; reordered so that x varies fastest and z slowest", h.axes[2], h.axes[1], h.axes[0])
		stored := array.Shape
		array.Shape = nil
		for _, axis := range slices.SortedFunc(slices.Values(axes), descending) {
			i := slices.Index(axes, axis)
			array.Shape = append(array.Shape, stored[i])
			array.Strides = append(array.Strides, format.Width(stored[i+1:]))
		}
	}
	return array, nil
}

// layout returns the number of sections in each volume, or 0 for images, and the reason. The space
// group should tell (0 for images), but many programs write 0 or 1 whatever the file holds.
func (h *header) layout(opts Options, remarks *format.Remarks) (depth int, why string) {
	square := h.columns == h.rows
	group := fmt.Sprintf("its space group is %d", h.spaceGroup)
	switch {
	case opts.Stack:
		return 0, "as asked"
	case h.spaceGroup >= 401 && h.spaceGroup <= 630 && h.depth > 0 && h.sections%h.depth == 0:
		return h.depth, group
	case opts.Volume:
		return max(h.sections, 1), "as asked"
	case h.sections <= 1:
		return 0, "it has no depth"
	case opts.Extension == ".mrcs":
		return 0, "its name ends in .mrcs"
	case opts.Extension == ".map" || opts.Extension == ".ccp4":
		return h.sections, "its name ends in " + opts.Extension
	case h.spaceGroup == 0 && square && h.sections == h.rows && h.depth != 1:
		remarks.Warnf("read as a volume because it is a cube, although its space group 0 means images; set the MRC layout to be sure")
		return h.sections, "it is a cube"
	case h.spaceGroup == 1 && square && h.sections != h.rows && opts.Alone:
		remarks.Warnf("read as a stack of images, although its space group 1 means a volume; set the MRC layout to be sure")
		return 0, "it is the only input, and square but no cube"
	case h.spaceGroup == 0:
		return 0, group
	default:
		return h.sections, group
	}
}
