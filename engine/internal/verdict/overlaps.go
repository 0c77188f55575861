package verdict

import (
	"fmt"
	"math"
	"slices"

	"seifert/engine/cocycle"
	"seifert/engine/cohomology"
)

// Overlap is the least-squares witness on one edge.
type Overlap struct {
	cocycle.Estimate
	// Inferred says that the edge had too few rows to speak for itself, and that Map comes from the
	// other two sides of a triangle.
	Inferred bool
}

// logOdds compares rotation with reflection as Gaussian fits, each of unknown spread.
func (o Overlap) logOdds() float64 {
	const floor = 1e-3 // a few rows can agree this well by chance
	return float64(o.Rows-1) / 2 * math.Log((1-o.Rival+floor)/(1-o.Coherence+floor))
}

// thin reports whether an overlap's rows are too few for what they show to count.
func (o Overlap) thin() bool {
	return o.Rows < minOverlapRows || (o.Rows < 4*minOverlapRows && (o.logOdds() < minLogOddsChecked || o.Coherence-o.Rival < minLead))
}

// Firm reports whether the two charts agree with room to spare.
func (o Overlap) Firm() bool {
	return !o.thin() && o.Coherence >= (1+minCoherence)/2 && o.Coherence-o.Rival >= minLead
}

// Infer fills in thin overlaps by the cocycle condition. Balls always have some, at their rims.
func Infer(nerve *cohomology.Complex, overlaps []Overlap) {
	known := func(e int) bool { return overlaps[e].Inferred || !overlaps[e].thin() }
	for len(where(len(overlaps), known)) < len(overlaps) {
		// Whole rounds keep the chains of inference short, and the best-filled triangle decides.
		inferred, support := map[int]cocycle.O2{}, map[int]int64{}
		offer := func(e, a, b int, m cocycle.O2) {
			if rows := 1 + min(overlaps[a].Rows, overlaps[b].Rows); !known(e) && known(a) && known(b) && rows > support[e] {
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
			return
		}
		for e, m := range inferred {
			m.Turns -= math.Round(m.Turns)
			overlaps[e].Map, overlaps[e].Inferred = m, true
		}
	}
}

// Readable reports whether every edge has a transition map at all.
func Readable(overlaps []Overlap) bool {
	return len(overlaps) > 0 && !slices.ContainsFunc(overlaps, func(o Overlap) bool { return o.Rows < 2 && !o.Inferred })
}

func judgeOverlaps(e Evidence) []Finding {
	needed := minLogOddsChecked
	if len(e.Nerve.Triangles) == 0 {
		needed = minLogOddsUnchecked
	}
	failures := map[Check][]int{}
	for edge, o := range e.Overlaps {
		j, k := e.Nerve.Edges[edge][0], e.Nerve.Edges[edge][1]
		switch {
		case e.Fits != nil && (e.Fits[j].Chart == nil || e.Fits[k].Chart == nil):
		case o.Inferred && !e.Triangulated:
		case o.thin():
			failures[Support] = append(failures[Support], edge)
		case o.Coherence < minCoherence:
			failures[Coherence] = append(failures[Coherence], edge)
		case o.Coherence-o.Rival < minLead || o.logOdds() < needed:
			failures[Orientation] = append(failures[Orientation], edge)
		}
	}
	var findings []Finding
	for _, check := range []Check{Support, Coherence, Orientation} {
		if edges := failures[check]; len(edges) > 0 {
			findings = append(findings, overlapFinding(e, check, edges))
		}
	}
	return findings
}

func overlapFinding(e Evidence, check Check, edges []int) Finding {
	least := func(measure func(Overlap) float64) float64 {
		value := math.Inf(1)
		for _, edge := range edges {
			value = min(value, measure(e.Overlaps[edge]))
		}
		return value
	}
	sets := vertices(edges, func(edge int) []int { return e.Nerve.Edges[edge][:] })
	place := fmt.Sprintf("%d of the %d overlaps (%s)", len(edges), len(e.Overlaps), list(sets))
	var reason string
	switch check {
	case Support:
		reason = fmt.Sprintf("Too few rows, as few as %.0f, lie on %s to align the charts. Try fewer sets, or bring more rows there.",
			least(func(o Overlap) float64 { return float64(o.Rows) }), place)
	case Coherence:
		reason = fmt.Sprintf("Neighbouring charts disagree on %s: their coherence falls to %.2f, and must be %.1f. "+
			"Check that each base point belongs to its sample; otherwise try more sets, another fitter or more rows.",
			place, least(func(o Overlap) float64 { return o.Coherence }), minCoherence)
	default:
		reason = fmt.Sprintf("A rotation and a reflection fit about equally well on %s: the lead falls to %.2f. "+
			"The rows there are few or sit in two opposite clumps. Bring samples from the other angles.",
			place, least(func(o Overlap) float64 { return o.Coherence - o.Rival }))
	}
	return Finding{check, reason, sets}
}
