package patch

import (
	"math"
	"math/rand/v2"
	"sync"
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
func Keep(samples []*Sample, rule Rule, rng *rand.Rand, workers int) Kept {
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
	kept := Kept{
		Values: make([]float32, count*width), Fields: make([]int, count), Positions: make([]Position, count),
		LowContrast: candidates - high, Surplus: high - count,
	}
	places, rank := make([]int, 0, count), 0
	for field, s := range samples {
		for i, contrast := range s.contrasts {
			if contrast < threshold {
				continue
			}
			if chosen.has(rank) {
				kept.Fields[len(places)], places = field, append(places, i)
			}
			rank++
		}
	}
	var group sync.WaitGroup
	for worker := range workers {
		group.Go(func() {
			for k := worker * count / workers; k < (worker+1)*count/workers; k++ {
				s := samples[kept.Fields[k]]
				rule.normalize(kept.Values[k*width:][:width], s.values[places[k]*width:][:width], s.size)
				kept.Positions[k] = s.positions[places[k]]
			}
		})
	}
	group.Wait()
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

func (r Rule) normalize(dst, patch []float32, size int) {
	scale := 1.0
	if !r.KeepContrast {
		scale = contrastNorm(patch, size)
	}
	for ; len(patch) > 0; dst, patch = dst[size*size:], patch[size*size:] {
		channel, mean := patch[:size*size], 0.0
		if !r.KeepMean {
			for _, v := range channel {
				mean += float64(v)
			}
			mean /= float64(len(channel))
		}
		for i, v := range channel {
			dst[i] = float32((float64(v) - mean) / scale)
		}
	}
}
