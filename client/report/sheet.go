package report

import (
	"bytes"
	"fmt"
	"html/template"
	"image"
	"image/color"
	"image/png"
	"math"
	"slices"
	"sync"

	"seifert/client/report/internal/svg"
)

// The sheet of thumbnails, in the picture's units.
const (
	sheetWidth, sheetLeft, sheetTop = 920.0, 56.0, 22.0
	// seamWidth sets the repeated column apart.
	seamWidth = 14.0
)

// grid returns the steps along the base and the arcs of the fiber. Huge rows take long to read.
func (s *subject) grid() (steps, arcs int) {
	const hugeRow = 1 << 20
	if s.rows.RowBytes() > hugeRow {
		return 6, 4
	}
	return 12, 8
}

func (f *fit) sheetFigure(t *tour) figure {
	fig := figure{Title: "Samples by base point and fiber angle", Wide: true, Caption: sentences(f.subject.legend,
		"Good: smooth change along every row and up every column, with the top joining the bottom; "+
			"bad: jumps, or empty cells, where no sample has that angle.")}
	switch {
	case t.broken:
		fig.Reading = "The angle could not be carried past a set with no chart or an empty overlap, so the rows may jump there."
	case t.mirrored:
		fig.Reading = "After one trip around the base, the first column comes back upside down (far right)."
	case t.closed:
		fig.Reading = "After one trip around the base, the first column comes back the same way up (far right)."
	default:
		fig.Reading = "Each column is one set, along a path across the cover."
	}
	if t.closed && !t.mirrored && f.space.period == 0 && len(f.triangles) > 0 {
		fig.Reading += " One loop cannot show the Euler number: the whirlpools below do."
	}
	if t.closed && f.space.period > 0 && f.summary.GetConclusive() {
		fig.Reading += map[bool]string{
			false: " Glue the two ends, and the sheet is a torus.",
			true:  " Gluing the two ends takes a flip, and that makes a Klein bottle.",
		}[t.mirrored]
	}
	if picture, err := f.drawSheet(t, fig.Title); err != nil {
		fig.Reading, fig.Caption = "The samples could not be read back: "+clipped(err.Error()), ""
	} else {
		fig.Pictures = []template.HTML{picture}
	}
	return fig
}

func (f *fit) drawSheet(t *tour, title string) (template.HTML, error) {
	steps, arcs := f.subject.grid()
	side := (sheetWidth - sheetLeft - seamWidth) / float64(steps+1)
	bottom := sheetTop + side*float64(arcs)
	p := svg.New(sheetWidth, bottom+40, title)
	buffer := make([]byte, f.subject.rows.RowBytes())
	for i, s := range t.stops {
		left := sheetLeft + side*float64(i)
		if t.closed && i == steps {
			p.Line("seam", svg.Pt(left+seamWidth/2, sheetTop-4), svg.Pt(left+seamWidth/2, bottom+4))
			left += seamWidth
		}
		if !f.subject.flow {
			p.Rect("mount", svg.Pt(left, sheetTop), svg.Pt(left+side+0.5, bottom))
		}
		column := make([][]float64, arcs) // from the top down
		for arc, row := range f.pick(t, s, arcs) {
			if row != noRow {
				var err error
				if column[arcs-1-arc], err = f.subject.read(row, buffer); err != nil {
					return "", err
				}
			}
		}
		if err := f.subject.drawColumn(p, column, svg.Pt(left, sheetTop), side); err != nil {
			return "", err
		}
		name := fmt.Sprint("set ", s.set)
		if f.space.period > 0 {
			name = degrees(float64(i) / float64(steps) * f.space.period / 360)
		}
		p.Text("tick", svg.Pt(left+side/2, bottom+10), name)
		if t.closed && i%steps == 0 {
			var arrow svg.Path
			tail, head := svg.Pt(left+side/2, sheetTop-3), svg.Pt(left+side/2, 2)
			if i == steps && t.mirrored {
				tail, head = head, tail
			}
			arrow.Arrow(tail, head, 7)
			p.Draw("seam", arrow)
		}
	}
	for arc := range arcs {
		middle := (float64(arc) + 0.5) / float64(arcs)
		p.Text("tick end", svg.Pt(sheetLeft-4, bottom-middle*(bottom-sheetTop)), degrees(middle))
	}
	along, up := "along the path marked on the map of the base", "fiber angle, carried from chart to chart"
	if f.space.period > 0 {
		along = "base point"
	}
	if t.global {
		up = "fiber angle, as in the coordinates"
	}
	p.Text("title", svg.Pt(sheetLeft+side*float64(max(len(t.stops), 5))/2, bottom+30), along)
	p.Upright("title", svg.Pt(9, (sheetTop+bottom)/2), up)
	return p.HTML(), nil
}

// pngEncoder reuses its buffers, which are far larger than a thumbnail.
var pngEncoder = png.Encoder{CompressionLevel: png.BestSpeed, BufferPool: new(pngBuffers)}

