package cohomology_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"

	"seifert/engine/cocycle"
	"seifert/engine/cohomology"
	"seifert/engine/internal/fault"
	"seifert/engine/internal/integer"
)

// checkCertificates verifies the potentials and the fundamental class against their definitions.
func checkCertificates(t testing.TB, n *cohomology.Complex, c *cohomology.Classes) {
	t.Helper()
	for e, s := range n.Edges {
		if c.OmegaIsCoboundary && c.OmegaPotential[s[0]]*c.OmegaPotential[s[1]] != c.Omega[e] {
			t.Fatalf("δφ is not ω on edge %v", s)
		}
	}
	boundary, pairing := make([]int64, len(n.Edges)), int64(0)
	for i, s := range n.Triangles {
		jk, jl, kl := n.Sides(i)
		omega := int64(c.Omega[jk])
		if beta := c.EulerPotential; c.EulerIsCoboundary && omega*beta[kl]-beta[jl]+beta[jk] != c.Euler[i] {
			t.Fatalf("δβ is not ẽ on triangle %v", s)
		}
		if c.FundamentalClass != nil {
			mu := c.FundamentalClass[i]
			boundary[jk], boundary[jl], boundary[kl] = boundary[jk]+mu, boundary[jl]-mu, boundary[kl]+omega*mu
			pairing += mu * c.Euler[i]
		}
	}
	if slices.ContainsFunc(boundary, nonzero) {
		t.Fatal("the fundamental class is not a cycle")
	}
	if c.FundamentalClass != nil && c.EulerIsCocycle && pairing != c.EulerCoordinates[0] {
		t.Fatalf("ẽ pairs to %d and has coordinates %v", pairing, c.EulerCoordinates)
	}
	if c.EulerIsCocycle && c.EulerIsCoboundary == slices.ContainsFunc(c.EulerCoordinates, nonzero) {
		t.Fatalf("coboundary is %v with coordinates %v", c.EulerIsCoboundary, c.EulerCoordinates)
	}
}

func nonzero(v int64) bool { return v != 0 }

// quotient returns the invariant factors of H² over the Euler class, which no choice of basis changes.
func quotient(t testing.TB, c *cohomology.Classes) []int64 {
	n := len(c.EulerCoordinates)
	relations := integer.Matrix{Rows: make([]integer.Row, n), Columns: n + 1}
	for i := range n {
		row := integer.Row{{Column: i, Value: integer.New(c.InvariantFactors[i])}, {Column: n, Value: integer.New(c.EulerCoordinates[i])}}
		relations.Rows[i] = slices.DeleteFunc(row, func(e integer.Entry) bool { return e.Value.IsZero() })
	}
	orders, _, err := must(integer.NewHomology(t.Context(), relations, integer.Matrix{Columns: n})).Decompose(t.Context(), make([]int64, n))
	if err != nil {
		t.Fatal(err)
	}
	var factors []int64
	for _, order := range orders {
		v, _ := order.Int64()
		factors = append(factors, v)
	}
	return factors
}

// smithAnswer is the part of a row of testdata/smith.json that SymPy computed.
type smithAnswer struct {
	Factors, Quotient []int64
	Betti2            int
	Cocycle, W2Zero   bool
}

type smithCase struct {
	Name   string
	Facets [][]int
	Omega  []int8
	Theta  []float64
	smithAnswer
}

func smithCases() (cases []smithCase) {
	must(0, json.Unmarshal(must(os.ReadFile("testdata/smith.json")), &cases))
	return cases
}

func (c smithCase) bundle() bundle {
	return bundle{must(cohomology.NewComplex(slices.Max(slices.Concat(c.Facets...))+1, c.Facets)), c.Omega, c.Theta}
}

