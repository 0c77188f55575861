// Package witness aligns the charts on each overlap by an element of O(2). Together these are the paper's
// witness (Definition 3.9), an approximate cocycle (Proposition 3.15).
//
// The search estimates it on the surveyed rows. The final witness adds a tally of all the rows.
package witness

import (
	"context"
	"math"
	"slices"

	"seifert/engine/cocycle"
	"seifert/engine/cohomology"
	"seifert/engine/internal/member"
	"seifert/engine/internal/parallel"
)

// Angles is the local angles of the surveyed rows.
type Angles struct {
	Nerve   *cohomology.Complex
	Members *member.Table
	// Index lists the entries of the rows that count as evidence.
	Index   *member.Index
	Workers int
}

// eachOverlap calls f, in parallel, with the angles on each edge.
func (a Angles) eachOverlap(ctx context.Context, f func(e int, fj, fk []cocycle.Phase)) error {
	return parallel.For(ctx, a.Workers, len(a.Nerve.Edges), func(_, e int) error {
		angles := a.Index.Overlap(a.Members, a.Nerve.Edges[e][:]...)
		f(e, angles[0], angles[1])
		return nil
	})
}

// Overlap is the witness on one edge, with the evidence for it.
type Overlap struct {
	cocycle.Estimate
	// Inferred says that the edge had too few rows of its own, and that Map comes from the other two
	// sides of a triangle.
	Inferred bool
}

// Estimate aligns the two charts on each edge by least squares. An edge at a set with no chart gets the
// identity and no rows.
func Estimate(ctx context.Context, a Angles, charted func(set int) bool) ([]Overlap, error) {
	overlaps := make([]Overlap, len(a.Nerve.Edges))
	return overlaps, a.eachOverlap(ctx, func(e int, fj, fk []cocycle.Phase) {
		overlaps[e].Map.Det = 1
		if charted(a.Nerve.Edges[e][0]) && charted(a.Nerve.Edges[e][1]) {
			overlaps[e].Estimate = cocycle.LeastSquares(fj, fk)
		}
	})
}

// Minimax returns the overlaps with the paper's own maps, those of least worst error (Construction 3.16).
// Inferred maps stay as they are.
func Minimax(ctx context.Context, a Angles, overlaps []Overlap) ([]Overlap, error) {
	overlaps = slices.Clone(overlaps)
	return overlaps, a.eachOverlap(ctx, func(e int, fj, fk []cocycle.Phase) {
		if !overlaps[e].Inferred {
			overlaps[e].Estimate = cocycle.Minimax(fj, fk)
		}
	})
}

// Infer returns the overlaps with the thin ones filled in by the cocycle condition. Balls always have
// some thin overlaps, at their rims.
func Infer(nerve *cohomology.Complex, overlaps []Overlap, thin func(Overlap) bool) []Overlap {
	overlaps = slices.Clone(overlaps)
	unknown := func(o Overlap) bool { return !o.Inferred && thin(o) }
	for slices.ContainsFunc(overlaps, unknown) {
		// Whole rounds keep the chains of inference short, and the best-filled triangle decides.
		inferred, support := map[int]cocycle.O2{}, map[int]int64{}
		offer := func(e, a, b int, m cocycle.O2) {
			rows := 1 + min(overlaps[a].Rows, overlaps[b].Rows)
			if unknown(overlaps[e]) && !unknown(overlaps[a]) && !unknown(overlaps[b]) && rows > support[e] {
				inferred[e], support[e] = m, rows
			}
		}
		for t := range nerve.Triangles {
			jk, jl, kl := nerve.Sides(t)
			offer(jl, jk, kl, overlaps[jk].Map.Mul(overlaps[kl].Map))
			offer(jk, jl, kl, overlaps[jl].Map.Mul(overlaps[kl].Map.Inverse()))
			offer(kl, jk, jl, overlaps[jk].Map.Inverse().Mul(overlaps[jl].Map))
		}
		if len(inferred) == 0 {
			break
		}
		for e, m := range inferred {
			m.Turns -= math.Round(m.Turns)
			overlaps[e].Map, overlaps[e].Inferred = m, true
		}
	}
	return overlaps
}

// Cochain returns the map on each edge.
func Cochain(overlaps []Overlap) []cocycle.O2 {
	cochain := make([]cocycle.O2, len(overlaps))
	for e, o := range overlaps {
		cochain[e] = o.Map
	}
	return cochain
}

// Classify computes the characteristic classes of a witness (Algorithms 1 and 2).
func Classify(ctx context.Context, nerve *cohomology.Complex, cochain []cocycle.O2) (*cohomology.Classes, error) {
	omega, theta, err := cocycle.Split(nerve, cochain)
	if err != nil {
		return nil, err
	}
	return cohomology.Classify(ctx, nerve, omega, theta)
}
