package search

import (
	"slices"
	"testing"

	"seifert/engine/cohomology"
	"seifert/engine/internal/fitter"
	"seifert/engine/internal/verdict"
)

var (
	pca12, graph12 = Candidate{Sets: 12, Fitter: fitter.PCA, Multiple: 1}, Candidate{Sets: 12, Fitter: fitter.Graph, Multiple: 1}
	pca24, pca6    = Candidate{Sets: 24, Fitter: fitter.PCA, Multiple: 1}, Candidate{Sets: 6, Fitter: fitter.PCA, Multiple: 1}
	plan           = Plan{candidates: []Candidate{pca12, graph12, pca24, pca6}, confirms: true, minSets: 3, maxSets: 100}
)

// seen is an outcome with an Euler number and the checks that failed.
func seen(euler int64, failed ...verdict.Check) Outcome {
	o := Outcome{Classes: &cohomology.Classes{EulerNumber: euler}, Misfit: verdict.Misfit{Squared: 0.1, SquaredRadius: 1}}
	for _, check := range failed {
		o.Findings = append(o.Findings, verdict.Finding{Check: check})
	}
	return o
}

func TestNextLooksUnderClutter(t *testing.T) {
	core, repeat := pca12, pca12
	core.Core, repeat.Repeat = true, true
	p := Plan{candidates: []Candidate{pca12, core, repeat, graph12}, hasCore: true}
	with := func(o Outcome, c Candidate, background float64) Outcome {
		o.Candidate, o.Sets, o.Cluttered, o.Background = c, c.Sets, !c.Core, background
		return o
	}
	passed := with(seen(1), pca12, 0)
	if next, _ := Next(p, []Outcome{passed}); next != core {
		t.Errorf("after a pass with clutter comes %+v, want the core", next)
	}
	if next, _ := Next(p, []Outcome{passed, {Candidate: core, Skipped: true}}); next != repeat {
		t.Errorf("with no background comes %+v, want the first candidate again", next)
	}
	gapped := []Outcome{passed, with(seen(1, verdict.Gap), core, 0.2), with(seen(1), repeat, 0)}
	if _, more := Next(p, gapped); more || !verdict.Has(review(p, gapped).findings, verdict.Gap) {
		t.Errorf("a gap under the clutter left the findings %v, and more to try: %v", review(p, gapped).findings, more)
	}
}

func TestNextFollowsTheOutcomes(t *testing.T) {
	pass, incoherent := seen(1), seen(1, verdict.Coherence)
	for name, c := range map[string]struct {
		script []Outcome
		sets   []int
		failed []verdict.Check
	}{
		"a second cover that agrees ends the search":   {[]Outcome{pass, pass}, []int{12, 9}, nil},
		"a second cover with too few rows is replaced": {[]Outcome{pass, seen(1, verdict.Support), pass}, []int{12, 9, 16}, nil},
		"a contradiction fails alone, and rules out coarser covers": {
			[]Outcome{pass, seen(2), incoherent, incoherent}, []int{12, 9, 12, 24}, []verdict.Check{verdict.Confirmation},
		},
		"a gap that the flexible fitter sees ends the search": {
			[]Outcome{incoherent, seen(1, verdict.Gap)}, []int{12, 12}, []verdict.Check{verdict.Gap},
		},
		"a pinch is held against charts that fit no better": {
			[]Outcome{seen(1, verdict.Pinch), pass, pass, pass}, []int{12, 12, 24, 6}, []verdict.Check{verdict.Pinch},
		},
	} {
		var (
			outcomes []Outcome
			sets     []int
			failed   []verdict.Check
		)
		for candidate, ok := Next(plan, nil); ok; candidate, ok = Next(plan, outcomes) {
			if len(outcomes) == len(c.script) {
				t.Fatalf("%s: the search went on after %v", name, sets)
			}
			o := c.script[len(outcomes)]
			o.Candidate, o.Sets = candidate, candidate.Sets
			outcomes, sets = append(outcomes, o), append(sets, candidate.Sets)
		}
		for _, f := range review(plan, outcomes).findings {
			failed = append(failed, f.Check)
		}
		if !slices.Equal(sets, c.sets) || !slices.Equal(failed, c.failed) {
			t.Errorf("%s: tried %v and failed %v, want %v and %v", name, sets, failed, c.sets, c.failed)
		}
	}
}
