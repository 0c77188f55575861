package kernel

import (
	"math"
	"math/bits"
)

var infinity = float32(math.Inf(1))

// FirstNonFinite returns the index of the first NaN or infinity in x, or -1.
func FirstNonFinite(x []float32) int { return firstNonFinite(x, sumOfZeros) }

// FirstNonFinite64 returns the index of the first NaN or infinity in x, or -1.
func FirstNonFinite64(x []float64) int { return firstNonFinite(x, sumOfZeros64) }

// firstNonFinite rests on v*0 being zero for a finite v, and NaN for any other.
func firstNonFinite[T float](x []T, sumOfZeros func([]T) T) int {
	const run = 8192
	for start := 0; start < len(x); start += run {
		if sumOfZeros(x[start:min(start+run, len(x))]) == 0 {
			continue
		}
		for i, v := range x[start:] {
			if v*0 != 0 {
				return start + i
			}
		}
	}
	return -1
}

func sumOfZerosGo[T float](x []T) T {
	for _, v := range x {
		if zero := v * 0; zero != 0 {
			return zero
		}
	}
	return 0
}

// ArgMin returns the index of the first smallest value. NaN counts as larger than any number, and an
// empty x gives -1.
func ArgMin(x []float32) int {
	least := minimum(x)
	for start := 0; start < len(x); start += 64 {
		if mask := atMost(x[start:min(start+64, len(x))], least); mask != 0 {
			return start + bits.TrailingZeros64(mask)
		}
	}
	return min(0, len(x)-1)
}

// Min returns the smallest value that is a number, or +Inf if there is none.
func Min(x []float32) float32 { return minimum(x) }

// CountAtMost counts the values of x that are at most bound.
func CountAtMost(x []float32, bound float32) (count int) {
	for start := 0; start < len(x); start += 64 {
		count += bits.OnesCount64(atMost(x[start:min(start+64, len(x))], bound))
	}
	return count
}

// AppendAtMost appends to dst the values of x that are at most bound, in order.
func AppendAtMost(dst, x []float32, bound float32) []float32 {
	for start := 0; start < len(x); start += 64 {
		for mask := atMost(x[start:min(start+64, len(x))], bound); mask != 0; mask &= mask - 1 {
			dst = append(dst, x[start+bits.TrailingZeros64(mask)])
		}
	}
	return dst
}

// minimumGo passes over NaN, and gives +Inf if nothing else is there.
func minimumGo(x []float32) float32 {
	least := infinity
	for _, v := range x {
		if v < least {
			least = v
		}
	}
	return least
}

// atMostGo sets bit i if x[i] <= bound. x has at most 64 values.
func atMostGo(x []float32, bound float32) uint64 {
	var mask uint64
	for i, v := range x {
		if v <= bound {
			mask |= 1 << i
		}
	}
	return mask
}