func TestAgreesWithSymPy(t *testing.T) {
	for _, want := range smithCases() {
		t.Run(want.Name, func(t *testing.T) {
			b := want.bundle()
			c := b.classify(t)
			got := smithAnswer{c.InvariantFactors, quotient(t, c), c.Nerve.Betti[2], c.EulerIsCocycle, c.W2IsZero}
			if diff := cmp.Diff(want.smithAnswer, got, cmpopts.EquateEmpty()); diff != "" {
				t.Error(diff)
			}
			checkCertificates(t, b.nerve, c)
		})
	}
}

func TestFiveSphereGeneratesH2OfCP2(t *testing.T) {
	b := smithCases()[0].bundle()
	if got := [3]int{len(b.nerve.Edges), len(b.nerve.Triangles), len(b.nerve.Tetrahedra)}; got != [3]int{36, 84, 90} {
		t.Fatalf("the triangulation has %v simplices", got)
	}
	if c := b.classify(t); !slices.Equal(c.InvariantFactors, []int64{0}) || c.EulerNumber != 1 || c.W2IsZero {
		t.Errorf("class %v in %v, w₂ zero %v", c.EulerCoordinates, c.InvariantFactors, c.W2IsZero)
	}
}

func TestBundlesOverCurvesAndSurfaces(t *testing.T) {
	const none = -1
	for _, want := range []struct {
		bundle
		base            cohomology.Space
		orientable      bool
		number, modulus int
		name            string
	}{
		{cycle(5, false), cohomology.Circle, true, 0, none, "torus"},
		{cycle(3, true), cohomology.Circle, false, 0, none, "Klein bottle"},
		{sphere(12, 0), cohomology.Sphere, true, 0, 0, "S^2 x S^1"},
		{sphere(12, -1), cohomology.Sphere, true, 1, 0, "3-sphere"},
		{sphere(30, 2), cohomology.Sphere, true, 2, 0, "lens space L(2,1) = SO(3)"},
		{sphere(60, 5), cohomology.Sphere, true, 5, 0, "lens space L(5,1)"},
		{balls(40, 1.2, 3), cohomology.Sphere, true, 3, 0, "lens space L(3,1)"},
		{projectivePlane(20, false).withCharge(2), cohomology.ProjectivePlane, true, 0, 2, "RP^2 x S^1"},
		{projectivePlane(20, false).withCharge(3), cohomology.ProjectivePlane, true, 1, 2, "twisted S^2 bundle over S^1"},
		{projectivePlane(20, true), cohomology.ProjectivePlane, false, 0, 0, "RP^3 # RP^3"},
		{projectivePlane(20, true).withCharge(1), cohomology.ProjectivePlane, false, 1, 0, "lens space L(4,1)"},
		{projectivePlane(20, true).withCharge(-3), cohomology.ProjectivePlane, false, 3, 0, "prism manifold S^3/Q12"},
		{grid(false, false, false), cohomology.Torus, true, 0, 0, "3-torus"},
		{grid(false, false, false).withCharge(2), cohomology.Torus, true, 2, 0, "Heisenberg nilmanifold of Euler number 2"},
		{grid(false, true, false), cohomology.Torus, false, 0, 2, "Klein bottle x S^1"},
		{grid(false, true, true).withCharge(1), cohomology.Torus, false, 1, 2, "non-orientable flat manifold B2"},
		{grid(true, false, false), cohomology.KleinBottle, true, 0, 2, "Klein bottle x S^1"},
		{grid(true, false, false).withCharge(1), cohomology.KleinBottle, true, 1, 2, "non-orientable flat manifold B2"},
		{grid(true, true, false), cohomology.KleinBottle, false, 0, 0, "half-turn flat manifold G2"},
		{grid(true, true, false).withCharge(4), cohomology.KleinBottle, false, 4, 0, "Nil manifold of Euler number 4 over the Klein bottle"},
		{grid(true, false, true).withCharge(2), cohomology.KleinBottle, false, 0, 2, "non-orientable flat manifold B3"},
		{grid(true, true, true).withCharge(1), cohomology.KleinBottle, false, 1, 2, "non-orientable flat manifold B4"},
	} {
		t.Run(want.name, func(t *testing.T) {
			c := want.classify(t)
			checkCertificates(t, want.nerve, c)
			modulus := none
			if c.HasEulerNumber {
				modulus = c.EulerModulus
			}
			if diff := cmp.Diff(
				[]any{want.base, want.orientable, want.number, want.modulus, want.modulus == 0, want.number%2 == 0, want.name},
				[]any{c.Nerve.Homology, c.OmegaIsCoboundary, int(c.EulerNumber), modulus, c.OmegaIsW1, c.W2IsZero, cohomology.TotalSpace(c)},
			); diff != "" {
				t.Error(diff)
			}
		})
	}
}

