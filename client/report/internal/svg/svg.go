// Package svg draws pictures for inlining in HTML. Their looks come from the page's style sheet, by
// class, and every string is escaped.
package svg

import (
	"encoding/base64"
	"fmt"
	"html"
	"html/template"
	"math"
	"strconv"
	"strings"
)

// Point is a place in a picture. Y grows downwards.
type Point struct{ X, Y float64 }

// Pt returns a Point.
func Pt(x, y float64) Point { return Point{x, y} }

// Polar returns the point at a radius from p, some turns anticlockwise from the right.
func (p Point) Polar(radius, turns float64) Point {
	sin, cos := math.Sincos(2 * math.Pi * turns)
	return Point{p.X + radius*cos, p.Y - radius*sin}
}

// Path gathers shapes that look alike. The zero value is empty.
type Path []byte

// Dot adds a point, which a round line cap makes visible. Dots are many, so they snap to whole units.
func (p *Path) Dot(at Point) {
	p.step('M', Point{math.Round(at.X), math.Round(at.Y)})
	*p = append(*p, "h0"...)
}

// Line adds a line through the points.
func (p *Path) Line(points ...Point) {
	command := byte('M')
	for _, at := range points {
		p.step(command, at)
		command = 'L'
	}
}

// Polygon adds a closed line.
func (p *Path) Polygon(points ...Point) {
	if len(points) > 0 {
		p.Line(points...)
		*p = append(*p, 'z')
	}
}

// Rect adds a rectangle with two opposite corners.
func (p *Path) Rect(a, b Point) { p.Polygon(a, Point{b.X, a.Y}, b, Point{a.X, b.Y}) }

// Circle adds a circle.
func (p *Path) Circle(centre Point, radius float64) {
	p.step('M', Point{centre.X - radius, centre.Y})
	*p = fmt.Appendf(*p, "a%[1]s %[1]s 0 1 0 %[2]s 0a%[1]s %[1]s 0 1 0 -%[2]s 0z", number(radius), number(2*radius))
}

// Arrow adds a line with a head of the given length.
func (p *Path) Arrow(from, to Point, head float64) {
	const spread = 0.08
	back := math.Atan2(to.Y-from.Y, from.X-to.X) / (2 * math.Pi)
	p.Line(from, to)
	p.Line(to.Polar(head, back-spread), to, to.Polar(head, back+spread))
}

func (p *Path) step(command byte, at Point) {
	*p = appendNumber(append(appendNumber(append(*p, command), at.X), ' '), at.Y)
}

// appendNumber writes a tenth's precision. What is huge or not a number lands far off the picture.
func appendNumber(dst []byte, x float64) []byte {
	const far = 9999
	if !(x < far) {
		x = far
	}
	tenths := int64(math.Round(10 * max(x, -far)))
	if tenths < 0 {
		dst, tenths = append(dst, '-'), -tenths
	}
	if dst = strconv.AppendInt(dst, tenths/10, 10); tenths%10 != 0 {
		dst = append(dst, '.', byte('0'+tenths%10))
	}
	return dst
}

func number(x float64) []byte { return appendNumber(nil, x) }

// Picture is an svg element in the making.
type Picture struct{ b strings.Builder }

// New starts a picture. The label stands in for it in a screen reader.
func New(width, height float64, label string) *Picture {
	p := new(Picture)
	fmt.Fprintf(&p.b, `<svg viewBox="0 0 %s %s" role="img" aria-label="%s">`, number(width), number(height), html.EscapeString(label))
	return p
}

// Draw draws a path, unless it is empty.
func (p *Picture) Draw(class string, path Path) {
	if len(path) > 0 {
		fmt.Fprintf(&p.b, `<path class="%s" d="%s"/>`, html.EscapeString(class), path)
	}
}

// Line draws one line.
func (p *Picture) Line(class string, points ...Point) {
	var path Path
	path.Line(points...)
	p.Draw(class, path)
}

// Rect draws one rectangle.
func (p *Picture) Rect(class string, a, b Point) {
	var path Path
	path.Rect(a, b)
	p.Draw(class, path)
}

// Text writes a line of text.
func (p *Picture) Text(class string, at Point, text string) {
	p.text(class, "translate(%s %s)", at, text)
}

// Upright writes a line of text that runs upwards.
func (p *Picture) Upright(class string, at Point, text string) {
	p.text(class, "translate(%s %s)rotate(-90)", at, text)
}

func (p *Picture) text(class, transform string, at Point, text string) {
	fmt.Fprintf(&p.b, `<text class="%s" transform="`+transform+`">%s</text>`,
		html.EscapeString(class), number(at.X), number(at.Y), html.EscapeString(text))
}

// Image stretches a PNG file between two corners.
func (p *Picture) Image(png []byte, a, b Point) {
	fmt.Fprintf(&p.b, `<image x="%s" y="%s" width="%s" height="%s" preserveAspectRatio="none" href="data:image/png;base64,%s"/>`,
		number(a.X), number(a.Y), number(b.X-a.X), number(b.Y-a.Y), base64.StdEncoding.EncodeToString(png))
}

// Clip shows what draw adds only within an outline. The id must be unique in the page.
func (p *Picture) Clip(id string, outline Path, draw func()) {
	fmt.Fprintf(&p.b, `<clipPath id="%[1]s"><path d="%[2]s"/></clipPath><g clip-path="url(#%[1]s)">`, html.EscapeString(id), outline)
	draw()
	p.b.WriteString("</g>")
}

// HTML returns the finished element.
func (p *Picture) HTML() template.HTML { return template.HTML(p.b.String() + "</svg>") }
