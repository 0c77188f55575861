package cohomology

import (
	"context"
	"math"
	"slices"

	"seifert/engine/internal/fault"
	"seifert/engine/internal/integer"
)

// maxTurns bounds a lift, so that a float64 still holds its angle to a millionth of a turn.
const maxTurns = 1 << 30

// Classes are the characteristic classes of an O(2) cochain. Where a cocycle condition fails, the
// fields that depend on it keep their zero values.
type Classes struct {
	// Omega is ω, ±1 per edge. It represents the first Stiefel-Whitney class.
	Omega []int8
	// BrokenTriangles lists the triangles on which ω is not a cocycle.
	BrokenTriangles []int
	OmegaIsCocycle  bool
	// OmegaIsCoboundary says that the bundle is orientable. OmegaPotential is then φ, ±1 per vertex,
	// with φ_j φ_k = ω_jk.
	OmegaIsCoboundary bool
	OmegaPotential    []int8

	// Euler is ẽ, per triangle. It represents the twisted Euler class.
	Euler []int64
	// RoundingErrors holds each ẽ's distance from its value before rounding, from 0 to 0.5, and
	// RoundingError the largest of them.
	RoundingErrors []float64
	RoundingError  float64
	// BrokenTetrahedra lists the tetrahedra on which δẽ is not 0.
	BrokenTetrahedra []int
	// EulerIsCocycle requires ω to be a cocycle too.
	EulerIsCocycle bool
	// EulerIsCoboundary says that the Euler class is zero. EulerPotential is then β, per edge, with δβ = ẽ.
	EulerIsCoboundary bool
	EulerPotential    []int64

	// InvariantFactors gives H²(N; Z_ω) as a sum of cyclic groups of these orders. Each divides the
	// next, and 0 stands for Z.
	InvariantFactors []int64
	// EulerCoordinates is the Euler class in that sum. It depends on a choice of generators.
	EulerCoordinates []int64
	// FundamentalClass is set when H²(N; Z_ω) is Z. It is a twisted 2-cycle, one coefficient per
	// triangle, that pairs with ẽ to give the class's coordinate. Its first nonzero entry is positive.
	FundamentalClass []int64
	// HasEulerNumber says that ẽ is a cocycle and H²(N; Z_ω) is Z or Z/2. EulerNumber is then the class
	// without its sign, and EulerModulus is 0 or 2.
	HasEulerNumber bool
	EulerNumber    int64
	EulerModulus   int

	// W2 is ẽ mod 2, written ±1 per triangle. It represents the second Stiefel-Whitney class.
	W2       []int8
	W2IsZero bool

	// Nerve describes the complex alone, whatever the cochain.
	Nerve Shape
	// OmegaIsW1 says that the nerve has the homology of a closed surface and that ω is that surface's
	// own orientation class, so that the total space is orientable.
	OmegaIsW1 bool
}

