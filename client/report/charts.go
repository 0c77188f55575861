package report

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"seifert/client/report/internal/svg"
)

const (
	// The worst charts are in view, and the rest up to drawnCharts are folded away.
	openCharts  = 12
	drawnCharts = 240
	// chartDots bounds the rows in one small picture.
	chartDots = 500
	tileSide  = 200.0
	// surveyRows is the most rows that the API promises to send whole in the charts.
	surveyRows = 32768

	illustration = "for comparison; a drawing, not your data"
)

// worstSets lists the sets whose charts were sent: those with no chart, then those that the most checks
// blame, then by how filled, broken and thick their circle is.
func (f *fit) worstSets() []int {
	const diskCore, diskThickness = 0.11, 0.35
	blamed := f.blamed(fiberQuestion)
	order := descending(len(f.sets), func(i int) float64 {
		s := &f.sets[i]
		if s.angles == nil {
			return math.Inf(1)
		}
		return 100*float64(len(blamed[i])) + s.coreShare/diskCore + 4*s.gap + s.thickness/diskThickness
	})
	return slices.DeleteFunc(order, func(i int) bool { return !f.sets[i].sent })
}

func (f *fit) chartFigure(order []int) figure {
	fig := figure{
		Title: "Charts, worst first",
		Caption: "Each picture shows one set's samples in their two main directions, coloured by the angle found for them; the bars count the " +
			"samples at each angle. Good: a hollow ring that runs once through the colours, with no empty bars; " +
			"bad: a filled centre, a gap, separate strands or jumbled colours.",
	}
	if fitter := f.summary.GetSettings().GetFitter(); fitter == "graph" || fitter == "cohomology" {
		fig.Reading = "These circles were traced in more than two dimensions, so a good one may look flat, folded or wound twice from this side. " +
			"The figures under each picture are measured on the traced circle."
	}
	if f.summary.GetRows() > surveyRows {
		fig.Reading = sentences(fig.Reading, "The charts are shown, and their rows counted, on a survey of the input.")
	}
	blamed := f.blamed(fiberQuestion)
	tiles := mapped(first(order, drawnCharts), func(i int) tile { return f.sets[i].tile(i, blamed[i]) })
	fig.Tiles = first(tiles, openCharts)
	fig.More = tiles[len(fig.Tiles):]
	fig.MoreTitle = "The other " + count(len(fig.More), "set")
	if len(order) > len(tiles) {
		fig.MoreTitle = fmt.Sprintf("The next %d of the %s", len(fig.More), count(len(order), "set"))
	}
	return fig
}

func (s *set) tile(i int, failed []string) tile {
	const barsHeight = 24
	t := tile{Title: fmt.Sprint("Set ", i), Failed: strings.Join(mapped(failed, badge), ", "), Text: count(len(s.rows), "row")}
	switch {
	case s.angles == nil:
		t.Text += ", no chart: " + clipped(s.failure)
	case s.plane != nil:
		t.Text += fmt.Sprintf(", %.0f%% in the middle, widest gap %s", 100*s.coreShare, degrees(s.gap))
	}
	p := svg.New(tileSide, tileSide+barsHeight, "Samples coloured by angle")
	var coloured, bars wheel
	var plain svg.Path
	shown := spread(len(s.rows), chartDots)
	for at, point := range s.layOut(shown) {
		if s.angles == nil {
			plain.Dot(point)
		} else {
			coloured.at(s.turns(shown[at])).Dot(point)
		}
	}
	var counts [2 * hues]float64
	for row := range s.angles {
		counts[int(wrap(s.turns(row))*float64(len(counts)))]++
	}
	floor, width, tallest := tileSide+barsHeight-1, tileSide/float64(len(counts)), slices.Max(counts[:])
	for bin, n := range counts {
		if x := float64(bin) * width; n > 0 {
			bars[bin/2].Rect(svg.Pt(x, floor), svg.Pt(x+width, floor-2-(barsHeight-4)*n/tallest))
		}
	}
	if s.angles == nil && len(plain) == 0 {
		p.Text("title", svg.Pt(tileSide/2, tileSide/2), "nothing to draw")
	}
	p.Draw("dots plain", plain)
	coloured.draw(p, "dots")
	bars.draw(p, "solid")
	p.Line("frame", svg.Pt(0, floor), svg.Pt(tileSide, floor))
	t.Picture = p.HTML()
	return t
}

// idealChart is a drawing of a good chart, to set beside a bad one.
func idealChart() tile {
	s := set{rows: make([]int64, chartDots)}
	random := rand.New(rand.NewPCG(0, 2))
	for i := range chartDots {
		turns := (float64(i) + 0.5) / chartDots
		at := svg.Point{}.Polar(1+0.06*random.NormFloat64(), turns)
		s.angles, s.plane = append(s.angles, float32(tau*turns)), append(s.plane, float32(at.X), float32(-at.Y))
	}
	return tile{Picture: s.tile(0, nil).Picture, Title: "A good set", Text: illustration}
}

// layOut places some of a set's rows in a tile, on one scale for both axes and with outliers drawn in
// to the border. Angles that came with no samples go on a circle.
func (s *set) layOut(shown []int) []svg.Point {
	const half, margin = tileSide / 2, 4
	if s.plane == nil {
		return mapped(first(shown, len(s.angles)), func(i int) svg.Point { return svg.Pt(half, half).Polar(0.8*half, s.turns(i)) })
	}
	var middle [2]float64
	var reach float64
	for axis := range middle {
		along := mapped(shown, func(i int) float64 { return float64(s.plane[2*i+axis]) })
		low, high := quantile(along, 0.01), quantile(along, 0.99)
		middle[axis], reach = (low+high)/2, max(reach, 1.15*(high-low)/2, 1e-300)
	}
	return mapped(shown, func(i int) svg.Point {
		offset := func(axis int) float64 {
			return (half - margin) * min(max((float64(s.plane[2*i+axis])-middle[axis])/reach, -1), 1)
		}
		return svg.Pt(half+offset(0), half-offset(1))
	})
}
