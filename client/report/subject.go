package report

import (
	"encoding/binary"
	"math"
	"slices"

	"seifert/client"
	pb "seifert/gen/go/seifert/v1"
	"seifert/internal/raw"
)

// subject is samples that can be drawn.
type subject struct {
	rows   client.Rows
	values int
	// legend tells what a thumbnail shows.
	legend string
	// A thumbnail has so many pixels, each with one value or, in a flow, two.
	height, width int
	flow          bool
	// pixel says where in a thumbnail each value of a row goes. Values that meet are added.
	pixel func(value int) int
}

// subjectOf returns nil for rows that are no known kind of picture. A flat row is taken for one only if
// the base map says so, or its length is the telltale one of a large lattice in a ball.
func subjectOf(rows client.Rows, summary *pb.Summary) *subject {
	if rows == nil || rows.Rows() != summary.GetRows() {
		return nil
	}
	shape := slices.DeleteFunc(slices.Clone(rows.Shape()), func(n int) bool { return n == 1 })
	values := raw.Width(shape)
	if values == 0 || rows.RowBytes() != 4*values && rows.RowBytes() != 8*values {
		return nil
	}
	var s *subject
	switch baseMap, axes := summary.GetSettings().GetBaseMap(), len(shape); {
	case baseMap == "flow-axis", axes == 3 && (shape[0] == 2 || shape[2] == 2):
		s = flowPatch(shape, values)
	case axes == 2:
		s = greyPicture(shape[0], shape[1])
	case axes == 3:
		s = density([3]int(shape))
	case axes == 1 && baseMap == "gradient-axis":
		side := int(math.Sqrt(float64(values)))
		s = greyPicture(side, values/side)
	case axes == 1:
		s = flatDensity(values, baseMap == "inertia-axis")
	}
	if s != nil {
		s.rows, s.values = rows, values
	}
	return s
}

func flowPatch(shape []int, values int) *subject {
	pixels := values / 2
	if 2*pixels != values {
		return nil
	}
	s := &subject{legend: "Arrows show the flow at each pixel, coloured by direction.", flow: true, height: 1}
	s.pixel = func(i int) int { return 2*(i%pixels) + i/pixels }
	interleaved := shape[len(shape)-1] == 2 && (len(shape) > 2 || shape[0] != 2)
	switch side := int(math.Sqrt(float64(pixels))); {
	case len(shape) == 3 && interleaved:
		s.height = shape[0]
	case len(shape) == 3 && shape[0] == 2:
		s.height = shape[1]
	case side*side == pixels:
		s.height = side
	}
	if s.width = pixels / s.height; interleaved {
		s.pixel = func(i int) int { return i }
	}
	return s
}

func greyPicture(height, width int) *subject {
	return &subject{
		legend: "Each picture is stretched to its own range of greys.",
		height: height, width: width, pixel: func(i int) int { return i % (height * width) },
	}
}

const densityLegend = "Each density is seen through, like an X-ray, always from the same side."

// density sums along the shortest axis, and the last of equal ones. That also greys a colour picture.
func density(shape [3]int) *subject {
	s := &subject{legend: densityLegend}
	switch slices.Min(shape[:]) {
	case shape[2]:
		s.height, s.width, s.pixel = shape[0], shape[1], func(i int) int { return i / shape[2] }
	case shape[0]:
		s.height, s.width, s.pixel = shape[1], shape[2], func(i int) int { return i % (shape[1] * shape[2]) }
	default:
		s.height, s.width, s.pixel = shape[0], shape[2], func(i int) int { return i/(shape[1]*shape[2])*shape[2] + i%shape[2] }
	}
	return s
}

// flatDensity recognizes a cube, or the points of one that lie in its inscribed ball.
func flatDensity(values int, certain bool) *subject {
	const telltaleSide = 16
	root := int(math.Round(math.Cbrt(float64(values))))
	if certain && root*root*root == values {
		return density([3]int{root, root, root})
	}
	// A ball fills about π/6 of its cube.
	for side := root + 1; side <= root*4/3+3; side++ {
		ends, points := make([]int, side*side), 0
		for line := range ends {
			x, y := 2*(line/side)-(side-1), 2*(line%side)-(side-1) // in half steps, to be exact
			if room := (side-1)*(side-1) - x*x - y*y; room >= 0 {
				points += side - (side-int(math.Sqrt(float64(room))))/2*2
			}
			ends[line] = points
		}
		if points == values && (certain || side >= telltaleSide) {
			lines := make([]int32, 0, values)
			for line, end := range ends {
				lines = append(lines, slices.Repeat([]int32{int32(line)}, end-len(lines))...)
			}
			return &subject{legend: densityLegend, height: side, width: side, pixel: func(i int) int { return int(lines[i]) }}
		}
	}
	return nil
}

// read returns the pixels of a row's thumbnail. The buffer holds one row.
func (s *subject) read(row int64, buffer []byte) ([]float64, error) {
	if err := s.rows.ReadRows(buffer, row, 1); err != nil {
		return nil, err
	}
	size := s.height * s.width
	if s.flow {
		size *= 2
	}
	pixels := make([]float64, size)
	for i := range s.values {
		if len(buffer) == 8*s.values {
			pixels[s.pixel(i)] += float64At(buffer, i)
		} else {
			pixels[s.pixel(i)] += float64(math.Float32frombits(binary.LittleEndian.Uint32(buffer[4*i:])))
		}
	}
	return pixels, nil
}
