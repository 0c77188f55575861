package steerable

import (
	"math"

	"seifert/engine/internal/linear"
	"seifert/internal/kernel"
)

// Bank compares a row of features with many templates at evenly spaced angles. It is safe for concurrent use.
type Bank struct {
	count, angles int
	// A half turn keeps the components of even frequency and negates the others, so the two kinds are
	// compared apart, over half of the angles. That halves the work.
	even, odd parity
}

// parity holds the components of even or of odd frequency.
type parity struct {
	components []int
	templates  *kernel.Packed
	// cos and sin hold, for each angle, the factor that turns each component back by it.
	cos, sin kernel.Matrix
}

// NewBank copies templates, one to a row, for comparison at an even number of angles.
func NewBank(s Spectrum, templates kernel.Matrix, angles int) *Bank {
	b := &Bank{count: templates.Rows, angles: angles}
	for remainder, p := range []*parity{&b.even, &b.odd} {
		for c, m := range s.Frequencies {
			if m%2 == remainder {
				p.components = append(p.components, c)
			}
		}
		chosen, values := s.Select(templates, func(c int) bool { return s.Frequencies[c]%2 == remainder })
		p.templates, p.cos, p.sin = kernel.Pack(values), kernel.NewMatrix(angles/2, len(p.components)), kernel.NewMatrix(angles/2, len(p.components))
		for a := range angles / 2 {
			for c, m := range chosen.Frequencies {
				sin, cos := math.Sincos(-2 * math.Pi * float64(m*a) / float64(angles))
				p.cos.Row(a)[c], p.sin.Row(a)[c] = float32(cos), float32(sin)
			}
		}
	}
	return b
}

// Scratch is the memory in which one goroutine uses a bank. Its zero value is ready to use.
type Scratch struct {
	turned, products, odd kernel.Matrix
	greatest              []float32
}

// Products returns a matrix whose entry (a, t) is the inner product of the row with template t, turned
// by a steps. It is valid until the scratch is used again.
func (b *Bank) Products(row []float32, s *Scratch) kernel.Matrix {
	products, odd := linear.Resize(&s.products, b.angles, b.count), linear.Resize(&s.odd, b.angles/2, b.count)
	first, second := products.Slice(0, b.angles/2), products.Slice(b.angles/2, b.angles)
	b.even.products(first, row, s)
	b.odd.products(odd, row, s)
	copy(second.Data, first.Data)
	kernel.Axpy(1, odd.Data, first.Data)
	kernel.Axpy(-1, odd.Data, second.Data)
	return products
}

func (p *parity) products(dst kernel.Matrix, row []float32, s *Scratch) {
	n := len(p.components)
	turned := linear.Resize(&s.turned, dst.Rows, 2*n)
	for a := range turned.Rows {
		cos, sin, toRe, toIm := p.cos.Row(a)[:n], p.sin.Row(a)[:n], turned.Row(a)[:n], turned.Row(a)[n:][:n]
		for j, c := range p.components {
			re, im := row[c], row[len(row)/2+c]
			toRe[j], toIm[j] = re*cos[j]-im*sin[j], re*sin[j]+im*cos[j]
		}
	}
	p.templates.Apply(dst, turned)
}

// Greatest returns the greatest entry in each column of the products. It is valid until the next call.
func (s *Scratch) Greatest(products kernel.Matrix) []float32 {
	s.greatest = append(s.greatest[:0], products.Row(0)...)
	for a := 1; a < products.Rows; a++ {
		kernel.Raise(s.greatest, products.Row(a))
	}
	return s.greatest
}
