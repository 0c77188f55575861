package resample

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"seifert/client/internal/ctf"
)

// A wave that the new grid can hold comes out as its own translate, sampled about the same centre.
// One that it cannot hold is removed.
func TestWaves(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		height, width := rapid.IntRange(3, 20).Draw(t, "height"), rapid.IntRange(3, 20).Draw(t, "width")
		newHeight, newWidth := rapid.IntRange(2, height).Draw(t, "new height"), rapid.IntRange(2, width).Draw(t, "new width")
		kx, ky := rapid.IntRange(0, (width-1)/2).Draw(t, "kx"), rapid.IntRange(0, (height-1)/2).Draw(t, "ky")
		dx, dy := rapid.Float64Range(-30, 30).Draw(t, "dx"), rapid.Float64Range(-30, 30).Draw(t, "dy")
		wave := func(i, h, w int, dx, dy, amplitude float64) float64 {
			x, y := float64(i%w-w/2)/float64(w)-dx/float64(width), float64(i/w-h/2)/float64(h)-dy/float64(height)
			return 3 + amplitude*math.Cos(2*math.Pi*(float64(kx)*x+float64(ky)*y)+1)
		}
		src, dst := make([]float64, height*width), make([]float64, newHeight*newWidth)
		for i := range src {
			src[i] = wave(i, height, width, 0, 0, 1)
		}
		New(height, width, newHeight, newWidth).Apply(dst, src, dx, dy)
		amplitude := 1.0
		if 2*kx > newWidth || 2*ky > newHeight {
			amplitude = 0
		}
		for i, got := range dst {
			if want := wave(i, newHeight, newWidth, dx, dy, amplitude); !(math.Abs(got-want) < 1e-10) {
				t.Fatalf("pixel %d is %g, want %g", i, got, want)
			}
		}
	})
}

// Flipping multiplies a wave by the sign of the transfer function. The long side takes the FFT, and the others a matrix.
func TestFlippedWaves(t *testing.T) {
	phase := ctf.Parameters{DefocusU: 2e4, DefocusV: 1.7e4, Angle: 0.4, Kilovolts: 300, AmplitudeContrast: 0.1, PixelSize: 2}.Phase()
	for _, size := range [][2]int{{41, 41}, {64, 48}, {20, 2 * shortLength}, {2 * shortLength, 20}} {
		height, width, signs := size[0], size[1], map[float64]bool{}
		src, dst, r := make([]float64, height*width), make([]float64, height*width), New(height, width, height, width)
		for k := range 9 {
			x, y := float64(k)/float64(width), float64(4-k)/float64(height)
			for i := range src {
				src[i] = math.Cos(2*math.Pi*(x*float64(i%width)+y*float64(i/width)) + 1)
			}
			r.Flip(dst, src, 0, 0, phase)
			sign := phase.Sign(x, y)
			for i, got := range dst {
				if signs[sign] = true; !(math.Abs(got-sign*src[i]) < 1e-4) {
					t.Fatalf("%v, wave %d: pixel %d is %g, want %g", size, k, i, got, sign*src[i])
				}
			}
		}
		if len(signs) < 2 {
			t.Errorf("%v: every wave has the same sign", size)
		}
	}
}

func TestMask(t *testing.T) {
	mask := Mask(50, 50, 0.8)
	for distance, want := range map[int]float64{0: 1, 18: 1, 19: 0.5, 20: 0, 24: 0} {
		for _, i := range []int{25*50 + 25 + distance, (25-distance)*50 + 25} {
			if math.Abs(mask[i]-want) > 1e-12 {
				t.Errorf("at distance %d: got %g, want %g", distance, mask[i], want)
			}
		}
	}
}
