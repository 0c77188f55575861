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

func decode(t *testing.T, m *engine.Model, in engine.Input) (values []float64) {
	t.Helper()
	err := m.Decode(t.Context(), in, engine.Span{End: in.Samples.Len()}, engine.DecodeOptions{}, func(s *engine.Samples) error {
		values = append(values, s.Values...)
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return values
}

// rowExtras transforms a set, and returns what the rows get besides their local angles.
func rowExtras(t *testing.T, m *engine.Model, set *synth.Set) (all engine.Coordinates) {
	t.Helper()
	err := m.Transform(t.Context(), input(set), engine.Span{End: set.Rows}, engine.Extras{Scores: true, FiberAngles: true}, 0, func(c *engine.Coordinates) error {
		all.Values, all.Scores = append(all.Values, c.Values...), append(all.Scores, c.Scores...)
		all.FiberAngles, all.CutRows = append(all.FiberAngles, c.FiberAngles...), append(all.CutRows, c.CutRows...)
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return all
}

func worstDistance(a, b []float64, width int) (worst float64) {
	for at := 0; at < len(a); at += width {
		worst = max(worst, floats.Distance(a[at:at+width], b[at:at+width], 2))
	}
	return worst
}

func TestDecodingGivesBackCleanSamples(t *testing.T) {
	for i, c := range []struct {
		name string
		opts engine.Options
	}{
		{"hopf", engine.Options{}},
		{"hopf", engine.Options{Sets: 42, Dim: 4}},
		{"klein", engine.Options{}},
		{"klein", engine.Options{Coordinates: engine.Angle}},
		{"sphere-product", engine.Options{}},
		{"sphere-product", engine.Options{Spectral: true}},
	} {
		c.opts.LearnSamples = true
		m := reload(t, fitSet(t, generate(t, c.name, synth.Options{Rows: 4000, Seed: 1}), c.opts).Model)
		fresh := generate(t, c.name, synth.Options{Rows: 500, Seed: 2})
		got := rowExtras(t, m, fresh)
		for kind, rows := range map[string]engine.Rows{"coordinates": engine.Array(got.Values, m.Dim()), "fiber angles": engine.Array(got.FiberAngles)} {
			decoded := decode(t, m, engine.Input{Samples: rows, Base: input(fresh).Base})
			if worst := worstDistance(decoded, fresh.Float64, fresh.Width()); !(worst < 0.02) {
				t.Errorf("case %d, %s: from its %s, a row is off by %.4f", i, c.name, kind, worst)
			}
		}
		if twisted := c.name != "sphere-product"; twisted != (len(got.CutRows) > 0) {
			t.Errorf("%s: %d rows lie next to a cut", c.name, len(got.CutRows))
		}
	}
}

// One vector of the bundle map is carried around the base, from each fiber to the nearest point of the next.
func TestDecodedSamplesAreContinuousAroundATwistedLoop(t *testing.T) {
	set := generate(t, "klein", synth.Options{Rows: 3000, Noise: 0.1})
	m := fitSet(t, set, engine.Options{LearnSamples: true}).Model
	const steps = 2000
	var base, points []float64
	for i := range steps + 1 {
		base = append(base, 2*math.Pi*float64(i)/steps)
	}
	anywhere := engine.Input{Samples: engine.Array(slices.Repeat(set.Float64[:set.Width()], steps+1), set.Width()), Base: engine.Array(base)}
	err := m.Transform(t.Context(), anywhere, engine.Span{End: steps + 1}, engine.Extras{Frames: true}, 1, func(c *engine.Coordinates) error {
		for frame := range slices.Chunk(c.Frames, 2*m.Dim()) {
			x, y := 1.0, 0.0
			if len(points) > 0 {
				x = 0
				for j, v := range points[len(points)-m.Dim():] {
					x, y = x+v*frame[2*j], y+v*frame[2*j+1]
				}
			}
			for row := range slices.Chunk(frame, 2) {
				points = append(points, (x*row[0]+y*row[1])/math.Hypot(x, y))
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	path, width := decode(t, m, engine.Input{Samples: engine.Array(points, m.Dim()), Base: anywhere.Base}), set.Width()
	var length float64
	for at := width; at < len(path); at += width {
		length += floats.Distance(path[at-width:at], path[at:at+width], 2)
	}
	if longest := worstDistance(path[width:], path[:len(path)-width], width); !(longest < 2*length/steps) {
		t.Errorf("the longest step is %.4f, and the mean one %.4f", longest, length/steps)
	}
}

func TestDecodeRefusesWhatItCannotUse(t *testing.T) {
	set := generate(t, "hopf", synth.Options{Rows: 1500})
	m := fitSet(t, set, engine.Options{Sets: 12, LearnSamples: true}).Model
	pole := engine.Array([]float64{0, 0, 1}, 3)
	for want, in := range map[string]engine.Input{
		"needs its base point":    {Samples: engine.Array([]float64{1})},
		"a row has 3 values":      {Samples: pole, Base: pole},
		"+Inf is not a finite":    {Samples: engine.Array([]float64{math.Inf(1)}), Base: pole},
		"fitted without this arr": {Samples: engine.Array([]float64{1}), MemberSets: pole},
	} {
		err := m.Decode(t.Context(), in, engine.Span{End: 1}, engine.DecodeOptions{}, func(*engine.Samples) error { return nil })
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if got := decode(t, m, engine.Input{Samples: engine.Array([]float64{math.NaN()}), Base: pole}); len(got) != 4 || !math.IsNaN(got[0]) {
		t.Errorf("NaN was decoded as %v", got)
	}
}

// A fit scores its own rows without reading them again. The widest samples also share their axes with the charts' features.
func TestWideSamplesScoreAsNewRowsDo(t *testing.T) {
	for _, width := range []int{20, 300, 4096} {
		t.Run(fmt.Sprint(width), func(t *testing.T) { scoreAsNewRowsDo(t, width) })
	}
}

func scoreAsNewRowsDo(t *testing.T, width int) {
	r, mixing := rand.New(rand.NewPCG(3, 3)), make([]float64, 4*width)
	for i := range mixing {
		mixing[i] = r.NormFloat64()
	}
	set := overCircle(1500, func(r *rand.Rand, base, fiber float64) []float64 {
		row := make([]float64, width)
		for j, x := range kleinBottle(r, base, fiber) {
			floats.AddScaled(row, x, mixing[j*width:][:width])
		}
		return row
	})
	const fitted = 1000
	first := engine.Input{Samples: engine.Array(set.Float64[:fitted*width], width), Base: engine.Array(set.Base[:fitted], 1)}
	result := fit(t, first, engine.Options{BaseSpace: cover.Circle, LearnSamples: true})
	var own, all []float64
	into := func(scores *[]float64) func(*engine.Coordinates) error {
		return func(c *engine.Coordinates) error {
			*scores = append(*scores, c.Scores...)
			return nil
		}
	}
	extras := engine.Extras{Scores: true}
	err := errors.Join(result.Transform(t.Context(), first, extras, into(&own)),
		result.Model.Transform(t.Context(), input(set), engine.Span{End: set.Rows}, extras, 0, into(&all)))
	if err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(own, all[:fitted]) {
		t.Error("the fit's scores differ from those of its model")
	}
	// Scores of rows like the fit's are uniform.
	if mean := floats.Sum(all[fitted:]) / float64(set.Rows-fitted); math.Abs(mean-0.5) > 0.08 {
		t.Errorf("new rows have the mean score %.2f", mean)
	}
}
