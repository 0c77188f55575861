package cohomology_test

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"seifert/engine/cohomology"
	"seifert/engine/internal/fault"
)

func TestComplexHoldsExactlyTheFaces(t *testing.T) {
	const n = 12
	rapid.Check(t, func(t *rapid.T) {
		given := rapid.SliceOfN(rapid.SliceOfN(rapid.IntRange(0, n-1), 0, 14), 0, 8).Draw(t, "simplices")
		c := must(cohomology.NewComplex(n, given))
		var counts [5]int
		// Subsets come in lexicographic order, so the count so far is each one's place.
		var visit func(face []int)
		visit = func(face []int) {
			want := slices.ContainsFunc(given, func(s []int) bool {
				return !slices.ContainsFunc(face, func(v int) bool { return !slices.Contains(s, v) })
			})
			place, found := counts[len(face)], want
			switch len(face) {
			case 2:
				place, found = c.Edge(face[1], face[0])
				found = found && c.Edges[place] == [2]int(face)
			case 3:
				place, found = c.Triangle(face[1], face[2], face[0])
				found = found && c.Triangles[place] == [3]int(face)
			case 4:
				place, found = c.Tetrahedron(face[3], face[0], face[2], face[1])
				found = found && c.Tetrahedra[place] == [4]int(face)
			}
			if found != want || want && place != counts[len(face)] {
				t.Fatalf("%v: found %v at %d, want %v at %d", face, found, place, want, counts[len(face)])
			}
			if want {
				counts[len(face)]++
			}
			for v := slices.Max(append([]int{-1}, face...)) + 1; v < n && len(face) < 4; v++ {
				visit(append(face, v))
			}
		}
		visit(nil)
		if got := [3]int{len(c.Edges), len(c.Triangles), len(c.Tetrahedra)}; got != [3]int(counts[2:]) {
			t.Fatalf("sizes %v, want %v", got, counts[2:])
		}
	})
}

func TestLookupsOutsideTheComplex(t *testing.T) {
	c := must(cohomology.NewComplex(3, [][]int{{0, 1, 2}}))
	for _, s := range [][3]int{{-1, 0, 1}, {1, 1, 2}, {3, 4, 5}, {0, 1 << 32, 1}} {
		_, edge := c.Edge(s[0], s[1])
		if _, triangle := c.Triangle(s[0], s[1], s[2]); edge || triangle {
			t.Errorf("%v: edge %v, triangle %v", s, edge, triangle)
		}
	}
}

func TestNewComplexRefuses(t *testing.T) {
	var input *fault.Input
	if _, err := cohomology.NewComplex(3, [][]int{{0, 1}, {2, 3}}); !errors.As(err, &input) || input.Row != 1 || input.Column != 1 {
		t.Errorf("a vertex out of range gave %v", err)
	}
	if _, err := cohomology.NewComplex(-1, nil); !errors.As(err, &input) {
		t.Errorf("a negative size gave %v", err)
	}
	for vertices, simplex := range map[int][]int{1 << 40: nil, 120: rand.Perm(120), 5000: rand.Perm(5000)} {
		var limit *fault.Limit
		if _, err := cohomology.NewComplex(vertices, [][]int{simplex}); !errors.As(err, &limit) || limit.Name != "simplices" {
			t.Errorf("%d vertices gave %v", vertices, err)
		}
	}
}

func BenchmarkEdge(b *testing.B) {
	c := sphere(60, 1).nerve
	for i := 0; b.Loop(); i++ {
		e := c.Edges[i&127]
		c.Edge(e[0], e[1])
	}
}
