package circular

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
)

// tolerance is the root mean square move, in turns, that a solution may still call for.
const tolerance = 1e-6

// laplacian is a weighted graph on the landmarks.
type laplacian struct {
	links   []link
	weights []float64
	degrees []float64
}

// newLaplacian lets the weights fade to zero at the scale, and divides them by the density at both
// ends, so that the spacing of the landmarks matters little.
func newLaplacian(links []link, n int, scale float32) *laplacian {
	g := &laplacian{links: links, weights: make([]float64, len(links)), degrees: make([]float64, n)}
	density := make([]float64, n)
	for at, l := range links {
		ratio := float64(l.length) / float64(scale)
		g.weights[at] = 1 - ratio*ratio
		density[l.i] += g.weights[at]
		density[l.j] += g.weights[at]
	}
	for i, d := range density {
		density[i] = 1 / (1 + d)
	}
	g.reweight(density)
	return g
}

// reweight multiplies the weight of each link by the factors at its ends.
func (g *laplacian) reweight(factors []float64) {
	clear(g.degrees)
	for at, l := range g.links {
		g.weights[at] *= factors[l.i] * factors[l.j]
		g.degrees[l.i] += g.weights[at]
		g.degrees[l.j] += g.weights[at]
	}
}

// stiffen multiplies the weights by the local slope of the angle. A harmonic angle turns fastest
// where the data is narrowest, as a voltage drops most across the thinnest wire. After this it
// follows length instead, so that two samples of one circle get the same angles.
func (g *laplacian) stiffen(potential []float64) {
	// slack keeps a place where the angle stands still from coming loose.
	const slack = 1e-4
	rise, run := make([]float64, len(potential)), make([]float64, len(potential))
	for at, l := range g.links {
		step, length := l.step(potential), float64(l.length)
		up, along := g.weights[at]*step*step, g.weights[at]*length*length
		rise[l.i], run[l.i] = rise[l.i]+up, run[l.i]+along
		rise[l.j], run[l.j] = rise[l.j]+up, run[l.j]+along
	}
	mean := floats.Sum(rise) / floats.Sum(run)
	factors := make([]float64, len(potential))
	for i := range factors {
		factors[i] = 1
		if run[i] > 0 {
			factors[i] = math.Sqrt(math.Sqrt(slack + rise[i]/run[i]/mean))
		}
	}
	g.reweight(factors)
}

func (g *laplacian) apply(dst, x []float64) {
	clear(dst)
	for at, l := range g.links {
		flow := g.weights[at] * (x[l.j] - x[l.i])
		dst[l.i] -= flow
		dst[l.j] += flow
	}
}

// solve moves the potential to a minimum of the weighted sum of squared steps, by conjugate
// gradients with the degrees as preconditioner.
func (g *laplacian) solve(ctx context.Context, potential []float64) error {
	n := len(potential)
	residual, move, direction, image := make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n)
	for at, l := range g.links {
		flow := g.weights[at] * l.step(potential)
		residual[l.i] += flow
		residual[l.j] -= flow
	}
	enough, previous := tolerance*tolerance*floats.Sum(g.degrees), math.Inf(1)
	// Exact arithmetic would need at most n rounds.
	for range 4 * n {
		if err := ctx.Err(); err != nil {
			return err
		}
		for i, degree := range g.degrees {
			if degree > 0 {
				move[i] = residual[i] / degree
			}
		}
		energy := floats.Dot(residual, move)
		if energy <= enough {
			break
		}
		floats.AddScaledTo(direction, move, energy/previous, direction)
		g.apply(image, direction)
		length := energy / floats.Dot(direction, image)
		floats.AddScaled(potential, length, direction)
		floats.AddScaled(residual, -length, image)
		previous = energy
	}
	return nil
}
