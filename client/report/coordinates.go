package report

import (
	"fmt"
	"html/template"
	"math"
	"slices"

	"seifert/client/report/internal/svg"
)

// angled returns the fair sample of rows that have a fiber angle.
func (f *fit) angled() []keptRow {
	return slices.DeleteFunc(slices.Clone(f.kept), func(k keptRow) bool { return !k.scattered || !k.hasFiber || !finite(k.fiber) })
}

// coordinateFigures shows what each row was given. An inconclusive fit's coordinates are shown too, since
// the command writes them, but nothing is decoded from them.
func (f *fit) coordinateFigures(decode Decoder) (figures []figure) {
	rows := f.angled()
	if len(rows) == 0 {
		return nil
	}
	figures = append(figures, f.coordinateFigure(rows))
	if decode != nil && f.model != nil && f.scored && f.summary.GetConclusive() && f.sheets() == 1 {
		figures = append(figures, f.decodedFigures(decode, rows)...)
	}
	return figures
}

func (f *fit) coordinateFigure(rows []keptRow) figure {
	cut := slices.DeleteFunc(slices.Clone(rows), func(k keptRow) bool { return !k.nearCut })
	fig := figure{Title: "Each row's coordinates", Keys: []key{{"point", "a row"}}}
	switch {
	case !f.summary.GetConclusive():
		fig.Reading = "The fit is inconclusive, so these coordinates may mean nothing."
	case isCircle(f.summary):
		fig.Reading = "One angle describes each row. Rows that were recorded in order of time trace its course."
	case len(cut) > 0:
		fig.Reading = "The bundle is twisted, so one angle cannot run smoothly over all of it. It is cut open at the red rows, and the angle jumps there."
	case f.space.period > 0 && f.sheets() == 1:
		fig.Reading = "Two angles describe each row. The square's opposite sides are glued, which makes it a torus."
	default:
		fig.Reading = "The fiber angle runs smoothly over the whole bundle, with no cut."
	}
	if len(cut) > 0 {
		fig.Keys = append(fig.Keys, key{"uncovered", "a row next to a cut"})
	}
	fig.Caption = "Good: dots everywhere, even if unevenly; bad: an empty band, where no sample has that fiber angle."
	x := svg.Axis{Title: "row", Max: float64(f.summary.GetRows()), Whole: true}
	along := func(k keptRow) float64 { return float64(k.row) }
	switch {
	case !rows[0].placed || f.space.loops == nil:
	case f.space.period > 0:
		x, along = degreeAxis("base point", f.space.period), func(k keptRow) float64 { return wrap(k.base.X) * f.space.period }
	case f.space.columns == 2:
		x, along = degreeAxis("first angle of the base point", 360), func(k keptRow) float64 { return 360 * wrap(k.base.X) }
	default:
		x, along = degreeAxis("longitude of the base point", 360), func(k keptRow) float64 { return 360 * wrap(math.Atan2(k.base.Y, k.base.X)/tau) }
	}
	p := svg.New(windowSide, windowSide, fig.Title)
	plot := svg.Plot{TopLeft: svg.Pt(54, 16), BottomRight: svg.Pt(windowSide-20, windowSide-56), X: x, Y: degreeAxis("fiber angle", 360)}
	p.Axes(plot)
	drawRows(p, rows, func(k keptRow) []svg.Point { return []svg.Point{plot.At(along(k), 360*k.fiber)} })
	fig.Pictures = []template.HTML{p.HTML()}
	if len(cut) > 0 && cut[0].placed && f.space.period == 0 {
		fig.Caption = sentences(fig.Caption, "The map shows where the cuts lie in the base.")
		fig.Pictures = append(fig.Pictures, f.drawMap("cuts", "Cuts in the base", nil, func(p *svg.Picture, w window) {
			drawRows(p, rows, func(k keptRow) []svg.Point { return w.points(k.base) })
		})...)
	}
	if total := f.summary.GetRows(); total > scatteredRows {
		fig.Caption = sentences(fmt.Sprintf("%s of the %s, drawn at random.", grouped(len(rows)), count(total, "row")), fig.Caption)
	}
	return fig
}

func degreeAxis(title string, period float64) svg.Axis {
	return svg.Axis{Title: title, Max: period, Step: period / 4, Unit: "°"}
}

func drawRows(p *svg.Picture, rows []keptRow, at func(keptRow) []svg.Point) {
	var plain, cut svg.Path
	for _, k := range rows {
		for _, point := range at(k) {
			if k.nearCut {
				cut.Dot(point)
			} else {
				plain.Dot(point)
			}
		}
	}
	p.Draw("dots rows", plain)
	p.Draw("dots uncovered", cut)
}
