package trials

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/floats"

	"seifert/engine/synth"
)

func must(t *testing.T, name string, rows int) *synth.Set {
	t.Helper()
	set, err := Make(name, synth.Options{Rows: rows, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	return set
}

func TestEveryTrialIsWellFormedAndRepeatable(t *testing.T) {
	names := Names()
	if unique := slices.Compact(slices.Sorted(slices.Values(names))); len(unique) != len(names) {
		t.Errorf("%d names for %d trials", len(unique), len(names))
	}
	for _, name := range names {
		s := must(t, name, 50)
		if len(s.Float64)+len(s.Float32) != 50*s.Width() || len(s.Base) != 50*s.BaseColumns || Describe(name) == "" {
			t.Errorf("%s: arrays do not fit 50 rows of shape %v", name, s.Shape)
		}
		if floats.HasNaN(s.Float64) {
			t.Errorf("%s has NaN", name)
		}
		if !cmp.Equal(s, must(t, name, 50)) {
			t.Errorf("%s differs between two runs", name)
		}
	}
	if _, err := Make("hopf", synth.Options{}); err == nil {
		t.Error("an unknown name was accepted")
	}
}

// The harmonic keeps the length it is given only if the source's layout is read rightly.
func TestHarmonicsDominate(t *testing.T) {
	for _, name := range Names() {
		if !strings.Contains(name, "harmonic") {
			continue
		}
		s := must(t, name, 50)
		first := map[int]int{1: 5, 3: 4}[s.BaseColumns]
		for sample := range slices.Chunk(s.Float64, s.Width()) {
			if size := floats.Norm(sample[first:], 2); math.Abs(size-1.5) > 1e-12 {
				t.Fatalf("%s: the harmonic has length %g", name, size)
			}
		}
	}
}

func TestKleinHarmonicDoublesTheAngle(t *testing.T) {
	s := must(t, "klein-harmonic2", 50)
	for x := range slices.Chunk(s.Float64, s.Width()) {
		want := []float64{1.5 * (2*x[2]*x[2] - 1), 3 * x[2] * x[3], 3 * x[2] * x[4]}
		if !floats.EqualApprox(x[5:], want, 1e-12) {
			t.Fatalf("got %v, want %v", x[5:], want)
		}
	}
}

func TestRepeats(t *testing.T) {
	for name, want := range map[string]int{"hopf-repeated": 200, "klein-one-heavy-row": 701} {
		s, distinct := must(t, name, 1000), map[float64]bool{}
		for sample := range slices.Chunk(s.Float64, s.Width()) {
			distinct[sample[0]] = true
		}
		if len(distinct) != want {
			t.Errorf("%s has %d distinct rows, want %d", name, len(distinct), want)
		}
	}
}

func TestPartialBase(t *testing.T) {
	s := must(t, "klein-part", 2000)
	if reached := (floats.Max(s.Base) - floats.Min(s.Base)) / tau; math.Abs(reached-0.7) > 0.01 || s.Truth.Bundle {
		t.Errorf("the base reaches %g of the circle, with truth %+v", reached, s.Truth)
	}
}
