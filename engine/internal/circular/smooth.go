package circular

import (
	"context"
	"math"

	"seifert/engine/internal/fault"
)

const (
	// stiffenings is the number of times that the weights are evened out.
	stiffenings = 4
	// blendShare is the part of the range of squared edge lengths that the partition of unity spans.
	// On a round circle it reaches about 55° each way.
	blendShare = 0.3
)

// stages are the places along a bar, from 1 at its death to 0 at its birth, at which to smooth.
// Long edges bridge gaps in the sampling, and short ones keep clear of the short cuts that end the bar.
var stages = [...]float32{1, 0.6}

// smooth makes the cocycle harmonic at a few scales, and keeps the least distorted angles.
func (c *candidate) smooth(ctx context.Context, links []link) (*Map, error) {
	bar := c.diagram.H1[0]
	var (
		potential = make([]float64, len(c.rows))
		best      = make([]float64, len(c.rows))
		least     float64
		chosen    float32
	)
	for at, stage := range stages {
		scale := bar.Death - (1-stage)*bar.Persistence()
		within := shorter(links, scale)
		if divisibility(within) != 1 {
			break // The class is a multiple here, and its angle would wind several times.
		}
		if err := harmonize(ctx, within, scale, potential); err != nil {
			return nil, err
		}
		if d := distortion(links, potential); at == 0 || d < least {
			least, chosen = d, scale
			copy(best, potential)
		}
	}
	m := c.newMap(shorter(links, chosen), chosen, best)
	if c.geodesic {
		m.Blend = c.blend(shorter(links, workingScale*bar.Birth))
	}
	if m.Blend*m.Blend == 0 {
		return nil, fault.Field("samples", "squared distances near %v² underflow float32", bar.Death)
	}
	return m, nil
}

// harmonize improves a potential until its steps are a harmonic cocycle of even slope.
func harmonize(ctx context.Context, links []link, scale float32, potential []float64) error {
	g := newLaplacian(links, len(potential), scale)
	for range stiffenings {
		if err := g.solve(ctx, potential); err != nil {
			return err
		}
		g.stiffen(potential)
	}
	return g.solve(ctx, potential)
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
		if l.length > 0 {
			slope := l.step(potential) / float64(l.length)
			sum += slope * slope * slope * slope
		}
	}
	return sum
}

func (c *candidate) newMap(links []link, scale float32, potential []float64) *Map {
	bar := c.diagram.H1[0]
	m := &Map{
		Landmarks: c.rows,
		Vectors:   c.vectors,
		Angles:    make([]float64, len(potential)),
		Radius:    max(bar.Death/2, bar.Birth, c.cover),
		Cocycle:   make([]Step, len(links)),
		Scale:     scale,
		Diagram:   c.diagram.H1,
		Bar:       bar,
		Prime:     c.diagram.Prime,
	}
	for i, turns := range potential {
		m.Angles[i] = fraction(turns)
	}
	shortest := float32(math.MaxFloat32)
	for at, l := range links {
		m.Cocycle[at] = Step{I: l.i, J: l.j, Turns: float32(l.step(potential))}
		shortest = min(shortest, l.length)
	}
	m.Blend = sqrt(blendShare * (bar.Death - shortest) * (bar.Death + shortest))
	return m
}
