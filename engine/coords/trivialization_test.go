package coords_test

import (
	"context"
	"errors"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"seifert/engine/cocycle"
	"seifert/engine/cohomology"
	"seifert/engine/coords"
	"seifert/engine/cover"
	"seifert/engine/internal/fault"
)

var methods = map[string]func(context.Context, *cohomology.Complex, []cocycle.O2) (*coords.Trivialization, error){
	"exact": coords.Trivialize, "spectral": coords.Synchronize,
}

// misfit returns the greatest distance, in turns, from the global angle to the wanted one, after the best
// isometry of the circle.
func misfit(tr *coords.Trivialization, rows []row, want func(row) float64) float64 {
	var fj, fk []cocycle.Phase
	for _, r := range rows {
		fj = append(fj, cocycle.FromRadians(tr.Angle(r.Sets, r.Weights, r.angles)))
		fk = append(fk, cocycle.FromTurns(want(r)))
	}
	_, chord := cocycle.Errors(cocycle.Minimax(fj, fk).Map, fj, fk)
	return math.Asin(min(chord/2, 1)) / math.Pi
}

func TestGlobalAngleOfAProduct(t *testing.T) {
	for _, c := range []*cover.Cover{stars(cover.Circle, 7), stars(cover.RP2, 30), stars(cover.Torus, 36), stars(cover.Klein, 36), balls()} {
		b := newBundle(c, 5000, product, 0)
		for name, method := range methods {
			tr := must(method(t.Context(), b.nerve, b.cochain))
			if got := misfit(tr, b.rows, func(r row) float64 { return r.turns }); got > 1e-7 {
				t.Errorf("%v, %s: off by %v turns", c.Space(), name, got)
			}
		}
	}
}

func TestHolonomyIsSpreadAlongTheCircle(t *testing.T) {
	for _, holonomy := range []float64{0.1, -0.45} {
		b := newBundle(stars(cover.Circle, 12), 1000, twistedTorus(holonomy), 0)
		for name, method := range methods {
			tr := must(method(t.Context(), b.nerve, b.cochain))
			if got := misfit(tr, b.rows, func(r row) float64 { return r.turns - holonomy*r.base[0]/(2*math.Pi) }); got > 1e-7 {
				t.Errorf("holonomy %v, %s: off by %v turns", holonomy, name, got)
			}
		}
	}
}

// With this much curvature no turning of the charts brings them within half a turn of each other.
func TestExactConstructionIsThePapers(t *testing.T) {
	b := newBundle(stars(cover.Sphere, 600), 20000, curved(7), 0)
	tr := must(coords.Trivialize(t.Context(), b.nerve, b.cochain))
	spec := tr.Spec()
	if widest := floats.Norm(spec.Shifts, math.Inf(1)); widest < 0.5 {
		t.Fatalf("the shifts reach only %v", widest)
	}
	for _, r := range b.rows {
		var bar []float64
		for j, set := range r.Sets {
			turns := spec.Gauge[set].Apply(r.angles[j].Turns())
			for k, other := range r.Sets {
				if e, ok := b.nerve.Edge(int(other), int(set)); ok {
					turns += r.Weights[k] * spec.Shifts[e] * math.Copysign(1, float64(j-k))
				}
			}
			bar = append(bar, turns)
		}
		want := bar[0]
		for j, turns := range bar {
			if math.Abs(wrap(turns-bar[0])) > 0.25 {
				t.Fatalf("the corrected angles %v disagree", bar)
			}
			want += r.Weights[j] * wrap(turns-bar[0])
		}
		if got := tr.Angle(r.Sets, r.Weights, r.angles); got < 0 || got >= 2*math.Pi || math.Abs(wrap(got/(2*math.Pi)-want)) > 1e-9 {
			t.Fatalf("angle %v, want %v turns", got, want)
		}
	}
}

