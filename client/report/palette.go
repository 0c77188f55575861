package report

import (
	"fmt"
	"html/template"
	"math"
	"strings"

	"seifert/client/report/internal/svg"
)

// hues is the number of steps in the cyclic palette.
const hues = 24

// hueColour goes once around an ellipse in the Oklab colour space, as sRGB from 0 to 1. Lightness follows
// the sine of the angle, and both blue-yellow and red-green follow its cosine, so the circle stays open
// to an eye that lacks either.
func hueColour(turns float64) (rgb [3]float64) {
	sin, cos := math.Sincos(tau * turns)
	lightness, a, b := 0.6+0.21*sin, 0.055*cos-0.075*sin, 0.125*cos+0.02*sin
	cube := func(x float64) float64 { return x * x * x }
	l := cube(lightness + 0.3963377774*a + 0.2158037573*b)
	m := cube(lightness - 0.1055613458*a - 0.0638541728*b)
	s := cube(lightness - 0.0894841775*a - 1.2914855480*b)
	for i, linear := range [3]float64{
		4.0767416621*l - 3.3077115913*m + 0.2309699292*s,
		-1.2684380046*l + 2.6097574011*m - 0.3413193965*s,
		-0.0041960863*l - 0.7034186147*m + 1.7076147010*s,
	} {
		rgb[i] = min(max(1.055*math.Pow(max(linear, 0), 1/2.4)-0.055, 0), 1)
	}
	return rgb
}

// hueRules gives the classes h0, h1, … their colours.
func hueRules() template.CSS {
	var css strings.Builder
	for i := range hues {
		c := hueColour((float64(i) + 0.5) / hues)
		fmt.Fprintf(&css, ".h%d{color:rgb(%.0f,%.0f,%.0f)}", i, 255*c[0], 255*c[1], 255*c[2])
	}
	return template.CSS(css.String())
}

// wheel holds a path for each hue.
type wheel [hues]svg.Path

func (w *wheel) at(turns float64) *svg.Path { return &w[int(wrap(turns)*hues)] }

func (w *wheel) draw(p *svg.Picture, class string) {
	for i, path := range w {
		p.Draw(fmt.Sprintf("%s h%d", class, i), path)
	}
}
