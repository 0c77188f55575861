// Package basemap holds maps that read a base point off a sample.
//
// Each map is plain data, so that a model can store it. One that was read from a file must pass its
// Check method before it is used.
package basemap

import (
	"math"
	"slices"

	"seifert/engine/cover"
	"seifert/engine/internal/fault"
)

// Map takes a row to a canonical point of a base space. Its methods do not allocate, and may be
// called from many goroutines. A row must have the width that the map was made for.
type Map interface {
	Space() cover.Space
	Point32(dst []float64, row []float32)
	Point64(dst []float64, row []float64)
}

type float interface{ float32 | float64 }

// maxWidth keeps the products of a shape far from overflow.
const maxWidth = math.MaxInt32

// widthOf returns the number of values in a row of the given shape, or 0 if no row has that shape.
func widthOf(shape ...int) int {
	width := 1
	for _, n := range shape {
		if n < 1 || n > maxWidth/width {
			return 0
		}
		width *= n
	}
	return width
}

// squeeze drops the axes of length 1, such as a single colour channel.
func squeeze(shape []int) []int {
	return slices.DeleteFunc(slices.Clone(shape), func(n int) bool { return n == 1 })
}

func wrongShape(name, needs string, shape []int) error {
	return fault.Field("base_map", "%s needs %s, but the rows have shape %v", name, needs, shape)
}

func wrongWidth(name string, m Map, width int) error {
	return fault.Field("base_map", "the %s map %+v does not fit rows of %d values", name, m, width)
}

// A scatter is the sum of v vᵀ over some vectors of the plane.
type scatter struct{ xx, xy, yy float64 }

func (s scatter) add(x, y float64) scatter { return scatter{s.xx + x*x, s.xy + x*y, s.yy + y*y} }

// inRange reports whether the sum lost nothing to overflow or underflow.
func (s scatter) inRange() bool { return s.xx+s.yy > 1e-280 && s.xx+s.yy < 1e280 }

// axis returns the angle of the top eigenvector, in [0, π). It is 0 where no axis stands out from
// rounding error.
func (s scatter) axis() float64 {
	if !(math.Abs(s.xy)+math.Abs(s.xx-s.yy) > 1e-14*(s.xx+s.yy)) {
		return 0
	}
	angle := math.Atan2(2*s.xy, s.xx-s.yy) / 2
	if angle < 0 {
		angle += math.Pi
	}
	if angle == math.Pi { // A tiny negative angle rounds up to it.
		return 0
	}
	return angle
}

// unitScale returns a factor that brings the largest value of a row near to 1.
func unitScale[T float](row []T) float64 {
	largest := 1e-300
	for _, x := range row {
		largest = max(largest, math.Abs(float64(x)))
	}
	return 1 / largest
}
