package engine_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"seifert/engine"
	"seifert/engine/cover"
	"seifert/engine/synth"
)

func TestKnownBundles(t *testing.T) {
	for name, space := range map[string]string{
		"wavy-torus": "torus", "klein": "Klein bottle", "folded-klein": "Klein bottle", "flow-torus": "torus",
		"hopf": "3-sphere", "lens5": "lens space L(5,1)", "sphere-product": "S^2 x S^1", "rp2-flip": "RP^3 # RP^3",
		"rp2-torsion": "twisted S^2 bundle over S^1", "three-torus": "3-torus", "klein-product": "Klein bottle x S^1",
		"heisenberg2": "Heisenberg nilmanifold of Euler number 2",
	} {
		t.Run(name, func(t *testing.T) {
			set := generate(t, name, synth.Options{Rows: 1500, Seed: 1})
			r := fitSet(t, set, engine.Options{})
			wantTruth(t, r, set.Truth)
			if r.Summary.TotalSpace != space {
				t.Errorf("the total space is %q, want %q", r.Summary.TotalSpace, space)
			}
		})
	}
}

func TestEachFitterAndWitness(t *testing.T) {
	set := generate(t, "hopf", synth.Options{Rows: 1500, Noise: 0.05})
	for _, fitter := range []engine.Fitter{engine.PCA, engine.Graph, engine.Cohomology} {
		squares := fitSet(t, set, engine.Options{Sets: 20, Fitter: fitter})
		minimax := fitSet(t, set, engine.Options{Sets: 20, Fitter: fitter, Witness: engine.Minimax})
		wantTruth(t, squares, set.Truth)
		wantTruth(t, minimax, set.Truth)
		for e, m := range minimax.Witness {
			if m.MaxError > squares.Witness[e].MaxError+1e-8 {
				t.Errorf("%s: edge %d has a minimax error of %v, above that of least squares, %v", fitter, e, m.MaxError, squares.Witness[e].MaxError)
			}
		}
		if len(squares.Summary.Attempts) != 1 {
			t.Errorf("%s: a fixed cover and fitter made the attempts %v", fitter, squares.Summary.Attempts)
		}
	}
}

func TestBaseMaps(t *testing.T) {
	for name, m := range map[string]engine.BaseMap{"flow-torus": engine.FlowAxis, "gradient-klein": engine.GradientAxis, "klein": engine.Circular} {
		set := generate(t, name, synth.Options{Rows: 2500})
		wantTruth(t, fit(t, engine.Input{Samples: samples(set)}, engine.Options{BaseMap: m}), set.Truth)
	}
}

func TestSettingsRepeatTheFit(t *testing.T) {
	set := generate(t, "folded-klein", synth.Options{Rows: 1500})
	found := fitSet(t, set, engine.Options{Seed: 7})
	s := found.Summary.Settings
	again := fitSet(t, set, engine.Options{Seed: s.Seed, Sets: s.Sets, Fitter: s.Fitter, Components: s.Components})
	if diff := cmp.Diff(found.Witness, again.Witness); diff != "" || s.Fitter == engine.PCA {
		t.Errorf("with the settings %+v the witness differs:\n%s", s, diff)
	}
}

func TestRotatingTheSamplesChangesNothing(t *testing.T) {
	names := []string{"klein", "hopf", "rp2-flip", "rp2-torsion"}
	for seed := range uint64(8) {
		set := generate(t, names[seed%4], synth.Options{Rows: 900, Seed: seed})
		random, d := rand.New(rand.NewPCG(seed, 1)), set.Width()
		gaussian := make([]float64, d*d)
		for i := range gaussian {
			gaussian[i] = random.NormFloat64()
		}
		var qr mat.QR
		var rotation, rotated mat.Dense
		qr.Factorize(mat.NewDense(d, d, gaussian))
		qr.QTo(&rotation)
		rotated.Mul(mat.NewDense(set.Rows, d, set.Float64), &rotation)

		before := fitSet(t, set, engine.Options{Sets: 16})
		set.Float64 = rotated.RawMatrix().Data
		after := fitSet(t, set, engine.Options{Sets: 16})
		wantTruth(t, after, set.Truth)
		for e, w := range before.Witness {
			if math.Abs(w.Weight-after.Witness[e].Weight) > 1e-3 {
				t.Fatalf("seed %d: the weight of edge %d went from %v to %v", seed, e, w.Weight, after.Witness[e].Weight)
			}
		}
	}
}

