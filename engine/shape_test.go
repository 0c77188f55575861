package engine_test

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"seifert/engine"
	"seifert/engine/cover"
)

// A figure takes three independent angles to a point.
type figure func(a, b, c float64) []float64

// drawn is noisy points of a figure, with the first of their angles.
type drawn struct {
	values, first []float64
	width         int
}

func (f figure) draw(rows int, noise float64) drawn {
	r, d := rand.New(rand.NewPCG(5, 6)), drawn{width: len(f(0, 0, 0))}
	for range rows {
		a := 2 * math.Pi * r.Float64()
		for _, x := range f(a, 2*math.Pi*r.Float64(), 2*math.Pi*r.Float64()) {
			d.values = append(d.values, x+noise*r.NormFloat64())
		}
		d.first = append(d.first, a)
	}
	return d
}

func (d drawn) alone() engine.Input { return engine.Input{Samples: engine.Array(d.values, d.width)} }

func (d drawn) overFirst() engine.Input {
	return engine.Input{Samples: engine.Array(d.values, d.width), Base: engine.Array(d.first)}
}

// distances returns the matrix of the distances up to a reach, with the given value for the others.
func (d drawn) distances(reach, absent float64) engine.Input {
	var matrix []float64
	for x := range slices.Chunk(d.values, d.width) {
		for y := range slices.Chunk(d.values, d.width) {
			var square float64
			for i := range x {
				square += (x[i] - y[i]) * (x[i] - y[i])
			}
			if matrix = append(matrix, math.Sqrt(square)); square > reach*reach {
				matrix[len(matrix)-1] = absent
			}
		}
	}
	return engine.Input{Samples: engine.Array(matrix, len(d.first))}
}

func unitCircle(a float64) []float64 { return []float64{math.Cos(a), math.Sin(a)} }

var (
	circleFigure = figure(func(a, _, _ float64) []float64 { return unitCircle(a) })
	torusFigure  = figure(func(a, b, _ float64) []float64 { return append(unitCircle(a), unitCircle(b)...) })
	// swappingFigure has two circles over each first angle, which change places around the base. The way
	// round the covering mirrors them, so the total space is a Klein bottle.
	swappingFigure = figure(func(a, b, c float64) []float64 {
		half := a/2 + math.Floor(c/math.Pi)*math.Pi
		return append(unitCircle(half), math.Cos(b)/2, math.Sin(b)*math.Cos(half/2)/2, math.Sin(b)*math.Sin(half/2)/2)
	})
)

func wantSpace(t *testing.T, r *engine.Result, name string) {
	t.Helper()
	if s := r.Summary; !s.Conclusive || s.TotalSpace != name {
		t.Fatalf("want a conclusive %s, got %q with the findings %v", name, s.TotalSpace, s.Findings)
	}
}

// wantRepeatable checks that the stored model, and an atlas that has passed between processes, give the
// rows the fit's own coordinates.
func wantRepeatable(t *testing.T, r *engine.Result, in engine.Input, opts engine.Options) engine.Coordinates {
	t.Helper()
	extras, rows := engine.Extras{Base: true, LocalAngles: true}, r.Summary.Rows
	own := coordinates(t, r, in, extras)
	model, err := engine.LoadModel(r.Model.Parameters())
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(own.Values, transform(t, model, in, rows, extras).Values, cmpopts.EquateNaNs()); diff != "" {
		t.Errorf("the stored model gives other coordinates:\n%s", diff)
	}
	survey, err := engine.Locate(t.Context(), in, engine.Span{End: rows}, opts)
	atlas, err := engine.NewAtlas(t.Context(), in, handOver(t, survey, err), opts, engine.Observer{})
	again, err := handOver(t, atlas, err).Classify(t.Context(), nil)
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(r.Summary, again.Summary, cmpopts.EquateEmpty()); diff != "" {
		t.Errorf("the passes give another summary:\n%s", diff)
	}
	return own
}

func resultant(got, want []float64) float64 {
	var same, mirrored complex128
	for i := range want {
		same, mirrored = same+cmplx.Rect(1, got[i]-want[i]), mirrored+cmplx.Rect(1, got[i]+want[i])
	}
	return max(cmplx.Abs(same), cmplx.Abs(mirrored)) / float64(len(want))
}

