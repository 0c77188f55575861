package report

import (
	"cmp"
	"fmt"
	"html/template"
	"slices"

	"seifert/client/report/internal/svg"
	pb "seifert/gen/go/seifert/v1"
)

const (
	curvePoints   = 400
	drawnBars     = 200
	drawnDiagrams = 10
)

func (f *fit) persistenceFigure(persistence *pb.Persistence) figure {
	fig := figure{
		Title: "Class persistence",
		Caption: "The bars show how long each kind of twist lasts as the worst overlaps are removed. Good: consistent from the start, " +
			"however short (one cut opens a circle, and one hole frees a surface of whirlpools); bad: an inconsistent stretch at the left.",
		Keys: []key{{"broken", "inconsistent (not a cocycle)"}, {"alive", "twisted"}, {"dead", "untwisted (a coboundary)"}},
	}
	order := descending(len(f.edges), func(i int) float64 { return f.edges[i].weight })
	plot := svg.Plot{
		TopLeft: svg.Pt(130, 70), BottomRight: svg.Pt(900, 200),
		X: svg.Axis{Title: "overlaps removed, largest error first", Max: float64(len(order)), Whole: true},
		Y: svg.Axis{Max: 1.05 * f.heaviest()},
	}
	p := svg.New(920, 238, fig.Title)
	p.Axes(plot)
	p.Text("title start", svg.Pt(0, 135), "mean error")
	var steps []svg.Point
	for _, rank := range spread(len(order), curvePoints) {
		weight := f.edges[order[rank]].weight
		steps = append(steps, plot.At(float64(rank), weight), plot.At(float64(rank+1), weight))
	}
	p.Line("curve", steps...)

	lifetime := func(name string, y float64, life *pb.Lifetime) string {
		birth, death := life.GetCobirth().GetRemovedEdges(), life.GetCodeath().GetRemovedEdges()
		stretch := func(class string, from, to int32) {
			if left := plot.At(float64(from), 0).X; to > from {
				p.Rect(class, svg.Pt(left, y-10), svg.Pt(max(plot.At(float64(to), 0).X, left+3), y+10))
			}
		}
		p.Text("title start", svg.Pt(0, y), name)
		stretch("dead", death, int32(len(order)))
		stretch("alive", birth, death)
		stretch("broken", 0, birth)
		return lifeStory(name, birth, death, len(order))
	}
	fig.Reading = lifetime("Mirroring (ω)", 16, persistence.GetOmega())
	if len(f.triangles) > 0 {
		fig.Reading += " " + lifetime("Whirlpools (ẽ)", 44, persistence.GetEuler())
	}
	fig.Pictures, fig.Wide = []template.HTML{p.HTML()}, true
	return fig
}

func lifeStory(name string, birth, death int32, edges int) string {
	switch {
	case death == 0:
		return name + ": there is no twist of this kind."
	case birth == 0:
		return fmt.Sprintf("%s: the twist is consistent over all %s. Any twist vanishes once the base is cut open, which here takes %s.",
			name, count(edges, "overlap"), count(death, "cut"))
	}
	return fmt.Sprintf("%s: consistent only after removing %s, and cut open after removing %s.", name, count(birth, "overlap"), grouped(death))
}

const diagramCaption = "Each dot is a loop in the samples, placed by the scales at which it appears and fills in; " +
	"one that never fills in sits on the top border. "

const baseLoopsCaption = "Good: at least one dot far above the diagonal. Several are normal, as a torus has two loops: " +
	"the base is made from them, and what is left is the fiber. Bad: none."

func (f *fit) baseDiagramFigure() figure {
	return figure{Title: "The loops of the samples", Caption: diagramCaption + baseLoopsCaption, Tiles: []tile{diagramTile("All samples", f.baseBars)}}
}

// diagramFigure has no tiles if no set has a diagram.
func (f *fit) diagramFigure(order []int) figure {
	fig := figure{Title: "Rips diagrams, in the same order", Caption: diagramCaption + "Good: one dot far above the diagonal; bad: none, or several."}
	for _, i := range order {
		if bars := f.sets[i].bars; bars != nil && len(fig.Tiles) < drawnDiagrams {
			fig.Tiles = append(fig.Tiles, diagramTile(fmt.Sprint("Set ", i), bars))
		}
	}
	return fig
}

func diagramTile(title string, bars [][2]float64) tile {
	t := tile{Title: title, Text: count(len(bars), "loop")}
	bars = first(slices.SortedStableFunc(slices.Values(bars), func(a, b [2]float64) int { return cmp.Compare(b[1]-b[0], a[1]-a[0]) }), drawnBars)
	var top float64
	for _, bar := range bars {
		for _, scale := range bar {
			if finite(scale) {
				top = max(top, 1.15*scale)
			}
		}
	}
	top = cmp.Or(top, 1)
	p, plot := tilePlot("Rips diagram: "+title, svg.Axis{Title: "appears", Max: top}, svg.Axis{Title: "fills in", Max: top})
	p.Line("frame", plot.At(0, 0), plot.At(top, top))
	var dots svg.Path
	for _, bar := range bars {
		dots.Dot(plot.At(bar[0], min(bar[1], top)))
	}
	p.Draw("dots loops", dots)
	t.Picture = p.HTML()
	return t
}

func (f *fit) reductionFigure() figure {
	dimensions, errors := f.reduction.GetDimensions(), f.reduction.GetErrors()
	chosen := f.summary.GetSettings().GetDim()
	fig := figure{
		Title: "Error against dimension", Wide: true,
		Caption: "How far the coordinates move when they are squeezed into fewer dimensions. " +
			"Good: the chosen dimension lies where the curve has flattened near zero; bad: it lies on the steep part.",
	}
	plot := svg.Plot{
		TopLeft: svg.Pt(60, 20), BottomRight: svg.Pt(900, 200),
		X: svg.Axis{Title: "dimension", Max: float64(slices.Max(dimensions)), Whole: true},
		Y: svg.Axis{Title: "mean error", Max: 1.05 * slices.Max(errors)},
	}
	p := svg.New(920, 238, fig.Title)
	p.Axes(plot)
	curve := mapped(spread(len(errors), curvePoints), func(i int) svg.Point { return plot.At(float64(dimensions[i]), errors[i]) })
	p.Line("curve", curve...)
	if i := slices.Index(dimensions, chosen); i >= 0 {
		var dot svg.Path
		dot.Dot(plot.At(float64(chosen), errors[i]))
		p.Draw("dots loops", dot)
		fig.Reading = fmt.Sprintf("The coordinates have %s (the dot), at a mean error of %.2g.", count(chosen, "dimension"), errors[i])
	}
	fig.Pictures = []template.HTML{p.HTML()}
	return fig
}
