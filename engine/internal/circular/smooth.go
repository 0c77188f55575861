package circular

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
)

// stages are the places along a bar, from 0 at its birth to 1 at its death, at which to smooth.
var stages = []float32{1, 0.7, 0.4}
var alpha, power, reachK, distP = 1.0, 1.0, 0.3, 4.0

// smooth makes the cocycle harmonic at a few scales, and keeps the least distorted angles.
func (c *candidate) smooth(ctx context.Context, links []link) (*Map, error) {
	bar := c.diagram.H1[0]
	m := &Map{Landmarks: c.rows, Diagram: c.diagram.H1, Bar: bar, Prime: c.diagram.Prime}
	var (
		potential = make([]float64, len(c.rows))
		best      = make([]float64, len(c.rows))
		least     = math.Inf(1)
	)
	for _, stage := range stages {
		scale := bar.Death - (1-stage)*bar.Persistence()
		within := shorter(links, scale)
		if divisibility(within) != 1 {
			break // The class is a multiple here, and its angle would wind several times.
		}
		if err := newLaplacian(within, len(c.rows), scale).solve(ctx, potential); err != nil {
			return nil, err
		}
		if d := distortion(links, potential); d < least {
			least, m.Scale = d, scale
			copy(best, potential)
		}
	}
	for _, turns := range best {
		m.Angles = append(m.Angles, fraction(turns))
	}
	for _, l := range shorter(links, m.Scale) {
		m.Cocycle = append(m.Cocycle, Step{I: l.i, J: l.j, Turns: float32(l.step(best))})
	}
	m.Blend = sqrt(float32(reachK) * (bar.Death*bar.Death - c.cover*c.cover))
	m.Radius = max(bar.Death/2, 1.5*c.cover)
	return m, nil
}

func shorter(links []link, scale float32) []link {
	within := make([]link, 0, len(links))
	for _, l := range links {
		if l.length < scale {
			within = append(within, l)
		}
	}
	return within
}

// step is the link's winding plus the coboundary of a potential.
func (l link) step(potential []float64) float64 {
	return float64(l.winding) + potential[l.j] - potential[l.i]
}

// distortion sums the fourth power of the angle's slope along the links. One turn must be made in
// any case, so the sum is least when it is spread evenly.
func distortion(links []link, potential []float64) float64 {
	sum := 0.0
	for _, l := range links {
		slope := l.step(potential) / float64(l.length)
		sum += math.Pow(math.Abs(slope), distP)
	}
	return sum
}

// laplacian is a weighted graph on the landmarks.
type laplacian struct {
	links   []link
	weights []float64
	degrees []float64
}

// newLaplacian lets the weights fade to zero at the scale, and divides them by the density at both
// ends, so that the angle follows length and not the spacing of the landmarks.
func newLaplacian(links []link, n int, scale float32) *laplacian {
	g := &laplacian{links: links, weights: make([]float64, len(links)), degrees: make([]float64, n)}
	density := make([]float64, n)
	floats.AddConst(1, density)
	for at, l := range links {
		ratio := float64(l.length) / float64(scale)
		g.weights[at] = math.Pow(1-ratio*ratio, power)
		density[l.i] += g.weights[at]
		density[l.j] += g.weights[at]
	}
	for at, l := range links {
		g.weights[at] /= math.Pow(density[l.i]*density[l.j], alpha)
		g.degrees[l.i] += g.weights[at]
		g.degrees[l.j] += g.weights[at]
	}
	return g
}

func (g *laplacian) apply(dst, x []float64) {
	clear(dst)
	for at, l := range g.links {
		flow := g.weights[at] * (x[l.j] - x[l.i])
		dst[l.i] -= flow
		dst[l.j] += flow
	}
}

// tolerance is the root mean square move, in turns, that a solution may still call for.
const tolerance = 1e-7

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
