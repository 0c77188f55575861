package verdict

import (
	"math"
	"slices"
	"testing"

	"seifert/engine/cohomology"
	"seifert/engine/cover"
	"seifert/engine/internal/fitter"
	"seifert/engine/internal/witness"
)

// soundEvidence is the trivial bundle over the boundary of a tetrahedron, with round fibers.
func soundEvidence(t *testing.T) Evidence {
	t.Helper()
	sphere, err := cohomology.NewComplex(4, [][]int{{0, 1, 2}, {0, 1, 3}, {0, 2, 3}, {1, 2, 3}})
	if err != nil {
		t.Fatal(err)
	}
	e := Evidence{Nerve: sphere, Space: cover.Sphere, Triangulated: true}
	for range sphere.Vertices {
		lump := fitter.Section{Spread: 0.1, Round: 1, Unimodality: 2, Filling: 1}
		e.Fits = append(e.Fits, &fitter.Fitted{Chart: new(fitter.Chart), Shape: fitter.Shape{
			Rows: 400, NeckRows: 50, Waist: math.Sqrt2, Sections: []fitter.Section{lump, lump}, BandError: math.Inf(1),
		}})
	}
	for range sphere.Edges {
		e.Overlaps = append(e.Overlaps, seen(100, 0.99, 0.1))
	}
	return e
}

func checks(findings []Finding) (names []Check) {
	for _, f := range findings {
		names = append(names, f.Check)
	}
	return names
}

func TestEachCheckOfACoverFailsAlone(t *testing.T) {
	everywhere := func(spoil func(*fitter.Shape)) func(*Evidence) {
		return func(e *Evidence) {
			for _, fit := range e.Fits {
				spoil(&fit.Shape)
			}
		}
	}
	for _, c := range []struct {
		flaw  string
		want  []Check
		spoil func(*Evidence)
	}{
		{"nothing", nil, func(*Evidence) {}},
		{"the nerve of another space", []Check{Coverage}, func(e *Evidence) { e.Space = cover.Torus }},
		{"a set with no chart", []Check{Chart}, func(e *Evidence) { e.Fits[1].Chart = nil }},
		{"disks", []Check{NotHollow}, everywhere(func(s *fitter.Shape) { s.Inner = s.Rows / 9 })},
		{"figure eights", []Check{NotHollow}, everywhere(func(s *fitter.Shape) { s.Waist = 0 })},
		{"a crowded neck", []Check{NotHollow}, everywhere(func(s *fitter.Shape) { s.Inner, s.NeckInner = 15, 15 })},
		{"one filled fiber", []Check{Pinch}, func(e *Evidence) { e.Fits[2].Shape.Inner = 60 }},
		{"tails", []Check{Strays}, everywhere(func(s *fitter.Shape) { s.Strays = s.Rows / 4 })},
		{"arcs", []Check{Gap}, everywhere(func(s *fitter.Shape) { s.Gap, s.Missing = 0.1, 40 })},
		{"one half circle", []Check{Gap}, func(e *Evidence) { e.Fits[0].Shape.Gap, e.Fits[0].Shape.Missing = 0.5, 400 }},
		{"parallel circles", []Check{Strands}, everywhere(func(s *fitter.Shape) { s.Sections[0].Unimodality, s.Sections[1].Unimodality = 0, 0 })},
		{"tori", []Check{Strands}, everywhere(func(s *fitter.Shape) { s.Sections[0].Filling, s.Sections[1].Filling = 0, 0 })},
		{"three turns", []Check{Strands}, everywhere(func(s *fitter.Shape) { s.Subharmonics[1] = 20 })},
		{"three rows on an overlap", []Check{Support}, func(e *Evidence) { e.Overlaps[0].Rows = 3 }},
		{"charts that disagree", []Check{Coherence}, func(e *Evidence) { e.Overlaps[0].Coherence = 0.5 }},
		{"a tie with the reflection", []Check{Orientation}, func(e *Evidence) { e.Overlaps[0].Rival = 0.95 }},
		{"one reflection", []Check{Cocycle}, func(e *Evidence) { e.Overlaps[0].Map.Det = -1 }},
		{"0.4 of a turn around a triangle", []Check{Cocycle}, func(e *Evidence) { e.Overlaps[0].Map.Turns = 0.4 }},
	} {
		e := soundEvidence(t)
		c.spoil(&e)
		var err error
		if e.Classes, err = witness.Classify(t.Context(), e.Nerve, witness.Cochain(e.Overlaps)); err != nil {
			t.Fatal(err)
		}
		if got := checks(Judge(e)); !slices.Equal(got, c.want) {
			t.Errorf("with %s, the failed checks are %v, want %v", c.flaw, got, c.want)
		}
	}
}

func TestAFewSetsShowOnlyAClearFailure(t *testing.T) {
	for _, c := range []struct {
		inner    [4]int
		hopeless bool
	}{{[4]int{44, 44, 44, 44}, true}, {[4]int{90, 90, 90, 4}, false}, {[4]int{22, 22, 22, 22}, false}} {
		fits := soundEvidence(t).Fits
		for set, inner := range c.inner {
			fits[set].Shape.Inner = inner
		}
		if _, got := Hopeless(fits); got != c.hopeless {
			t.Errorf("with %v of 400 rows in the hole, hopeless is %v", c.inner, got)
		}
	}
}
