package engine_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"seifert/engine"
	"seifert/engine/cover"
	"seifert/engine/synth"
)

// These tests give the engine data as it is measured: with clutter, uneven units and a user's slips.

func ring(radius, angle float64) []float64 {
	return []float64{radius * math.Cos(angle), radius * math.Sin(angle)}
}

// overCircle draws a base angle t and a fiber angle s for each row. The truth is that of a Klein bottle.
func overCircle(rows int, embed func(r *rand.Rand, t, s float64) []float64) *synth.Set {
	r, set := rand.New(rand.NewPCG(7, 7)), &synth.Set{Rows: rows, Space: cover.Circle, BaseColumns: 1}
	for range rows {
		t := 2 * math.Pi * r.Float64()
		row := embed(r, t, 2*math.Pi*r.Float64())
		for _, v := range row {
			set.Float64 = append(set.Float64, v+0.04*r.NormFloat64())
		}
		set.Base, set.Shape = append(set.Base, t), []int{len(row)}
	}
	return set
}

func kleinBottle(_ *rand.Rand, t, s float64) []float64 {
	return append(ring(2+math.Cos(s), t), ring(math.Sin(s), t/2)...)
}

// cluttered replaces a share of the rows by Gaussian noise of the given spread.
func cluttered(share, spread float64, embed func(*rand.Rand, float64, float64) []float64) func(*rand.Rand, float64, float64) []float64 {
	return func(r *rand.Rand, t, s float64) []float64 {
		row := embed(r, t, s)
		if r.Float64() < share {
			for j := range row {
				row[j] = spread * r.NormFloat64()
			}
		}
		return row
	}
}

var onePCAFit = engine.Options{Sets: 6, Fitter: engine.PCA}

func TestBackgroundIsSetAsideAndStillGetsCoordinates(t *testing.T) {
	set := overCircle(2000, cluttered(0.3, 1, kleinBottle))
	r := fitSet(t, set, engine.Options{})
	wantTruth(t, r, set.Truth)
	if s := r.Summary; math.Abs(*s.CoreFraction-0.7) > 0.05 || !strings.Contains(s.Notes[0], "% of the samples fill a Klein bottle") {
		t.Errorf("the core is %.2f of the rows, with the notes %q", *s.CoreFraction, s.Notes)
	}
	if c := coordinates(t, r, input(set), engine.Extras{}); len(c.Uncovered) > 0 || floats.HasNaN(c.Values) || c.Rows != set.Rows {
		t.Errorf("%d rows have coordinates, and %d are uncovered", c.Rows, len(c.Uncovered))
	}
}

func TestADenseClumpInTheHoleIsBackground(t *testing.T) {
	set := overCircle(3000, func(r *rand.Rand, t, s float64) []float64 {
		if r.Float64() < 0.15 {
			return append(ring(2, t), 0, 0)
		}
		return kleinBottle(r, t, s)
	})
	wantTruth(t, fitSet(t, set, onePCAFit), set.Truth)
}

func TestWhatContinuesTheFiberIsNoBackground(t *testing.T) {
	for name, c := range map[string]struct {
		check string
		fiber func(r *rand.Rand, s float64) []float64
	}{
		"flattened spheres": {"hollow", func(r *rand.Rand, s float64) []float64 {
			z := 2*r.Float64() - 1
			return append(ring(math.Sqrt(1-z*z), s), 0.4*z)
		}},
		"disks": {"hollow", func(r *rand.Rand, s float64) []float64 { return ring(math.Sqrt(r.Float64()), s) }},
		"arcs":  {"gap", func(_ *rand.Rand, s float64) []float64 { return ring(1, 0.75*s) }},
	} {
		t.Run(name, func(t *testing.T) {
			set := overCircle(2000, cluttered(0.25, 0.7, func(r *rand.Rand, t, s float64) []float64 { return append(ring(1, t), c.fiber(r, s)...) }))
			wantFinding(t, fitSet(t, set, onePCAFit), c.check)
		})
	}
}

