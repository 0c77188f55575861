package engine_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"seifert/engine"
	"seifert/engine/cover"
	"seifert/engine/synth"
)

func with(values []float64, at int, v ...float64) []float64 {
	values = slices.Clone(values)
	copy(values[at:], v)
	return values
}

func TestBadInputNamesItsPlace(t *testing.T) {
	set := generate(t, "hopf", synth.Options{Rows: 700})
	good, sphere := input(set), engine.Options{BaseSpace: cover.Sphere}
	pair := func(values ...float64) engine.Rows { return engine.Array(values, 2) }
	distances := engine.Options{DistanceMatrix: true}
	for want, c := range map[string]struct {
		in   engine.Input
		opts engine.Options
	}{
		"samples: there are none":                   {engine.Input{}, sphere},
		"samples, row 5, column 2: NaN":             {engine.Input{Samples: engine.Array(with(set.Float64, 22, math.NaN()), 4), Base: good.Base}, sphere},
		"base, row 1, column 0: +Inf":               {engine.Input{Samples: good.Samples, Base: engine.Array(with(set.Base, 3, math.Inf(1)), 3)}, sphere},
		"base, row 2: ":                             {engine.Input{Samples: good.Samples, Base: engine.Array(with(set.Base, 6, 0, 0, 0), 3)}, sphere},
		"base: it has 10 rows, but samples has 700": {engine.Input{Samples: good.Samples, Base: engine.Array(set.Base[:30], 3)}, sphere},
		"base_space: say which":                     {good, engine.Options{}},
		"base_map: give base points or":             {good, engine.Options{BaseSpace: cover.Sphere, BaseMap: engine.Circular}},
		"base_space: it is sphere, but":             {engine.Input{Samples: good.Samples}, engine.Options{BaseSpace: cover.Sphere, BaseMap: engine.FlowAxis}},
		"sets: a triangulation of sphere":           {good, engine.Options{BaseSpace: cover.Sphere, Sets: 3}},
		`fitter: "best"`:                            {good, engine.Options{BaseSpace: cover.Sphere, Fitter: "best"}},
		"dim: it reduces":                           {good, engine.Options{BaseSpace: cover.Sphere, Dim: 4, Coordinates: engine.Angle}},
		"cut: the bundle has no global angle":       {good, engine.Options{BaseSpace: cover.Sphere, Cut: new(0), Coordinates: engine.Angle}},
		"landmarks: they have 2 columns":            {good, engine.Options{BaseSpace: cover.Euclidean, Landmarks: [][]float64{{0, 1}, {1, 0}}}},
		"member_sets, row 1, column 1: set 2":       {engine.Input{MemberSets: pair(0, 1, 2, 2), LocalAngles: pair(0, 0, 0, 0)}, engine.Options{}},
		"member_sets, row 0, column 1: 0.5":         {engine.Input{MemberSets: pair(0, 0.5), LocalAngles: pair(0, 0)}, engine.Options{}},
		"member_weights, row 0: they are all zero":  {engine.Input{MemberSets: pair(0, 1), MemberWeights: pair(0, 0), LocalAngles: pair(0, 0)}, engine.Options{}},
		"local_angles: it needs member_sets":        {engine.Input{LocalAngles: pair(0, 0)}, engine.Options{}},
		"samples: a distance matrix is square":      {engine.Input{Samples: good.Samples}, distances},
		"samples, row 1, column 0: a distance":      {engine.Input{Samples: pair(0, 1, 2, 0)}, distances},
		"samples, row 1, column 1: the diagonal":    {engine.Input{Samples: pair(0, 1, 1, 1)}, distances},
		"samples, row 0, column 1: the distance -1": {engine.Input{Samples: pair(0, -1, -1, 0)}, distances},
	} {
		_, err := engine.Fit(t.Context(), c.in, c.opts, engine.Observer{})
		if _, ok := errors.AsType[*engine.InputError](err); !ok || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want an input error that starts %q", err, want)
		}
	}
}

func TestLimits(t *testing.T) {
	set := generate(t, "hopf", synth.Options{Rows: 700})
	for name, opts := range map[string]engine.Options{"sets": {Sets: 30, MaxSets: 20}, "simplices": {Sets: 30, MaxSimplices: 100}} {
		opts.BaseSpace = set.Space
		_, err := engine.Fit(t.Context(), input(set), opts, engine.Observer{})
		if limit, ok := errors.AsType[*engine.LimitError](err); !ok || limit.Name != name {
			t.Errorf("got %v, want the limit on %s", err, name)
		}
	}
	given := engine.Input{Samples: samples(set), MemberSets: engine.Array(slices.Repeat([]float64{20}, set.Rows))}
	_, err := engine.Fit(t.Context(), given, engine.Options{MaxSets: 20}, engine.Observer{})
	if limit, ok := errors.AsType[*engine.LimitError](err); !ok || limit.Need != 21 {
		t.Errorf("got %v, want the limit on 21 sets", err)
	}
}

func TestDegenerateInputIsExplained(t *testing.T) {
	set := generate(t, "klein", synth.Options{Rows: 400})
	d, circle := set.Width(), engine.Options{BaseSpace: cover.Circle}
	for rows := range 4 {
		in := engine.Input{Samples: engine.Array(set.Float64[:rows*d], d), Base: engine.Array(set.Base[:rows])}
		wantFinding(t, fit(t, in, circle), "rows")
		wantFinding(t, fit(t, engine.Input{Samples: in.Samples}, engine.Options{}), "rows")
	}
	base := engine.Array(set.Base)
	for _, columns := range []int{1, 3, 100} {
		equal := engine.Array(slices.Repeat([]float32{7}, 400*columns), columns)
		wantFinding(t, fit(t, engine.Input{Samples: equal, Base: base}, circle), "rows")
		wantFinding(t, fit(t, engine.Input{Samples: equal}, engine.Options{}), "rows")
	}
	wantFinding(t, fit(t, engine.Input{Samples: engine.Array(set.Float64[:400]), Base: base}, circle), "chart")
	wantFinding(t, fit(t, engine.Input{Samples: samples(set), Base: engine.Array(make([]float64, 400))}, circle), "coverage")
	wantFinding(t, fit(t, engine.Input{Samples: base}, engine.Options{}), "base")
	wantFinding(t, fit(t, input(set), engine.Options{BaseSpace: cover.Circle, Sets: 500}), "chart")
}

func TestOneWildRowDoesNoHarm(t *testing.T) {
	for _, name := range []string{"klein", "hopf-embedded"} {
		set := generate(t, name, synth.Options{Rows: 1200})
		for row := range 3 {
			if at := row * 100 * set.Width(); set.Float32 != nil {
				set.Float32[at] = 1e38
			} else {
				set.Float64[at] = 1e300
			}
		}
		wantTruth(t, fitSet(t, set, engine.Options{}), set.Truth)
	}
}
