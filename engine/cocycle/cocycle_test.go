package cocycle_test

import (
	"errors"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"seifert/engine/cocycle"
	"seifert/engine/cohomology"
	"seifert/engine/internal/fault"
)

func near(a, b, tolerance float64) bool { return math.Abs(a-b) <= tolerance }

var anyMap = rapid.Custom(func(t *rapid.T) cocycle.O2 {
	return cocycle.O2{Turns: rapid.Float64Range(-3, 3).Draw(t, "turns"), Det: rapid.SampledFrom([]int8{1, -1}).Draw(t, "det")}
})

func matrix(m cocycle.O2) *mat.Dense {
	sin, cos := math.Sincos(2 * math.Pi * m.Turns)
	return mat.NewDense(2, 2, []float64{cos, -sin * float64(m.Det), sin, cos * float64(m.Det)})
}

func TestO2MatchesMatrices(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a, b := anyMap.Draw(t, "a"), anyMap.Draw(t, "b")
		var product, difference mat.Dense
		product.Mul(matrix(a), matrix(b))
		difference.Sub(matrix(a), matrix(b))
		sin, cos := math.Sincos(2 * math.Pi * a.Apply(b.Turns))
		if !mat.EqualApprox(&product, matrix(a.Mul(b)), 1e-12) || !mat.EqualApprox(matrix(a).T(), matrix(a.Inverse()), 1e-12) ||
			!near(a.Distance(b), difference.Norm(2), 1e-12) || !near(cos, product.At(0, 0), 1e-12) || !near(sin, product.At(1, 0), 1e-12) {
			t.Fatal("the group law, inverse, distance or action differs from the matrices'")
		}
	})
}

func TestPhase(t *testing.T) {
	for i := int64(0); i < 1<<32; i += 65521 {
		for _, p := range []cocycle.Phase{cocycle.Phase(i), cocycle.Phase(-i - 1)} {
			got := complex(p.Unit())
			want := cmplx.Rect(1, p.Radians())
			if cmplx.Abs(got-want) > 1e-14 || !near(p.Chord(), cmplx.Abs(want-1), 2e-9) ||
				cocycle.FromRadians(p.Radians()) != p || cocycle.FromTurns(p.Turns()-5) != p {
				t.Fatalf("phase %d: unit %v, want %v; chord %v", p, got, want, p.Chord())
			}
		}
	}
	for _, turns := range []float64{-1e-30, 1, 1e300, math.NaN(), math.Inf(-1)} {
		if got := cocycle.FromTurns(turns); got != 0 {
			t.Errorf("%v turns is phase %d", turns, got)
		}
	}
}

// sample draws rows with fj = m(fk), give or take noise turns.
func sample(seed uint64, rows int, m cocycle.O2, noise float64) (fj, fk []cocycle.Phase) {
	random := rand.New(rand.NewPCG(seed, 0))
	for range rows {
		turns := random.Float64()
		fj = append(fj, cocycle.FromTurns(m.Apply(turns)+noise*(2*random.Float64()-1)))
		fk = append(fk, cocycle.FromTurns(turns))
	}
	return fj, fk
}

func summary(reference cocycle.O2, fj, fk []cocycle.Phase) cocycle.Overlap {
	o := cocycle.NewOverlap(reference)
	for i := range fj {
		o.Add(fj[i], fk[i])
	}
	return o
}

// chords measures a map's errors in plain complex numbers.
func chords(m cocycle.O2, fj, fk []cocycle.Phase) (mean, meanSquare, greatest float64) {
	for i := range fj {
		chord := cmplx.Abs(cmplx.Rect(1, fj[i].Radians()) - cmplx.Rect(1, 2*math.Pi*m.Apply(fk[i].Turns())))
		mean, meanSquare, greatest = mean+chord/float64(len(fj)), meanSquare+chord*chord/float64(len(fj)), max(greatest, chord)
	}
	return mean, meanSquare, greatest
}