func TestColumnsInDifferentUnitsAreStandardized(t *testing.T) {
	set := overCircle(600, func(_ *rand.Rand, t, s float64) []float64 {
		return slices.Concat(ring(1, t), []float64{math.Cos(s), math.Cos(s)}, ring(math.Sin(s), t/2))
	})
	for i := range set.Rows {
		set.Float64[6*i+2] *= 1000
	}
	r := fitSet(t, set, onePCAFit)
	if wantTruth(t, r, set.Truth); r.Summary.Settings.Scale != engine.ScaleColumns || !strings.Contains(fmt.Sprint(r.Summary.Notes), "standardized") {
		t.Errorf("the scale is %q, with the notes %q", r.Summary.Settings.Scale, r.Summary.Notes)
	}
	wantStoredModelToAgree(t, r, set)

	unscaled := onePCAFit
	unscaled.Scale = engine.ScaleNone
	if fitSet(t, set, unscaled).Summary.Conclusive {
		t.Error("the columns were standardized against the caller's choice")
	}
	if set.Shape = []int{2, 3}; fitSet(t, set, onePCAFit).Summary.Conclusive {
		t.Error("the pixels of images were standardized")
	}
}

func wantStoredModelToAgree(t *testing.T, r *engine.Result, set *synth.Set) {
	t.Helper()
	stored, err := engine.LoadModel(r.Model.Parameters())
	if err != nil {
		t.Fatal(err)
	}
	if got := transform(t, stored, input(set), set.Rows, engine.Extras{}); !slices.Equal(got.Values, coordinates(t, r, input(set), engine.Extras{}).Values) {
		t.Error("the stored model gives other coordinates than the fit")
	}
}

func TestBaseAnglesInOtherUnits(t *testing.T) {
	for units, perRadian := range map[engine.BaseUnits]float64{engine.Degrees: 180 / math.Pi, engine.Turns: 1 / (2 * math.Pi)} {
		set := overCircle(600, kleinBottle)
		floats.Scale(perRadian, set.Base)
		r := fitSet(t, set, onePCAFit)
		if wantFinding(t, r, "units"); r.Summary.Orientable != nil || !strings.Contains(r.Summary.Findings[0].Reason, "--base-units "+string(units)) {
			t.Errorf("undeclared %s gave %+v", units, r.Summary)
		}
		declared := onePCAFit
		declared.BaseUnits = units
		r = fitSet(t, set, declared)
		wantTruth(t, r, set.Truth)
		wantStoredModelToAgree(t, r, set)
	}
}

func TestDeclaredRadiansVouchForUnwrappedPhases(t *testing.T) {
	set := overCircle(600, kleinBottle)
	for i := range set.Base {
		set.Base[i] += 2 * math.Pi * float64(i%30)
	}
	wantFinding(t, fitSet(t, set, onePCAFit), "units")
	wantTruth(t, fitSet(t, set, engine.Options{BaseUnits: engine.Radians}), set.Truth)
}

func TestSamplesThatIgnoreTheBaseMustBeOneCircle(t *testing.T) {
	// All the rows of this thin Klein bottle together pass every check of one set.
	set := overCircle(800, func(_ *rand.Rand, t, s float64) []float64 {
		return slices.Concat(ring(1, s), ring(0.25*math.Cos(s), t), ring(0.25*math.Sin(s), 2*t))
	})
	slices.Reverse(set.Base)
	if s := fitSet(t, set, engine.Options{}).Summary; len(s.Findings) != 1 || s.Findings[0].Check != "dependence" || s.Orientable != nil {
		t.Errorf("a base out of order gave %+v", s)
	}

	r := fitSet(t, overCircle(800, func(_ *rand.Rand, _, s float64) []float64 { return ring(1, s) }), engine.Options{})
	if wantTruth(t, r, synth.Truth{Orientable: true}); !strings.Contains(fmt.Sprint(r.Summary.Notes), "do not depend on the base") {
		t.Errorf("the notes are %q", r.Summary.Notes)
	}
}

// stepped rounds the base of a bundle over the circle down to a few values.
func stepped(count int, embed func(*rand.Rand, float64, float64) []float64) *synth.Set {
	step := 2 * math.Pi / float64(count)
	set := overCircle(900, func(r *rand.Rand, t, s float64) []float64 { return embed(r, step*math.Floor(t/step), s) })
	for i, t := range set.Base {
		set.Base[i] = step * math.Floor(t/step)
	}
	return set
}

func TestABaseOfAFewValues(t *testing.T) {
	for _, count := range []int{8, 12, 24} {
		wantTruth(t, fitSet(t, stepped(count, kleinBottle), engine.Options{}), synth.Truth{})
	}
	for check, embed := range map[string]func(*rand.Rand, float64, float64) []float64{
		"seam": func(_ *rand.Rand, t, s float64) []float64 { return append(ring(1, s), t) },
		// From one step to the next the fiber tilts by 90°, where a rotation and a reflection are equally good.
		"steps": func(_ *rand.Rand, t, s float64) []float64 {
			return slices.Concat(ring(3, t), []float64{math.Cos(s)}, ring(math.Sin(s), 3*t))
		},
	} {
		if s := fitSet(t, stepped(12, embed), engine.Options{Fitter: engine.PCA}).Summary; s.Conclusive || s.Findings[0].Check != check {
			t.Errorf("want the check %q to fail first, got %v", check, s.Findings)
		}
	}
}