// The flat bundle with holonomy a/p over L(p, q) has a times a generator of H² = Z/p as its class.
func TestLensSpaceBases(t *testing.T) {
	for _, c := range []struct{ p, q, a, index int }{{3, 1, 1, 1}, {5, 2, 3, 1}, {6, 1, 2, 2}, {8, 3, 4, 4}, {7, 2, 7, 7}} {
		b := lensSpace(c.p, c.q, func(deck int) (int8, float64) { return 1, float64(c.a*deck) / float64(c.p) })
		got := b.classify(t)
		checkCertificates(t, b.nerve, got)
		index := append(quotient(t, got), 1)[0]
		if !slices.Equal(got.InvariantFactors, []int64{int64(c.p)}) || index != int64(c.index) || got.HasEulerNumber ||
			cohomology.TotalSpace(got) != "" {
			t.Errorf("%+v: class %v in %v", c, got.EulerCoordinates, got.InvariantFactors)
		}
	}
	// Twisted by the sign, H² is the twisted H₁ of a cyclic group of even order, which is 0.
	got := lensSpace(4, 1, func(deck int) (int8, float64) { return sign(deck%2 == 1), 0 }).classify(t)
	if !got.OmegaIsCocycle || got.OmegaIsCoboundary || len(got.InvariantFactors) > 0 {
		t.Errorf("twisted L(4,1): cocycle %v, H² %v", got.OmegaIsCocycle, got.InvariantFactors)
	}
}

func TestClassesIgnoreGaugeLiftAndNumbering(t *testing.T) {
	bundles := []bundle{
		sphere(20, 3), balls(20, 1, 1), cycle(6, true), projectivePlane(12, true).withCharge(2), grid(true, false, true).withCharge(1),
		smithCases()[0].bundle(), lensSpace(4, 1, func(deck int) (int8, float64) { return 1, float64(deck) / 2 }),
	}
	invariants := func(c *cohomology.Classes) []any {
		return []any{c.OmegaIsCoboundary, c.EulerIsCocycle, c.InvariantFactors, quotient(t, c), c.EulerNumber, c.W2IsZero, c.Nerve, c.OmegaIsW1}
	}
	rapid.Check(t, func(r *rapid.T) {
		b := bundles[rapid.IntRange(0, len(bundles)-1).Draw(r, "bundle")]
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(r, "seed"), 0))
		rename := random.Perm(b.nerve.Vertices)
		old, gauge := make([]int, len(rename)), make([]cocycle.O2, len(rename))
		for j, renamed := range rename {
			old[renamed], gauge[j] = j, cocycle.O2{Turns: random.Float64(), Det: sign(random.IntN(2) == 0)}
		}
		changed := build(len(rename), simplices(b.nerve, rename), func(j, k int) (int8, float64) {
			e, _ := b.nerve.Edge(old[j], old[k])
			m := cocycle.O2{Turns: b.theta[e], Det: b.omega[e]}
			if old[j] > old[k] {
				m = m.Inverse()
			}
			m = gauge[j].Mul(m).Mul(gauge[k].Inverse())
			return m.Det, m.Turns + float64(random.IntN(2001)-1000)
		})
		got := changed.classify(t)
		checkCertificates(t, changed.nerve, got)
		if diff := cmp.Diff(invariants(b.classify(t)), invariants(got)); diff != "" {
			r.Fatal(diff)
		}
	})
}