func TestWitnessesBeatEveryOtherMap(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		fj, fk := sample(rapid.Uint64().Draw(t, "seed"), rapid.IntRange(1, 20).Draw(t, "rows"), anyMap.Draw(t, "map"),
			float64(rapid.IntRange(0, 10).Draw(t, "noise"))/20)
		fitted := cocycle.LeastSquares(fj, fk)
		mean, leastSquare, greatest := chords(fitted.Map, fj, fk)
		if gotMean, got := cocycle.Errors(fitted.Map, fj, fk); !near(gotMean, mean, 1e-8) || !near(got, greatest, 1e-8) {
			t.Fatalf("errors %v and %v, want %v and %v", gotMean, got, mean, greatest)
		}
		if !near(leastSquare, 2-2*fitted.Coherence, 1e-7) || fitted.Rival > fitted.Coherence {
			t.Fatalf("mean square %v with %+v", leastSquare, fitted)
		}
		_, _, leastGreatest := chords(cocycle.Minimax(fj, fk).Map, fj, fk)
		for i := range 400 {
			other := cocycle.O2{Turns: float64(i) / 400, Det: int8(1 - i%2*2)}
			if _, square, greatest := chords(other, fj, fk); square < leastSquare-1e-7 || greatest < leastGreatest-1e-7 {
				t.Fatalf("%v does better", other)
			}
		}
	})
}

func TestWitnessesRecoverTheMap(t *testing.T) {
	for _, m := range []cocycle.O2{{Turns: 0.499, Det: 1}, {Turns: 0, Det: -1}, {Turns: -0.3, Det: -1}} {
		fj, fk := sample(1, 20000, m, 0.05)
		for _, got := range []cocycle.Estimate{cocycle.LeastSquares(fj, fk), cocycle.Minimax(fj, fk)} {
			// Angles uniform within ±h have mean resultant length sin(h)/h.
			if h := 0.1 * math.Pi; got.Map.Distance(m) > 0.01 || !near(got.Coherence, math.Sin(h)/h, 1e-3) || got.Rival > 0.03 || got.Rows != 20000 {
				t.Errorf("%v: got %+v", m, got)
			}
		}
	}
	for _, got := range []cocycle.Estimate{cocycle.LeastSquares(nil, nil), cocycle.Minimax([]cocycle.Phase{1}, nil)} {
		if got != (cocycle.Estimate{Map: cocycle.O2{Det: 1}}) {
			t.Errorf("no rows gave %+v", got)
		}
	}
}

func TestOverlapIgnoresSharding(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		reference := anyMap.Draw(t, "reference")
		fj, fk := sample(rapid.Uint64().Draw(t, "seed"), 50, anyMap.Draw(t, "map"), 0.1)
		shards := slices.Repeat([]cocycle.Overlap{cocycle.NewOverlap(reference)}, rapid.IntRange(1, 40).Draw(t, "shards"))
		for i := range slices.Backward(fj) {
			shards[rapid.IntRange(0, len(shards)-1).Draw(t, "shard")].Add(fj[i], fk[i])
		}
		for _, shard := range shards[1:] {
			if err := shards[0].Merge(shard); err != nil {
				t.Fatal(err)
			}
		}
		if want := summary(reference, fj, fk); shards[0] != want {
			t.Fatalf("got %+v, want %+v", shards[0], want)
		}
	})
}

func TestOverlapHoldsTwoToThe33Rows(t *testing.T) {
	o := summary(cocycle.O2{Det: 1}, []cocycle.Phase{0, 1 << 30}, []cocycle.Phase{0, 1 << 30})
	for range 32 {
		if err := o.Merge(o); err != nil {
			t.Fatal(err)
		}
	}
	if got, want := o.LeastSquares(), (cocycle.Estimate{Map: cocycle.O2{Det: 1}, Rows: 1 << 33, Coherence: 1}); got != want {
		t.Errorf("got %+v", got)
	}
	if o.Merge(cocycle.NewOverlap(cocycle.O2{Det: -1})) == nil {
		t.Error("merged summaries about different references")
	}
}

