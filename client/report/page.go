package report

import (
	"bufio"
	_ "embed"
	"html/template"
	"io"
	"slices"
	"sync"
)

var (
	//go:embed page.html
	pageSource string
	//go:embed page.css
	styleSheet string

	// Parsing on first use keeps it out of the start-up of programs that write no report.
	pageTemplate = sync.OnceValue(func() *template.Template { return template.Must(template.New("page").Parse(pageSource)) })
)

// mostLines bounds each list that comes from outside.
const mostLines = 50

// page is what the template fills in.
type page struct {
	Title   string
	Style   template.CSS
	Answer  answer
	Replies []reply
	// Twist is how a conclusive answer follows from the charts.
	Twist    string
	Notes    []string
	Sections []section
	Settings string
}

type section struct {
	ID, Title string
	// Lead introduces the section's words.
	Lead    string
	Faults  []fault
	Figures []figure
}

// figure holds large pictures, small tiles or a table.
type figure struct {
	Title string
	// Reading says what this fit shows, and Caption what a good and a bad one look like.
	Reading, Caption string
	Keys             []key

	Pictures []template.HTML
	// Wide gives one picture the page's whole width.
	Wide bool

	// More is folded away under MoreTitle.
	Tiles, More []tile
	MoreTitle   string

	Header []string
	Rows   [][]string
}

// key is one entry of a legend.
type key struct{ Class, Text string }

type tile struct {
	Picture template.HTML
	// Failed says how the tile's subject fails its checks.
	Title, Failed, Text string
	// Verbatim keeps the title as it is, since it is the user's own name for something.
	Verbatim bool
}

func (f *fit) page(options Options) page {
	p := page{
		Title: clipped(options.Title), Style: template.CSS(styleSheet) + hueRules(),
		Answer: answerOf(f.summary), Settings: settingsOf(f.summary.GetSettings()), Sections: f.sections(options.Decode, options.Workers),
		Notes: mapped(slices.Concat(first(f.summary.GetNotes(), mostLines), first(options.Notes, mostLines)), clipped),
	}
	p.Replies = f.replies(p.Sections)
	if i := slices.IndexFunc(p.Sections, func(s section) bool { return s.ID == cocycleQuestion.section }); i >= 0 && p.Answer.Conclusive {
		p.Twist = "Line each chart up with its neighbours, and count what is left. " + p.Sections[i].Figures[0].Reading
	}
	return p
}

// sections leaves out whatever the fit sent nothing for.
func (f *fit) sections(decode Decoder, workers int) []section {
	var (
		samples  = section{ID: "samples", Title: "Real samples, laid out"}
		base     = section{ID: baseQuestion.section, Title: "The base", Faults: f.faults(baseQuestion)}
		charts   = section{ID: fiberQuestion.section, Title: "The circle in each set", Faults: f.faults(fiberQuestion)}
		averages = section{ID: imageQuestion.section, Title: "The average in each set", Faults: f.faults(imageQuestion)}
		overlaps = section{ID: overlapQuestion.section, Title: "Where two sets overlap", Faults: f.faults(overlapQuestion)}
		twist    = section{
			ID: cocycleQuestion.section, Title: "The twist", Faults: f.faults(cocycleQuestion),
			Lead: "The nerve has a dot for each set and a line for each overlap. On an overlap, the two charts run the same way or are mirrored.",
		}
		search      = section{ID: searchQuestion.section, Title: "The search", Faults: f.faults(searchQuestion)}
		coordinates = section{ID: "coordinates", Title: "The coordinates"}
		quality     = section{ID: "quality", Title: "The paper's measures", Lead: "From Turow and Perea, Discrete Approximate Circle Bundles."}
	)
	var drawings []drawing
	addAll := func(s *section, draw func() []figure) { drawings = append(drawings, drawing{s, draw}) }
	add := func(s *section, draw func() figure) { addAll(s, func() []figure { return []figure{draw()} }) }

	if turning(f.summary) {
		decode = nil // the averages show the typical images, and with far less noise
	}
	addAll(&coordinates, func() []figure { return f.coordinateFigures(decode) })
	var trip *tour
	if f.subject != nil && f.witnessed && slices.ContainsFunc(f.sets, func(s set) bool { return s.angles != nil }) {
		steps, _ := f.subject.grid()
		trip = f.tour(steps)
		add(&samples, func() figure { return f.sheetFigure(trip) })
	}
	if f.outline.places != nil {
		add(&base, f.cloudFigure)
	}
	if f.space != nil && !isCircle(f.summary) {
		add(&base, func() figure { return f.baseFigure(trip) })
	}
	if f.space != nil && f.sheets() > 1 {
		addAll(&base, f.coveringFigures)
	}
	if f.baseBars != nil {
		add(&base, f.baseDiagramFigure)
	}
	if turning(f.summary) && f.space != nil {
		addAll(&averages, f.averageFigures)
	} else if order := f.worstSets(); len(order) > 0 {
		add(&charts, func() figure { return f.chartFigure(order) })
		addAll(&charts, func() []figure {
			return slices.DeleteFunc([]figure{f.diagramFigure(order)}, func(diagrams figure) bool { return len(diagrams.Tiles) == 0 })
		})
	}
	if f.witnessed && len(f.edges) > 0 {
		if heaviest := f.heaviestEdges(); len(heaviest) > 0 {
			add(&overlaps, func() figure { return f.overlapFigure(heaviest) })
		}
		if len(f.triangles) > 0 {
			twist.Lead += " A triangle of three sets holds a whirlpool if the turns between their charts add up to a whole turn."
		}
		addAll(&twist, f.nerveFigures)
		if persistence := f.summary.GetPersistence(); persistence != nil {
			add(&twist, func() figure { return f.persistenceFigure(persistence) })
		}
	}
	if len(f.reduction.GetErrors()) > 0 {
		add(&coordinates, f.reductionFigure)
	}
	if len(f.summary.GetAttempts()) > 0 {
		add(&search, f.attemptFigure)
	}
	if q := f.summary.GetQuality(); q != nil && !isCircle(f.summary) {
		addAll(&quality, func() []figure { return qualityFigures(q) })
	}
	drawAll(drawings, workers)
	all := []section{samples, base, charts, overlaps, twist, search, quality}
	// The coordinates are the result of a conclusive fit, but say little about why another failed.
	if at := len(all) - 2; f.summary.GetConclusive() {
		all = slices.Insert(all, 0, coordinates)
	} else {
		all = slices.Insert(all, at, coordinates)
	}
	return slices.DeleteFunc(slices.Insert(all, 0, averages), func(s section) bool { return len(s.Figures) == 0 })
}

func (p page) write(w io.Writer) error {
	buffered := bufio.NewWriterSize(w, 64<<10)
	if err := pageTemplate().Execute(buffered, p); err != nil {
		return err
	}
	return buffered.Flush()
}
