package engine_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"seifert/engine"
	"seifert/engine/cover"
	"seifert/engine/synth"
)

// inDegrees rewrites a set's unit vectors as Euler angles, or as latitudes and longitudes.
func inDegrees(set *synth.Set, form engine.BaseForm) *synth.Set {
	const degree = math.Pi / 180
	rewritten := *set
	rewritten.Base = nil
	for v := range slices.Chunk(set.Base, 3) {
		longitude, latitude := math.Atan2(v[1], v[0])/degree, math.Atan2(v[2], math.Hypot(v[0], v[1]))/degree
		if form == engine.EulerZYZ {
			rewritten.Base = append(rewritten.Base, longitude, 90-latitude, 1000*v[0])
		} else {
			rewritten.Base = append(rewritten.Base, latitude, longitude)
		}
	}
	rewritten.BaseColumns = len(rewritten.Base) / set.Rows
	return &rewritten
}

func TestDirectionsInOtherForms(t *testing.T) {
	vectors := generate(t, "hopf", synth.Options{Rows: 2000})
	for _, form := range []engine.BaseForm{engine.LatLon, engine.EulerZYZ} {
		set := inDegrees(vectors, form)
		r := fit(t, input(set), engine.Options{BaseForm: form, BaseUnits: engine.Degrees, Sets: 20, Fitter: engine.PCA, LearnSamples: true})
		wantTruth(t, r, set.Truth)
		wantStoredModelToAgree(t, r, set)
		found := coordinates(t, r, input(set), engine.Extras{Base: true})
		if !floats.EqualApprox(found.Base, vectors.Base, 1e-9) || r.Summary.Settings.BaseForm != form || r.Summary.Settings.BaseSpace != cover.Sphere {
			t.Errorf("%s gave other base points, or the settings %+v", form, r.Summary.Settings)
		}
		// Decoding takes the base points as they were given, or as they came back.
		if given, returned := decodeFirst(t, r.Model, found, input(set).Base, false), decodeFirst(t, r.Model, found, input(vectors).Base, true); !floats.EqualApprox(given, returned, 1e-5) {
			t.Errorf("%s: the same point decodes to %v and to %v", form, given, returned)
		}
	}

	r := fit(t, input(inDegrees(vectors, engine.EulerZYZ)), engine.Options{BaseSpace: cover.Sphere, Sets: 20, Fitter: engine.PCA})
	if r.Summary.Conclusive || !strings.Contains(fmt.Sprint(r.Summary.Notes), "--base-form euler-zyz") {
		t.Errorf("Euler angles, taken for vectors, gave %+v", r.Summary)
	}
}

func decodeFirst(t *testing.T, m *engine.Model, found engine.Coordinates, base engine.Rows, canonical bool) (sample []float64) {
	t.Helper()
	in := engine.Input{Samples: engine.Array(found.Values, len(found.Values)/base.Len()), Base: base}
	err := m.Decode(t.Context(), in, engine.Span{End: 1}, engine.DecodeOptions{CanonicalBase: canonical}, func(s *engine.Samples) error {
		sample = slices.Clone(s.Values)
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return sample
}

func TestBaseFormMustSuitTheBase(t *testing.T) {
	for _, c := range []struct {
		columns int
		options engine.Options
		want    string
	}{
		{3, engine.Options{BaseForm: engine.LatLon}, "lat-lon has 2 columns"},
		{2, engine.Options{BaseForm: engine.Polar, BaseSpace: cover.Torus}, "not on the torus"},
		{4, engine.Options{BaseForm: engine.Quaternion, BaseUnits: engine.Degrees}, "base_units"},
		{2, engine.Options{BaseSpace: cover.Sphere}, "base_form"},
	} {
		in := engine.Input{Samples: engine.Array([]float64{1}, 1), Base: engine.Array(make([]float64, c.columns), c.columns)}
		if err := engine.Check(in, c.options); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%+v: got %v", c, err)
		}
	}
}