type pngBuffers struct{ pool sync.Pool }

func (b *pngBuffers) Get() *png.EncoderBuffer {
	buffer, _ := b.pool.Get().(*png.EncoderBuffer)
	return buffer
}

func (b *pngBuffers) Put(buffer *png.EncoderBuffer) { b.pool.Put(buffer) }

// drawColumn draws thumbnails downwards from a corner. A nil one leaves its cell empty.
func (s *subject) drawColumn(p *svg.Picture, column [][]float64, corner svg.Point, side float64) error {
	const gutter = 4
	var cells, empty svg.Path
	var arrows wheel
	for i, pixels := range column {
		low := svg.Pt(corner.X+gutter, corner.Y+side*float64(i)+gutter)
		high := svg.Pt(low.X+side-2*gutter, low.Y+side-2*gutter)
		switch {
		case pixels == nil:
			empty.Rect(low, high)
		case s.flow:
			cells.Rect(low, high)
			s.drawFlow(&arrows, pixels, low, high.X-low.X)
		}
	}
	p.Draw("cell", cells)
	p.Draw("empty", empty)
	arrows.draw(p, "flow")
	if s.flow {
		return nil
	}
	var file bytes.Buffer
	if err := pngEncoder.Encode(&file, s.greyColumn(column)); err != nil {
		return err
	}
	p.Image(file.Bytes(), corner, svg.Pt(corner.X+side, corner.Y+side*float64(len(column))))
	return nil
}

// drawFlow draws at most a few arrows each way, with v pointing down as in a picture.
func (s *subject) drawFlow(arrows *wheel, pixels []float64, corner svg.Point, side float64) {
	const most = 4
	var longest float64
	for uv := range slices.Chunk(pixels, 2) {
		longest = max(longest, math.Hypot(uv[0], uv[1]))
	}
	lines, columns := spread(s.height, most), spread(s.width, most)
	pitch := side / float64(max(len(lines), len(columns)))
	for i, line := range lines {
		for j, column := range columns {
			uv := pixels[2*(line*s.width+column):]
			length, turns := 0.9*pitch*math.Hypot(uv[0], uv[1])/longest, math.Atan2(-uv[1], uv[0])/tau
			if length > 0 {
				middle := svg.Pt(corner.X+pitch*(float64(j)+0.5), corner.Y+pitch*(float64(i)+0.5))
				arrows.at(turns).Arrow(middle.Polar(-length/2, turns), middle.Polar(length/2, turns), 0.4*length)
			}
		}
	}
}

// greyColumn stacks thumbnails in square cells with clear borders.
func (s *subject) greyColumn(column [][]float64) image.Image {
	const greys, cell, smallPatch = 48, 96, 8
	inner := 90
	if max(s.height, s.width) <= smallPatch { // or the pixels of neighbours would run together
		inner = 66
	}
	palette := color.Palette{color.Transparent}
	for i := range greys {
		palette = append(palette, color.Gray{Y: uint8(255 * i / (greys - 1))})
	}
	sheet := image.NewPaletted(image.Rect(0, 0, cell, cell*len(column)), palette)
	longer := max(s.height, s.width)
	height, width := max(inner*s.height/longer, 1), max(inner*s.width/longer, 1)
	for i, pixels := range column {
		if pixels == nil {
			continue
		}
		// A picture that is enlarged has few distinct pixels, and each of them gets its grey once.
		down, across := min(height, s.height), min(width, s.width)
		small := s.resized(pixels, down, across)
		low, high := slices.Min(small), slices.Max(small)
		levels := mapped(small, func(value float64) uint8 {
			if share := (value - low) / (high - low); share >= 0 {
				return 1 + uint8(share*(greys-1)+0.5)
			}
			return 1 + greys/2
		})
		sources := make([]int, width)
		for x := range sources {
			sources[x] = x * across / width
		}
		for y := range height {
			from, line := levels[y*down/height*across:], sheet.Pix[sheet.PixOffset((cell-width)/2, i*cell+(cell-height)/2+y):]
			for x, source := range sources {
				line[x] = from[source]
			}
		}
	}
	return sheet
}

// resized averages the pixels under each new one.
func (s *subject) resized(pixels []float64, height, width int) []float64 {
	if height == s.height && width == s.width {
		return pixels
	}
	under := func(i, from, to int) (int, int) { return i * from / to, max((i+1)*from/to, i*from/to+1) }
	out := make([]float64, height*width)
	for at := range out {
		top, bottom := under(at/width, s.height, height)
		left, right := under(at%width, s.width, width)
		for y := top; y < bottom; y++ {
			for _, value := range pixels[y*s.width+left : y*s.width+right] {
				out[at] += value
			}
		}
		out[at] /= float64((bottom - top) * (right - left))
	}
	return out
}