func TestSynchronizeFindsTheLowestEigenvector(t *testing.T) {
	nerve := must(cohomology.NewComplex(40, stars(cover.Torus, 40).Simplices()))
	random := rand.New(rand.NewPCG(1, 2))
	laplacian := mat.NewSymDense(80, nil)
	var cochain []cocycle.O2
	for _, e := range nerve.Edges {
		cochain = append(cochain, cocycle.O2{Turns: 0.06 * random.NormFloat64(), Det: 1})
		sin, cos := math.Sincos(2 * math.Pi * cochain[len(cochain)-1].Turns)
		for i, v := range []float64{cos, -sin, sin, cos} {
			laplacian.SetSym(2*e[0]+i/2, 2*e[1]+i%2, -v)
			d := 2*e[i/2] + i%2
			laplacian.SetSym(d, d, laplacian.At(d, d)+1)
		}
	}
	vectors := eigenvectors(laplacian)
	phase := func(j int) float64 {
		return cmplx.Phase(complex(vectors.At(2*j, 0), vectors.At(2*j+1, 0))) / (2 * math.Pi)
	}
	gauge := must(coords.Synchronize(t.Context(), nerve, cochain)).Spec().Gauge
	for j, g := range gauge {
		if off := wrap(g.Turns + phase(j) - gauge[0].Turns - phase(0)); math.Abs(off) > 1e-8 {
			t.Fatalf("set %d is off by %v turns", j, off)
		}
	}
}

// eigenvectors returns them as columns, by ascending eigenvalue.
func eigenvectors(a mat.Symmetric) *mat.Dense {
	var eigen mat.EigenSym
	var vectors mat.Dense
	eigen.Factorize(a, true)
	eigen.VectorsTo(&vectors)
	return &vectors
}

// gauged is the product's cochain in a random gauge, with noise on every edge.
func gauged(c *cover.Cover, noise float64) (*cohomology.Complex, []cocycle.O2) {
	nerve := must(cohomology.NewComplex(c.Len(), c.Simplices()))
	random := rand.New(rand.NewPCG(1, 2))
	var gauge, cochain []cocycle.O2
	for range c.Len() {
		gauge = append(gauge, cocycle.O2{Turns: random.Float64(), Det: int8(1 - 2*random.IntN(2))})
	}
	for _, e := range nerve.Edges {
		cochain = append(cochain, gauge[e[0]].Mul(cocycle.O2{Turns: noise * random.NormFloat64(), Det: 1}).Mul(gauge[e[1]].Inverse()))
	}
	return nerve, cochain
}

func TestSynchronizeManySets(t *testing.T) {
	const noise = 0.02
	for space, bound := range map[cover.Space]float64{cover.Circle: 0.5 / 5000, cover.Torus: noise} {
		nerve, cochain := gauged(stars(space, 5000), noise)
		gauge := must(coords.Synchronize(t.Context(), nerve, cochain)).Spec().Gauge
		square := 0.0
		for e, s := range nerve.Edges {
			square += math.Pow(wrap(gauge[s[0]].Mul(cochain[e]).Mul(gauge[s[1]].Inverse()).Turns), 2)
		}
		if rms := math.Sqrt(square / float64(len(cochain))); !(rms <= bound) {
			t.Errorf("%v: the charts differ by %v turns, want at most %v", space, rms, bound)
		}
	}
}