func TestClassesThatRestOnOneBlockAreUnstable(t *testing.T) {
	// Three sets in a ring. On one overlap, the first sixteenth of the rows is mirrored and outweighs the rest.
	var sets, angles []float64
	r := rand.New(rand.NewPCG(1, 1))
	for i := range 3200 {
		a := 2 * math.Pi * r.Float64()
		switch {
		case i < 200:
			sets, angles = append(sets, 0, 1), append(angles, a, -a)
		case i%30 == 0:
			sets, angles = append(sets, 0, 1), append(angles, a, a)
		default:
			sets, angles = append(sets, float64(i%2), 2), append(angles, a, a)
		}
	}
	in := engine.Input{MemberSets: engine.Array(sets, 2), LocalAngles: engine.Array(angles, 2)}
	// The mirrored block wins if its exponential weight passes half the mean of the others: about e^(−1/2).
	if s := fit(t, in, engine.Options{}).Summary; len(s.Findings) != 1 || s.Findings[0].Check != "stability" || math.Abs(*s.Stability-0.61) > 0.2 {
		t.Errorf("the stability is %v, with the findings %v", *s.Stability, s.Findings)
	}
	if s := fitSet(t, generate(t, "hopf", synth.Options{Rows: 1000}), engine.Options{}).Summary; *s.Stability != 1 {
		t.Errorf("a clean bundle has the stability %v", *s.Stability)
	}
}

func TestAdviceFollowsWhatTheCallerFixed(t *testing.T) {
	set := generate(t, "disks", synth.Options{Rows: 400})
	for fitter, want := range map[engine.Fitter]bool{"": false, engine.PCA: true} {
		reason := fitSet(t, set, engine.Options{Sets: 5, Fitter: fitter}).Summary.Findings[0].Reason
		if strings.Contains(reason, "fitter") != want || strings.Contains(reason, "--") {
			t.Errorf("with the fitter %q, the reason is %q", fitter, reason)
		}
	}
}

func TestVolumesThatMoveGetANote(t *testing.T) {
	for shift, want := range map[float64]bool{0: false, 1: true} {
		set := overCircle(100, func(_ *rand.Rand, t, s float64) (volume []float64) {
			for i := range 7 * 7 * 7 {
				x, y, z := float64(i/49-3), float64(i/7%7-3)-shift*math.Cos(t), float64(i%7-3)
				volume = append(volume, 20*math.Exp(-(x*x+y*y+z*z+y*z*math.Sin(s))/2))
			}
			return volume
		})
		set.Shape = []int{7, 7, 7}
		if notes := fitSet(t, set, onePCAFit).Summary.Notes; strings.Contains(fmt.Sprint(notes), "centre of mass") != want {
			t.Errorf("with a shift of %v, the notes are %q", shift, notes)
		}
	}
}

func TestHalfACircleOfAnglesSuggestsOrientations(t *testing.T) {
	set := overCircle(600, kleinBottle)
	floats.Scale(0.5, set.Base)
	if reason := fitSet(t, set, onePCAFit).Summary.Findings[0].Reason; !strings.Contains(reason, "--base-space rp1") {
		t.Errorf("the reason is %q", reason)
	}
}

func TestAResultsRadiansAreNotDecodedAsDegrees(t *testing.T) {
	set := overCircle(600, kleinBottle)
	radians := slices.Clone(set.Base)
	floats.Scale(180/math.Pi, set.Base)
	r := fitSet(t, set, engine.Options{BaseUnits: engine.Degrees, LearnSamples: true})
	values := engine.Array(coordinates(t, r, input(set), engine.Extras{}).Values, r.Model.Dim())
	decode := func(base []float64, canonical bool) error {
		in, options := engine.Input{Samples: values, Base: engine.Array(base, 1)}, engine.DecodeOptions{CanonicalBase: canonical}
		return r.Model.Decode(t.Context(), in, engine.Span{End: set.Rows}, options, func(*engine.Samples) error { return nil })
	}
	if err := errors.Join(decode(set.Base, false), decode(radians, true)); err != nil {
		t.Error(err)
	}
	if fault, ok := errors.AsType[*engine.InputError](decode(radians, false)); !ok || fault.Field != "base" {
		t.Errorf("radians in place of degrees gave %v", fault)
	}
}
