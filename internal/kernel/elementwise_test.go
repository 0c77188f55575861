package kernel

import (
	"math"
	"slices"
	"testing"
)

func TestElementwiseProducts(t *testing.T) {
	onEach(t, func(t *testing.T) {
		a := newArena(t)
		for n := range 90 {
			fresh := func() []float32 { return whole[float32](a, n) }
			xRe, xIm, yRe, yIm, re, im, sum, raised := fresh(), fresh(), fresh(), fresh(), fresh(), fresh(), fresh(), fresh()
			oldRe, oldIm, oldSum, oldRaised := slices.Clone(re), slices.Clone(im), slices.Clone(sum), slices.Clone(raised)
			ConjugateMulAdd(xRe, xIm, yRe, yIm, re, im)
			MulAdd(-3, xRe, yRe, sum)
			Raise(raised, xRe)
			for i := range n {
				want := complex(oldRe[i], oldIm[i]) + complex(xRe[i], xIm[i])*complex(yRe[i], -yIm[i])
				if complex(re[i], im[i]) != want || sum[i] != oldSum[i]-3*xRe[i]*yRe[i] || raised[i] != max(oldRaised[i], xRe[i]) {
					t.Fatalf("entry %d of %d is wrong", i, n)
				}
			}
		}
	})
}

func TestOdds(t *testing.T) {
	onEach(t, func(t *testing.T) {
		a := newArena(t)
		for n := range 90 {
			x, peak, want := whole[float32](a, n), whole[float32](a, n), make([]float64, n)
			for i := range x {
				x[i] = peak[i] + 2 - 40*a.Float32()
				want[i] = math.Exp(min(max(float64(x[i]-peak[i]), -30), 0))
			}
			if n > 0 {
				x[n/2], want[n/2] = notANumber, math.Exp(-30)
			}
			Odds(x, peak)
			for i, got := range x {
				if !(math.Abs(float64(got)/want[i]-1) < 1e-4) {
					t.Fatalf("entry %d of %d is %g, want %g", i, n, got, want[i])
				}
			}
		}
	})
}