func TestNontrivialBundlesHaveNoAngleUntilCut(t *testing.T) {
	for _, c := range []struct {
		*bundle
		reason string
	}{
		{newBundle(stars(cover.Circle, 6), 500, klein, 0.005), "not orientable"},
		{newBundle(stars(cover.Sphere, 12), 2000, hopf(1), 0.005), "Euler class is not zero"},
		{newBundle(stars(cover.RP2, 30), 3000, tangents, 0.005), "not orientable"},
	} {
		weights := make([]float64, len(c.cochain))
		for e := range weights {
			weights[e] = float64(e * 37 % 101)
		}
		f := must(cohomology.NewFiltration(c.nerve, weights))
		removed := must(cohomology.Persist(t.Context(), f, classify(t, c.bundle))).Trivial().Removed
		var cochain []cocycle.O2
		for _, e := range f.StageEdges(removed) {
			cochain = append(cochain, c.cochain[e])
		}
		stage := f.Stage(removed)
		for name, method := range methods {
			var input *fault.Input
			if _, err := method(t.Context(), c.nerve, c.cochain); !errors.As(err, &input) || !strings.Contains(input.Reason, c.reason) {
				t.Errorf("%s: got %v, want %q", name, err, c.reason)
			}
			tr := must(method(t.Context(), stage, cochain))
			for _, r := range c.rows {
				n := coords.Cut(stage, r.Sets, r.Weights, r.angles)
				if r.Sets, r.Weights, r.angles = r.Sets[:n], r.Weights[:n], r.angles[:n]; math.IsNaN(tr.Angle(r.Sets, r.Weights, r.angles)) {
					t.Fatalf("%s: a row was lost in the cut", name)
				}
			}
		}
	}
}

func classify(t *testing.T, b *bundle) *cohomology.Classes {
	omega, theta, err := cocycle.Split(b.nerve, b.cochain)
	if err != nil {
		t.Fatal(err)
	}
	return must(cohomology.Classify(t.Context(), b.nerve, omega, theta))
}

func TestCutKeepsAMaximalSimplexAboutTheHeaviestSet(t *testing.T) {
	const n = 8
	subset := rapid.SliceOfNDistinct(rapid.IntRange(0, n-1), 1, n, rapid.ID)
	rapid.Check(t, func(t *rapid.T) {
		c := must(cohomology.NewComplex(n, rapid.SliceOfN(subset, 0, 6).Draw(t, "simplices")))
		// A simplex of the complex adds nothing to it.
		spans := func(sets []int) bool {
			all := [][]int{sets}
			for _, s := range c.Edges {
				all = append(all, s[:])
			}
			for _, s := range c.Triangles {
				all = append(all, s[:])
			}
			for _, s := range c.Tetrahedra {
				all = append(all, s[:])
			}
			return cmp.Equal(c, must(cohomology.NewComplex(n, all)), cmpopts.IgnoreUnexported(cohomology.Complex{}))
		}
		byWeight := subset.Draw(t, "sets")
		var want []int
		for _, j := range byWeight {
			if spans(append(slices.Clone(want), j)) {
				want = append(want, j)
			}
		}
		membership := func(members []int) (sets []int32, weights []float64, angles []cocycle.Phase) {
			for _, j := range slices.Sorted(slices.Values(members)) {
				sets, angles = append(sets, int32(j)), append(angles, cocycle.Phase(100+j))
				weights = append(weights, float64(n-slices.Index(byWeight, j)))
			}
			floats.Scale(1/floats.Sum(weights), weights)
			return sets, weights, angles
		}
		sets, weights, angles := membership(byWeight)
		kept := coords.Cut(c, sets, weights, angles)
		wantSets, wantWeights, wantAngles := membership(want)
		if !slices.Equal(sets[:kept], wantSets) || !slices.Equal(angles[:kept], wantAngles) || !floats.EqualApprox(weights[:kept], wantWeights, 1e-12) {
			t.Fatalf("kept %v with %v, want %v with %v", sets[:kept], weights[:kept], wantSets, wantWeights)
		}
	})
}

func BenchmarkAngle(b *testing.B) {
	bundle := newBundle(stars(cover.Sphere, 60), 4096, product, 0.01)
	tr := must(coords.Trivialize(b.Context(), bundle.nerve, bundle.cochain))
	for i := 0; b.Loop(); i++ {
		r := &bundle.rows[i&4095]
		tr.Angle(r.Sets, r.Weights, r.angles)
	}
}

func BenchmarkSynchronize(b *testing.B) {
	for _, space := range []cover.Space{cover.Circle, cover.Sphere} {
		nerve, cochain := gauged(stars(space, 5000), 0.02)
		b.Run(space.String(), func(b *testing.B) {
			for b.Loop() {
				must(coords.Synchronize(b.Context(), nerve, cochain))
			}
		})
	}
}