// ownAngles returns a fit's memberships and angles, as a caller would supply them.
func ownAngles(t *testing.T, set *synth.Set, sets int) (numbers, weights, angles []float64) {
	c := coordinates(t, fitSet(t, set, engine.Options{Sets: sets}), input(set), engine.Extras{LocalAngles: true})
	for _, n := range c.MemberSets {
		numbers = append(numbers, float64(n))
	}
	return numbers, c.MemberWeights, c.LocalAngles
}

func TestGaugeAndNumberingChangeNothing(t *testing.T) {
	const sets = 16
	for _, name := range []string{"klein", "lens3", "rp2-twisted2", "rp2-torsion"} {
		set := generate(t, name, synth.Options{Rows: 700})
		numbers, weights, angles := ownAngles(t, set, sets)
		k, order := len(numbers)/set.Rows, make([]int, sets)
		for i := range order {
			order[i] = i
		}
		property := func(r *rapid.T) {
			renumber := rapid.Permutation(order).Draw(r, "numbering")
			turn := rapid.SliceOfN(rapid.Float64Range(-10, 10), sets, sets).Draw(r, "turns")
			sign := rapid.SliceOfN(rapid.SampledFrom([]float64{1, -1}), sets, sets).Draw(r, "signs")
			newNumbers, newAngles := slices.Clone(numbers), slices.Clone(angles)
			for i, n := range numbers {
				newNumbers[i], newAngles[i] = float64(renumber[int(n)]), turn[int(n)]+sign[int(n)]*angles[i]
			}
			in := engine.Input{MemberSets: engine.Array(newNumbers, k), MemberWeights: engine.Array(weights, k), LocalAngles: engine.Array(newAngles, k)}
			if s := fit(t, in, engine.Options{Coordinates: engine.NoCoordinates}).Summary; !s.Conclusive || !reads(s, set.Truth) {
				r.Fatalf("%s: got %+v", name, s)
			}
		}
		rapid.Check(t, property)
	}
}

func TestWorkersChangeNothing(t *testing.T) {
	for _, name := range []string{"folded-klein", "hopf-embedded"} {
		set := generate(t, name, synth.Options{Rows: 1200})
		one, all := fitSet(t, set, engine.Options{Workers: 1}), fitSet(t, set, engine.Options{})
		if diff := cmp.Diff(one.Summary, all.Summary) + cmp.Diff(one.Witness, all.Witness) + cmp.Diff(one.Quality, all.Quality); diff != "" {
			t.Errorf("%s:\n%s", name, diff)
		}
		if !slices.Equal(coordinates(t, one, input(set), engine.Extras{}).Values, coordinates(t, all, input(set), engine.Extras{}).Values) {
			t.Errorf("%s: the coordinates differ", name)
		}
	}
}

func TestObserverSeesTheCoverThenEverySet(t *testing.T) {
	set := generate(t, "klein", synth.Options{Rows: 600})
	for _, opts := range []engine.Options{{}, {Sets: 8, Fitter: engine.Cohomology}} {
		var seen []int
		sets, memberships := 0, 0
		opts.BaseSpace = set.Space
		_, err := engine.Fit(t.Context(), input(set), opts, engine.Observer{
			Cover: func(c *engine.Cover) { sets += c.Nerve.Vertices },
			Trivialization: func(v *engine.LocalTrivialization) {
				if sets == 0 || !slices.IsSorted(v.Rows) || len(v.Angles) != len(v.Rows) || len(v.Plane) != 2*len(v.Rows) {
					t.Errorf("set %d came early or malformed", v.Set)
				}
				if (v.Diagram != nil) != (opts.Fitter == engine.Cohomology) {
					t.Errorf("set %d has the diagram %v", v.Set, v.Diagram)
				}
				seen, memberships = append(seen, v.Set), memberships+len(v.Rows)
			},
		})
		slices.Sort(seen)
		if err != nil || len(slices.Compact(seen)) != sets || memberships != 2*set.Rows {
			t.Errorf("saw %d sets of %d, with %d memberships: %v", len(seen), sets, memberships, err)
		}
	}
}

func TestCancellation(t *testing.T) {
	set := generate(t, "shuffled", synth.Options{})
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	after := 0
	_, err := engine.Fit(ctx, input(set), engine.Options{BaseSpace: cover.Sphere, Workers: 1}, engine.Observer{
		Progress: func(stage string, done, _ int) {
			if ctx.Err() != nil {
				after++
			}
			if stage == "charts" && done == 3 {
				cancel()
			}
		},
	})
	if !errors.Is(err, context.Canceled) || after > 0 {
		t.Errorf("got %v after %d more steps", err, after)
	}
}
