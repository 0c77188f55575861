package witness

import (
	"context"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"seifert/engine/cocycle"
	"seifert/engine/internal/parallel"
)

const (
	// blocks is the number of runs of neighbouring rows that a resample weights as wholes.
	blocks    = 16
	resamples = 40
)

// Resampler repeats the least-squares witness on resamples of the rows, with the charts held fixed.
//
// Patches of one picture and steps of one recording are not independent, so a resample weights whole blocks
// of neighbouring rows. The weights are exponential, as in Rubin's Bayesian bootstrap. Drawing blocks with
// replacement would leave some out, and with rows sorted by their base point that would empty overlaps.
type Resampler struct {
	Angles
	// Rows gives the caller's number of each surveyed row.
	Rows []int
	Seed uint64
}

// sums holds the sums of f_j·conj(f_k), which a rotation fits, and of f_j·f_k, which a reflection fits.
type sums struct{ rotation, reflection complex128 }

// Stability returns the share of the resamples that give the same cochains ω and ẽ as the overlaps do, and so
// the same classes.
func (r Resampler) Stability(ctx context.Context, overlaps []Overlap) (float64, error) {
	// Balls have thin overlaps at their rims, whose maps the larger overlaps around them decide.
	hasRims := slices.ContainsFunc(overlaps, func(o Overlap) bool { return o.Inferred })
	counts := make([]bool, len(overlaps))
	for e, o := range overlaps {
		counts[e] = !o.Inferred && (!hasRims || o.Rows >= 2*blocks)
	}
	edges, err := r.blockSums(ctx)
	if err != nil {
		return 0, err
	}
	before, agrees := Cochain(overlaps), make([]float64, resamples)
	err = parallel.For(ctx, r.Workers, resamples, func(_, i int) error {
		if r.sameCochains(before, resample(edges, rand.New(rand.NewPCG(r.Seed, uint64(i)))), counts) {
			agrees[i] = 1
		}
		return nil
	})
	return floats.Sum(agrees) / resamples, err
}

func (r Resampler) blockSums(ctx context.Context) ([][blocks]sums, error) {
	const bits = 10 // a table of this many bits of angle is ample for a sum that is only compared
	var units [1 << bits]complex128
	for i := range units {
		units[i] = cmplx.Rect(1, 2*math.Pi*(float64(i)+0.5)/float64(len(units)))
	}
	edges, table, end := make([][blocks]sums, len(r.Nerve.Edges)), newEdgeTable(r.Nerve), slices.Max(r.Rows)+1
	// Each edge is summed by the first of its two sets alone.
	return edges, parallel.For(ctx, r.Workers, r.Nerve.Vertices, func(_, set int) error {
		for _, entry := range r.Index.Set(set) {
			own, block := r.Members.Angles[entry.At], r.Rows[entry.Row]*blocks/end
			for at := int(entry.At) + 1; at < r.Members.Ends[entry.Row]; at++ {
				if e := table.find(set, int(r.Members.Sets[at])); e >= 0 {
					other := r.Members.Angles[at]
					edges[e][block].rotation += units[(own-other)>>(32-bits)]
					edges[e][block].reflection += units[(own+other)>>(32-bits)]
				}
			}
		}
		return nil
	})
}

// resample returns the least-squares map on each edge, under one draw of the weights.
func resample(edges [][blocks]sums, rng *rand.Rand) []cocycle.O2 {
	var weights [blocks]complex128
	for b := range weights {
		weights[b] = complex(rng.ExpFloat64(), 0)
	}
	maps := make([]cocycle.O2, len(edges))
	for e := range maps {
		var total sums
		for b, s := range &edges[e] {
			total.rotation, total.reflection = total.rotation+weights[b]*s.rotation, total.reflection+weights[b]*s.reflection
		}
		best, det := total.rotation, int8(1)
		if cmplx.Abs(total.reflection) > cmplx.Abs(best) {
			best, det = total.reflection, -1
		}
		maps[e] = cocycle.O2{Turns: cmplx.Phase(best) / (2 * math.Pi), Det: det}
	}
	return maps
}

// sameCochains compares two witnesses on the edges that count, and on the triangles between those. Each angle
// of the second is lifted next to that of the first.
func (r Resampler) sameCochains(before, after []cocycle.O2, counts []bool) bool {
	for e, m := range before {
		if counts[e] && after[e].Det != m.Det {
			return false
		}
	}
	moved := func(e int) float64 { return math.Remainder(after[e].Turns-before[e].Turns, 1) }
	for t := range r.Nerve.Triangles {
		if jk, jl, kl := r.Nerve.Sides(t); counts[jk] && counts[jl] && counts[kl] {
			omega := float64(before[jk].Det)
			euler := omega*before[kl].Turns - before[jl].Turns + before[jk].Turns
			if math.Round(euler+omega*moved(kl)-moved(jl)+moved(jk)) != math.Round(euler) {
				return false
			}
		}
	}
	return true
}
