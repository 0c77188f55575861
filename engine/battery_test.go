package engine_test

import (
	"flag"
	"fmt"
	"maps"
	"slices"
	"testing"

	"seifert/engine"
	"seifert/engine/internal/trials"
	"seifert/engine/synth"
)

var battery = flag.Uint64("battery", 0, "run every data set and trial, under four conditions, with this many seeds")

func TestBattery(t *testing.T) { count(t, slices.Concat(synth.Names(), trials.Names())) }

func TestBatteryOfUnseenFamilies(t *testing.T) { count(t, trials.UnseenNames()) }

// count gives the counts in docs/verdict.md. It fails on a wrong answer for any bundle, or for any clean
// data set.
func count(t *testing.T, names []string) {
	if *battery == 0 {
		t.Skip("takes minutes; run make battery")
	}
	counts := map[string]int{}
	for seed := range *battery {
		for _, name := range names {
			options := synth.Options{Seed: 100 + seed}
			usual := generate(t, name, options).Rows
			for _, condition := range []string{"clean", "noisy", "outliers", "sparse"} {
				spoiled := options
				switch condition {
				case "noisy":
					spoiled.Noise = 0.2
				case "outliers":
					spoiled.Outliers = 0.05
				case "sparse":
					spoiled.Rows = usual / 8
				}
				set := generate(t, name, spoiled)
				s := fitSet(t, set, engine.Options{Coordinates: engine.NoCoordinates}).Summary
				kind, outcome := "bundle", "right"
				switch {
				case !set.Truth.Bundle:
					if kind, outcome = "other", "refused"; s.Conclusive {
						outcome = "wrong"
					}
				case !s.Conclusive:
					outcome = "undecided"
				case !reads(s, set.Truth):
					outcome = "wrong"
				}
				counts[fmt.Sprint(kind, " ", condition, " ", outcome)]++
				if outcome == "wrong" && (set.Truth.Bundle || condition == "clean") {
					t.Errorf("%s, %s, seed %d: wrong", name, condition, options.Seed)
				} else if outcome == "wrong" || outcome == "undecided" {
					t.Logf("%s, %s, seed %d: %s %v", name, condition, options.Seed, outcome, s.Attempts[:min(len(s.Attempts), 3)])
				}
			}
		}
	}
	for _, key := range slices.Sorted(maps.Keys(counts)) {
		t.Log(key, counts[key])
	}
}
