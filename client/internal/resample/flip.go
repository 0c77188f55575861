package resample

import (
	"math"

	"seifert/client/internal/ctf"
	"seifert/internal/kernel"
)

// Flip is Apply with phase flipping: it also negates the frequencies at which a contrast transfer
// function is negative. They are those of src, so the flipping comes before the cropping.
func (r *Resampler) Flip(dst, src []float64, dx, dy float64, phase ctf.Phase) {
	if r.flipper == nil {
		r.flipper = &flipper{x: newTransform(r.x), y: newTransform(r.y)}
	}
	f := r.flipper
	r.x.setShift(dx)
	r.y.setShift(dy)
	f.first = resized(f.first, len(src))
	for i, v := range src {
		f.first[i] = float32(v)
	}
	width, height := r.x.from.Len(), r.y.from.Len()
	f.x.forward(f.step(height * f.x.parts))
	f.transpose(height, f.x.parts)
	f.y.forward(f.step(f.x.parts * f.y.parts))
	for kx, xFactor := range r.x.factors {
		// Each pair of frequencies (kx, ky) and (kx, -ky) is made of four real values.
		re, im := f.first[2*kx*f.y.parts:], f.first[(2*kx+1)*f.y.parts:]
		x := float64(kx) / float64(width)
		for ky, yFactor := range r.y.factors {
			y := float64(ky) / float64(height)
			a, b, c, d := float64(re[2*ky]), float64(re[2*ky+1]), float64(im[2*ky]), float64(im[2*ky+1])
			upper, lower := phase.Sign(x, y)/2, phase.Sign(x, -y)/2
			plus := complex(upper*(a-d), upper*(c+b)) * xFactor * yFactor
			minus := complex(lower*(a+d), lower*(c-b)) * xFactor * complex(real(yFactor), -imag(yFactor))
			re[2*ky], re[2*ky+1] = float32(real(plus+minus)), float32(imag(plus-minus))
			im[2*ky], im[2*ky+1] = float32(imag(plus+minus)), float32(real(minus-plus))
		}
	}
	newWidth, newHeight := r.x.to.Len(), r.y.to.Len()
	f.y.backward(f.step(f.x.parts * newHeight))
	f.transpose(f.x.parts, newHeight)
	f.x.backward(f.step(newHeight * newWidth))
	for i, v := range f.first {
		dst[i] = float64(v)
	}
}

// flipper holds the two-dimensional transform that flipping needs, and two buffers that take turns.
type flipper struct {
	x, y          *transform
	first, second []float32
}

// step returns a buffer of the given size to write to, which becomes the first, and the one to read from.
func (f *flipper) step(size int) (dst, src []float32) {
	f.first, f.second = resized(f.second, size), f.first
	return f.first, f.second
}

func (f *flipper) transpose(rows, columns int) {
	dst, src := f.step(rows * columns)
	kernel.Transpose(matrix(columns, rows, dst), matrix(rows, columns, src))
}

func resized(s []float32, n int) []float32 {
	if cap(s) < n {
		return make([]float32, n)
	}
	return s[:n]
}

// transform takes many real sequences to the real and imaginary parts of the frequencies that an axis
// keeps, and back to sequences of the new length.
type transform struct {
	*axis
	parts int
	// analysis and synthesis are matrices that replace the FFT for a length that is short or has a large
	// prime factor, where they are several times faster. They are nil otherwise.
	analysis, synthesis *kernel.Packed
	line                []float64
}

// shortLength is the longest sequence that a matrix transforms faster than the FFT, whatever its factors.
const shortLength = 1024

func newTransform(a *axis) *transform {
	n, m := a.from.Len(), a.to.Len()
	t := &transform{axis: a, parts: 2 * len(a.factors), line: make([]float64, n)}
	if n > shortLength && 32*largestFactor(n) <= t.parts {
		return t
	}
	analysis, synthesis := kernel.NewMatrix(t.parts, n), kernel.NewMatrix(m, t.parts)
	for k := range a.factors {
		for j := range n {
			sin, cos := math.Sincos(-2 * math.Pi * float64(k*j%n) / float64(n))
			analysis.Row(2 * k)[j], analysis.Row(2*k + 1)[j] = float32(cos), float32(sin)
		}
		weight := 2.0 // for the negative frequency
		if k == 0 || 2*k == m {
			weight = 1
		}
		for j := range m {
			sin, cos := math.Sincos(-2 * math.Pi * float64(k*j%m) / float64(m))
			synthesis.Row(j)[2*k], synthesis.Row(j)[2*k+1] = float32(weight*cos), float32(weight*sin)
		}
	}
	t.analysis, t.synthesis = kernel.Pack(analysis), kernel.Pack(synthesis)
	return t
}

func largestFactor(n int) int {
	for factor := 2; factor*factor <= n; factor++ {
		for n%factor == 0 && n > factor {
			n /= factor
		}
	}
	return n
}

func matrix(rows, columns int, data []float32) kernel.Matrix {
	return kernel.Matrix{Rows: rows, Cols: columns, Stride: columns, Data: data}
}

// forward transforms each row of src.
func (t *transform) forward(dst, src []float32) {
	n, rows := t.from.Len(), len(dst)/t.parts
	if t.analysis != nil {
		t.analysis.Apply(matrix(rows, t.parts, dst), matrix(rows, n, src))
		return
	}
	for i := range rows {
		for j, v := range src[i*n:][:n] {
			t.line[j] = float64(v)
		}
		parts := dst[i*t.parts:]
		for k, v := range t.from.Coefficients(t.spectrum, t.line)[:len(t.factors)] {
			parts[2*k], parts[2*k+1] = float32(real(v)), float32(imag(v))
		}
	}
}

// backward takes each row of src back to a sequence.
func (t *transform) backward(dst, src []float32) {
	m, rows := t.to.Len(), len(src)/t.parts
	if t.synthesis != nil {
		t.synthesis.Apply(matrix(rows, m, dst), matrix(rows, t.parts, src))
		return
	}
	kept := t.spectrum[:len(t.factors)]
	for i := range rows {
		parts := src[i*t.parts:]
		for k := range kept {
			kept[k] = complex(float64(parts[2*k]), float64(parts[2*k+1]))
		}
		for j, v := range t.to.Sequence(t.line[:m], kept) {
			dst[i*m+j] = float32(v)
		}
	}
}
