package engine

import (
	"context"
	"slices"

	"seifert/engine/chart"
	"seifert/engine/internal/member"
	"seifert/engine/internal/verdict"
)

// Atlas is a cover with a chart on each set, chosen and judged on a survey.
type Atlas struct {
	// system is nil if the fit ended before any chart.
	system *system
	cover  *Cover
	record
}

// record is the part of an atlas that is plain data.
type record struct {
	Options Options
	// Summary holds all that is known before the final witness, but for the findings.
	Summary     Summary
	Findings    []verdict.Finding
	BaseDiagram *Diagram

	// The rest describes the surveyed rows, in the pool's order.
	Rows     []int
	Repeated []bool
	Base     []float64
	Members  member.Table
	Overlaps []verdict.Overlap
}

// whole reports whether the survey holds every row, so that no other pass needs to read them.
func (a *Atlas) whole() bool { return len(a.Rows) == a.Summary.Rows }

// NewAtlas reads the surveyed rows, and no others, and searches for a cover and charts that pass the
// checks. The options are those that made the survey.
func NewAtlas(ctx context.Context, in Input, survey *Survey, opts Options, observer Observer) (*Atlas, error) {
	opts, err := resolve(in, opts)
	if err != nil {
		return nil, err
	}
	a := &Atlas{record: record{Options: opts, Rows: survey.sample.Rows()}}
	a.Summary = Summary{Rows: survey.sample.Seen(), Settings: Settings{
		BaseSpace: opts.BaseSpace, BaseMap: opts.BaseMap, Cover: opts.Cover, Sets: opts.Sets, Fitter: opts.Fitter,
		Witness: opts.Witness, Seed: opts.Seed, Coordinates: NoCoordinates,
	}}
	if in.Samples != nil {
		a.Summary.Dimension = width(in.Samples.Shape())
	}
	if len(a.Rows) < verdict.MinRows {
		return a.stop(verdict.TooFewRows(len(a.Rows), len(a.Rows)))
	}

	if err := in.checkSpan(Span{slices.Min(a.Rows), slices.Max(a.Rows) + 1}); err != nil {
		return nil, err
	}

	watch := &watcher{Observer: observer}
	advance := watch.stage("features", 1)
	p, err := gatherPool(ctx, in, a.Rows, opts)
	if err != nil {
		return nil, err
	}
	advance(1)
	a.BaseDiagram = p.baseDiagram
	switch {
	case p.allEqual():
		return a.stop(verdict.AllEqual())
	case p.distinct < verdict.MinRows:
		return a.stop(verdict.TooFewRows(a.Summary.Rows, p.distinct))
	case p.noCircle != "":
		return a.stop(verdict.NoBase(p.noCircle))
	}
	if a.Findings, err = p.judgeBase(); err != nil {
		return nil, err
	}
	s := search{pool: p, watch: watch, doomed: len(a.Findings) > 0}
	if err := s.run(ctx); err != nil {
		return nil, err
	}
	a.Summary.Attempts = s.log
	a.adopt(s.best)
	return a, nil
}

func (a *Atlas) stop(finding verdict.Finding) (*Atlas, error) {
	a.Findings, a.Rows = []verdict.Finding{finding}, nil
	return a, nil
}

func (p *pool) judgeBase() ([]verdict.Finding, error) {
	rows := p.distinctRows(p.distinct)
	points := make([][]float64, len(rows))
	for at, i := range rows {
		points[at] = p.points.at(i)
	}
	holes, err := verdict.JudgeCoverage(p.opts.BaseSpace, points)
	if err != nil || len(holes) > 0 || p.opts.BaseMap != "" || p.quick == nil { // a base map is continuous
		return holes, err
	}
	features := p.quick.Leading(0).Features
	return verdict.JudgeSeams(p.opts.BaseSpace, points, func(at int) []float32 { return features.Row(rows[at]) }), nil
}

// adopt keeps what later passes need of the chosen attempt, and lets go of the features.
func (a *Atlas) adopt(best *attempt) {
	sets := best.layout.Nerve.Vertices
	a.cover = &best.layout.Cover
	a.system = &system{base: best.pool.base, cover: best.layout.cover, fitted: make([]bool, sets)}
	for set := range sets {
		a.system.fitted[set] = best.fitted(set)
	}
	if best.features != nil {
		a.system.width, a.system.embedding = a.Summary.Dimension, best.features.Embedding
		a.system.charts = make([]*chart.Chart, sets)
		for set, fit := range best.fits {
			a.system.charts[set] = fit.Chart
		}
	}
	best.members.Keep(a.system.fitted)
	a.Repeated, a.Base, a.Members, a.Overlaps = best.pool.repeated, best.pool.points.values, best.members, best.overlaps
	a.Findings = append(a.Findings, best.findings...)
	chosen, settings := best.record(false), &a.Summary.Settings
	settings.Sets, settings.Fitter, settings.Components = chosen.Sets, chosen.Fitter, chosen.Components
	a.Summary.Notes = best.pool.notes()
}

func (p *pool) notes() []string {
	var notes []string
	if p.degrees {
		notes = append(notes, "The base points were read as radians, but their range suggests degrees. If so, convert them and fit again.")
	}
	if !p.choosesCover() {
		notes = append(notes, "The cover was fixed by the caller, so no second cover confirmed the answer.")
	}
	if p.quick == nil {
		notes = append(notes, "The angles were given, so the shape of the fibers was not checked.")
	}
	if p.opts.BaseSpace == 0 || p.opts.BaseSpace.Dim() == 0 {
		notes = append(notes, "The base is known only through the nerve of the cover, and the classes are those over that nerve.")
	}
	return notes
}
