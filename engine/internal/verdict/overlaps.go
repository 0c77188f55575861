package verdict

import (
	"fmt"
	"math"
	"slices"

	"seifert/engine/internal/witness"
)

// logOdds compares rotation with reflection as Gaussian fits, each of unknown spread.
func logOdds(o witness.Overlap) float64 {
	const floor = 1e-3 // a few rows can agree this well by chance
	return float64(o.Rows-1) / 2 * math.Log((1-o.Rival+floor)/(1-o.Coherence+floor))
}

// Thin reports whether an overlap's rows are too few for what they show to count.
func Thin(o witness.Overlap) bool {
	return o.Rows < minOverlapRows || (o.Rows < ampleOverlapRows && (logOdds(o) < minLogOddsChecked || o.Coherence-o.Rival < minLead))
}

// Firm reports whether the two charts agree with room to spare.
func Firm(o witness.Overlap) bool {
	return !Thin(o) && o.Coherence >= firmCoherence && o.Coherence-o.Rival >= minLead
}

// Readable reports whether every edge has a transition map at all.
func Readable(overlaps []witness.Overlap) bool {
	return len(overlaps) > 0 && !slices.ContainsFunc(overlaps, func(o witness.Overlap) bool { return o.Rows < 2 && !o.Inferred })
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
		case Thin(o):
			failures[Support] = append(failures[Support], edge)
		case o.Coherence < minCoherence:
			failures[Coherence] = append(failures[Coherence], edge)
		case o.Coherence-o.Rival < minLead || logOdds(o) < needed:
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
	least := func(measure func(witness.Overlap) float64) float64 {
		value := math.Inf(1)
		for _, edge := range edges {
			value = min(value, measure(e.Overlaps[edge]))
		}
		return value
	}
	sets := vertices(edges, func(edge int) []int { return e.Nerve.Edges[edge][:] })
	place := fmt.Sprintf("%d of the %d overlaps (%s)", len(edges), len(e.Overlaps), list(sets))
	f := Finding{Check: check, Sets: sets}
	switch check {
	case Support:
		f.Reason = fmt.Sprintf("Too few rows, as few as %.0f, lie on %s to align the charts.",
			least(func(o witness.Overlap) float64 { return float64(o.Rows) }), place)
		f.Remedy = "Bring more rows over that part of the base."
	case Coherence:
		f.Reason = fmt.Sprintf("Neighbouring sets give the same rows different angles on %s: their coherence falls to %.2f, and must be %.1f.",
			place, least(func(o witness.Overlap) float64 { return o.Coherence }), minCoherence)
		f.Remedy = "If you expect circles, bring more rows or samples with less noise."
	default:
		f.Reason = fmt.Sprintf("A rotation and a reflection fit about equally well on %s: the lead of one over the other falls to %.2f. "+
			"The rows there are few or sit in two opposite clumps.", place, least(func(o witness.Overlap) float64 { return o.Coherence - o.Rival }))
		f.Remedy = "Bring samples from the other angles."
	}
	return f
}
