package cloud

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"seifert/engine/internal/circular"
	"seifert/internal/kernel"
)

const tau = 2 * math.Pi

// A surface takes three independent angles to a point.
type surface func(a, b, c float64) []float64

func draw(t *testing.T, f surface, n int, noise float64, options circular.LoopOptions) (*Shape, [][3]float64) {
	t.Helper()
	r := rand.New(rand.NewPCG(7, 7))
	points, angles := kernel.NewMatrix(n, len(f(0, 0, 0))), make([][3]float64, n)
	for i := range angles {
		angles[i] = [3]float64{tau * r.Float64(), tau * r.Float64(), tau * r.Float64()}
		for j, x := range f(angles[i][0], angles[i][1], angles[i][2]) {
			points.Row(i)[j] = float32(x + noise*r.NormFloat64())
		}
	}
	s, err := Measure(t.Context(), points, options)
	if err != nil {
		t.Fatal(err)
	}
	return s, angles
}

func ring(a float64) []float64 { return []float64{math.Cos(a), math.Sin(a)} }

func sphere(a, b, _ float64) []float64 {
	z := b/math.Pi - 1
	return []float64{math.Sqrt(1-z*z) * math.Cos(a), math.Sqrt(1-z*z) * math.Sin(a), z}
}

func TestShapesAreDescribedAndGivenBases(t *testing.T) {
	for _, c := range []struct {
		name  string
		f     surface
		seen  string
		bases []int
	}{
		{"circle", func(a, _, _ float64) []float64 { return ring(a) }, "1-dimensional, like a curve, with one clear loop.", []int{0}},
		{"trefoil", func(a, _, _ float64) []float64 {
			return []float64{math.Sin(a) + 2*math.Sin(2*a), math.Cos(a) - 2*math.Cos(2*a), math.Sin(3 * a)}
		}, "one clear loop.", []int{0}},
		{"arc", func(a, _, _ float64) []float64 { return ring(0.7 * a) }, "like a curve, with no clear loop.", nil},
		{"spiral", func(a, _, _ float64) []float64 {
			return []float64{(1 + a/14) * math.Cos(1.2*a), (1 + a/14) * math.Sin(1.2*a)}
		}, "like a curve, with no clear loop.", nil},
		{"figure eight", func(a, _, _ float64) []float64 { return []float64{math.Sin(a), math.Sin(2*a) / 2} }, "two clear loops that meet", nil},
		{"sphere", sphere, "2-dimensional, with no clear loop.", nil},
		{"projective plane", func(a, b, c float64) []float64 {
			v := sphere(a, b, c)
			return []float64{v[0] * v[0], v[1] * v[1], v[2] * v[2], math.Sqrt2 * v[0] * v[1], math.Sqrt2 * v[0] * v[2], math.Sqrt2 * v[1] * v[2]}
		}, "only with coefficients in Z/2", nil},
		{"cube", func(a, b, c float64) []float64 { return []float64{a, b, c} }, "3-dimensional, with no clear loop.", nil},
		{"clusters", func(a, _, _ float64) []float64 { return []float64{math.Floor(a * 7 / tau), 0} }, "7 separate clusters.", nil},
		{"cylinder", func(a, b, _ float64) []float64 { return append(ring(a), b/4) }, "too far or too evenly", []int{1, 0}},
		{"torus", func(a, b, _ float64) []float64 { return append(ring(a), ring(b)...) }, "2-dimensional, with two clear loops.", []int{1, 1}},
		{"3-torus", func(a, b, c float64) []float64 { return slices.Concat(ring(a), ring(b), ring(c)) },
			"3-dimensional, with three clear loops.", []int{2, 2}},
	} {
		s, _ := draw(t, c.f, 2000, 0.02, circular.LoopOptions{})
		d, err := s.Describe(t.Context(), false)
		if err != nil || !strings.Contains(d.Seen, c.seen) {
			t.Errorf("%s: %q lacks %q, or there is an error: %v", c.name, d.Seen, c.seen, err)
		}
		var bases []int
		for _, b := range s.Bases() {
			bases = append(bases, len(b))
		}
		if !slices.Equal(bases, c.bases) {
			t.Errorf("%s: the bases have dimensions %v, not %v", c.name, bases, c.bases)
		}
	}
}

// On a flat torus with perpendicular circles, the classes of least energy are the circles' own angles, and
// the angle of the larger circle is the smoother.
func TestToroidalCoordinatesAreTheAnglesOfAFlatTorus(t *testing.T) {
	torus := func(a, b, _ float64) []float64 { return append(ring(b), 1.4*math.Cos(a), 1.4*math.Sin(a)) }
	for _, geodesic := range []bool{false, true} {
		s, angles := draw(t, torus, 2000, 0.02, circular.LoopOptions{Geodesic: geodesic})
		if len(s.turns) != 2 {
			t.Fatalf("geodesic %v: %d loops", geodesic, len(s.turns))
		}
		for k, turns := range s.turns {
			var same, mirrored complex128
			for i, turn := range turns {
				same += cmplx.Rect(1, tau*turn-angles[i][k])
				mirrored += cmplx.Rect(1, tau*turn+angles[i][k])
			}
			if length := max(cmplx.Abs(same), cmplx.Abs(mirrored)) / float64(len(turns)); length < 0.98 {
				t.Errorf("geodesic %v: angle %d agrees with the true one only to %.3f", geodesic, k, length)
			}
		}
	}
}

func TestOnlyNoisePassesForACircle(t *testing.T) {
	for _, c := range []struct {
		name  string
		f     surface
		noise float64
		want  bool
	}{
		{"strong noise", func(a, _, _ float64) []float64 { return append(ring(a), 0, 0) }, 0.18, true},
		{"band", func(a, b, _ float64) []float64 { return append(ring(a), (b/math.Pi-1)*0.35) }, 0, false},
		{"thin torus", func(a, b, _ float64) []float64 { return append(ring(a), 0.1*math.Cos(b), 0.1*math.Sin(b)) }, 0.005, false},
	} {
		s, _ := draw(t, c.f, 2000, c.noise, circular.LoopOptions{})
		if len(s.Maps) == 0 || s.Tube().IsNoise() != c.want {
			t.Errorf("%s: %d loops, and the tube is %+v", c.name, len(s.Maps), s.Tube())
		}
	}
}
