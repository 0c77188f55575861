package report

import (
	"fmt"
	"html/template"
	"math"
	"slices"
	"strconv"

	"seifert/client/report/internal/svg"
)

// charges returns what each triangle adds to the Euler number. The signs make the total positive, as
// the number is reported; where there is no integer to add up to, they mean nothing and are dropped.
func (f *fit) charges(n nerve) []int64 {
	var total int64
	parity := f.parityEuler()
	charges := mapped(n.triangles, func(t triangle) int64 {
		switch {
		case n.contradicts(t):
			return 0
		case f.signedEuler():
			total += t.euler * t.sign
			return t.euler * t.sign
		case parity:
			return t.euler & 1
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

// parityEuler reports whether the Euler number is the parity of ẽ summed over all the triangles, as it
// is in Z/2 if they make a closed surface.
func (f *fit) parityEuler() bool {
	cofaces := make([]int, len(f.edges))
	for _, t := range f.triangles {
		cofaces[t.jk]++
		cofaces[t.jl]++
		cofaces[t.kl]++
	}
	return f.summary.GetEulerModulus() == 2 && !slices.ContainsFunc(cofaces, func(n int) bool { return n != 2 })
}

// drawNerve draws the fit's nerve, or a tidied copy of it.
func (f *fit) drawNerve(id, label string, n nerve) []template.HTML {
	charges, blamed := f.charges(n), f.blamed(overlapQuestion, cocycleQuestion)
	return f.drawMap(id, label, blamed, func(p *svg.Picture, w window) {
		labels := f.drawTriangles(p, w, n, charges)
		f.drawEdges(p, w, n)
		if len(labels) <= numberedTriangles && (len(f.sets) <= dottedSets || len(labels) <= fewTriangles) {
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
	if f.summary.Orientable != nil && !slices.ContainsFunc(f.triangles, f.contradicts) {
		figures = append(figures, f.nerveFigure("tidy", "With the charts lined up", f.tidied(), f.summary.GetConclusive(),
			"Each chart has been turned and mirrored to suit its neighbours, which changes neither class. "+
				"An untwisted bundle comes out clean; a twisted one keeps a seam of mirrored overlaps, or whirlpools, which can be moved but not removed."))
	}
	return append(figures, f.nerveFigure("fitted", "As fitted: ω and ẽ", f.nerve, false,
		"Each chart chose its own zero and direction, so scattered mirrors and whirlpools are normal here. "+
			"Bad: crossed triangles, or a few edges far heavier than the rest."))
}

// nerveFigure counts what it draws, and with concludes also says what follows.
func (f *fit) nerveFigure(id, title string, n nerve, concludes bool, caption string) figure {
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
	fig.Reading = sentences(f.mirrorReading(mirrored, broken, concludes), f.whirlpoolReading(plus, minus, concludes))
	if id == "fitted" && mirrored > 0 && broken == 0 {
		fig.Reading = sentences("Before the charts are lined up, each runs whichever way it happened to be fitted, so this count says nothing of the bundle.", fig.Reading)
	}
	if len(n.edges) > drawnEdges {
		fig.Reading += fmt.Sprintf(" Only %s edges are drawn.", grouped(drawnEdges))
	}
	return fig
}

func (f *fit) mirrorReading(mirrored, broken int, concludes bool) string {
	counted := fmt.Sprintf("%s of the %s are mirrored", grouped(mirrored), count(len(f.edges), "overlap"))
	if mirrored <= 1 {
		counted = fmt.Sprintf("%s of the %s is mirrored", []string{"None", "One"}[mirrored], count(len(f.edges), "overlap"))
	}
	switch s := f.summary; {
	case broken > 0:
		return fmt.Sprintf("%s, with a contradiction around %s.", counted, count(broken, "triangle"))
	case !concludes:
		return counted + "."
	case s.GetOrientable() && mirrored == 0:
		return counted + " once the charts are lined up, so the bundle is orientable."
	case s.GetOrientable():
		return counted + ". Every loop crosses an even number, so they cancel."
	}
	return counted + ". A trip around the base can cross an odd number and come back mirrored, so the bundle is non-orientable."
}

func (f *fit) whirlpoolReading(plus, minus int64, concludes bool) string {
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
	case f.parityEuler():
		reading = fmt.Sprintf("Whirlpools cancel in pairs here, so a count of %d leaves %d", plus, plus%2)
	default:
		return ""
	}
	if concludes {
		return reading + ": that is the Euler number."
	}
	return reading + "."
}
