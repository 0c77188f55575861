// Package verdict decides whether the classes of a fit can be believed, and says why not. Its functions
// take measurements and return findings: they change nothing, and read no input.
package verdict

import (
	"fmt"
	"slices"
	"strings"

	"seifert/engine/cohomology"
	"seifert/engine/cover"
	"seifert/engine/internal/fitter"
	"seifert/engine/internal/witness"
)

// Check names a test.
type Check string

// The checks, in the order in which their findings are given.
const (
	Rows         Check = "rows"
	Base         Check = "base"
	Units        Check = "units"
	Dependence   Check = "dependence"
	Coverage     Check = "coverage"
	Seam         Check = "seam"
	Steps        Check = "steps"
	Sheets       Check = "sheets"
	Chart        Check = "chart"
	NotHollow    Check = "hollow"
	Pinch        Check = "pinch"
	Strays       Check = "strays"
	Gap          Check = "gap"
	Strands      Check = "strands"
	Spiral       Check = "spiral"
	Support      Check = "support"
	Coherence    Check = "coherence"
	Orientation  Check = "orientation"
	Cocycle      Check = "cocycle"
	Confirmation Check = "confirmation"
	Stability    Check = "stability"
)

// Finding is a failed check.
type Finding struct {
	Check Check
	// Reason says what was seen. Remedy, if it is not part of that, says what to do about the data: see [Explain].
	Reason string
	Sets   []int
	Remedy string
}

// Evidence is what one cover and its charts showed.
type Evidence struct {
	Nerve *cohomology.Complex
	// Space is zero or Euclidean if the base is not known. Triangulated says that the nerve is a
	// triangulation of it, and does not come from the rows.
	Space        cover.Space
	Triangulated bool
	// Lifted says that the nerve is that of a covering of the base. Point says that the base is a point.
	Lifted, Point bool
	// Fits is nil for the caller's own angles, whose fibers cannot be seen.
	Fits     []*fitter.Fitted
	Overlaps []witness.Overlap
	Classes  *cohomology.Classes
}

// Judge returns the checks that fail.
func Judge(e Evidence) []Finding {
	return slices.Concat(JudgeNerve(e), judgeFibers(e.Fits), judgeOverlaps(e), JudgeClasses(e.Nerve, e.Classes))
}

// Has reports whether any of the checks failed.
func Has(findings []Finding, checks ...Check) bool {
	return slices.ContainsFunc(findings, func(f Finding) bool { return slices.Contains(checks, f.Check) })
}

// Aligned reports whether the charts fit together, so that they describe something real.
func Aligned(findings []Finding) bool { return !Has(findings, Chart, Coherence, Cocycle) }

// list names a few of the sets.
func list(sets []int) string {
	const shown = 8
	names := strings.ReplaceAll(strings.Trim(fmt.Sprint(sets[:min(len(sets), shown)]), "[]"), " ", ", ")
	switch {
	case len(sets) == 1:
		return "set " + names
	case len(sets) > shown:
		return fmt.Sprintf("sets %s and %d more", names, len(sets)-shown)
	}
	return "sets " + names
}

// vertices lists, ascending and once each, the sets of some simplices.
func vertices(chosen []int, simplex func(int) []int) []int {
	var sets []int
	for _, i := range chosen {
		sets = append(sets, simplex(i)...)
	}
	slices.Sort(sets)
	return slices.Compact(sets)
}

// where returns the numbers below n that pass a test.
func where(n int, test func(int) bool) []int {
	var found []int
	for i := range n {
		if test(i) {
			found = append(found, i)
		}
	}
	return found
}

// Unconfirmed is the finding for an attempt whose second cover failed.
func Unconfirmed(sets, second int, failure Finding) Finding {
	return Finding{Check: Confirmation, Remedy: failure.Remedy, Reason: fmt.Sprintf(
		"A cover of %d sets passed every check, but a second cover of %d sets, turned at random, did not. On that cover: %s",
		sets, second, failure.Reason)}
}

// Contradicted is the finding for an attempt whose second cover gave other classes.
func Contradicted(sets, second int) Finding {
	return Finding{Check: Confirmation, Reason: fmt.Sprintf(
		"Covers of %d and %d sets both passed every check, but gave different classes. The bundle may twist faster than "+
			"they can follow. Bring more rows, so that finer covers can be tried.", sets, second)}
}
