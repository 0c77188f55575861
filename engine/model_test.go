package engine_test

import (
	"errors"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"seifert/engine"
	"seifert/engine/synth"
)

func reload(t *testing.T, m *engine.Model) *engine.Model {
	t.Helper()
	loaded, err := engine.LoadModel(m.Parameters())
	if err != nil {
		t.Fatal(err)
	}
	return loaded
}

// eachModel fits one model of every kind.
func eachModel(t *testing.T, test func(t *testing.T, r *engine.Result, in engine.Input)) {
	for name, opts := range map[string]engine.Options{
		"hopf":           {Sets: 12, Fitter: engine.PCA},
		"hopf-embedded":  {Sets: 12, Fitter: engine.Graph, Dim: 4},
		"flow-torus":     {Sets: 6, BaseMap: engine.FlowAxis, Fitter: engine.Cohomology},
		"gradient-klein": {Sets: 6, BaseMap: engine.GradientAxis, Coordinates: engine.Angle, Components: 5},
		"klein":          {Sets: 6, BaseMap: engine.Circular, Cover: engine.Balls},
	} {
		t.Run(name, func(t *testing.T) {
			set := generate(t, name, synth.Options{Rows: 800})
			in := engine.Input{Samples: samples(set)}
			if opts.BaseMap == "" {
				in, opts.BaseSpace = input(set), set.Space
			}
			opts.LearnSamples = true
			test(t, fit(t, in, opts), in)
		})
	}
}

func TestModelReproducesTheFit(t *testing.T) {
	eachModel(t, func(t *testing.T, r *engine.Result, in engine.Input) {
		extras := engine.Extras{Base: true, LocalAngles: true}
		want, got := coordinates(t, r, in, extras), transform(t, reload(t, r.Model), in, r.Summary.Rows, extras)
		if len(want.Values) == 0 || !slices.Equal(want.Values, got.Values) || !slices.Equal(want.Base, got.Base) || !slices.Equal(want.MemberSets, got.MemberSets) {
			t.Error("the stored model gives other coordinates than the fit")
		}
	})
}

func TestModelExtendsToNewRows(t *testing.T) {
	for _, fitter := range []engine.Fitter{engine.PCA, engine.Graph, engine.Cohomology} {
		r := fitSet(t, generate(t, "wavy-torus", synth.Options{Rows: 2000, Seed: 1}), engine.Options{Sets: 12, Fitter: fitter})
		unseen := generate(t, "wavy-torus", synth.Options{Rows: 3000, Seed: 2})
		c := transform(t, r.Model, input(unseen), unseen.Rows, engine.Extras{Base: true})
		if e := angleError(c.Base, c.Values, unseen.Angle, 2*math.Pi); e > 0.15 {
			t.Errorf("%s: new rows are off by %.3f rad", fitter, e)
		}
	}
}

func TestRemoteRowIsUncovered(t *testing.T) {
	set := generate(t, "klein", synth.Options{Rows: 1500})
	r := fit(t, engine.Input{Samples: samples(set)}, engine.Options{Sets: 8})
	set.Float64[set.Width()] += 100
	if c := transform(t, r.Model, engine.Input{Samples: samples(set)}, 3, engine.Extras{}); !slices.Equal(c.Uncovered, []int{1}) {
		t.Errorf("the uncovered rows are %v, want row 1", c.Uncovered)
	}
}

func TestDamagedModelNeverPanics(t *testing.T) {
	eachModel(t, func(t *testing.T, r *engine.Result, in engine.Input) {
		random, refused := rand.New(rand.NewPCG(1, 2)), 0
		sound := r.Model.Parameters()
		for _, name := range slices.Sorted(maps.Keys(sound)) {
			for damage := range 3 {
				damaged, p := maps.Clone(sound), sound[name]
				switch damage {
				case 0:
					delete(damaged, name)
				case 1:
					damaged[name] = engine.Parameter{Float32: p.Float32[:len(p.Float32)/2], Float64: p.Float64[:len(p.Float64)/2], Int64: p.Int64[:len(p.Int64)/2]}
				case 2:
					if p.Int64 = slices.Clone(p.Int64); len(p.Int64) > 0 {
						p.Int64[random.IntN(len(p.Int64))] += random.Int64N(7) - 3
					}
					damaged[name] = p
				}
				m, err := engine.LoadModel(damaged)
				if err == nil {
					err = m.Transform(t.Context(), in, engine.Span{End: 40}, engine.Extras{Scores: true, FiberAngles: true}, 1, func(*engine.Coordinates) error { return nil })
				}
				if _, ok := errors.AsType[*engine.InputError](err); ok {
					refused++
				} else if err != nil {
					t.Fatalf("damage %d to %s: %v", damage, name, err)
				}
			}
		}
		if refused < len(sound) {
			t.Errorf("only %d damaged models were refused", refused)
		}
	})
}