func TestOneCircleIsTheBundleOverAPoint(t *testing.T) {
	for name, f := range map[string]figure{
		"round": circleFigure,
		"trefoil": func(a, _, _ float64) []float64 {
			return []float64{math.Sin(a) + 2*math.Sin(2*a), math.Cos(a) - 2*math.Cos(2*a), math.Sin(3 * a)}
		},
	} {
		t.Run(name, func(t *testing.T) {
			d := f.draw(500, 0.04)
			r := fit(t, d.alone(), engine.Options{})
			wantSpace(t, r, "circle")
			if length := resultant(wantRepeatable(t, r, d.alone(), engine.Options{}).Values, d.first); !(length > 0.98) {
				t.Errorf("the angles agree with the true ones only to %.3f", length)
			}
		})
	}
}

func TestThreeLoopsGetATorusAsTheirBase(t *testing.T) {
	d := figure(func(a, b, c float64) []float64 { return slices.Concat(unitCircle(a), unitCircle(b), unitCircle(c)) }).draw(2000, 0.02)
	opts := engine.Options{Sets: 16}
	r := fit(t, d.alone(), opts)
	wantSpace(t, r, "3-torus")
	if s := r.Summary; s.Settings.BaseMap != engine.Toroidal || s.Cloud.Dimension != 3 || s.Cloud.Loops != 3 {
		t.Errorf("the settings are %+v and the cloud %+v", s.Settings, s.Cloud)
	}
	wantRepeatable(t, r, d.alone(), opts)
}

func TestACloudWithNoBaseIsDescribedAndGetsNoReading(t *testing.T) {
	for seen, f := range map[string]figure{
		"two clear loops that meet": func(a, _, _ float64) []float64 { return []float64{math.Sin(a), math.Sin(2*a) / 2} },
		"no clear loop":             func(a, b, _ float64) []float64 { return []float64{a, b} },
		"2 separate clusters":       func(a, b, _ float64) []float64 { return append(unitCircle(a), 5*math.Floor(b/math.Pi)) },
	} {
		r := fit(t, f.draw(600, 0.02).alone(), engine.Options{})
		wantFinding(t, r, "base")
		if s := r.Summary; !strings.Contains(s.Findings[0].Reason, seen) || s.Orientable != nil || r.Model != nil {
			t.Errorf("want %q and no reading, got %+v", seen, s)
		}
	}
}

func TestCosineIgnoresTheLengthsOfTheSamples(t *testing.T) {
	d := figure(func(a, b, _ float64) []float64 { return []float64{(0.2 + b) * math.Cos(a), (0.2 + b) * math.Sin(a)} }).draw(400, 0)
	opts := engine.Options{Metric: engine.Cosine}
	r := fit(t, d.alone(), opts)
	wantSpace(t, r, "circle")
	wantRepeatable(t, r, d.alone(), opts)
}

func TestGeodesicMetricFindsLoopsAndCharts(t *testing.T) {
	r := fit(t, torusFigure.draw(1000, 0.02).alone(), engine.Options{Metric: engine.Geodesic, Fitter: engine.Cohomology, Sets: 6})
	wantSpace(t, r, "torus")
}

func TestAbsentDistancesAreFar(t *testing.T) {
	opts := engine.Options{DistanceMatrix: true}
	for _, absent := range []float64{0, math.Inf(1)} {
		in := circleFigure.draw(300, 0.03).distances(0.5, absent)
		r := fit(t, in, opts)
		wantSpace(t, r, "circle")
		wantRepeatable(t, r, in, opts)
	}
}

func TestTwoCirclesToAFiberNeedLift(t *testing.T) {
	in, opts := swappingFigure.draw(1500, 0.02).overFirst(), engine.Options{BaseSpace: cover.Circle, Sets: 8, Fitter: engine.PCA}
	r := fit(t, in, opts)
	wantFinding(t, r, "sheets")
	if reason := r.Summary.Findings[0].Reason; !strings.Contains(reason, "2 separate circles") || !strings.Contains(reason, "--lift") {
		t.Errorf("the reason is %q", reason)
	}

	opts = engine.Options{BaseSpace: cover.Circle, Lift: true}
	r = fit(t, in, opts)
	wantSpace(t, r, "Klein bottle")
	if s := r.Summary; s.Sheets != 2 || len(s.Pieces) != 1 || s.Pieces[0].Base != "circle" || r.Cover.Nerve.Vertices != 2*s.Settings.Sets {
		t.Errorf("got %d sheets and the pieces %+v", s.Sheets, s.Pieces)
	}
	wantRepeatable(t, r, in, opts)
}