func TestFailedCocycleConditionsAreResults(t *testing.T) {
	b := sphere(12, 1)
	b.omega[0] = -1
	c := b.classify(t)
	if len(c.BrokenTriangles) != 2 || c.OmegaIsCocycle || c.EulerIsCocycle || c.HasEulerNumber ||
		c.Nerve.Homology != cohomology.Sphere || cohomology.TotalSpace(c) != "" {
		t.Errorf("one flipped edge gave %+v", c)
	}
	// The faces have curvature 0.7, 0.35, 0 and 0.35, and only the first rounds up.
	solid := bundle{must(cohomology.NewComplex(4, [][]int{{0, 1, 2, 3}})), []int8{1, 1, 1, 1, 1, 1}, []float64{0.35, 0, 0, 0.35, 0, 0}}
	c = solid.classify(t)
	if !slices.Equal(c.Euler, []int64{1, 0, 0, 0}) || !slices.Equal(c.BrokenTetrahedra, []int{0}) || c.EulerIsCocycle || c.EulerIsCoboundary ||
		!cmp.Equal(c.RoundingErrors, []float64{0.3, 0.35, 0, 0.35}, cmpopts.EquateApprox(0, 1e-12)) || c.RoundingError != 0.35 {
		t.Errorf("a monopole inside a tetrahedron gave %+v", c)
	}
}

func TestComplexesWithoutEdges(t *testing.T) {
	for vertices := range 3 {
		c := bundle{nerve: must(cohomology.NewComplex(vertices, nil))}.classify(t)
		if !c.OmegaIsCoboundary || !c.EulerIsCoboundary || c.Nerve != (cohomology.Shape{Components: vertices, Betti: [3]int{vertices}}) {
			t.Errorf("%d vertices gave %+v", vertices, c)
		}
	}
}

func TestClassifyRefuses(t *testing.T) {
	edge := must(cohomology.NewComplex(2, [][]int{{0, 1}}))
	for name, b := range map[string]bundle{
		"no nerve":     {},
		"literal":      {&cohomology.Complex{Vertices: 2, Edges: [][2]int{{0, 1}}}, []int8{1}, []float64{0}},
		"short omega":  {edge, nil, []float64{0}},
		"short theta":  {edge, []int8{1}, nil},
		"zero sign":    {edge, []int8{0}, []float64{0}},
		"not a number": {edge, []int8{1}, []float64{math.NaN()}},
		"huge lift":    {edge, []int8{1}, []float64{1e19}},
	} {
		var input *fault.Input
		if _, err := cohomology.Classify(t.Context(), b.nerve, b.omega, b.theta); !errors.As(err, &input) {
			t.Errorf("%s: got %v", name, err)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := cohomology.Classify(ctx, edge, []int8{1}, []float64{0}); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: got %v", err)
	}
}

func BenchmarkClassesAndPersistence(b *testing.B) {
	noisy := projectivePlane(5000, true)
	random := rand.New(rand.NewPCG(1, 2))
	for e := range noisy.theta {
		noisy.theta[e] = random.Float64()
	}
	for _, c := range []bundle{sphere(60, 1), projectivePlane(60, true).withCharge(3), sphere(5000, 5), noisy, balls(200, 1.2, 1), balls(200, 2, 1)} {
		weights := randomWeights(random, c.nerve)
		b.Run(fmt.Sprintf("%d sets %d tetrahedra", c.nerve.Vertices, len(c.nerve.Tetrahedra)), func(b *testing.B) {
			for b.Loop() {
				must(cohomology.Persist(b.Context(), must(cohomology.NewFiltration(c.nerve, weights)), c.classify(b)))
			}
		})
	}
}
