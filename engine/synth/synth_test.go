package synth

import (
	"errors"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"seifert/engine/internal/fault"
)

func must(t testing.TB, name string, options Options) *Set {
	t.Helper()
	set, err := Make(name, options)
	if err != nil {
		t.Fatal(err)
	}
	return set
}

func TestEverySetIsWellFormed(t *testing.T) {
	for _, name := range append(Names(), "lens40", "rp2-twisted7", "heisenberg5") {
		s := must(t, name, Options{Rows: 5, Seed: 1, Noise: 0.1, Outliers: 0.2})
		if len(s.Float64)+len(s.Float32) != 5*s.Width() || len(s.Base) != 5*s.BaseColumns || floats.HasNaN(s.Float64) || Describe(name) == "" {
			t.Errorf("%s: malformed set of shape %v", name, s.Shape)
		}
		for p := range slices.Chunk(s.Base, s.BaseColumns) {
			if q := slices.Clone(p); s.Space.Normalize(q, q) != nil || !slices.Equal(p, q) {
				t.Errorf("%s: %v is not canonical", name, p)
			}
		}
	}
}

func TestOnlyTheSeedMatters(t *testing.T) {
	options := Options{Rows: 1000, Seed: 1, Noise: 0.1, Outliers: 0.1}
	want := must(t, "hopf", options)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	if !cmp.Equal(must(t, "hopf", options), want) {
		t.Error("one worker gives other values")
	}
	options.Seed++
	if cmp.Equal(must(t, "hopf", options), want) {
		t.Error("another seed gives the same values")
	}
}

func TestNoiseAndOutliers(t *testing.T) {
	clean, spoiled := must(t, "hopf", Options{}), must(t, "hopf", Options{Noise: 0.2, Outliers: 0.1})
	// The unit 3-sphere has RMS radius 1.
	if noise := floats.Distance(clean.Float64, spoiled.Float64, 2) / math.Sqrt(5000); math.Abs(noise-0.2) > 0.005 {
		t.Errorf("the noise has RMS length %g", noise)
	}
	var moved int
	for i := range clean.Rows {
		if clean.Base[3*i] != spoiled.Base[3*i] {
			moved++
		}
	}
	if moved != 500 {
		t.Errorf("%d of 5000 base points moved", moved)
	}
}

func TestBadRequests(t *testing.T) {
	for name, options := range map[string]Options{
		"": {}, "lens0": {}, "lens101": {}, "lens05": {}, "hopf2": {},
		"hopf": {Rows: -1}, "so3": {Noise: math.NaN()}, "klein": {Outliers: 1.5},
	} {
		if _, err := Make(name, options); !errors.As(err, new(*fault.Input)) {
			t.Errorf("%q %+v: got %v, want an input fault", name, options, err)
		}
	}
	if _, err := Make("prism", Options{Rows: math.MaxInt}); !errors.As(err, new(*fault.Limit)) {
		t.Errorf("got %v, want a limit", err)
	}
}

// In these coordinates, the inner product of n-th powers is the n-th power of the inner product.
func TestPowersKeepInnerProducts(t *testing.T) {
	x, y := []complex128{1, 2, -1}, []complex128{2, 1, 1}
	for n := 1; n <= 6; n++ {
		var p, q point
		p.addPower(1, x, n, false)
		q.addPower(1, y, n, false)
		if got, want := floats.Dot(p.sample, q.sample), math.Pow(3, float64(n)); math.Abs(got-want) > 1e-8 {
			t.Errorf("degree %d: got %g, want %g", n, got, want)
		}
	}
}

// Rows with nearly the same base point and angle are nearly the same, across the base's seam too.
func TestAngleIsAGlobalCoordinate(t *testing.T) {
	for _, name := range []string{"wavy-torus", "flow-torus", "sphere-product", "rp2-product", "three-torus", "klein-product"} {
		s, pairs := must(t, name, Options{Rows: 700}), 0
		width, columns := s.Width(), s.BaseColumns
		for i := range s.Rows {
			for j := range i {
				if math.Abs(s.Angle[i]-s.Angle[j]) > 0.1 || s.Space.Distance(s.Base[i*columns:], s.Base[j*columns:]) > 0.2 {
					continue
				}
				pairs++
				x, y := s.Float64[i*width:][:width], s.Float64[j*width:][:width]
				if d := floats.Distance(x, y, 2); d > 0.6*floats.Norm(x, 2) {
					t.Fatalf("%s: rows %d and %d are %g apart", name, i, j, d)
				}
			}
		}
		if pairs == 0 {
			t.Errorf("%s has no close pair", name)
		}
	}
	if must(t, "hopf", Options{Rows: 1}).Angle != nil {
		t.Error("the Hopf bundle has a global angle")
	}
}

// A fine sampling of the prism's faces gives the distance without any folding.
func TestPrismDistance(t *testing.T) {
	const steps = 60
	var surface []r3.Vec
	vertex := func(k int) r3.Vec {
		sin, cos := math.Sincos(tau * (float64(k) + 0.5) / 3)
		return r3.Vec{X: prismRadius * cos, Y: prismRadius * sin}
	}
	for n := range 3 * steps * (steps + 1) {
		k, along, t := n%3, float64(n/3%steps)/steps, float64(n/3/steps)/steps
		rim := r3.Add(r3.Scale(1-along, vertex(k)), r3.Scale(along, vertex(k+1)))
		up := r3.Vec{Z: prismRadius / 2}
		surface = append(surface, r3.Add(rim, r3.Scale(2*t-1, up)), r3.Add(r3.Scale(t, rim), up), r3.Sub(r3.Scale(t, rim), up))
	}
	rng := rand.New(rand.NewPCG(1, 0))
	for range 200 {
		p, want := r3.Vec{X: 2*rng.Float64() - 1, Y: 2*rng.Float64() - 1, Z: 2*rng.Float64() - 1}, math.Inf(1)
		for _, q := range surface {
			want = min(want, r3.Norm2(r3.Sub(p, q)))
		}
		if got := prismDistance2(p.Z, p.X, p.Y); math.Abs(got-want) > 3e-4 {
			t.Fatalf("at %v: got %g, want %g", p, got, want)
		}
	}
}

func BenchmarkPrism(b *testing.B) {
	for b.Loop() {
		must(b, "prism", Options{Rows: 500})
	}
}
