package basemap

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"seifert/engine/cover"
	"seifert/engine/internal/fault"
	"seifert/engine/synth"
)

func pointOf(m Map, row []float64) []float64 {
	p := make([]float64, m.Space().Dim()*2-1)
	m.Point64(p, row)
	return p
}

func narrowed(row []float64) []float32 {
	narrow := make([]float32, len(row))
	for i, x := range row {
		narrow[i] = float32(x)
	}
	return narrow
}

func TestFlowAxisIsTheTopSingularDirection(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n, rng := rapid.IntRange(1, 30).Draw(t, "pixels"), rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		flow := mat.NewDense(2, n, nil)
		flow.Apply(func(int, int, float64) float64 { return rng.NormFloat64() }, flow)
		var (
			svd mat.SVD
			u   mat.Dense
		)
		svd.Factorize(flow, mat.SVDThin)
		svd.UTo(&u)
		want := []float64{math.Mod(math.Atan2(u.At(1, 0), u.At(0, 0))+math.Pi, math.Pi)}
		flow.Scale(rapid.SampledFrom([]float64{1, -1e-250, 1e250}).Draw(t, "scale"), flow)
		for m, row := range map[FlowAxis]*mat.Dense{{n, false}: flow, {n, true}: mat.DenseCopyOf(flow.T())} {
			if got := pointOf(m, row.RawMatrix().Data); !(cover.RP1.Distance(got, want) < 1e-9) {
				t.Fatalf("%+v: got %v, want %v", m, got, want)
			}
		}
	})
}

func TestGradientAxisIsExactOnRidges(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m := GradientAxis{rapid.IntRange(3, 6).Draw(t, "height"), rapid.IntRange(3, 6).Draw(t, "width")}
		axis, mixture := rapid.Float64Range(0, 3.14).Draw(t, "axis"), rapid.Float64Range(0, 6.28).Draw(t, "mixture")
		patch := make([]float64, m.Height*m.Width)
		for i := range patch {
			along := math.Cos(axis)*float64(i%m.Width-1) + math.Sin(axis)*float64(i/m.Width-1)
			patch[i] = 5 + math.Cos(mixture)*along*along + math.Sin(mixture)*along
		}
		floats.Scale(rapid.SampledFrom([]float64{1, -1e-250, 1e250}).Draw(t, "scale"), patch)
		if got := pointOf(m, patch); !(cover.RP1.Distance(got, []float64{axis}) < 1e-9) {
			t.Fatalf("got %v", got)
		}
	})
}

func TestPatchAxesRecoverNoisyBases(t *testing.T) {
	for name, m := range map[string]Map{"flow-torus": FlowAxis{Pixels: 9}, "gradient-klein": GradientAxis{3, 3}} {
		set, err := synth.Make(name, synth.Options{Rows: 500})
		if err != nil {
			t.Fatal(err)
		}
		got := make([]float64, 1)
		for i, want := range set.Base {
			if m.Point32(got, narrowed(set.Float64[i*set.Width():][:set.Width()])); cover.RP1.Distance(got, []float64{want}) > 0.15 {
				t.Errorf("%s, row %d: got %v, want %g", name, i, got, want)
			}
		}
	}
}

func TestRowsWithNoAxisGetAFixedPoint(t *testing.T) {
	for _, c := range []struct {
		m         Map
		row, want []float64
	}{
		{FlowAxis{Pixels: 2}, []float64{0, 0, 0, 0}, []float64{0}},
		{FlowAxis{Pixels: 2}, []float64{0.6, -0.8, 0.8, 0.6}, []float64{0}},
		{FlowAxis{Pixels: 1}, []float64{math.NaN(), 1}, []float64{0}},
		{GradientAxis{3, 3}, slices.Repeat([]float64{0.3}, 9), []float64{0}},
		{GradientAxis{3, 3}, []float64{0, 0, 0, 0, 1, 0, 0, 0, 0}, []float64{0}},
		{InertiaAxis{Shape: [3]int{3, 3, 3}}, make([]float64, 27), []float64{1, 0, 0}},
		{InertiaAxis{Shape: [3]int{3, 4, 5}}, slices.Repeat([]float64{0.3}, 60), []float64{1, 0, 0}},
		{InertiaAxis{Shape: [3]int{3, 3, 3}}, slices.Insert(make([]float64, 26), 13, 1), []float64{1, 0, 0}},
		{InertiaAxis{Shape: [3]int{3, 3, 3}}, slices.Repeat([]float64{math.Inf(1)}, 27), []float64{1, 0, 0}},
	} {
		got, narrow := pointOf(c.m, c.row), narrowed(c.row)
		if !slices.Equal(got, c.want) {
			t.Errorf("%+v on %v: got %v", c.m, c.row, got)
		}
		if n := testing.AllocsPerRun(5, func() { c.m.Point64(got, c.row); c.m.Point32(got, narrow) }); n != 0 {
			t.Errorf("%+v allocates %g times", c.m, n)
		}
	}
}

