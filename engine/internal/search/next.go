package search

import (
	"slices"

	"seifert/engine/internal/fitter"
	"seifert/engine/internal/verdict"
)

// Attempt is one line of the search's log.
type Attempt struct {
	Sets, Components int
	Fitter           *fitter.Fitter
	Confirmation     bool
	// Core says that the background was set aside.
	Core     bool
	Findings []verdict.Finding
}

// Next returns the candidate to try after the given outcomes, or false if the search is over.
func Next(p Plan, outcomes []Outcome) (Candidate, bool) {
	r := review(p, outcomes)
	if r.unconfirmed >= 0 {
		// The confirming cover is a smaller one, and if that lacks the evidence, a larger one.
		first := outcomes[r.unconfirmed]
		c := first.Candidate
		c.Sets, c.Position, c.Optional = first.Sets*3/4, r.positions+1, false
		if len(outcomes) > r.unconfirmed+1 {
			c.Sets = first.Sets*5/4 + 1
		}
		if c.Sets = min(max(c.Sets, p.minSets), p.maxSets); p.stepped && c.Sets == first.Sets {
			c.Sets = max(c.Sets-1, p.minSets)
		}
		return c, true
	}
	if r.over {
		return Candidate{}, false
	}
	for _, c := range p.order(outcomes)[r.tried:] {
		if (c.Sets == p.candidates[0].Sets || c.Sets > r.tooCoarse) && r.worthTrying(c) {
			return c, true
		}
	}
	return Candidate{}, false
}

// worthTrying reports whether what is known of the background leaves a candidate any chance.
func (r *standing) worthTrying(c Candidate) bool {
	switch {
	case c.Core:
		return !r.coreOver
	case c.Repeat:
		return r.deferred
	}
	return !verdict.HeavyBackground(r.background)
}

// standing is what the outcomes so far add up to.
type standing struct {
	// best is the outcome to report, and findings all that speaks against it. unconfirmed is an outcome
	// that passed and is waiting for its second cover. Either is -1 if there is none.
	best, unconfirmed int
	findings          []verdict.Finding
	// over says that no further candidate could do better.
	// coreOver says the same of the candidates that set the background aside.
	over, coreOver bool
	attempts       []Attempt

	// deferred says that the first outcome passed, but with clutter that must be looked into first.
	deferred bool
	// background is the share of the rows that fits of the core set aside.
	background float64
	// hidden holds a fault of the base that shows only without the background.
	hidden []verdict.Finding

	// tried is the place in the plan after the last candidate, and positions counts the confirming covers.
	tried, positions int
	// flaws lists what well-aligned charts have shown to be wrong with the fibers.
	// Misfits on all the rows and on the core cannot be compared, so there is a list for each.
	flaws map[bool][]verdict.Flaw
	// tooCoarse is the size of the largest cover that another has contradicted.
	tooCoarse int
}

// review reads the outcomes in order, and changes none of them.
func review(p Plan, outcomes []Outcome) standing {
	r := standing{best: -1, unconfirmed: -1, flaws: map[bool][]verdict.Flaw{}}
	for i, o := range outcomes {
		confirmation := o.Candidate.Position != 0
		if !confirmation {
			r.tried = slices.Index(p.order(outcomes), o.Candidate) + 1
		}
		if o.Skipped {
			continue
		}
		r.background = max(r.background, o.Background)
		findings := o.Findings
		if len(findings) == 0 && !confirmation {
			findings = r.heldAgainst(o)
		}
		r.flaws[o.Candidate.Core] = append(r.flaws[o.Candidate.Core], verdict.Flaws(o.Findings, o.Sets, o.Misfit)...)
		r.attempts = append(r.attempts, Attempt{o.Sets, o.Components, o.Candidate.Fitter, confirmation, o.Candidate.Core, findings})
		switch {
		case o.Abandoned:
		case confirmation:
			r.confirm(outcomes, i)
		case len(findings) == 0 && i == 0 && o.Cluttered && p.hasCore:
			r.deferred = true
		case len(findings) == 0 && p.confirms:
			r.unconfirmed = i
		default:
			r.settle(outcomes, i, findings)
		}
	}
	return r
}

// heldAgainst returns what earlier attempts have shown that an outcome, which passed by itself, does not explain.
func (r *standing) heldAgainst(o Outcome) []verdict.Finding {
	switch findings := verdict.Unexplained(r.flaws[o.Candidate.Core], o.Misfit); {
	case len(findings) > 0 || o.Candidate.Core:
		return findings
	case r.hidden != nil:
		return r.hidden
	}
	// Background can fill a gap and blur strands.
	return verdict.Recall(r.flaws[true], verdict.Gap, verdict.Strands)
}

// confirm weighs a second cover. It must pass too, and give the same classes. One that fails only for
// want of evidence does not count against the first, and another is tried.
func (r *standing) confirm(outcomes []Outcome, i int) {
	r.positions++
	first, second := outcomes[r.unconfirmed], outcomes[i]
	var findings []verdict.Finding
	switch {
	case len(second.Findings) == 0 && verdict.SameBundle(first.Classes, second.Classes) && verdict.SamePieces(first.Pieces, second.Pieces):
	case len(second.Findings) == 0:
		r.tooCoarse = max(r.tooCoarse, first.Sets)
		findings = append(findings, verdict.Contradicted(first.Sets, second.Sets))
	case i == r.unconfirmed+1 && len(verdict.Unexplained(r.flaws[first.Candidate.Core], first.Misfit)) == 0:
		return
	default:
		findings = append(findings, verdict.Unconfirmed(first.Sets, second.Sets, second.Findings[0]))
	}
	r.settle(outcomes, r.unconfirmed, findings)
	r.unconfirmed = -1
}

// settle takes in an outcome whose findings are complete.
func (r *standing) settle(outcomes []Outcome, i int, findings []verdict.Finding) {
	o := outcomes[i]
	if r.best < 0 || o.credit(findings).Beats(outcomes[r.best].credit(r.findings)) {
		r.best, r.findings = i, findings
	}
	// A gap that a flexible fitter sees is in the data, and other covers could only blur it.
	realGap := o.Candidate.Fitter != nil && o.Candidate.Fitter.Flexible && verdict.Aligned(findings) && verdict.Has(findings, verdict.Gap)
	r.over = len(findings) == 0 || (realGap && !o.Candidate.Core)
	if o.Candidate.Core && verdict.Has(findings, verdict.Coverage, verdict.Seam) {
		r.hidden = findings
	}
	r.coreOver = r.coreOver || realGap || r.hidden != nil
}

func (o Outcome) credit(findings []verdict.Finding) verdict.Credibility {
	return verdict.Credit(findings, o.Overlaps, o.Classes, o.Candidate.Core)
}
