package cohomology

import "fmt"

// TotalSpace names the total space of a bundle, or returns "" if a class is unknown or the nerve has
// the homology of no Space. It takes the nerve to be a model of that space, which the caller must know
// from elsewhere.
//
// The flat manifolds carry the names G2, B2, B3 and B4 of Wolf's "Spaces of Constant Curvature".
func TotalSpace(c *Classes) string {
	if c == nil || !c.EulerIsCocycle {
		return ""
	}
	base := c.Nerve.Homology
	switch {
	case base == Circle && c.OmegaIsCoboundary:
		return "torus"
	case base == Circle:
		return "Klein bottle"
	case !base.isSurface() || !c.HasEulerNumber:
		return ""
	case c.OmegaIsW1:
		return orientableSpace(base, c.OmegaIsCoboundary, c.EulerNumber)
	}
	return nonOrientableSpace(base, c.OmegaIsCoboundary, c.EulerNumber == 0)
}

// orientableSpace names the bundle with ω = w₁ and Euler number n.
func orientableSpace(base Space, principal bool, n int64) string {
	if principal != (base == Sphere || base == Torus) {
		return "" // no surface has this homology
	}
	var first []string
	var rest string
	switch base {
	case Sphere:
		first = []string{"S^2 x S^1", "3-sphere", "lens space L(2,1) = SO(3)"}
		rest = fmt.Sprintf("lens space L(%d,1)", n)
	case ProjectivePlane:
		// S³ over the dicyclic group of order 4n, which is cyclic for n = 1.
		first = []string{"RP^3 # RP^3", "lens space L(4,1)"}
		rest = fmt.Sprintf("prism manifold S^3/Q%d", 4*uint64(n))
	case Torus:
		first = []string{"3-torus"}
		rest = fmt.Sprintf("Heisenberg nilmanifold of Euler number %d", n)
	default:
		first = []string{"half-turn flat manifold G2"}
		rest = fmt.Sprintf("Nil manifold of Euler number %d over the Klein bottle", n)
	}
	if 0 <= n && n < int64(len(first)) {
		return first[n]
	}
	return rest
}

// nonOrientableSpace names a bundle with ω ≠ w₁. There are two for each ω, and one has a section.
func nonOrientableSpace(base Space, principal, section bool) string {
	var with, without string
	switch {
	case base == ProjectivePlane && principal:
		with, without = "RP^2 x S^1", "twisted S^2 bundle over S^1"
	case base == Torus && !principal, base == KleinBottle && principal:
		with, without = "Klein bottle x S^1", "non-orientable flat manifold B2"
	case base == KleinBottle:
		with, without = "non-orientable flat manifold B3", "non-orientable flat manifold B4"
	}
	if section {
		return with
	}
	return without
}
