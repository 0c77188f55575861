package verdict

import (
	"cmp"

	"seifert/engine/cohomology"
	"seifert/engine/internal/witness"
)

// Credibility says how far an attempt's reading can be believed. Its fields are in order of importance.
type Credibility struct {
	// passed says that nothing failed, and onlyUnconfirmed that only the second cover did.
	passed, onlyUnconfirmed bool
	// charted says that every set has a chart, and readable that the classes can be computed at all.
	charted, readable bool
	// aligned says that every overlap and triangle passed, and windsOnce that no strands were seen.
	aligned, windsOnce bool
	// core says that the background was set aside, so that the findings concern the bundle itself.
	core     bool
	findings int
	// lead is the mean lead of the chosen determinant over the other, on the overlaps.
	lead float64
}

// Credit returns the credibility of an attempt.
func Credit(findings []Finding, overlaps []witness.Overlap, classes *cohomology.Classes, core bool) Credibility {
	c := Credibility{
		passed: len(findings) == 0, onlyUnconfirmed: len(findings) == 1 && findings[0].Check == Confirmation,
		charted: !Has(findings, Chart), readable: Readable(overlaps) && classes.OmegaIsCocycle,
		aligned: !Has(findings, Support, Coherence, Orientation, Cocycle), windsOnce: !Has(findings, Strands),
		core: core, findings: len(findings),
	}
	for _, o := range overlaps {
		c.lead += (o.Coherence - o.Rival) / float64(len(overlaps))
	}
	return c
}

// Beats reports whether c is the more credible.
func (c Credibility) Beats(d Credibility) bool {
	for _, pair := range [][2]bool{
		{c.passed, d.passed}, {c.onlyUnconfirmed, d.onlyUnconfirmed}, {c.charted, d.charted},
		{c.readable, d.readable}, {c.aligned, d.aligned}, {c.windsOnce, d.windsOnce}, {c.core, d.core},
	} {
		if pair[0] != pair[1] {
			return pair[0]
		}
	}
	return cmp.Or(cmp.Compare(d.findings, c.findings), cmp.Compare(c.lead, d.lead)) > 0
}
