package engine_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"seifert/engine"
	"seifert/engine/cover"
	"seifert/engine/synth"
)

func TestBalls(t *testing.T) {
	for _, name := range []string{"klein", "hopf", "rp2-flip"} {
		set := generate(t, name, synth.Options{Rows: 2000})
		r := fitSet(t, set, engine.Options{Cover: engine.Balls})
		wantTruth(t, r, set.Truth)
		for j, row := range r.Cover.LandmarkRows {
			if !slices.Equal(r.Cover.Centres[j], set.Base[row*set.BaseColumns:][:set.BaseColumns]) {
				t.Fatalf("%s: landmark %d is not the caller's row %d", name, j, row)
			}
		}
	}
}

func TestEuclideanBase(t *testing.T) {
	set := generate(t, "lens2", synth.Options{Rows: 2500})
	set.Space = cover.Euclidean
	wantTruth(t, fitSet(t, set, engine.Options{}), set.Truth)
}

func TestSphereOverComplexProjectivePlane(t *testing.T) {
	if testing.Short() {
		t.Skip("a four-dimensional base takes many rows")
	}
	r := fitSet(t, generate(t, "s5", synth.Options{Rows: 8000}), engine.Options{Sets: 100, Fitter: engine.PCA, Coordinates: engine.NoCoordinates})
	if c := r.Classes; !slices.Equal(c.InvariantFactors, []int64{0}) || c.EulerNumber != 1 || r.Summary.TotalSpace != "" {
		t.Errorf("H² has the factors %v and the class is %v, named %q", c.InvariantFactors, c.EulerCoordinates, r.Summary.TotalSpace)
	}
}

func TestGivenLandmarksLeaveRowsUncovered(t *testing.T) {
	set := generate(t, "klein", synth.Options{Rows: 1200})
	r := fitSet(t, set, engine.Options{Landmarks: [][]float64{{1}, {1.6}, {2.2}}, Radius: 0.5})
	wantFinding(t, r, "coverage")
	var want []int
	for i, b := range set.Base {
		if b <= 0.5 || b >= 2.7 {
			want = append(want, i)
		}
	}
	c := coordinates(t, r, input(set), engine.Extras{})
	if !slices.Equal(c.Uncovered, want) || r.Summary.UncoveredRows != len(want) || !math.IsNaN(c.Values[want[0]]) {
		t.Errorf("%d rows are flagged and %d counted, want %d", len(c.Uncovered), r.Summary.UncoveredRows, len(want))
	}
}

func TestGivenCover(t *testing.T) {
	set := generate(t, "hopf", synth.Options{Rows: 1500})
	numbers, _, _ := ownAngles(t, set, 24)
	r := fit(t, engine.Input{Samples: samples(set), MemberSets: engine.Array(numbers, 3)}, engine.Options{})
	wantTruth(t, r, set.Truth)
	if r.Summary.TotalSpace != "3-sphere" || r.Cover.Kind != engine.Given {
		t.Errorf("got %q over a cover of kind %q", r.Summary.TotalSpace, r.Cover.Kind)
	}
}

func TestDistanceMatrix(t *testing.T) {
	set := generate(t, "hopf", synth.Options{Rows: 700})
	n, d := set.Rows, set.Width()
	for name, metric := range map[string]func(chord float64) float64{
		"chords":    func(chord float64) float64 { return chord },
		"geodesics": func(chord float64) float64 { return 2e6 * math.Asin(min(chord/2, 1)) },
	} {
		distances := make([]float32, n*n)
		for at := range distances {
			distances[at] = float32(metric(floats.Distance(set.Float64[at/n*d:][:d], set.Float64[at%n*d:][:d], 2)))
		}
		in := engine.Input{Samples: engine.Array(distances, n), Base: input(set).Base}
		r := fit(t, in, engine.Options{BaseSpace: set.Space, DistanceMatrix: true})
		wantTruth(t, r, set.Truth)
		if !slices.Equal(transform(t, reload(t, r.Model), in, n, engine.Extras{}).Values, coordinates(t, r, in, engine.Extras{}).Values) {
			t.Errorf("%s: the model gives other coordinates", name)
		}
	}
}