func TestACoveringThatFallsApartHasAnAnswerForEachPiece(t *testing.T) {
	both := figure(func(a, b, c float64) []float64 {
		if c < math.Pi {
			return []float64{math.Cos(b), math.Sin(b), 0, 0}
		}
		return []float64{math.Cos(b), math.Sin(b) * math.Cos(a/2), math.Sin(b) * math.Sin(a/2), 2}
	})
	in, opts := both.draw(1500, 0.02).overFirst(), engine.Options{BaseSpace: cover.Circle, Lift: true}
	r := fit(t, in, opts)
	wantSpace(t, r, "2 pieces (Klein bottle; torus)")
	wantRepeatable(t, r, in, opts)
}

func TestLiftLeavesOneCircleAsItIs(t *testing.T) {
	r := fit(t, torusFigure.draw(800, 0.02).overFirst(), engine.Options{BaseSpace: cover.Circle, Lift: true})
	if wantSpace(t, r, "torus"); r.Summary.Sheets != 1 {
		t.Errorf("%d sheets", r.Summary.Sheets)
	}
}

func TestABundleOverAnArcIsACylinder(t *testing.T) {
	d := figure(func(a, b, _ float64) []float64 { return append(unitCircle(a/2), unitCircle(b)...) }).draw(1500, 0.02)
	var vectors []float64
	for i := range d.first {
		d.first[i] /= 2
		vectors = append(vectors, unitCircle(d.first[i])...)
	}
	r := fit(t, d.overFirst(), engine.Options{BaseSpace: cover.Circle, Fitter: engine.PCA})
	if wantFinding(t, r, "coverage"); !strings.Contains(r.Summary.Findings[0].Reason, "--base-space euclidean") {
		t.Errorf("the reason is %q", r.Summary.Findings[0].Reason)
	}
	in := d.alone()
	in.Base = engine.Array(vectors, 2)
	wantSpace(t, fit(t, in, engine.Options{BaseSpace: cover.Euclidean}), "cylinder")
}

func TestCoordinatesOnACircleOrACoveringDecodeToTheirSamples(t *testing.T) {
	circle, swapping := circleFigure.draw(400, 0.02), swappingFigure.draw(1500, 0.02)
	for name, c := range map[string]struct {
		drawn
		in   engine.Input
		opts engine.Options
	}{
		"circle":   {circle, circle.alone(), engine.Options{LearnSamples: true}},
		"covering": {swapping, swapping.overFirst(), engine.Options{LearnSamples: true, BaseSpace: cover.Circle, Lift: true, Sets: 8}},
	} {
		r, rows := fit(t, c.in, c.opts), len(c.first)
		found := coordinates(t, r, c.in, engine.Extras{LocalAngles: true})
		in := engine.Input{Samples: engine.Array(found.Values, r.Model.Dim()), Base: c.in.Base}
		if c.opts.Lift {
			var sets []float64
			for _, set := range found.MemberSets {
				sets = append(sets, float64(set))
			}
			in.MemberSets = engine.Array(sets, len(sets)/rows)
		}
		var squares float64
		err := r.Model.Decode(t.Context(), in, engine.Span{End: rows}, engine.DecodeOptions{}, func(s *engine.Samples) error {
			for i, v := range s.Values {
				off := v - c.values[s.First*c.width+i]
				squares += off * off
			}
			return nil
		})
		if rms := math.Sqrt(squares / float64(len(c.values))); err != nil || !(rms < 0.03) {
			t.Errorf("%s: the decoded samples are off by %.3f, with noise of 0.02 and the error %v", name, rms, err)
		}
	}
}

func TestMoreThanATorusIsNoTorus(t *testing.T) {
	for name, f := range map[string]figure{
		"torus times interval": func(a, b, c float64) []float64 {
			return slices.Concat(unitCircle(a), unitCircle(b), []float64{c/math.Pi - 1})
		},
		"figure eight times circle": func(a, b, _ float64) []float64 { return append(unitCircle(b), math.Sin(a), math.Sin(2*a)/2) },
	} {
		opts := engine.Options{BaseMap: engine.Circular, Fitter: engine.PCA, Sets: 12, Metric: engine.Euclidean}
		if s := fit(t, f.draw(4000, 0.01).alone(), opts).Summary; s.Conclusive {
			t.Errorf("a %s passes for a %s", name, s.TotalSpace)
		}
	}
}

func TestFibersWhoseEndsPassEachOtherAreNoCircles(t *testing.T) {
	scroll := figure(func(a, b, _ float64) []float64 {
		return append(unitCircle(a), (1+b/15)*math.Cos(1.1*b), (1+b/15)*math.Sin(1.1*b))
	})
	r := fit(t, scroll.draw(4000, 0.01).overFirst(), engine.Options{BaseSpace: cover.Circle})
	wantFinding(t, r, "spiral")
}
