package verdict

import (
	"slices"
	"testing"

	"seifert/engine/cohomology"
	"seifert/engine/internal/align"
	"seifert/engine/internal/orbit"
)

func TestEachCheckOfImagesFailsAlone(t *testing.T) {
	templates := func(spoil func(*align.Evidence)) []Finding {
		good := align.Comparison{Rows: 100, Own: 5, Shuffled: 1, Error: 0.2}
		e := &align.Evidence{All: good, Sets: []align.Comparison{good}, Symmetries: []align.Symmetry{{Order: 2, Asymmetry: 0.3}}}
		spoil(e)
		return JudgeTemplates(e, func(int) bool { return true })
	}
	edge, err := cohomology.NewComplex(2, [][]int{{0, 1}})
	if err != nil {
		t.Fatal(err)
	}
	for name, c := range map[string]struct {
		findings []Finding
		want     []Check
	}{
		"sound templates":      {templates(func(*align.Evidence) {}), nil},
		"a lead by chance":     {templates(func(e *align.Evidence) { e.All.Error = 1 }), []Check{Shuffle}},
		"a small lead":         {templates(func(e *align.Evidence) { e.All.Shuffled = 3 }), []Check{Shuffle}},
		"one set by chance":    {templates(func(e *align.Evidence) { e.Sets[0].Error = 3 }), []Check{Shuffle}},
		"one set like others":  {templates(func(e *align.Evidence) { e.Sets[0].Shuffled = 4.4 }), []Check{Shuffle}},
		"a short fiber":        {templates(func(e *align.Evidence) { e.Symmetries[0].Asymmetry = 0.01 }), []Check{Symmetry}},
		"sound directions":     {JudgeOrbit(&orbit.Evidence{Lead: 5, LeadError: 0.2, Disagreement: 0.1}, 1000), nil},
		"directions of noise":  {JudgeOrbit(&orbit.Evidence{Lead: 0.5, LeadError: 0.2, Disagreement: 0.1}, 1000), []Check{Directions}},
		"halves that disagree": {JudgeOrbit(&orbit.Evidence{Lead: 5, LeadError: 0.2, Disagreement: 0.5}, 1000), []Check{Directions}},
		"templates that agree": {JudgeAgreements(edge, []float64{0.95}), nil},
		"a seam":               {JudgeAgreements(edge, []float64{0.7}), []Check{Coherence}},
		"projections":          {JudgeProjections(2, 1), nil},
		"other images":         {JudgeProjections(0, 0.05), nil},
		"misread projections":  {JudgeProjections(1, 1), []Check{Projection}},
	} {
		var got []Check
		for _, f := range c.findings {
			got = append(got, f.Check)
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}
