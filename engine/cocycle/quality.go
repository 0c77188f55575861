package cocycle

import (
	"math"

	"seifert/engine/cohomology"
	"seifert/engine/internal/fault"
)

// Split checks a cochain, one map per edge of the nerve, and returns it as cohomology.Classify takes it.
func Split(nerve *cohomology.Complex, cochain []O2) (omega []int8, theta []float64, err error) {
	if err := nerve.Validate(); err != nil {
		return nil, nil, err
	}
	if len(cochain) != len(nerve.Edges) {
		return nil, nil, fault.Field("transitions", "%d maps for %d edges", len(cochain), len(nerve.Edges))
	}
	omega, theta = make([]int8, len(cochain)), make([]float64, len(cochain))
	for e, m := range cochain {
		if m.Det != 1 && m.Det != -1 || math.IsNaN(m.Turns) || math.IsInf(m.Turns, 0) {
			return nil, nil, fault.At("transitions", e, -1, "%v turns with determinant %d is not in O(2)", m.Turns, m.Det)
		}
		omega[e], theta[e] = m.Det, m.Turns
	}
	return omega, theta, nil
}

// Defect returns how far a cochain, one map per edge of the nerve, is from being a cocycle: the greatest
// distance from Ω_jk Ω_kl to Ω_jl over the triangles (Definition 3.13).
func Defect(nerve *cohomology.Complex, cochain []O2) (float64, error) {
	if _, _, err := Split(nerve, cochain); err != nil {
		return 0, err
	}
	defect := 0.0
	for t := range nerve.Triangles {
		jk, jl, kl := nerve.Sides(t)
		defect = max(defect, cochain[jk].Mul(cochain[kl]).Distance(cochain[jl]))
	}
	return defect, nil
}

// Roughness returns α = ε/(1−δ), where ε is the greatest error on any overlap and δ the greatest Gap
// on any triple overlap. It is infinite when δ ≥ 1. See Definition 3.9.
func Roughness(epsilon, delta float64) float64 {
	if delta >= 1 {
		return math.Inf(1)
	}
	return epsilon / (1 - delta)
}

// Guarantee is one sufficient condition from the paper. Real data seldom meets the stricter ones.
type Guarantee struct {
	// Name is the inequality, and Statement what follows from it over a good cover.
	Name, Statement string
	Value, Bound    float64
	Met             bool
}

// Guarantees returns the paper's hypotheses on ε, δ and the cocycle defect, and whether each holds.
func Guarantees(epsilon, delta, defect float64) []Guarantee {
	below := func(name string, value, bound float64, statement string) Guarantee {
		return Guarantee{Name: name, Statement: statement, Value: value, Bound: bound, Met: value < bound}
	}
	alpha := Roughness(epsilon, delta)
	return []Guarantee{
		// Corollary 3.18.
		below("ε < √2", epsilon, math.Sqrt2, "The minimax construction gives a witness."),
		// Definition 3.9.
		below("δ < 1", delta, 1, "The angles on every triple overlap fill the circle well enough for the roughness to be finite."),
		// Proposition 3.31.
		below("α < √2/20", alpha, math.Sqrt2/20, "The charts determine one true circle bundle, whichever witness is used."),
		// Corollary 3.39.
		below("α < 1/28", alpha, 1.0/28, "The charts average to exact local angles of that same bundle."),
		// Corollary 4.3.
		{
			Name: "defect ≤ 1", Statement: "ω and ẽ are cocycles, and their classes are stable under small changes of the witness.",
			Value: defect, Bound: 1, Met: defect <= 1,
		},
		// Proposition 3.29 and Corollary 3.30.
		below("defect < 1/2", defect, 0.5, "The witness projects to a true cocycle, and so determines a true circle bundle."),
		// Proposition 3.29.
		below("defect < √2/4", defect, math.Sqrt2/4, "That true cocycle is within 9 times the defect of the witness."),
		// Corollary 4.5.
		below("defect < 1/9", defect, 1.0/9, "ω and ẽ represent the characteristic classes of that true bundle."),
	}
}
