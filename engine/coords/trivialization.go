package coords

import (
	"context"
	"math"
	"slices"

	"seifert/engine/cocycle"
	"seifert/engine/cohomology"
	"seifert/engine/internal/fault"
)

// Trivialization gives each row of a trivial bundle one global angle.
type Trivialization struct {
	nerve *cohomology.Complex
	spec  TrivializationSpec
}

// TrivializationSpec is a Trivialization as plain data.
type TrivializationSpec struct {
	// Gauge turns each set's angle f_j into f̂_j, so that all charts run the same way round.
	Gauge []cocycle.O2
	// Shifts holds a real number of turns for each edge j < k, with f̂_j ≈ shift + f̂_k. Around a triangle
	// they sum to nearly 0, and not just to nearly a whole number.
	Shifts []float64
}

// Trivialize builds the paper's global trivialization (section 6.1). It works for any trivial bundle, however
// curved its cochain. The shifts are Θ − β, where δβ is the Euler cochain of the lift Θ, in the gauge that
// makes them least. If the bundle is not trivial on the nerve, the error says which class is not zero.
func Trivialize(ctx context.Context, nerve *cohomology.Complex, cochain []cocycle.O2) (*Trivialization, error) {
	return trivialize(ctx, nerve, cochain, false)
}

// Synchronize builds a global trivialization by Singer's spectral method (Remark 6.1): each chart is only turned, by
// the phase of the connection Laplacian's lowest eigenvector. Holonomy around a loop is spread evenly
// along it. The result is sound only if the cochain is nearly flat, and it fails as Trivialize does.
func Synchronize(ctx context.Context, nerve *cohomology.Complex, cochain []cocycle.O2) (*Trivialization, error) {
	return trivialize(ctx, nerve, cochain, true)
}

func trivialize(ctx context.Context, nerve *cohomology.Complex, cochain []cocycle.O2, spectral bool) (*Trivialization, error) {
	if _, _, err := cocycle.Split(nerve, cochain); err != nil {
		return nil, err
	}
	gauge, components := treeGauge(nerve, cochain)
	omega, shifts := make([]int8, len(cochain)), make([]float64, len(cochain))
	for e, s := range nerve.Edges {
		m := gauge[s[0]].Mul(reduced(cochain[e])).Mul(gauge[s[1]].Inverse())
		omega[e], shifts[e] = m.Det, wrap(m.Turns)
	}
	classes, err := cohomology.Classify(ctx, nerve, omega, shifts)
	if err != nil {
		return nil, err
	}
	if err := obstruction(classes); err != nil {
		return nil, err
	}
	for e, beta := range classes.EulerPotential {
		shifts[e] -= float64(beta)
	}
	for _, c := range components {
		offsets, err := c.offsets(ctx, shifts, spectral)
		if err != nil {
			return nil, err
		}
		for i, set := range c.sets {
			gauge[set].Turns = wrap(gauge[set].Turns - offsets[i])
		}
		for _, l := range c.links {
			shifts[l.edge] -= offsets[l.j] - offsets[l.k]
		}
	}
	if spectral {
		clear(shifts)
	}
	return &Trivialization{nerve, TrivializationSpec{gauge, shifts}}, nil
}

// reduced returns the same map with its shortest lift.
func reduced(m cocycle.O2) cocycle.O2 { return cocycle.O2{Turns: wrap(m.Turns), Det: m.Det} }

func obstruction(c *cohomology.Classes) error {
	var reason string
	switch {
	case !c.OmegaIsCocycle:
		reason = "the orientation class is not a cocycle"
	case !c.OmegaIsCoboundary:
		reason = "the bundle is not orientable"
	case !c.EulerIsCocycle:
		reason = "the Euler class is not a cocycle"
	case !c.EulerIsCoboundary:
		reason = "the bundle's Euler class is not zero"
	default:
		return nil
	}
	return fault.Field("coordinates", "there is no global angle, because %s; use a bundle map, or cut more edges", reason)
}

// LoadTrivialization rebuilds a Trivialization over the nerve that it was made for.
func LoadTrivialization(nerve *cohomology.Complex, spec TrivializationSpec) (*Trivialization, error) {
	if err := nerve.Validate(); err != nil {
		return nil, err
	}
	if len(spec.Gauge) != nerve.Vertices || len(spec.Shifts) != len(nerve.Edges) {
		return nil, fault.Field("trivialization", "%d gauges and %d shifts for %d sets and %d edges",
			len(spec.Gauge), len(spec.Shifts), nerve.Vertices, len(nerve.Edges))
	}
	for j, g := range spec.Gauge {
		if g.Det != 1 && g.Det != -1 || !isTurns(g.Turns) {
			return nil, fault.At("trivialization.gauge", j, -1, "%v turns with determinant %d is out of range", g.Turns, g.Det)
		}
	}
	for e, shift := range spec.Shifts {
		if !isTurns(shift) {
			return nil, fault.At("trivialization.shifts", e, -1, "%v turns is out of range", shift)
		}
	}
	return &Trivialization{nerve, spec.clone()}, nil
}

func isTurns(t float64) bool { return math.Abs(t) <= 1<<40 }

func (s TrivializationSpec) clone() TrivializationSpec {
	return TrivializationSpec{slices.Clone(s.Gauge), slices.Clone(s.Shifts)}
}

// Spec returns a copy of the trivialization's data.
func (t *Trivialization) Spec() TrivializationSpec { return t.spec.clone() }

// Angle returns a row's global angle in radians, in [0, 2π).
//
// The paper averages f̂_j + μ_j, with μ_j = Σ_k ρ_k shift_kj. The weighted mean of the μ_j is 0, so all they do
// is choose each f̂_j's branch, and the shifts to the heaviest set choose the same ones.
func (t *Trivialization) Angle(sets []int32, weights []float64, angles []cocycle.Phase) float64 {
	if !holds(t.nerve, sets, weights) || len(angles) != len(sets) {
		return math.NaN()
	}
	h := heaviest(weights)
	anchor := t.spec.Gauge[sets[h]].Apply(angles[h].Turns())
	mean := anchor
	for i, set := range sets {
		if i == h {
			continue
		}
		e, ok := t.nerve.Edge(int(set), int(sets[h]))
		if !ok {
			return math.NaN()
		}
		shift := t.spec.Shifts[e]
		if set > sets[h] {
			shift = -shift
		}
		mean += weights[i] * (shift + wrap(t.spec.Gauge[set].Apply(angles[i].Turns())-anchor-shift))
	}
	// Rounding can carry a tiny negative angle up to a whole turn.
	if mean -= math.Floor(mean); mean == 1 {
		return 0
	}
	return 2 * math.Pi * mean
}

// holds reports whether a membership has a weight for each set, and a vertex as its heaviest. Looking
// up edges checks the other sets.
func holds(nerve *cohomology.Complex, sets []int32, weights []float64) bool {
	return len(sets) > 0 && len(weights) == len(sets) && joins(nerve, nil, sets[heaviest(weights)])
}
