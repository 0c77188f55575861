package engine_test

import (
	"flag"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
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
	var mu sync.Mutex
	counts := map[string]int{}
	t.Cleanup(func() {
		for _, key := range slices.Sorted(maps.Keys(counts)) {
			t.Log(key, counts[key])
		}
	})
	for seed := range *battery {
		for _, name := range names {
			t.Run(fmt.Sprint(name, "/", 100+seed), func(t *testing.T) {
				t.Parallel()
				for _, condition := range []string{"clean", "noisy", "outliers", "sparse"} {
					key := grade(t, name, condition, 100+seed)
					mu.Lock()
					counts[key]++
					mu.Unlock()
				}
			})
		}
	}
}

// grade fits one data set, and returns its kind, its condition and the outcome.
func grade(t *testing.T, name, condition string, seed uint64) string {
	options := synth.Options{Seed: seed}
	switch condition {
	case "noisy":
		options.Noise = 0.2
	case "outliers":
		options.Outliers = 0.05
	case "sparse":
		options.Rows = generate(t, name, options).Rows / 8
	}
	set := generate(t, name, options)
	s := fitSet(t, set, engine.Options{Coordinates: engine.NoCoordinates, Workers: 1}).Summary
	kind, outcome := "bundle", "right"
	switch {
	case !set.Truth.Bundle:
		if kind, outcome = "other", "refused"; s.Conclusive {
			outcome = "wrong"
		}
	case !s.Conclusive:
		outcome = "undecided " + s.Findings[0].Check
	case !reads(s, set.Truth):
		outcome = "wrong"
	}
	if outcome == "wrong" && (set.Truth.Bundle || condition == "clean") {
		t.Errorf("%s, %s, seed %d: wrong", name, condition, seed)
	} else if outcome != "right" && outcome != "refused" {
		t.Logf("%s, %s, seed %d: %s", name, condition, seed, outcome)
	}
	return fmt.Sprint(kind, " ", condition, " ", strings.Fields(outcome)[0])
}
