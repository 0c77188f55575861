package engine_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"seifert/engine"
	"seifert/engine/cover"
	"seifert/engine/synth"
)

// These figures are no circle bundles, although a closed curve fits their fibers well enough for every chart.
func TestFlawsThatAChartHidesAreNamed(t *testing.T) {
	for name, c := range map[string]struct {
		figure
		rows          int
		noise         float64
		check, reason string
	}{
		"a second circle with a tenth of the rows": {func(a, b, c float64) []float64 {
			return slices.Concat(unitCircle(a), unitCircle(b), []float64{math.Floor(c / (1.8 * math.Pi))})
		}, 2400, 0.04, "sheets", "second circle"},
		"a sparse spiral": {func(a, b, _ float64) []float64 {
			return append(unitCircle(a), (1+b/14)*math.Cos(1.15*b), (1+b/14)*math.Sin(1.15*b))
		}, 800, 0.02, "spiral", "ends miss each other"},
		"a spiral that turns with the base": {func(a, b, _ float64) []float64 {
			return append(unitCircle(a), (1+b/14)*math.Cos(a+1.1*b), (1+b/14)*math.Sin(a+1.1*b))
		}, 1500, 0.02, "spiral", "ends miss each other"},
		"one turn of a noisy helix": {func(a, b, _ float64) []float64 {
			return slices.Concat(unitCircle(a), unitCircle(b), []float64{b / 7})
		}, 2400, 0.1, "spiral", "ends miss each other"},
		"six noisy clusters": {func(a, b, _ float64) []float64 {
			return append(unitCircle(a), unitCircle(math.Floor(3*b/math.Pi)*math.Pi/3)...)
		}, 2400, 0.18, "gap", "noise would carry"},
		"a torus with a hole": {func(a, b, c float64) []float64 {
			if math.Abs(a-3) < 0.3 && b < 2 {
				b = 2 + c*(1-1/math.Pi)
			}
			return append(unitCircle(a), unitCircle(b)...)
		}, 7000, 0.02, "gap", "Over a part of the base"},
		"a tube that jumps a radian after the base wraps around": {func(a, b, _ float64) []float64 {
			return slices.Concat(unitCircle(a), unitCircle(b), []float64{math.Mod(a+2*math.Pi-1, 2*math.Pi) / 4})
		}, 800, 0.02, "seam", "jump back"},
	} {
		t.Run(name, func(t *testing.T) {
			opts := engine.Options{BaseSpace: cover.Circle, Coordinates: engine.NoCoordinates}
			wantOnly(t, fit(t, c.draw(c.rows, c.noise).overFirst(), opts), c.check, c.reason)
		})
	}
}

func wantOnly(t *testing.T, r *engine.Result, check, reason string) {
	t.Helper()
	if f := r.Summary.Findings; len(f) != 1 || f[0].Check != check || !strings.Contains(f[0].Reason, reason) {
		t.Errorf("want the check %q alone to fail with %q, got %v", check, reason, f)
	}
}

// A spiral times a circle is a cylinder, whichever of its loops is taken as the base.
func TestALoopThatIsASpiralIsNoBase(t *testing.T) {
	for reason, radius := range map[string]float64{"The fibers do not close up": 2, "taken as the base": 1} {
		scroll := figure(func(a, b, _ float64) []float64 {
			return []float64{(1 + a/13) * math.Cos(1.3*a), (1 + a/13) * math.Sin(1.3*a), radius * math.Cos(b), radius * math.Sin(b)}
		})
		wantOnly(t, fit(t, scroll.draw(3000, 0.02).alone(), engine.Options{Coordinates: engine.NoCoordinates}), "spiral", reason)
	}
}

// Rows with another's base point trace the base, which in these samples is a larger circle than the fiber.
func TestWrongBasePointsAreNoSecondCircle(t *testing.T) {
	set := generate(t, "wavy-torus", synth.Options{Rows: 3000, Outliers: 0.08})
	wantTruth(t, fitSet(t, set, engine.Options{Coordinates: engine.NoCoordinates}), set.Truth)
}

// An annulus and a band retract to their middle circle, in every fiber at once. So the classes and the angles
// are those of the bundle of middle circles.
func TestThickFibersGiveTheBundleThatTheyRetractTo(t *testing.T) {
	opts := engine.Options{BaseSpace: cover.Circle}
	annuli := figure(func(a, b, c float64) []float64 {
		radius := 0.6 + 0.4*c/math.Pi
		return append(unitCircle(a), radius*math.Cos(b), radius*math.Sin(b)*math.Cos(a/2), radius*math.Sin(b)*math.Sin(a/2))
	})
	wantSpace(t, fit(t, annuli.draw(1500, 0).overFirst(), opts), "Klein bottle")

	bands := figure(func(a, b, c float64) []float64 {
		return slices.Concat(unitCircle(a), unitCircle(b), []float64{0.8 * (c/math.Pi - 1)})
	}).draw(1500, 0)
	r := fit(t, bands.overFirst(), opts)
	wantSpace(t, r, "torus")
	var truth []float64
	for x := range slices.Chunk(bands.values, bands.width) {
		truth = append(truth, math.Atan2(x[3], x[2]))
	}
	if length := resultant(coordinates(t, r, bands.overFirst(), engine.Extras{}).Values, truth); !(length > 0.95) {
		t.Errorf("the angles agree with those of the middle circle only to %.3f", length)
	}
}
