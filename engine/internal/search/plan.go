package search

import (
	"slices"

	"seifert/engine/internal/fitter"
	"seifert/engine/internal/sample"
	"seifert/engine/internal/verdict"
)

// Candidate is one cover and one fitter to try.
type Candidate struct {
	// Sets is 0 for the caller's own cover.
	Sets int
	// Position is 0 for the standard cover. A confirming cover has a position of its own.
	Position int
	// Fitter is nil if the caller supplies the angles.
	Fitter *fitter.Fitter
	// Multiple scales the number of principal components that stand out from the noise.
	Multiple float64
	// Optional says that an earlier candidate gives a reading, so that this one may be abandoned once it is bound to fail.
	Optional bool
	// Core sets the background rows aside.
	Core bool
	// Repeat marks the first candidate's second place in the plan. It is tried there only if it passed with
	// much clutter, and no fit of the core has passed since.
	Repeat bool
}

// Plan is what is known before any attempt.
type Plan struct {
	// candidates lists the attempts in their order, apart from the confirming ones.
	candidates []Candidate
	// coreLater is the order for rows that the first fitter cannot follow, and that show no clutter. The other
	// fitters then get their turn on the first cover before the background is looked for.
	coreLater []Candidate
	// confirms says that an attempt which passes needs a second cover, of minSets to maxSets sets.
	confirms         bool
	minSets, maxSets int
	// stepped says that the base takes a few values. A cover with a set for each cannot be moved.
	stepped bool
	// hasCore says that candidates without the background follow the first.
	hasCore bool
}

// NewPlan lists the candidates for a sample.
func NewPlan(s *sample.Sample, o Options) Plan {
	p := Plan{confirms: o.ChoosesCover() && !o.ReadingOnly, stepped: s.Steps != nil, minSets: s.Map.Space.MinSets(), maxSets: mostSets(s, o)}
	sizes := coverSizes(s, o)
	if o.ReadingOnly {
		sizes = sizes[:1]
	}
	for i, sets := range sizes {
		switch {
		case s.Features == nil:
			p.candidates = append(p.candidates, Candidate{Sets: sets})
		case o.Fitter != nil:
			p.candidates = append(p.candidates, Candidate{Sets: sets, Fitter: o.Fitter, Multiple: 1, Optional: i > 0})
		default:
			for _, f := range fitter.All {
				for _, multiple := range f.Multiples {
					if (i == 0 || !f.FirstCoverOnly) && (multiple == 1 || o.Components == 0) {
						p.candidates = append(p.candidates, Candidate{Sets: sets, Fitter: f, Multiple: multiple, Optional: len(p.candidates) > 0})
					}
				}
			}
		}
	}
	if o.Once {
		p.candidates = p.candidates[:1]
	}
	if s.Features == nil || o.Once || o.Lift {
		return p
	}
	// Clean data passes at once, and is spared the estimate of the background. Otherwise every candidate
	// is tried on the core first, if there is a background at all.
	core := slices.Clone(p.candidates)
	for i := range core {
		core[i].Core = true
	}
	firstCover := len(slices.DeleteFunc(slices.Clone(core), func(c Candidate) bool { return c.Sets != sizes[0] }))
	p.coreLater = slices.Concat(p.candidates[:firstCover], core, p.candidates[firstCover:])
	repeat := p.candidates[0]
	repeat.Repeat, p.hasCore = true, true
	p.candidates = slices.Insert(p.candidates, 1, append(core, repeat)...)
	return p
}

// order returns the candidates in the order that suits the first outcome.
func (p Plan) order(outcomes []Outcome) []Candidate {
	if len(outcomes) > 0 && p.coreLater != nil && !outcomes[0].Cluttered && !verdict.Aligned(outcomes[0].Findings) {
		return p.coreLater
	}
	return p.candidates
}

// mostSets bounds the covers that the search chooses. Each overlap needs a base point of its own.
func mostSets(s *sample.Sample, o Options) int {
	if s.Steps != nil {
		return min(o.MaxSets, s.Steps.Count)
	}
	return o.MaxSets
}

// coverSizes lists the covers to try. The first leaves about fifty rows on each overlap of a
// triangulation. Finer ones suit fibers that change quickly along the base, and coarser ones suit noise.
func coverSizes(s *sample.Sample, o Options) []int {
	if !o.ChoosesCover() {
		return []int{o.Sets}
	}
	// With fewer sets than the fewest, a set would no longer be small beside the base.
	fewest, usual := 12, 60
	if s.Map.Space.Dim() == 1 {
		fewest, usual = 5, 12
	}
	first := min(max(s.Distinct/50, fewest), usual)
	var sizes []int
	for i, size := range []int{first, 2 * first, first / 2, 4 * first} {
		size = min(max(size, fewest), mostSets(s, o))
		if i == 0 || (!slices.Contains(sizes, size) && (size < first || s.Distinct >= 20*size)) {
			sizes = append(sizes, size)
		}
	}
	return sizes
}
