package eigen

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"seifert/internal/kernel"
)

// A graph is the normalized adjacency of the 8-nearest-neighbour graph of points in the plane.
type graph struct {
	neighbours []int32
	weights    []float64
	trivial    []float64 // the eigenvector of 1
}

// circles spaces n points evenly, which makes every eigenvalue double, and moves each along the
// circle by up to so many spaces. The points are then dealt among separate circles.
func circles(seed uint64, n, pieces int, jitter float64) graph {
	random, points := rand.New(rand.NewPCG(seed, 0)), kernel.NewMatrix(n, 2)
	for i := range n {
		sin, cos := math.Sincos(2 * math.Pi * (float64(i) + jitter*random.Float64()) / float64(n))
		copy(points.Row(i), []float32{float32(cos + 9*float64(i%pieces)), float32(sin)})
	}
	g := graph{trivial: make([]float64, n)}
	g.neighbours, _ = kernel.Neighbours(points, 8)
	for edge, j := range g.neighbours {
		g.trivial[edge/8]++
		g.trivial[j]++
	}
	for edge, j := range g.neighbours {
		g.weights = append(g.weights, 1/math.Sqrt(g.trivial[edge/8]*g.trivial[j]))
	}
	for i, degree := range g.trivial {
		g.trivial[i] = math.Sqrt(degree / float64(16*n))
	}
	return g
}

func (g graph) apply(dst, x []float64) {
	clear(dst)
	for i, v := range x {
		total, weights := 0.0, g.weights[8*i:][:8]
		for r, j := range g.neighbours[8*i:][:8] {
			total += weights[r] * x[j]
			dst[j] += weights[r] * v
		}
		dst[i] += total
	}
}

func TestTopOfAnEvenCircle(t *testing.T) {
	for _, n := range []int{50, 501, 1000} {
		g, want := circles(0, n, 1, 0), make([]float64, 4)
		for i := range want {
			for hop := 1; hop <= 4; hop++ {
				want[i] += math.Cos(2*math.Pi*float64(hop*(1+i/2))/float64(n)) / 4
			}
		}
		values, vectors := TopOf(g.apply, n, 4, [][]float64{g.trivial}, 1e-4)
		check(t, g.apply, values, vectors, want, 1e-4)
	}
}

// On an even circle the first two eigenvectors are the cosine and the sine, so the points keep one radius.
func TestNearOneFindsTheFirstHarmonic(t *testing.T) {
	for _, n := range []int{50, 300, 768} {
		g := circles(0, n, 1, 0)
		_, vectors := NearOne(g.apply, n, 2, [][]float64{g.trivial}, 0.05)
		for _, v := range vectors {
			var cos, sin float64
			for i, x := range v {
				s, c := math.Sincos(2 * math.Pi * float64(i) / float64(n))
				cos, sin = cos+c*x, sin+s*x
			}
			if share := (cos*cos + sin*sin) * 2 / float64(n); share < 0.99 {
				t.Errorf("%d points: the first harmonic holds %.3f of a vector", n, share)
			}
		}
	}
}

func TestTopOfUnevenAndBrokenCircles(t *testing.T) {
	broken := 0
	for seed := range uint64(24) {
		n := 50 + 9*int(seed)
		g := circles(seed, n, max(1, int(seed%7)-1), []float64{3, float64(n)}[seed%2])
		a := make([]float64, n*n)
		for i := range n {
			unit := make([]float64, n)
			unit[i] = 1
			g.apply(a[i*n:][:n], unit)
		}
		want := eigenvalues(t, mat.NewSymDense(n, a))[1:5]
		if want[0] > 1-1e-12 {
			broken++
		}
		values, vectors := TopOf(g.apply, n, 4, [][]float64{g.trivial}, 1e-4)
		check(t, g.apply, values, vectors, want, 1e-4)
		if slices.ContainsFunc(vectors, func(v []float64) bool { return math.Abs(floats.Dot(v, g.trivial)) > 1e-12 }) {
			t.Errorf("seed %d: a vector is not orthogonal to the deflated one", seed)
		}
	}
	if broken == 0 {
		t.Error("no graph was disconnected")
	}
}

func TestTopOfASmallComplement(t *testing.T) {
	a := dense([]float64{5, 0, 0, 0, -1, 0, 0, 0, 2})
	values, vectors := TopOf(a, 3, 3, [][]float64{{1, 0, 0}}, 0)
	check(t, a, values, vectors, []float64{2, -1}, 1e-12)
}

func BenchmarkTopOf(b *testing.B) {
	for _, n := range []int{250, 500, 1000} {
		for _, k := range []int{2, 4} {
			b.Run(fmt.Sprint(n, "/", k), func(b *testing.B) {
				g, products := circles(1, n, 1, float64(n)), 0
				for b.Loop() {
					TopOf(func(dst, x []float64) { products++; g.apply(dst, x) }, n, k, [][]float64{g.trivial}, 1e-4)
				}
				b.ReportMetric(float64(products)/float64(b.N), "products")
			})
		}
	}
}
