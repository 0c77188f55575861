package report

import (
	"fmt"
	"html/template"
	"math/rand/v2"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/spatial/r3"

	"seifert/client/report/internal/svg"
)

// Bounds on one map.
const (
	drawnEdges     = 16000
	drawnTriangles = 4000
	drawnSets      = 5000
	// numberedSets and numberedTriangles are the most, per window, that have room for a label.
	numberedSets      = 64
	numberedTriangles = 60
	// Past dottedSets, the centres would hide everything else.
	dottedSets = 1000
	// fewTriangles are labelled however small they are, or they could not be found.
	fewTriangles = 8
)

// drawMap draws each window of the base, with the sets on top. The id must be unique in the page.
func (f *fit) drawMap(id, label string, blamed map[int][]string, draw func(*svg.Picture, window)) (pictures []template.HTML) {
	for i, w := range f.space.windows {
		p := svg.New(windowSide, windowSide, label)
		p.Clip(fmt.Sprint(id, i), w.outline, func() { draw(p, w) })
		w.decorate(p)
		f.drawSets(p, w, blamed)
		pictures = append(pictures, p.HTML())
	}
	return pictures
}

func (w window) points(at r3.Vec) []svg.Point { return slices.Concat(w.trace(at)...) }

// drawSets marks the centres, and numbers them if there is room.
func (f *fit) drawSets(p *svg.Picture, w window, blamed map[int][]string) {
	numbered := len(f.sets) <= numberedSets*len(f.space.windows)
	var sound, faulty svg.Path
	for _, i := range spread(len(f.sets), drawnSets) {
		class := "set"
		if blamed[i] != nil {
			class = "set blamed"
		}
		for _, at := range w.points(f.sets[i].centre) {
			switch {
			case numbered:
				var disc svg.Path
				disc.Circle(at, 9.5)
				p.Draw(class, disc)
				p.Text(class, at, strconv.Itoa(i))
			case blamed[i] != nil:
				faulty.Dot(at)
			case len(f.sets) <= dottedSets:
				sound.Dot(at)
			}
		}
	}
	p.Draw("dots centres", sound)
	p.Draw("dots alarm", faulty)
}

func (f *fit) baseFigure(tour *tour) figure {
	var rows []keptRow
	random := rand.New(rand.NewPCG(0, 1))
	for _, k := range f.kept {
		if k.scattered && k.placed {
			if f.space.period > 0 {
				k.base.Y = 2*random.Float64() - 1
			}
			rows = append(rows, k)
		}
	}
	fig := figure{
		Title: "Base points", Keys: []key{{"point", "a sample's base point"}, {"centre", "centre of a set"}},
		Caption: sentences(f.space.legend, "Good: points everywhere, even if unevenly; bad: a bare region, over which the bundle could do anything."),
	}
	if f.space.loops == nil {
		fig.Caption = sentences(f.space.legend, "Good: sets spread over all the points; bad: separate groups, or rows in no set.")
	}
	switch total := f.summary.GetRows(); {
	case len(rows) == 0:
		fig.Title, fig.Keys = "Centres of the sets", fig.Keys[1:]
		fig.Caption = sentences(f.space.legend, "The fit sent no base points.")
	case int64(len(rows)) < total:
		fig.Reading = fmt.Sprintf("%s of the %s, drawn at random.", grouped(len(rows)), count(total, "row"))
	}
	blamed := f.blamed(fiberQuestion)
	if len(blamed) > 0 {
		fig.Keys = append(fig.Keys, key{"blamed", "set that fails a check of its circle"})
	}
	if slices.ContainsFunc(rows, func(k keptRow) bool { return k.uncovered }) {
		fig.Keys = append(fig.Keys, key{"uncovered", "row that no fitted set holds"})
	}
	var path []r3.Vec
	if tour != nil && f.space.period == 0 {
		path, fig.Keys = tour.path, append(fig.Keys, key{"tour", "path of the thumbnails"})
	}
	fig.Pictures = f.drawMap("base", fig.Title, blamed, func(p *svg.Picture, w window) {
		var covered, uncovered, line svg.Path
		for _, k := range rows {
			for _, at := range w.points(k.base) {
				if k.uncovered {
					uncovered.Dot(at)
				} else {
					covered.Dot(at)
				}
			}
		}
		for i := 1; i < len(path); i++ {
			for _, points := range w.trace(path[i-1], path[i]) {
				line.Line(points...)
			}
		}
		p.Draw("dots rows", covered)
		p.Draw("dots uncovered", uncovered)
		p.Draw("tour", line)
	})
	return fig
}
