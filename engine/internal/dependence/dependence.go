// Package dependence tests whether samples depend on their base points, against permutations of the base.
//
// If the base points are out of order, every set of a cover holds the whole cloud. All the charts are then
// the same and agree perfectly, so no check of the charts can see it. This test needs no chart: it asks
// whether samples that are alike have base points that are close.
package dependence

import (
	"math"
	"math/rand/v2"
	"slices"

	"seifert/engine/internal/geometry"
	"seifert/engine/internal/linear"
	"seifert/engine/internal/member"
	"seifert/engine/internal/sample"
	"seifert/internal/kernel"
)

const (
	// Each of queryRows rows is paired with its most alike among referenceRows.
	queryRows, referenceRows = 256, 2048
	permutations             = 8
	// closeShare is the share of permuted pairs that count as close.
	closeShare = 0.15
	// Rows within this share of the input from each other are never paired. Neighbouring steps of a
	// recording are alike and have close base points even if the base belongs to another recording.
	neighbouringShare = 0.02
)

// Measure is the outcome of the test.
type Measure struct {
	// Pairs counts the pairs of alike samples. Observed is the share of them whose base points are close,
	// and Chance that share once the base points are permuted.
	Pairs            int
	Observed, Chance float64
}

// Of tests a sample that has features, and either base points or the caller's own cover.
func Of(s *sample.Sample, seed uint64) Measure {
	places := sample.Unmarked(s.Repeated, referenceRows)
	distance, eligible := baseDistance(s)
	pairs := alikePairs(s, places, eligible)

	var permuted []float64
	rng := rand.New(rand.NewPCG(seed, 0))
	for range permutations {
		order := rng.Perm(len(places))
		for _, pair := range pairs {
			if i, j := places[order[pair[0]]], places[order[pair[1]]]; eligible(i, j) {
				permuted = append(permuted, distance(i, j))
			}
		}
	}
	if len(permuted) == 0 {
		return Measure{}
	}
	// Steps of a discrete base tie up to rounding. Where most pairs tie at the greatest distance, as those that
	// share no set do, only the rest are close.
	radius := min(linear.Quantile(permuted, closeShare)*(1+1e-3), slices.Max(permuted)*(1-1e-3))
	m := Measure{Pairs: len(pairs), Chance: float64(len(linear.AtMost(permuted, radius))) / float64(len(permuted))}
	for _, pair := range pairs {
		if distance(places[pair[0]], places[pair[1]]) <= radius {
			m.Observed += 1 / float64(len(pairs))
		}
	}
	return m
}

// baseDistance returns a measure of how far apart two rows are in the base, and which rows it may be used on.
// Equal base points are left out, since angles in the wrong unit are still equal where they should be.
func baseDistance(s *sample.Sample) (distance func(i, j int) float64, eligible func(i, j int) bool) {
	if space := geometry.Of(s.Map.Space); space != nil {
		return func(i, j int) float64 { return space.Chord(s.Points.At(i), s.Points.At(j)) },
			func(i, j int) bool { return !slices.Equal(s.Points.At(i), s.Points.At(j)) }
	}
	return func(i, j int) float64 { return 1 - sharedWeight(&s.Given, i, j) }, func(int, int) bool { return true }
}

// sharedWeight is the part of their partitions of unity that two rows have in common.
func sharedWeight(t *member.Table, i, j int) (shared float64) {
	sets, weights, _ := t.Row(i)
	others, otherWeights, _ := t.Row(j)
	for at, set := range sets {
		if other, found := slices.BinarySearch(others, set); found {
			shared += min(weights[at], otherWeights[other])
		}
	}
	return shared
}

// alikePairs pairs each of the first places with the most alike of them all. The pairs are indices of places.
func alikePairs(s *sample.Sample, places []int, eligible func(i, j int) bool) (pairs [][2]int) {
	features := linear.Gather(s.Features.Leading(0).Features, places)
	packed, window := kernel.Pack(features), int(neighbouringShare*float64(slices.Max(s.Rows)))
	const batch = 16
	scratch, queries := kernel.NewMatrix(batch, len(places)), min(len(places), queryRows)
	for from := 0; from < queries; from += batch {
		distances := scratch.Slice(0, min(batch, queries-from))
		packed.SquaredDistances(distances, features.Slice(from, from+distances.Rows))
		for q := range distances.Rows {
			i, best, least := places[from+q], -1, float32(math.Inf(1))
			for at, d := range distances.Row(q) {
				if d >= least {
					continue
				}
				if j := places[at]; max(s.Rows[i]-s.Rows[j], s.Rows[j]-s.Rows[i]) > window && eligible(i, j) {
					best, least = at, d
				}
			}
			if best >= 0 {
				pairs = append(pairs, [2]int{from + q, best})
			}
		}
	}
	return pairs
}