// Classify computes the classes of the cochain Ω = R(2π theta) diag(1, omega), given per edge of the
// nerve; theta is any real lift, in turns. A failed cocycle condition is a result and not an error.
// The classes are those of the paper's Algorithm 1, and the Euler number that of its Algorithm 2.
func Classify(ctx context.Context, nerve *Complex, omega []int8, theta []float64) (*Classes, error) {
	if err := checkCochain(nerve, omega, theta); err != nil {
		return nil, err
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	cochains := twisted{nerve, newForest(nerve), omega}
	c := represent(cochains, theta)
	var h2, untwisted *integer.Homology
	var err error
	if c.OmegaIsCocycle {
		if h2, err = cochains.h2(ctx); err != nil {
			return nil, err
		}
		if err = c.locate(ctx, h2); err != nil {
			return nil, err
		}
	}
	if untwisted = h2; !c.OmegaIsCoboundary {
		cochains.omega = ones(len(omega))
		if untwisted, err = cochains.h2(ctx); err != nil {
			return nil, err
		}
	}
	c.Nerve = newShape(nerve, cochains.forest, untwisted)
	// By Poincaré duality, H² of a closed surface is Z for the twist w₁ and Z/2 for any other.
	c.OmegaIsW1 = c.Nerve.Homology.isSurface() && c.FundamentalClass != nil
	return c, nil
}

func checkCochain(nerve *Complex, omega []int8, theta []float64) error {
	if err := nerve.Validate(); err != nil {
		return err
	}
	if err := checkSigns(nerve, omega); err != nil {
		return err
	}
	if len(theta) != len(nerve.Edges) {
		return fault.Field("transitions.turns", "%d values for %d edges", len(theta), len(nerve.Edges))
	}
	for e, t := range theta {
		if !(math.Abs(t) <= maxTurns) {
			return fault.At("transitions.turns", e, -1, "%v is not a number of turns within ±2^30", t)
		}
	}
	return nil
}

func checkSigns(nerve *Complex, omega []int8) error {
	if len(omega) != len(nerve.Edges) {
		return fault.Field("transitions.determinants", "%d values for %d edges", len(omega), len(nerve.Edges))
	}
	for e, w := range omega {
		if w != 1 && w != -1 {
			return fault.At("transitions.determinants", e, -1, "%d is neither +1 nor -1", w)
		}
	}
	return nil
}

// represent computes the representatives and tests the cocycle conditions.
func represent(n twisted, theta []float64) *Classes {
	omega := n.omega
	c := &Classes{
		Omega:          slices.Clone(omega),
		OmegaPotential: signPotential(n.Complex, n.forest, omega),
		Euler:          make([]int64, len(n.Triangles)),
		RoundingErrors: make([]float64, len(n.Triangles)),
		W2:             make([]int8, len(n.Triangles)),
	}
	for t := range n.Triangles {
		jk, jl, kl := n.Sides(t)
		if omega[jk]*omega[kl] != omega[jl] {
			c.BrokenTriangles = append(c.BrokenTriangles, t)
		}
		unrounded := float64(omega[jk])*theta[kl] - theta[jl] + theta[jk]
		rounded := math.Floor(unrounded + 0.5)
		c.Euler[t], c.RoundingErrors[t] = int64(rounded), math.Abs(unrounded-rounded)
		c.RoundingError = max(c.RoundingError, c.RoundingErrors[t])
		c.W2[t] = int8(1 - 2*(c.Euler[t]&1))
	}
	for q, s := range n.Tetrahedra {
		if !n.closedOn(s, c.Euler) {
			c.BrokenTetrahedra = append(c.BrokenTetrahedra, q)
		}
	}
	c.OmegaIsCocycle = len(c.BrokenTriangles) == 0
	c.OmegaIsCoboundary = c.OmegaPotential != nil
	c.EulerIsCocycle = c.OmegaIsCocycle && len(c.BrokenTetrahedra) == 0
	return c
}

// locate describes H² and places the Euler class in it.
func (c *Classes) locate(ctx context.Context, h2 *integer.Homology) error {
	orders, coordinates, err := h2.Decompose(ctx, c.Euler)
	if err != nil {
		return err
	}
	if c.InvariantFactors, err = narrow(orders); err != nil {
		return err
	}
	isZ := slices.Equal(c.InvariantFactors, []int64{0})
	if isZ {
		cycle := h2.Functional(0)
		if first := slices.IndexFunc(cycle, func(v integer.Int) bool { return !v.IsZero() }); cycle[first].IsNegative() {
			for t, v := range cycle {
				cycle[t] = v.Neg()
			}
			coordinates[0] = coordinates[0].Neg()
		}
		if c.FundamentalClass, err = narrow(cycle); err != nil {
			return err
		}
	}
	if !c.EulerIsCocycle {
		return nil
	}
	if c.EulerCoordinates, err = narrow(coordinates); err != nil {
		return err
	}
	if isZ || slices.Equal(c.InvariantFactors, []int64{2}) {
		c.HasEulerNumber = true
		c.EulerNumber = max(c.EulerCoordinates[0], -c.EulerCoordinates[0])
		c.EulerModulus = int(c.InvariantFactors[0])
	}
	// Signs vanish mod 2, so the twisted δ serves for the untwisted one.
	c.W2IsZero = h2.A.SolvableMod2(c.Euler)
	if beta, ok := h2.A.Solve(c.Euler); ok {
		c.EulerIsCoboundary = true
		c.EulerPotential, err = narrow(beta)
	}
	return err
}
