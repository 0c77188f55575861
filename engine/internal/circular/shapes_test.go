package circular

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"seifert/internal/kernel"
)

const tau = 2 * math.Pi

// A shape draws a point and the angle, in radians, that a fit should give it.
type shape func(rng *rand.Rand) (point []float64, angle float64)

// cloud is a sample of a shape.
type cloud struct {
	points kernel.Matrix
	angles []float64
}

func (s shape) sample(n int, noise float64, seed uint64) cloud {
	rng := rand.New(rand.NewPCG(seed, 1))
	first, _ := s(rng)
	c := cloud{kernel.NewMatrix(n, len(first)), make([]float64, n)}
	for i := range n {
		var point []float64
		point, c.angles[i] = s(rng)
		for j, x := range point {
			c.points.Row(i)[j] = float32(x + noise*rng.NormFloat64())
		}
	}
	return c
}

// mixedWith draws a share of the points from another shape.
func (s shape) mixedWith(other shape, share float64) shape {
	return func(rng *rand.Rand) ([]float64, float64) {
		if rng.Float64() < share {
			return other(rng)
		}
		return s(rng)
	}
}

func arc(turns float64) shape {
	return func(rng *rand.Rand) ([]float64, float64) {
		t := tau * turns * rng.Float64()
		return []float64{math.Cos(t), math.Sin(t)}, t
	}
}

func square(side float64) shape {
	return func(rng *rand.Rand) ([]float64, float64) {
		return []float64{side * (rng.Float64() - 0.5), side * (rng.Float64() - 0.5)}, 0
	}
}

func gaussian(dimension int) shape {
	return func(rng *rand.Rand) ([]float64, float64) {
		point := make([]float64, dimension)
		for i := range point {
			point[i] = rng.NormFloat64()
		}
		return point, 0
	}
}

var (
	circle = arc(1)

	sphere shape = func(rng *rand.Rand) ([]float64, float64) {
		z, t := 2*rng.Float64()-1, tau*rng.Float64()
		r := math.Sqrt(1 - z*z)
		return []float64{r * math.Cos(t), r * math.Sin(t), z}, 0
	}
	projectivePlane shape = func(rng *rand.Rand) ([]float64, float64) {
		v, _ := sphere(rng)
		x, y, z := v[0], v[1], v[2]
		return []float64{x * x, y * y, z * z, math.Sqrt2 * x * y, math.Sqrt2 * y * z, math.Sqrt2 * z * x}, 0
	}
	torus shape = func(rng *rand.Rand) ([]float64, float64) {
		t, s := tau*rng.Float64(), tau*rng.Float64()
		return []float64{(4 + math.Cos(s)) * math.Cos(t), (4 + math.Cos(s)) * math.Sin(t), math.Sin(s)}, t
	}
	// mobiusRim goes twice around the core of a thin band.
	mobiusRim shape = func(rng *rand.Rand) ([]float64, float64) {
		t := 2 * tau * rng.Float64()
		return []float64{math.Cos(t), math.Sin(t), 0.3 * math.Cos(t/2), 0.3 * math.Sin(t/2)}, t
	}
	kleinBottle shape = func(rng *rand.Rand) ([]float64, float64) {
		t := tau * rng.Float64()
		return foldedFiber(t, tau*rng.Float64()), t
	}
)

// foldedFiber is a Klein bottle whose fibers are saddle-shaped, and no plane shows them as circles.
func foldedFiber(t, s float64) []float64 {
	return []float64{
		math.Cos(t), math.Sin(t), math.Sin(2 * t),
		math.Cos(s), math.Sin(s) * math.Cos(t/2), math.Sin(s) * math.Sin(t/2), math.Cos(2 * s),
	}
}

// window is the part of that bottle over an arc of its base, in degrees, with the fiber's angle.
func window(from, to float64) shape {
	return func(rng *rand.Rand) ([]float64, float64) {
		s := tau * rng.Float64()
		return foldedFiber((from+(to-from)*rng.Float64())*tau/360, s), s
	}
}

func mustFit(t testing.TB, c cloud, options Options) *Map {
	t.Helper()
	m, err := Fit(t.Context(), c.points, options)
	if err == nil {
		err = m.Validate()
	}
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func (c cloud) through(m *Map) []float64 {
	angles := make([]float64, c.points.Rows)
	for i := range angles {
		turns, _ := m.Turns(c.points.Row(i), nil)
		angles[i] = tau * turns
	}
	return angles
}

func (c cloud) distance(i, j int) float32 {
	return sqrt(kernel.SquaredDistance(c.points.Row(i), c.points.Row(j)))
}

// agreement is the mean resultant length of two lists of angles after the best rotation or
// reflection. An error of e radians RMS gives about 1 - e²/2.
func agreement(a, b []float64) float64 {
	var same, opposite complex128
	for i := range a {
		same += cmplx.Rect(1, a[i]-b[i])
		opposite += cmplx.Rect(1, a[i]+b[i])
	}
	return max(cmplx.Abs(same), cmplx.Abs(opposite)) / float64(len(a))
}
