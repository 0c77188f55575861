package engine_test

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"seifert/engine"
	"seifert/engine/internal/trials"
	"seifert/engine/synth"
)

// generate makes a sample data set or a trial.
func generate(t testing.TB, name string, options synth.Options) *synth.Set {
	t.Helper()
	build := synth.Make
	if trials.Describe(name) != "" {
		build = trials.Make
	}
	set, err := build(name, options)
	if err != nil {
		t.Fatal(err)
	}
	return set
}

func samples(set *synth.Set) engine.Rows {
	if set.Float32 != nil {
		return engine.Array(set.Float32, set.Shape...)
	}
	return engine.Array(set.Float64, set.Shape...)
}

func input(set *synth.Set) engine.Input {
	return engine.Input{Samples: samples(set), Base: engine.Array(set.Base, set.BaseColumns)}
}

func fit(t testing.TB, in engine.Input, opts engine.Options) *engine.Result {
	t.Helper()
	r, err := engine.Fit(t.Context(), in, opts, engine.Observer{})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func fitSet(t testing.TB, set *synth.Set, opts engine.Options) *engine.Result {
	t.Helper()
	opts.BaseSpace = set.Space
	return fit(t, input(set), opts)
}

func reads(s engine.Summary, truth synth.Truth) bool {
	if s.Orientable == nil || *s.Orientable != truth.Orientable {
		return false
	}
	return !truth.HasEuler || (s.Euler != nil && *s.Euler == engine.EulerNumber{Value: int64(truth.EulerNumber), Modulus: truth.EulerModulus})
}

func wantTruth(t testing.TB, r *engine.Result, truth synth.Truth) {
	t.Helper()
	if s := r.Summary; !s.Conclusive || !reads(s, truth) {
		t.Fatalf("want %+v, got %q with Euler number %v, findings %v and attempts %v", truth, s.TotalSpace, s.Euler, s.Findings, s.Attempts)
	}
}

func wantFinding(t testing.TB, r *engine.Result, check string) {
	t.Helper()
	if r.Summary.Conclusive || !slices.ContainsFunc(r.Summary.Findings, func(f engine.Finding) bool { return f.Check == check }) {
		t.Fatalf("want the check %q to fail, got %v", check, r.Summary.Findings)
	}
}

// collect joins the chunks of a transform.
func collect(t testing.TB, transform func(emit func(*engine.Coordinates) error) error) engine.Coordinates {
	t.Helper()
	var all engine.Coordinates
	err := transform(func(c *engine.Coordinates) error {
		if c.First != all.Rows {
			t.Errorf("a chunk starts at row %d, after %d rows", c.First, all.Rows)
		}
		all.Rows += c.Rows
		all.Values, all.Base, all.Uncovered = append(all.Values, c.Values...), append(all.Base, c.Base...), append(all.Uncovered, c.Uncovered...)
		all.MemberSets, all.MemberWeights = append(all.MemberSets, c.MemberSets...), append(all.MemberWeights, c.MemberWeights...)
		all.LocalAngles, all.Frames = append(all.LocalAngles, c.LocalAngles...), append(all.Frames, c.Frames...)
		all.ClassifyingMap = append(all.ClassifyingMap, c.ClassifyingMap...)
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return all
}

func coordinates(t testing.TB, r *engine.Result, in engine.Input, extras engine.Extras) engine.Coordinates {
	t.Helper()
	return collect(t, func(emit func(*engine.Coordinates) error) error { return r.Transform(t.Context(), in, extras, emit) })
}

func transform(t testing.TB, m *engine.Model, in engine.Input, rows int, extras engine.Extras) engine.Coordinates {
	t.Helper()
	return collect(t, func(emit func(*engine.Coordinates) error) error {
		return m.Transform(t.Context(), in, engine.Span{End: rows}, extras, 0, emit)
	})
}

// angleError is the RMS error of angles against the truth, up to one reflection and a rotation of each
// fiber. A fiber is a narrow band of the base angle.
func angleError(base, got, truth []float64, period float64) float64 {
	const bands = 100
	least := math.Inf(1)
	for _, sign := range []float64{1, -1} {
		offset := func(i int) complex128 { return cmplx.Rect(1, got[i]-sign*truth[i]) }
		var means [bands]complex128
		for i, b := range base {
			means[int(b/period*bands)] += offset(i)
		}
		var sum float64
		for i, b := range base {
			sum += math.Pow(cmplx.Phase(offset(i)/means[int(b/period*bands)]), 2)
		}
		least = min(least, math.Sqrt(sum/float64(len(base))))
	}
	return least
}
