package cohomology_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"seifert/engine/cohomology"
	"seifert/engine/internal/fault"
)

// byDefinition classifies every stage afresh, each built from the simplices whose edges are light enough.
// The weights are distinct.
func byDefinition(t *testing.T, b bundle, weights []float64, f *cohomology.Filtration) (p cohomology.Persistence) {
	sorted := slices.Sorted(slices.Values(append([]float64{0}, weights...)))
	same := make([]int, b.nerve.Vertices)
	for j := range same {
		same[j] = j
	}
	for kept, limit := range sorted {
		light := slices.DeleteFunc(simplices(b.nerve, same), func(s []int) bool {
			return slices.ContainsFunc(s, func(j int) bool {
				return slices.ContainsFunc(s, func(k int) bool {
					e, ok := b.nerve.Edge(j, k)
					return ok && weights[e] > limit
				})
			})
		})
		var edges []int
		restricted := build(len(same), light, func(j, k int) (int8, float64) {
			e, _ := b.nerve.Edge(j, k)
			edges = append(edges, e)
			return b.omega[e], b.theta[e]
		})
		removed := len(weights) - kept
		if diff := cmp.Diff(simplices(restricted.nerve, same), simplices(f.Stage(removed), same), cmpopts.EquateEmpty()); diff != "" ||
			!slices.Equal(edges, f.StageEdges(removed)) {
			t.Fatalf("stage %d: %s", removed, diff)
		}
		c := restricted.classify(t)
		for stage, holds := range map[*cohomology.Stage]bool{
			&p.Omega.Cobirth: c.OmegaIsCocycle, &p.Omega.Codeath: c.OmegaIsCoboundary,
			&p.Euler.Cobirth: c.EulerIsCocycle, &p.Euler.Codeath: c.EulerIsCoboundary,
		} {
			if holds {
				*stage = cohomology.Stage{Removed: removed, Full: removed == 0, Edges: kept, Triangles: len(restricted.nerve.Triangles), Weight: limit}
			}
		}
	}
	return p
}

func TestPersistenceMatchesItsDefinition(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	broken := projectivePlane(12, true).withCharge(1)
	broken.omega[7] *= -1
	bundles := []bundle{broken, grid(true, false, true).withCharge(1), cycle(4, false)}
	for _, c := range smithCases() {
		if len(c.Omega) <= 36 {
			bundles = append(bundles, c.bundle())
		}
	}
	for i, b := range bundles {
		weights := randomWeights(random, b.nerve)
		f := must(cohomology.NewFiltration(b.nerve, weights))
		got := must(cohomology.Persist(t.Context(), f, b.classify(t)))
		if diff := cmp.Diff(byDefinition(t, b, weights, f), *got); diff != "" {
			t.Errorf("bundle %d: %s", i, diff)
		}
	}
}

func TestEulerClassOfASurfaceDiesWithOneEdge(t *testing.T) {
	b := projectivePlane(60, true).withCharge(3)
	f := must(cohomology.NewFiltration(b.nerve, randomWeights(rand.New(rand.NewPCG(1, 2)), b.nerve)))
	p := must(cohomology.Persist(t.Context(), f, b.classify(t)))
	if death := p.Euler.Codeath; death.Edges != 176 || death.Triangles != 116 || !p.Euler.Cobirth.Full || p.Trivial() != p.Omega.Codeath {
		t.Errorf("got %+v", p)
	}
}

func TestTiesEnterInLexicographicOrder(t *testing.T) {
	f := must(cohomology.NewFiltration(cycle(4, false).nerve, []float64{1, 1, 0, 1}))
	for removed, want := range map[int][]int{-1: {0, 1, 2, 3}, 1: {0, 1, 2}, 2: {0, 2}, 9: nil} {
		if got := f.StageEdges(removed); !slices.Equal(got, want) || len(f.Stage(removed).Edges) != len(want) {
			t.Errorf("stage %d has edges %v, want %v", removed, got, want)
		}
	}
}

func TestPersistenceRefuses(t *testing.T) {
	var input *fault.Input
	nerve := cycle(3, false).nerve
	for _, weights := range [][]float64{{1, 2}, {1, 2, -1}, {1, 2, math.NaN()}, {1, 2, math.Inf(1)}} {
		if _, err := cohomology.NewFiltration(nerve, weights); !errors.As(err, &input) {
			t.Errorf("%v: got %v", weights, err)
		}
	}
	f := must(cohomology.NewFiltration(nerve, []float64{1, 2, 3}))
	for _, other := range []*cohomology.Classes{nil, cycle(4, false).classify(t), sphere(12, 1).classify(t)} {
		if _, err := cohomology.Persist(t.Context(), f, other); !errors.As(err, &input) {
			t.Errorf("classes of another nerve: got %v", err)
		}
	}
}
