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

	"gonum.org/v1/gonum/stat"

	"seifert/client/report/internal/svg"
	"seifert/internal/raw"
)

// column returns one value of each sample.
func (g grid) column(c int) []float64 {
	width := raw.Width(g.shape)
	return mapped(spread(g.steps*g.arcs, g.steps*g.arcs), func(i int) float64 { return g.values[i*width+c] })
}

func finiteOnly(values []float64) []float64 {
	return slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return !finite(v) })
}

// columnTiles draws the columns that vary most over a coarse grid, on a fine one if there is room.
func (f *fit) columnTiles(decode Decoder, path *basePath, g grid) (tiles []tile, err error) {
	const fine = 48
	width := raw.Width(g.shape)
	chosen := first(descending(width, func(c int) float64 { return stat.Variance(finiteOnly(g.column(c)), nil) }), drawnColumns)
	slices.Sort(chosen)
	if fine*fine*width <= mostDecoded {
		if g, err = f.decodeGrid(decode, path, fine, fine); err != nil {
			return nil, err
		}
	}
	for _, c := range chosen {
		values, name := g.column(c), fmt.Sprint("Column ", c)
		known := finiteOnly(values)
		if len(known) == 0 {
			continue
		}
		if names := f.summary.GetColumnNames(); len(names) == width {
			name = clipped(names[c])
		}
		low, high := slices.Min(known), slices.Max(known)
		t := tile{Title: name, Verbatim: true, Text: fmt.Sprintf("%.3g to %.3g", low, high)}
		if path.alongFiber {
			t.Picture = drawCurve(name, values, low, high)
		} else if t.Picture, err = drawHeatMap(name, path, g.heatMap(values, low, high)); err != nil {
			return nil, err
		}
		tiles = append(tiles, t)
	}
	return tiles, nil
}

func drawCurve(name string, values []float64, low, high float64) template.HTML {
	p := svg.New(tileSide+40, tileSide/2+40, name)
	plot := svg.Plot{TopLeft: svg.Pt(14, 6), BottomRight: svg.Pt(tileSide+20, tileSide/2), X: degreeAxis("angle", 360), Y: svg.Axis{Bare: true}}
	p.Axes(plot)
	p.Line("curve", mapped(spread(len(values), len(values)), func(i int) svg.Point {
		return plot.At(360*middle(i, len(values)), (values[i]-low)/max(high-low, 1e-300))
	})...)
	return p.HTML()
}

func drawHeatMap(name string, path *basePath, shades image.Image) (template.HTML, error) {
	var file bytes.Buffer
	err := png.Encode(&file, shades)
	const left, bottom = 46, tileSide - 10
	p := svg.New(tileSide+40, tileSide+12, name)
	p.Image(file.Bytes(), svg.Pt(left, 4), svg.Pt(left+bottom-4, bottom))
	p.Text("tick start", svg.Pt(left, bottom+12), path.label(0))
	p.Text("tick", svg.Pt(left+bottom/2, bottom+12), path.label(0.5))
	p.Text("tick end", svg.Pt(left-4, bottom-4), "0°")
	p.Text("tick end", svg.Pt(left-4, 10), "360°")
	p.Upright("title", svg.Pt(26, bottom/2), "fiber angle")
	return p.HTML(), err
}

// heatMap runs from dark blue to pale yellow, evenly in lightness, and is clear where there is no value.
func (g grid) heatMap(values []float64, low, high float64) image.Image {
	const shades = 64
	palette := color.Palette{color.Transparent}
	for i := range shades {
		t := float64(i) / (shades - 1)
		palette = append(palette, color.RGBA{R: uint8(10 + 245*t*math.Sqrt(t)), G: uint8(30 + 210*t), B: uint8(90 + 220*t - 160*t*t), A: 255})
	}
	picture := image.NewPaletted(image.Rect(0, 0, g.steps, g.arcs), palette)
	for i, value := range values {
		share := 0.5
		if high > low {
			share = (value - low) / (high - low)
		}
		if finite(value) {
			picture.SetColorIndex(i/g.arcs, g.arcs-1-i%g.arcs, 1+uint8(share*(shades-1)+0.5))
		}
	}
	return picture
}
