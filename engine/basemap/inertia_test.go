package basemap

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"
	"pgregory.net/rapid"

	"seifert/engine/cover"
	"seifert/engine/synth"
)

// spheroid samples a Gaussian of the given width along an axis and of width 2 across it.
func spheroid(shape []int, centre, axis r3.Vec, width float64) []float64 {
	row := make([]float64, shape[0]*shape[1]*shape[2])
	for n := range row {
		p := r3.Sub(r3.Vec{X: float64(n / shape[2] / shape[1]), Y: float64(n / shape[2] % shape[1]), Z: float64(n % shape[2])}, centre)
		along := r3.Dot(p, axis)
		row[n] = math.Exp(-(along*along/(width*width) + (r3.Norm2(p)-along*along)/4) / 2)
	}
	return row
}

func TestInertiaAxisFindsRodsAndPlates(t *testing.T) {
	shape := []int{24, 27, 30}
	rapid.Check(t, func(t *rapid.T) {
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		axis := r3.Unit(r3.Vec{X: rng.NormFloat64(), Y: rng.NormFloat64(), Z: rng.NormFloat64()})
		width := rapid.SampledFrom([]float64{1.2, 2.6}).Draw(t, "width")
		row := spheroid(shape, r3.Vec{X: 12, Y: 11, Z: 17}, axis, width)
		scale := rapid.SampledFrom([]float64{1, -1, 1e-200, 1e200}).Draw(t, "scale")
		offset := rapid.SampledFrom([]float64{0, -0.01, 1e3}).Draw(t, "offset")
		for i := range row {
			row[i] = scale * (row[i] + offset + 1e-4*rng.NormFloat64())
		}
		m, err := NewInertiaAxis(shape, [][]float64{row})
		if err != nil || m.Largest != (width > 2) {
			t.Fatalf("got %+v and %v", m, err)
		}
		if got := pointOf(m, row); !(cover.RP2.Distance(got, []float64{axis.X, axis.Y, axis.Z}) < 0.03) {
			t.Fatalf("got %v, want %v", got, axis)
		}
	})
}

func TestOnlyEmptyCornersAreCropped(t *testing.T) {
	shape, axis := []int{33, 33, 33}, r3.Vec{X: 0.6, Z: 0.8}
	for at, crop := range map[float64]bool{17: true, 24: false} {
		row := spheroid(shape, r3.Vec{X: at, Y: at, Z: at}, axis, 1.2)
		m, err := NewInertiaAxis(shape, [][]float64{row})
		if err != nil || m.Crop != crop || m.Check(len(row)) != nil {
			t.Fatalf("about %g: got %+v and %v", at, m, err)
		}
		if got := pointOf(m, row); !(cover.RP2.Distance(got, []float64{axis.X, axis.Y, axis.Z}) < 0.03) {
			t.Errorf("about %g: got %v, want %v", at, got, axis)
		}
	}
}

func TestInertiaAxisOnPrisms(t *testing.T) {
	for noise, tolerance := range map[float64]float64{0: 0.01, 0.5: 0.1} {
		set, err := synth.Make("prism", synth.Options{Rows: 40, Noise: noise})
		if err != nil {
			t.Fatal(err)
		}
		rows := slices.Collect(slices.Chunk(set.Float32, set.Width()))
		m, err := NewInertiaAxis(set.Shape, rows)
		if err != nil {
			t.Fatal(err)
		}
		got := make([]float64, 3)
		for i, row := range rows {
			m.Point32(got, row)
			if d := cover.RP2.Distance(got, set.Base[3*i:]); !(d < tolerance) {
				t.Errorf("noise %g, row %d: off by %g rad", noise, i, d)
			}
		}
	}
}

func TestADoubleEigenvalueGivesSomeAxisInItsPlane(t *testing.T) {
	for _, apart := range []r3.Vec{{X: 1}, {Y: 1}, {Z: 1}, {X: 0.6, Z: 0.8}} {
		if got := identity.plus(-3, outer(apart)).topAxis(); !(math.Abs(r3.Dot(got, apart)) < 1e-6 && math.Abs(r3.Norm(got)-1) < 1e-15) {
			t.Errorf("across %v: got %v", apart, got)
		}
	}
}

func TestSampleRowsMustFitTheShape(t *testing.T) {
	if _, err := NewInertiaAxis([]int{27}, [][]float64{make([]float64, 26)}); err == nil {
		t.Error("a short row was accepted")
	}
}