func TestOverlapIsRightWhenItSaysSo(t *testing.T) {
	var exactMaps, exactErrors int
	random := rand.New(rand.NewPCG(1, 2))
	draw := func() cocycle.O2 { return cocycle.O2{Turns: random.Float64(), Det: int8(1 - 2*random.IntN(2))} }
	const trials = 3000
	for seed := range uint64(trials) {
		fj, fk := sample(seed, 1+random.IntN(12), draw(), random.Float64()/3)
		o := summary(draw(), fj, fk)
		if got, exact := o.Minimax(); exact {
			exactMaps++
			if want := cocycle.Minimax(fj, fk); got.Map.Distance(want.Map) > 1e-8 {
				t.Fatalf("minimax %v, want %v", got.Map, want.Map)
			}
		}
		probe := draw()
		_, _, want := chords(probe, fj, fk)
		got, exact := o.MaxError(probe)
		if exact {
			exactErrors++
		}
		if got < want-1e-8 || exact && !near(got, want, 1e-8) {
			t.Fatalf("greatest error %v, exact %v, want %v", got, exact, want)
		}
	}
	if exactMaps < trials/20 || exactErrors < trials/20 {
		t.Errorf("only %d maps and %d errors were exact", exactMaps, exactErrors)
	}
}

func TestGap(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var angles []cocycle.Phase
		for _, v := range rapid.SliceOfN(rapid.Uint32(), 1, 40).Draw(t, "angles") {
			angles = append(angles, cocycle.Phase(v*rapid.SampledFrom([]uint32{1, 2654435761}).Draw(t, "spread")))
		}
		sorted := slices.Sorted(slices.Values(angles))
		widest := sorted[0].Radians() + 2*math.Pi - sorted[len(sorted)-1].Radians()
		for i := range sorted[1:] {
			widest = max(widest, sorted[i+1].Radians()-sorted[i].Radians())
		}
		if got := cocycle.Gap(angles); !near(got, 2*math.Sin(widest/4), 1e-8) {
			t.Fatalf("gap %v for an empty arc of %v", got, widest)
		}
	})
	if none, opposite := cocycle.Gap(nil), cocycle.Gap([]cocycle.Phase{5, 1<<31 + 5}); none != 2 || !near(opposite, math.Sqrt2, 1e-8) {
		t.Errorf("no angles gave %v and two opposite ones %v", none, opposite)
	}
}

func TestDefect(t *testing.T) {
	nerve, err := cohomology.NewComplex(3, [][]int{{0, 1, 2}})
	if err != nil {
		t.Fatal(err)
	}
	for want, jl := range map[float64]cocycle.O2{0: {Turns: 0.9, Det: -1}, 2: {Det: 1}, math.Sqrt2: {Turns: -0.1 + 1.0/6, Det: -1}} {
		got, err := cocycle.Defect(nerve, []cocycle.O2{{Turns: 0.2, Det: -1}, jl, {Turns: 0.3, Det: 1}})
		if err != nil || !near(got, want, 1e-12) {
			t.Errorf("%v: got %v, %v, want %v", jl, got, err, want)
		}
	}
	for _, bad := range [][]cocycle.O2{nil, make([]cocycle.O2, 3), {{Det: 1}, {Det: 1}, {Turns: math.NaN(), Det: 1}}} {
		var input *fault.Input
		if _, err := cocycle.Defect(nerve, bad); !errors.As(err, &input) {
			t.Errorf("%v: got %v", bad, err)
		}
	}
}

func TestGuarantees(t *testing.T) {
	for _, c := range []struct {
		epsilon, delta, defect float64
		unmet                  []string
	}{
		{0.01, 0.5, 0.1, nil},
		{0.03, 0.5, 0.4, []string{"α < 1/28", "defect < √2/4", "defect < 1/9"}},
		{0, 1, 1, []string{"δ < 1", "α < √2/20", "α < 1/28", "defect < 1/2", "defect < √2/4", "defect < 1/9"}},
	} {
		var unmet []string
		for _, g := range cocycle.Guarantees(c.epsilon, c.delta, c.defect) {
			if !g.Met {
				unmet = append(unmet, g.Name)
			}
		}
		if !slices.Equal(unmet, c.unmet) {
			t.Errorf("%+v: unmet %q", c, unmet)
		}
	}
}

func BenchmarkOverlapAdd(b *testing.B) {
	fj, fk := sample(1, 1<<12, cocycle.O2{Det: 1}, 0.1)
	o := cocycle.NewOverlap(cocycle.O2{Det: 1})
	for i := 0; b.Loop(); i++ {
		o.Add(fj[i&4095], fk[i&4095])
	}
}
