package report

import (
	"fmt"
	"html/template"
	"math"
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
)

// drawMap draws each window of the base. The id must be unique in the page.
func (f *fit) drawMap(id, label string, draw func(*svg.Picture, window)) (pictures []template.HTML) {
	for i, w := range f.space.windows {
		p := svg.New(windowSide, windowSide, label)
		p.Clip(fmt.Sprint(id, i), w.outline, func() { draw(p, w) })
		w.decorate(p)
		pictures = append(pictures, p.HTML())
	}
	return pictures
}

func (w window) points(at r3.Vec) []svg.Point { return slices.Concat(w.trace(at)...) }

// drawSets marks the centres, and numbers them if there is room.
func (f *fit) drawSets(p *svg.Picture, w window, blamed map[int][]string) {
	numbered := len(f.sets) <= numberedSets*len(f.space.windows)
	class := map[bool]string{false: "set", true: "set blamed"}
	var dots [2]svg.Path
	for _, i := range spread(len(f.sets), drawnSets) {
		faulty := blamed[i] != nil
		for _, at := range w.points(f.sets[i].centre) {
			switch {
			case numbered:
				var disc svg.Path
				disc.Circle(at, 9.5)
				p.Draw(class[faulty], disc)
				p.Text(class[faulty], at, strconv.Itoa(i))
			case faulty:
				dots[1].Dot(at)
			default:
				dots[0].Dot(at)
			}
		}
	}
	p.Draw("dots centres", dots[0])
	p.Draw("dots alarm", dots[1])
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
		Caption: sentences(f.space.legend, "Good: points everywhere, even if unevenly. Bad: a bare region, over which the bundle could do anything."),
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
	fig.Pictures = f.drawMap("base", fig.Title, func(p *svg.Picture, w window) {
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
		f.drawSets(p, w, blamed)
	})
	return fig
}

// charges returns what each triangle adds to the Euler number. The signs make the total positive, as
// the number is reported; where there is no integer to add up to, they mean nothing and are dropped.
func (f *fit) charges(n nerve) []int64 {
	var total int64
	charges := mapped(n.triangles, func(t triangle) int64 {
		switch {
		case n.contradicts(t):
			return 0
		case f.signedEuler():
			total += t.euler * t.sign
			return t.euler * t.sign
		case f.summary.GetEulerModulus() == 2 && f.fundamental:
			return t.euler * t.sign & 1
		}
		return max(t.euler, -t.euler)
	})
	if total < 0 {
		return mapped(charges, func(c int64) int64 { return -c })
	}
	return charges
}

func (f *fit) signedEuler() bool {
	return f.fundamental && f.summary.EulerNumber != nil && f.summary.GetEulerModulus() == 0
}

// drawNerve draws the fit's nerve, or a tidied copy of it.
func (f *fit) drawNerve(id, label string, n nerve) []template.HTML {
	charges, blamed := f.charges(n), f.blamed(overlapQuestion, cocycleQuestion)
	return f.drawMap(id, label, func(p *svg.Picture, w window) {
		labels := f.drawTriangles(p, w, n, charges)
		f.drawEdges(p, w, n)
		if len(f.sets) <= numberedSets*len(f.space.windows) || len(blamed) > 0 {
			f.drawSets(p, w, blamed)
		}
		if len(labels) <= numberedTriangles {
			for _, l := range labels {
				p.Text("charge", l.at, l.text)
			}
		}
	})
}

type label struct {
	at   svg.Point
	text string
}

func (f *fit) drawTriangles(p *svg.Picture, w window, n nerve, charges []int64) (labels []label) {
	var marked []int
	for i, t := range n.triangles {
		if charges[i] != 0 || n.contradicts(t) {
			marked = append(marked, i)
		}
	}
	var plus, minus, broken svg.Path
	for _, at := range spread(len(marked), drawnTriangles) {
		t, charge := n.triangles[marked[at]], charges[marked[at]]
		fill, text := &plus, strconv.FormatInt(charge, 10)
		switch {
		case n.contradicts(t):
			fill, text = &broken, "×"
		case charge < 0:
			fill, text = &minus, "−"+text[1:]
		case f.signedEuler():
			text = "+" + text
		}
		a, b, c := n.sets[t.corners[0]].centre, n.sets[t.corners[1]].centre, n.sets[t.corners[2]].centre
		for _, points := range w.trace(a, b, c, a) {
			var middle svg.Point
			for _, at := range points[1:] {
				middle = svg.Pt(middle.X+at.X/float64(len(points)-1), middle.Y+at.Y/float64(len(points)-1))
			}
			fill.Polygon(points...)
			labels = append(labels, label{middle, text})
		}
	}
	p.Draw("plus", plus)
	p.Draw("minus", minus)
	p.Draw("broken", broken)
	return labels
}

// weightLevels is the number of shades of an edge.
const weightLevels = 4

func (f *fit) heaviest() (weight float64) {
	for _, e := range f.edges {
		weight = max(weight, e.weight)
	}
	return weight
}

