package synth

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"seifert/engine/cover"
)

// In most families a fiber is a round circle in a plane. The classes of those planes, found here
// from the samples alone, must be the stated truth.
func TestTruthOfRoundFibers(t *testing.T) {
	notRound := []string{"wavy-torus", "folded-klein", "prism", "s5"}
	for _, f := range catalogue {
		if !f.truth.Bundle || f.truth.EulerNumber > 4 || slices.Contains(notRound, f.name) {
			continue
		}
		t.Run(f.name, func(t *testing.T) {
			t.Parallel()
			if got := classify(t, must(t, f.name, Options{Rows: 20000})); got != f.truth {
				t.Errorf("the samples have %+v, and the stated truth is %+v", got, f.truth)
			}
		})
	}
}

// planes returns the top two principal directions of the samples nearest to each vertex.
func planes(s *Set, c *cover.Cover) []mat.Matrix {
	near := make([][]float64, c.Len())
	for i := range s.Rows {
		sets, weights := c.Locate(s.Base[i*s.BaseColumns:][:s.BaseColumns], nil, nil)
		if k := floats.MaxIdx(weights); weights[k] > 0.6 {
			near[sets[k]] = append(near[sets[k]], s.Float64[i*s.Width():][:s.Width()]...)
		}
	}
	frames := make([]mat.Matrix, c.Len())
	for set, values := range near {
		var (
			pc      stat.PC
			vectors mat.Dense
		)
		pc.PrincipalComponents(mat.NewDense(len(values)/s.Width(), s.Width(), values), nil)
		pc.VectorsTo(&vectors)
		frames[set] = vectors.Slice(0, s.Width(), 0, 2)
	}
	return frames
}

type edge [2]int

// transition returns the O(2) matrix nearest to aᵀb, as R(2π turns) diag(1, sign).
func transition(a, b mat.Matrix) (turns, sign float64) {
	var m mat.Dense
	m.Mul(a.T(), b)
	sign = math.Copysign(1, mat.Det(&m))
	return math.Atan2(m.At(1, 0)-sign*m.At(0, 1), m.At(0, 0)+sign*m.At(1, 1)) / tau, sign
}

// solveSigns finds signs whose product on each edge of a connected graph is the one given.
func solveSigns(n int, edges []edge, products []float64) (signs []float64, ok bool) {
	signs = make([]float64, n)
	signs[0] = 1
	for range n {
		for i, e := range edges {
			if signs[e[0]]*signs[e[1]] == -products[i] {
				return nil, false
			}
			if signs[e[0]] == 0 {
				signs[e[0]] = products[i] * signs[e[1]]
			} else {
				signs[e[1]] = products[i] * signs[e[0]]
			}
		}
	}
	return signs, true
}

func classify(t *testing.T, s *Set) Truth {
	c, err := cover.Stars(s.Space, 80, 1)
	if err != nil {
		t.Fatal(err)
	}
	var (
		frames             = planes(s, c)
		edges, neighbours  []edge
		omega, agreement   []float64
		euler              []float64
		owner, coefficient = map[edge]int{}, map[edge]float64{}
	)
	for i, v := range c.Simplices() {
		jk, sign := transition(frames[v[0]], frames[v[1]])
		edges, omega = append(edges, edge{v[0], v[1]}), append(omega, sign)
		if len(v) == 2 {
			continue
		}
		kl, last := transition(frames[v[1]], frames[v[2]])
		jl, _ := transition(frames[v[0]], frames[v[2]])
		edges, omega = append(edges, edge{v[1], v[2]}), append(omega, last)
		euler = append(euler, math.Round(sign*kl-jl+jk))
		// In a twisted fundamental cycle, the two triangles on each edge cancel there.
		for e, k := range map[edge]float64{{v[1], v[2]}: sign, {v[0], v[2]}: -1, {v[0], v[1]}: 1} {
			if other, seen := owner[e]; seen {
				neighbours, agreement = append(neighbours, edge{other, i}), append(agreement, -k*coefficient[e])
			}
			owner[e], coefficient[e] = i, k
		}
	}
	truth := Truth{Bundle: true}
	_, truth.Orientable = solveSigns(c.Len(), edges, omega)
	if euler == nil {
		return truth
	}
	if cycle, ok := solveSigns(len(euler), neighbours, agreement); ok {
		return truth.euler(int(math.Abs(floats.Dot(cycle, euler))), 0)
	}
	return truth.euler(int(floats.Sum(euler))&1, 2)
}