func TestShapes(t *testing.T) {
	flow := func(shape ...int) (Map, error) { return NewFlowAxis(shape) }
	gradient := func(shape ...int) (Map, error) { return NewGradientAxis(shape) }
	inertia := func(shape ...int) (Map, error) { return NewInertiaAxis[float32](shape, nil) }
	for i, c := range []struct {
		make  func(...int) (Map, error)
		shape []int
		want  Map
	}{
		{flow, []int{18}, FlowAxis{9, false}},
		{flow, []int{2, 3, 3}, FlowAxis{9, false}},
		{flow, []int{3, 3, 2}, FlowAxis{9, true}},
		{flow, []int{9, 2}, FlowAxis{9, true}},
		{flow, []int{9}, nil},
		{flow, []int{-2, -1}, nil},
		{flow, nil, nil},
		{gradient, []int{9}, GradientAxis{3, 3}},
		{gradient, []int{3, 5, 1}, GradientAxis{3, 5}},
		{gradient, []int{10}, nil},
		{gradient, []int{3, 3, 3}, nil},
		{gradient, []int{1}, nil},
		{inertia, []int{32768}, InertiaAxis{Shape: [3]int{32, 32, 32}}},
		{inertia, []int{15408}, InertiaAxis{Shape: [3]int{32, 32, 32}, Ball: true}},
		{inertia, []int{33}, InertiaAxis{Shape: [3]int{5, 5, 5}, Ball: true}},
		{inertia, []int{4, 5, 6}, InertiaAxis{Shape: [3]int{4, 5, 6}}},
		{inertia, []int{15409}, nil},
		{inertia, []int{64, 64}, nil},
		{inertia, []int{0}, nil},
		{inertia, []int{1 << 30, 1 << 30, 1 << 30}, nil},
	} {
		got, err := c.make(c.shape...)
		if c.want == nil && !errors.As(err, new(*fault.Input)) || c.want != nil && (err != nil || got != c.want) {
			t.Errorf("case %d, shape %v: got %+v and %v, want %+v", i, c.shape, got, err, c.want)
		}
	}
}

func TestCheckRefusesDamagedMaps(t *testing.T) {
	for _, m := range []interface{ Check(int) error }{
		FlowAxis{}, FlowAxis{Pixels: 33}, GradientAxis{-8, -8}, GradientAxis{1, 64}, GradientAxis{8, 9},
		InertiaAxis{}, InertiaAxis{Shape: [3]int{4, 4, 4}, Ball: true}, InertiaAxis{Shape: [3]int{5, 6, 7}, Ball: true},
	} {
		if m.Check(64) == nil {
			t.Errorf("%+v passed for rows of 64 values", m)
		}
	}
}

func BenchmarkMaps(b *testing.B) {
	for name, m := range map[string]Map{
		"flow-torus": FlowAxis{Pixels: 9}, "gradient-klein": GradientAxis{3, 3}, "prism": InertiaAxis{Shape: [3]int{32, 32, 32}, Ball: true},
	} {
		set, err := synth.Make(name, synth.Options{Rows: 512})
		if err != nil {
			b.Fatal(err)
		}
		rows, width, p := append(set.Float32, narrowed(set.Float64)...), set.Width(), make([]float64, 3)
		b.Run(name, func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				m.Point32(p, rows[i%512*width:][:width])
			}
		})
	}
}
