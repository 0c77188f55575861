package coords

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"seifert/engine/internal/eigen"
	"seifert/internal/kernel"
)

// embedding is a row-major matrix α with two rows per set and dim columns.
type embedding struct {
	dim  int
	data []float64
}

func (a embedding) rowsOf(set int) []float64 { return a.data[2*set*a.dim : 2*(set+1)*a.dim] }

func (a embedding) dense() *mat.Dense { return mat.NewDense(len(a.data)/a.dim, a.dim, a.data) }

// leading returns a copy of the first columns.
func (a embedding) leading(dim int) embedding {
	b := embedding{dim: dim}
	for row := range slices.Chunk(a.data, a.dim) {
		b.data = append(b.data, row[:dim]...)
	}
	return b
}

// orthonormalize runs Gram-Schmidt on the columns, which must be far from dependent.
func (a embedding) orthonormalize() {
	// The transpose has each column in one piece, as the vector kernels need.
	columns := mat.DenseCopyOf(a.dense().T())
	for j := range a.dim {
		column := columns.RawRowView(j)
		for i := range j {
			earlier := columns.RawRowView(i)
			kernel.Axpy64(-kernel.Dot64(earlier, column), earlier, column)
		}
		floats.Scale(1/floats.Norm(column, 2), column)
	}
	a.dense().Copy(columns.T())
}

// principalAxes returns the top eigenvectors of Σ ΨΨᵀ, which is the start that Lee et al. take. They
// gather on the sets with the most rows and vanish elsewhere, more so the finer the cover. Balancing
// scales each set by its share of the sum first, as in a normalized Laplacian, and spreads them out.
func (c cloud) principalAxes(ctx context.Context, dim int, balanced bool) (embedding, error) {
	moments, mass := c.moments()
	if balanced {
		for i := range moments {
			m := &moments[i]
			m.value = m.value.scaled(1 / math.Sqrt(mass[m.j]*mass[m.k]))
		}
	}
	apply := func(dst, x []float64) {
		clear(dst)
		for i := range moments {
			m := &moments[i]
			y := times([2]float64(x[2*m.j:]), &m.value)
			dst[2*m.k] += y[0]
			dst[2*m.k+1] += y[1]
		}
	}
	var axes [][]float64
	for len(axes) < dim {
		if err := ctx.Err(); err != nil {
			return embedding{}, err
		}
		_, found := eigen.TopOf(apply, 2*c.sets, 1, axes, 1e-5)
		axes = append(axes, found...)
	}
	alpha := embedding{dim, make([]float64, 2*c.sets*dim)}
	for j, axis := range axes {
		alpha.dense().SetCol(j, axis)
	}
	return alpha, nil
}

// moment is the block of Σ ΨΨᵀ in the rows of set j and the columns of set k.
type moment struct {
	j, k  int
	value mat2
}

// moments returns the nonzero blocks of Σ ΨΨᵀ, and for each set what its blocks would sum to if the
// bundle were flat.
func (c cloud) moments() (moments []moment, mass []float64) {
	mass = make([]float64, c.sets)
	place := make(map[[2]int]int)
	for _, psi := range c.frames {
		for _, a := range psi {
			for _, b := range psi {
				size := math.Sqrt(math.Abs(a.value.det() * b.value.det()))
				if size < 1e-12 {
					continue
				}
				i, ok := place[[2]int{a.set, b.set}]
				if !ok {
					i, moments = len(moments), append(moments, moment{j: a.set, k: b.set})
					place[[2]int{a.set, b.set}] = i
				}
				moments[i].value = moments[i].value.plus(a.value.mul(b.value.transpose()))
				mass[a.set] += size
			}
		}
	}
	return moments, mass
}

// fit returns the mean nuclear norm of αᵀΨ, which is 2 less half the mean squared error, and its gradient
// along the Stiefel manifold.
func (c cloud) fit(alpha embedding) (value float64, gradient embedding) {
	gradient = embedding{alpha.dim, make([]float64, len(alpha.data))}
	share := 1 / float64(len(c.frames))
	c.each(alpha, func(psi []block, image frame) {
		norm, _ := image.inner(image).nuclear()
		value += share * norm
		image.orthonormalize()
		for i := range psi {
			rows, v := gradient.rowsOf(psi[i].set), &psi[i].value
			for j, u := range image {
				rows[j] += share * (v[0][0]*u[0] + v[0][1]*u[1])
				rows[alpha.dim+j] += share * (v[1][0]*u[0] + v[1][1]*u[1])
			}
		}
	})
	var along, normal mat.Dense
	along.Mul(alpha.dense().T(), gradient.dense())
	normal.Mul(alpha.dense(), &along)
	floats.Sub(gradient.data, normal.RawMatrix().Data)
	return value, gradient
}

// refine climbs the fit from α, with Barzilai-Borwein steps that shrink until they gain.
func (c cloud) refine(ctx context.Context, alpha embedding) (embedding, error) {
	const evaluations, negligible = 100, 1e-7
	// The climb has stalled when this many evaluations together gain less than this share of the fit.
	const window, stalled = 8, 2e-4
	value, gradient := c.fit(alpha)
	// The fit's curvature is about a set's share of the frames.
	step := float64(c.sets) / 2
	var history []float64
	for i := range evaluations {
		if err := ctx.Err(); err != nil {
			return embedding{}, err
		}
		if history = append(history, value); c.sets > manySets && i >= window && value-history[i-window] < stalled*value {
			break
		}
		slope := floats.Dot(gradient.data, gradient.data)
		if step*slope < negligible*value {
			break
		}
		next := embedding{alpha.dim, floats.AddScaledTo(make([]float64, len(alpha.data)), alpha.data, step, gradient.data)}
		next.orthonormalize()
		nextValue, nextGradient := c.fit(next)
		if !(nextValue > value) {
			step /= 4
			continue
		}
		step *= slope / max(slope-floats.Dot(gradient.data, nextGradient.data), slope/8)
		alpha, value, gradient = next, nextValue, nextGradient
	}
	return alpha, nil
}
