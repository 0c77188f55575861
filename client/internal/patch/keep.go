package patch

import (
	"math"
	"math/rand/v2"
)

// Rule says which patches to keep, and how to normalize them.
type Rule struct {
	Contrast     float64 // the fraction of the known patches to keep
	Max          int
	KeepMean     bool
	KeepContrast bool
}

// Kept is the patches that passed a rule, in the order of their samples and positions.
type Kept struct {
	Values    []float32 // by patch, channel, line and column
	Fields    []int     // the sample that each came from
	Positions []Position

	LowContrast, Surplus int
}

// Keep applies a rule to the samples as a whole. Patches that tie with the last one of the
// high-contrast fraction pass too, so that the order of the files favours none.
func Keep(samples []*Sample, rule Rule, rng *rand.Rand) Kept {
	var candidates, known int
	for _, s := range samples {
		candidates += len(s.contrasts)
		known += s.Drawn - s.Unknown
	}
	if candidates == 0 {
		return Kept{}
	}
	wanted := min(candidates, max(1, int(math.Round(rule.Contrast*float64(known)))))
	threshold, high := largest(samples, wanted)
	count := min(high, rule.Max)
	chosen := choose(high, count, rng)
	width := samples[0].channels * samples[0].size * samples[0].size
	kept := Kept{Values: make([]float32, 0, count*width), LowContrast: candidates - high, Surplus: high - count}
	rank := 0
	for field, s := range samples {
		for i, contrast := range s.contrasts {
			if contrast < threshold {
				continue
			}
			if chosen.has(rank) {
				kept.Values = rule.appendNormalized(kept.Values, s.values[i*width:][:width], s.size)
				kept.Fields = append(kept.Fields, field)
				kept.Positions = append(kept.Positions, s.positions[i])
			}
			rank++
		}
	}
	return kept
}

// largest returns the k-th largest contrast, and how many are at least that. Positive floats order
// as their bits do, so two counting passes find its upper and its lower half.
func largest(samples []*Sample, k int) (float32, int) {
	var found uint32
	var above, ties int
	for _, shift := range []int{16, 0} {
		counts := make([]int, 1<<16)
		for _, s := range samples {
			for _, contrast := range s.contrasts {
				if b := math.Float32bits(contrast) >> shift; b>>16 == found {
					counts[uint16(b)]++
				}
			}
		}
		digit := len(counts) - 1
		for ; above+counts[digit] < k; digit-- {
			above += counts[digit]
		}
		found, ties = found<<16|uint32(digit), counts[digit]
	}
	return math.Float32frombits(found), above + ties
}

func (r Rule) appendNormalized(dst, patch []float32, size int) []float32 {
	scale := 1.0
	if !r.KeepContrast {
		scale = contrastNorm(patch, size)
	}
	for ; len(patch) > 0; patch = patch[size*size:] {
		channel, mean := patch[:size*size], 0.0
		if !r.KeepMean {
			for _, v := range channel {
				mean += float64(v)
			}
			mean /= float64(len(channel))
		}
		for _, v := range channel {
			dst = append(dst, float32((float64(v)-mean)/scale))
		}
	}
	return dst
}
