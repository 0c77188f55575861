// Package patch cuts flow fields and pictures into small high-contrast patches, in the manner of Lee,
// Pedersen and Mumford for pictures and of Adams et al. for optical flow: draw patches at random, keep
// those of highest contrast norm, remove their means and scale them to contrast 1.
package patch

import (
	"context"
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
)

// Field is a grid of pixels with one or more channels.
type Field interface {
	Size() (width, height, channels int)
	// Line fills dst with line y, pixel by pixel. NaN marks an unknown value.
	Line(dst []float32, y int) error
}

// Position is the top left pixel of a patch.
type Position struct{ X, Y int32 }

// Sample is the patches drawn from one field.
type Sample struct {
	Drawn, Unknown, Flat int

	channels, size int
	// Of the patches that are neither unknown nor flat:
	values    []float32 // by channel, line and column
	contrasts []float32
	positions []Position
}

// Draw takes count different patches of the given side from a field, or all if it has no more. It
// reads each line at most once, and holds only as many lines as a patch has.
func Draw(ctx context.Context, field Field, size, count int, rng *rand.Rand) (*Sample, error) {
	width, height, channels := field.Size()
	if width < size || height < size {
		return nil, fmt.Errorf("%d x %d pixels cannot hold a patch of %d x %d", width, height, size, size)
	}
	across, down := width-size+1, height-size+1
	count = min(count, across*down)
	s := &Sample{
		Drawn: count, channels: channels, size: size,
		values:    make([]float32, 0, count*channels*size*size),
		contrasts: make([]float32, 0, count),
		positions: make([]Position, 0, count),
	}
	band := make([][]float32, size) // lines top to top+size-1
	for i := range band {
		band[i] = make([]float32, width*channels)
	}
	top := -size
	for index := range choose(across*down, count, rng).all {
		x, y := index%across, index/across
		if y != top {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			for line := max(y, top+size); line < y+size; line++ {
				oldest := band[0]
				copy(band, band[1:])
				band[size-1] = oldest
				if err := field.Line(oldest, line); err != nil {
					return nil, err
				}
			}
			top = y
		}
		s.add(band, x, y)
	}
	return s, nil
}

// add cuts the patch at column x of a band of lines.
func (s *Sample) add(band [][]float32, x, y int) {
	start := len(s.values)
	patch := s.values[start : start+s.channels*s.size*s.size]
	i := 0
	for channel := range s.channels {
		for _, line := range band {
			for column := x; column < x+s.size; column++ {
				patch[i] = line[column*s.channels+channel]
				i++
			}
		}
	}
	// Differences in the last bits of a float32 are rounding, and scaling them up would make noise.
	const rounding = 0x1p-21
	level := 0.0
	for first := 0; first < len(patch); first += s.size * s.size {
		level += math.Abs(float64(patch[first]))
	}
	switch contrast := contrastNorm(patch, s.size); {
	case math.IsNaN(contrast):
		s.Unknown++
	case contrast <= rounding*float64(s.size)*level:
		s.Flat++
	default:
		s.values = s.values[:start+len(patch)]
		s.contrasts = append(s.contrasts, float32(contrast))
		s.positions = append(s.positions, Position{int32(x), int32(y)})
	}
}

// contrastNorm is the D-norm: the root of the summed squares of the differences between pixels that
// share a side, over all channels.
func contrastNorm(patch []float32, size int) float64 {
	var across, down float64
	for ; len(patch) > 0; patch = patch[size*size:] {
		for start := 0; start < size*size; start += size {
			for i := start + 1; i < start+size; i++ {
				d := float64(patch[i]) - float64(patch[i-1])
				across += float64(d * d) // the conversion forbids a fused multiply-add, which only some CPUs have
			}
		}
		for i := size; i < size*size; i++ {
			d := float64(patch[i]) - float64(patch[i-size])
			down += float64(d * d)
		}
	}
	return math.Sqrt(across + down)
}

// subset is a set of small integers, one bit each.
type subset []uint64

// choose draws k of the integers below n, uniformly, by Floyd's algorithm.
func choose(n, k int, rng *rand.Rand) subset {
	s := make(subset, (n+63)/64)
	for last := n - k; last < n; last++ {
		i := rng.IntN(last + 1)
		if s.has(i) {
			i = last
		}
		s[i/64] |= 1 << (i % 64)
	}
	return s
}

func (s subset) has(i int) bool { return s[i/64]>>(i%64)&1 == 1 }

// all yields the members in ascending order.
func (s subset) all(yield func(int) bool) {
	for i, word := range s {
		for ; word != 0; word &= word - 1 {
			if !yield(64*i + bits.TrailingZeros64(word)) {
				return
			}
		}
	}
}