func (f *fit) drawEdges(p *svg.Picture, w window, n nerve) {
	var keeps, flips [weightLevels]svg.Path
	heaviest := f.heaviest()
	for _, i := range spread(len(n.edges), drawnEdges) {
		e, paths, level := n.edges[i], &keeps, 0
		if e.transition.flips {
			paths = &flips
		}
		if share := e.weight / heaviest; share > 0 {
			level = int(math.Ceil(min(share, 1)*weightLevels)) - 1
		}
		for _, points := range w.trace(n.sets[e.j].centre, n.sets[e.k].centre) {
			paths[level].Line(points...)
		}
	}
	size := "edge"
	if len(n.edges) > 1000*len(f.space.windows) {
		size = "edge fine"
	}
	for level, path := range keeps {
		p.Draw(fmt.Sprintf("%s keeps w%d", size, level), path)
	}
	for level, path := range flips {
		p.Draw(fmt.Sprintf("%s flips w%d", size, level), path)
	}
}

// nerveFigures shows the cochains tidied, where ω is a cocycle, and as fitted.
func (f *fit) nerveFigures() (figures []figure) {
	if !slices.ContainsFunc(f.triangles, f.contradicts) {
		tidy := f.tidied()
		figures = append(figures, f.nerveFigure("tidy", "The twist that cannot be undone", tidy,
			"Each chart has been turned and mirrored to suit its neighbours, which changes neither class. "+
				"An untwisted bundle comes out clean; a twisted one keeps a seam of mirrored overlaps, or whirlpools, which can be moved but not removed."))
	}
	return append(figures, f.nerveFigure("fitted", "The nerve as fitted: ω and ẽ", f.nerve,
		"Each chart chose its own zero and direction, so scattered mirrors and whirlpools are normal here. "+
			"Bad: crossed triangles, or a few edges far heavier than the rest."))
}

func (f *fit) nerveFigure(id, title string, n nerve, caption string) figure {
	fig := figure{Title: title, Caption: caption, Pictures: f.drawNerve(id, title, n), Keys: []key{
		{"keeps", "same direction (ω = +1)"}, {"flips", "mirrored (ω = −1)"},
		{"heavy", fmt.Sprintf("darker: more error, up to %.2g", f.heaviest())},
	}}
	var mirrored, broken int
	var plus, minus int64
	for _, e := range n.edges {
		if e.transition.flips {
			mirrored++
		}
	}
	for i, charge := range f.charges(n) {
		if plus, minus = plus+max(charge, 0), minus+max(-charge, 0); n.contradicts(n.triangles[i]) {
			broken++
		}
	}
	if plus > 0 {
		fig.Keys = append(fig.Keys, key{"plus", "whirlpool (ẽ ≠ 0)"})
	}
	if minus > 0 {
		fig.Keys = append(fig.Keys, key{"minus", "opposite whirlpool"})
	}
	if broken > 0 {
		fig.Keys = append(fig.Keys, key{"broken", "× directions contradict"})
	}
	if len(f.blamed(overlapQuestion, cocycleQuestion)) > 0 {
		fig.Keys = append(fig.Keys, key{"blamed", "set in a failed check"})
	}
	fig.Reading = sentences(f.mirrorReading(mirrored, broken), f.whirlpoolReading(plus, minus))
	if len(n.edges) > drawnEdges {
		fig.Reading += fmt.Sprintf(" Only %s edges are drawn.", grouped(drawnEdges))
	}
	return fig
}

func (f *fit) mirrorReading(mirrored, broken int) string {
	counted := fmt.Sprintf("Mirrored: %s of %s", grouped(mirrored), count(len(f.edges), "overlap"))
	switch s := f.summary; {
	case broken > 0:
		return fmt.Sprintf("%s, with a contradiction around %s.", counted, count(broken, "triangle"))
	case s.Orientable == nil || !s.GetConclusive():
		return counted + "."
	case s.GetOrientable() && mirrored == 0:
		return "No overlap is mirrored, so the bundle is orientable."
	case s.GetOrientable():
		return counted + ". Every loop crosses an even number, so they cancel."
	}
	return counted + ". A trip around the base can cross an odd number and come back mirrored, so the bundle is non-orientable."
}

func (f *fit) whirlpoolReading(plus, minus int64) string {
	var reading string
	switch {
	case len(f.triangles) == 0:
		return ""
	case plus+minus == 0:
		return "There is no whirlpool."
	case f.signedEuler() && minus > 0:
		reading = fmt.Sprintf("The whirlpools add up to %d − %d = %d", plus, minus, plus-minus)
	case f.signedEuler():
		reading = fmt.Sprintf("The whirlpools add up to %d", plus)
	case f.summary.GetEulerModulus() == 2 && f.fundamental:
		reading = fmt.Sprintf("Whirlpools cancel in pairs here, so a count of %d leaves %d", plus, plus%2)
	default:
		return ""
	}
	if f.summary.GetConclusive() {
		return reading + ": that is the Euler number."
	}
	return reading + "."
}
