package engine_test

import (
	"testing"

	"seifert/engine"
	"seifert/engine/cover"
	"seifert/engine/synth"
)

func TestEachFlawIsNamed(t *testing.T) {
	for name, check := range map[string]string{
		"disks": "hollow", "mobius-band": "hollow", "shuffled": "dependence", "arc70-over-circle": "gap",
		"parallel-circles-over-circle": "sheets", "hopf-missing-cap": "coverage", "open-tube": "seam", "open-klein": "seam",
	} {
		t.Run(name, func(t *testing.T) {
			wantFinding(t, fitSet(t, generate(t, name, synth.Options{Rows: 1000}), engine.Options{Coordinates: engine.NoCoordinates}), check)
		})
	}
}

func TestTheWrongGluingIsNamed(t *testing.T) {
	for name, space := range map[string]cover.Space{"three-torus": cover.Klein, "heisenberg": cover.Klein, "klein-product": cover.Torus} {
		set := generate(t, name, synth.Options{Rows: 4000})
		wantFinding(t, fit(t, input(set), engine.Options{BaseSpace: space, Sets: 20, Fitter: engine.PCA}), "seam")
	}
}

// Both spread a fiber into a Möbius band, whose edge would be a curve that winds twice.
func TestABandOfNoiseIsNoSecondTurn(t *testing.T) {
	for _, name := range []string{"klein-gain", "klein-rough-base"} {
		set := generate(t, name, synth.Options{Rows: 2000})
		wantTruth(t, fitSet(t, set, engine.Options{Coordinates: engine.NoCoordinates}), set.Truth)
	}
}

func TestATubesOwnErrorIsNoSecondTurn(t *testing.T) {
	for seed := range uint64(3) {
		set := generate(t, "so3", synth.Options{Rows: 600, Seed: seed})
		wantTruth(t, fitSet(t, set, engine.Options{Coordinates: engine.NoCoordinates}), set.Truth)
	}
}

// The checks of a cover fail alone in package verdict, and the confirmation in package search.
func TestEachCheckOfTheSampleFailsAlone(t *testing.T) {
	given := func(name string, rows int) engine.Summary {
		return fitSet(t, generate(t, name, synth.Options{Rows: rows}), engine.Options{Sets: 12, Coordinates: engine.NoCoordinates}).Summary
	}
	line := make([]float64, 600)
	for i := range line {
		line[i] = float64(i)
	}
	for check, s := range map[string]engine.Summary{
		"rows": given("klein", 20), "seam": given("open-tube", 1000), "coverage": given("so3-missing-cap", 3000),
		"base": fit(t, engine.Input{Samples: engine.Array(line, 2)}, engine.Options{}).Summary,
	} {
		if len(s.Findings) != 1 || s.Findings[0].Check != check {
			t.Errorf("want the check %q alone to fail, got %v", check, s.Findings)
		}
	}
}
