package report

import (
	"fmt"
	"html/template"
	"math/rand/v2"
	"slices"

	"seifert/client/report/internal/svg"
)

// drawnOverlaps leaves room in two rows of tiles for a typical one.
const drawnOverlaps = 9

// overlapFaults says how badly an overlap does by each check.
var overlapFaults = map[string]func(edge) float64{
	"support":     func(e edge) float64 { return -float64(e.rows) },
	"coherence":   func(e edge) float64 { return -e.coherence },
	"orientation": func(e edge) float64 { return e.rival - e.coherence },
}

// rankedEdges lists the overlaps that have angles on both sides and pass a test, worst first.
func (f *fit) rankedEdges(fault func(edge) float64, test func(edge) bool) []int {
	return slices.DeleteFunc(descending(len(f.edges), func(i int) float64 { return fault(f.edges[i]) }), func(i int) bool {
		e := f.edges[i]
		return f.sets[e.j].angles == nil || f.sets[e.k].angles == nil || !test(e)
	})
}

func (f *fit) heaviestEdges() []int {
	return f.rankedEdges(func(e edge) float64 { return e.weight }, func(edge) bool { return true })
}

// worstEdge returns the overlap that best shows a failed check. A finding names sets and not edges, so
// only the worst edge among them is sure to have failed.
func (f *fit) worstEdge(check string, sets []int32) (int, bool) {
	fault, known := overlapFaults[check]
	if !known || !f.witnessed {
		return 0, false
	}
	named := map[int]bool{}
	for _, set := range sets {
		named[int(set)] = true
	}
	edges := f.rankedEdges(fault, func(e edge) bool { return named[e.j] && named[e.k] })
	if len(edges) == 0 {
		return 0, false
	}
	return edges[0], true
}

func (f *fit) overlapFigure(heaviest []int) figure {
	fig := figure{
		Title: "Angle against angle, worst first",
		Caption: "Each dot is a sample that two sets share, placed by its angle in each; the line is the best fit, and wraps around the edges. " +
			"Good: dots along the line, whether it rises (same direction) or falls (mirrored); bad: a cloud, another slope, or a few clumps.",
	}
	var shown []int
	for _, finding := range f.findings(overlapQuestion) {
		if e, ok := f.worstEdge(finding.GetCheck(), finding.GetSets()); ok {
			shown, fig.Tiles = append(shown, e), append(fig.Tiles, f.overlapTile(e, finding.GetCheck()))
		}
	}
	for _, e := range first(heaviest, drawnOverlaps) {
		if len(fig.Tiles) < drawnOverlaps && !slices.Contains(shown, e) {
			fig.Tiles = append(fig.Tiles, f.overlapTile(e, ""))
		}
	}
	if len(heaviest) >= 2*drawnOverlaps {
		typical := f.overlapTile(heaviest[len(heaviest)/2], "")
		typical.Title = "Typical: " + typical.Title
		fig.Tiles = append(fig.Tiles, typical)
	}
	return fig
}

// shared returns the angles, in sets j and k, of the rows that both hold.
func (f *fit) shared(e edge) (pairs [][2]float64) {
	j, k := &f.sets[e.j], &f.sets[e.k]
	b := 0
	for a, row := range j.rows {
		for b < len(k.rows) && k.rows[b] < row {
			b++
		}
		if b < len(k.rows) && k.rows[b] == row {
			pairs = append(pairs, [2]float64{j.turns(a), k.turns(b)})
		}
	}
	return pairs
}

func (f *fit) overlapTile(i int, failed string) tile {
	e := f.edges[i]
	return tile{
		Title: fmt.Sprintf("sets %d and %d", e.j, e.k), Failed: badge(failed),
		Text:    fmt.Sprintf("%s, coherence %.2f", count(e.rows, "row"), e.coherence),
		Picture: drawOverlap(fmt.Sprint("angle in set ", e.j), fmt.Sprint("angle in set ", e.k), f.shared(e), e.transition),
	}
}

// idealOverlap is a drawing of a good overlap, to set beside a bad one.
func idealOverlap() tile {
	const rows = 100
	m, random := o2{turns: 0.2}, rand.New(rand.NewPCG(0, 3))
	pairs := mapped(spread(rows, rows), func(i int) [2]float64 {
		return [2]float64{m.apply(float64(i)/rows) + 0.01*random.NormFloat64(), float64(i) / rows}
	})
	return tile{Picture: drawOverlap("angle in one set", "angle in the other", pairs, m), Title: "A good overlap", Text: illustration}
}

// tilePlot is a square plot that fills a tile.
func tilePlot(label string, x, y svg.Axis) (*svg.Picture, svg.Plot) {
	plot := svg.Plot{TopLeft: svg.Pt(50, 8), BottomRight: svg.Pt(tileSide+16, tileSide-26), X: x, Y: y}
	p := svg.New(tileSide+32, tileSide+12, label)
	p.Axes(plot)
	return p, plot
}

func drawOverlap(up, across string, pairs [][2]float64, m o2) template.HTML {
	axis := func(title string) svg.Axis { return svg.Axis{Title: title, Max: 360, Step: 180, Unit: "°"} }
	p, plot := tilePlot(up+" against "+across, axis(across), axis(up))
	at := func(k, j float64) svg.Point { return plot.At(360*k, 360*j) }
	var dots, line svg.Path
	for _, pair := range spread(len(pairs), chartDots) {
		dots.Dot(at(wrap(pairs[pair][1]), wrap(pairs[pair][0])))
	}
	start, class := wrap(m.turns), "fit keeps"
	if m.flips {
		class = "fit flips"
		line.Line(at(0, start), at(start, 0))
		line.Line(at(start, 1), at(1, start))
	} else {
		line.Line(at(0, start), at(1-start, 1))
		line.Line(at(1-start, 0), at(1, start))
	}
	p.Draw(class, line)
	p.Draw("dots pairs", dots)
	return p.HTML()
}
