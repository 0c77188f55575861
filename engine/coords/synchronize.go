package coords

import (
	"context"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
)

// settled is the squared norm of a residual at which the solvers stop.
const settled = 1e-20

// offsets returns an angle o for each set, in turns, with o_j − o_k near the shift on each edge.
func (c component) offsets(ctx context.Context, shifts []float64, spectral bool) ([]float64, error) {
	o, err := c.leastSquares(ctx, shifts)
	if err != nil || !spectral {
		return o, err
	}
	// The eigenvector has nearly these phases, and on a cycle exactly these.
	transport := make([]complex128, len(c.links))
	for i, l := range c.links {
		transport[i] = cmplx.Rect(1, 2*math.Pi*(shifts[l.edge]-o[l.j]+o[l.k]))
	}
	z, err := c.groundState(ctx, transport)
	for i, v := range z {
		o[i] += cmplx.Phase(v) / (2 * math.Pi)
	}
	return o, err
}

// rounds bounds an iteration that exact arithmetic would end in one round per set.
func (c component) rounds() int { return 4*len(c.sets) + 100 }

// leastSquares minimizes Σ (o_j − o_k − shift_jk)² by conjugate gradients.
func (c component) leastSquares(ctx context.Context, shifts []float64) ([]float64, error) {
	n := len(c.sets)
	o, r, p, lp := make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n)
	for _, l := range c.links {
		r[l.j] += shifts[l.edge]
		r[l.k] -= shifts[l.edge]
	}
	last, enough := math.Inf(1), settled*max(1, floats.Dot(r, r))
	for range c.rounds() {
		size := floats.Dot(r, r)
		if size <= enough || ctx.Err() != nil {
			break
		}
		floats.AddScaledTo(p, r, size/last, p)
		clear(lp)
		for _, l := range c.links {
			lp[l.j] += p[l.j] - p[l.k]
			lp[l.k] += p[l.k] - p[l.j]
		}
		step := size / floats.Dot(p, lp)
		floats.AddScaled(o, step, p)
		floats.AddScaled(r, -step, lp)
		last = size
	}
	return o, ctx.Err()
}

// groundState returns the unit vector z that minimizes Σ |z_j − transport_jk z_k|², by conjugate gradients
// on the sphere from the constant vector.
func (c component) groundState(ctx context.Context, transport []complex128) ([]complex128, error) {
	laplacian := func(dst, x []complex128) {
		clear(dst)
		for i, l := range c.links {
			dst[l.j] += x[l.j] - transport[i]*x[l.k]
			dst[l.k] += x[l.k] - cmplx.Conj(transport[i])*x[l.j]
		}
	}
	dot := func(a, b []complex128) float64 { return real(cmplxs.Dot(a, b)) }
	vector := func() []complex128 { return make([]complex128, len(c.sets)) }
	z, lz, gradient, p, lp := vector(), vector(), vector(), vector(), vector()
	cmplxs.AddConst(complex(1/math.Sqrt(float64(len(z))), 0), z)
	laplacian(lz, z)
	last := math.Inf(1)
	for range c.rounds() {
		energy := dot(z, lz)
		cmplxs.AddScaledTo(gradient, lz, complex(-energy, 0), z)
		size := dot(gradient, gradient)
		if size <= settled || ctx.Err() != nil {
			break
		}
		cmplxs.AddScaledTo(p, gradient, complex(size/last, 0), p)
		cmplxs.AddScaled(p, -cmplxs.Dot(z, p), z)
		laplacian(lp, p)
		// Go to the lowest point of the great circle through z along p.
		length := math.Sqrt(dot(p, p))
		sin, cos := math.Sincos(math.Atan2(-2*dot(p, lz)/length, dot(p, lp)/(length*length)-energy) / 2)
		for i := range z {
			z[i] = scale(cos, z[i]) + scale(sin/length, p[i])
			lz[i] = scale(cos, lz[i]) + scale(sin/length, lp[i])
		}
		last = size
	}
	return z, ctx.Err()
}

func scale(s float64, z complex128) complex128 { return complex(s*real(z), s*imag(z)) }
