package engine_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"seifert/engine"
	"seifert/engine/cover"
	"seifert/engine/synth"
)

// These follow the experiments of the paper.

func TestFoldedKleinBottleWithNoBase(t *testing.T) {
	set := generate(t, "folded-klein", synth.Options{Rows: 4000})
	r := fit(t, engine.Input{Samples: samples(set)}, engine.Options{Fitter: engine.Cohomology})
	wantTruth(t, r, set.Truth)
	if p := r.Persistence.Omega; p.Cobirth.Removed != 0 || p.Codeath.Removed != 1 || len(r.BaseDiagram.Bars) == 0 {
		t.Errorf("ω lasts %+v, want it to die with one edge", p)
	}
}

func TestPrism(t *testing.T) {
	if testing.Short() {
		t.Skip("wide rows are slow without the vector kernels")
	}
	set := generate(t, "prism", synth.Options{Rows: 2400})
	r := fit(t, engine.Input{Samples: samples(set)}, engine.Options{BaseMap: engine.InertiaAxis, Sets: 60})
	wantTruth(t, r, synth.Truth{HasEuler: true, EulerNumber: 3})
	if n := r.Cover.Nerve; len(n.Edges) != 177 || len(n.Triangles) != 118 {
		t.Errorf("the nerve has %d edges and %d triangles", len(n.Edges), len(n.Triangles))
	}
	// ω lives until every loop that does not bound is cut, and the shortest of those takes several edges.
	if p := r.Persistence; p.Euler.Codeath.Removed != 1 || p.Omega.Codeath.Removed < 20 {
		t.Errorf("the classes last %+v", p)
	}

	var rows []float32
	var equator []float64
	for i := range set.Rows {
		if p := set.Base[3*i:]; math.Abs(p[2]) < 0.15 {
			rows, equator = append(rows, set.Float32[i*set.Width():][:set.Width()]...), append(equator, p[0], p[1])
		}
	}
	band := fit(t, engine.Input{Samples: engine.Array(rows, set.Width()), Base: engine.Array(equator, 2)}, engine.Options{BaseSpace: cover.RP1})
	wantTruth(t, band, synth.Truth{})
}

func TestGlobalAngleRecoversTheFiber(t *testing.T) {
	for name, period := range map[string]float64{"wavy-torus": 2 * math.Pi, "flow-torus": math.Pi} {
		set := generate(t, name, synth.Options{Rows: 4000})
		for _, opts := range []engine.Options{{}, {Spectral: true}, {Fitter: engine.Graph, Sets: 12}} {
			c := coordinates(t, fitSet(t, set, opts), input(set), engine.Extras{Base: true})
			truth := set.Angle
			if e := angleError(c.Base, c.Values, truth, period); e > 0.15 {
				t.Errorf("%s with %+v: the angle is off by %.3f rad", name, opts, e)
			}
		}
	}
}

func TestBundleMapKeepsTheClasses(t *testing.T) {
	for _, name := range []string{"hopf", "lens5", "rp2-flip"} {
		set := generate(t, name, synth.Options{Rows: 1600})
		r := fitSet(t, set, engine.Options{})
		c, dim := coordinates(t, r, input(set), engine.Extras{Frames: true, ClassifyingMap: true}), r.Model.Dim()
		for i := 0; i < set.Rows; i += 50 {
			point, projector := c.Values[i*dim:][:dim], c.ClassifyingMap[i*dim*dim:]
			for j := range dim {
				if math.Abs(floats.Dot(projector[j*dim:][:dim], point)-point[j]) > 1e-9 || math.Abs(floats.Norm(point, 2)-1) > 1e-9 {
					t.Fatalf("%s: row %d is not a unit vector in its plane", name, i)
				}
			}
		}
		set.Float64, set.Shape = c.Values, []int{dim}
		wantTruth(t, fitSet(t, set, engine.Options{}), set.Truth)
	}
}

func TestAngleOnANontrivialBundleCutsTheNerve(t *testing.T) {
	set := generate(t, "klein", synth.Options{Rows: 600})
	r := fitSet(t, set, engine.Options{Coordinates: engine.Angle})
	c := coordinates(t, r, input(set), engine.Extras{})
	if r.Summary.Settings.Cut != 1 || len(c.Uncovered) > 0 || floats.HasNaN(c.Values) || len(c.Values) != set.Rows {
		t.Errorf("cut %d edges and lost the rows %v", r.Summary.Settings.Cut, c.Uncovered)
	}
}

func TestQualityOfExactAngles(t *testing.T) {
	// Three sets share eight equally spaced angles, and set 2 sees one of them a tenth of a radian off.
	var numbers, angles []float64
	for i := range 32 {
		a := float64(i%8) * math.Pi / 4
		numbers, angles = append(numbers, 0, 1, 2), append(angles, a, 1-a, a+2)
	}
	angles[2] += 0.1
	in := engine.Input{MemberSets: engine.Array(numbers, 3), LocalAngles: engine.Array(angles, 3)}
	q := fit(t, in, engine.Options{Witness: engine.Minimax}).Quality
	epsilon, delta := 2*math.Sin(0.05/2), 2*math.Sin(math.Pi/16)
	if !floats.EqualApprox([]float64{q.Epsilon, q.Delta, q.Roughness, q.CocycleDefect}, []float64{epsilon, delta, epsilon / (1 - delta), 0}, 1e-7) {
		t.Errorf("got %+v, want ε = %v and δ = %v", q, epsilon, delta)
	}
}
