package circular

import (
	"context"
	"errors"
	"math"
	"slices"

	"seifert/engine/internal/linear"
	"seifert/engine/rips"
	"seifert/internal/kernel"
)

// toroidal turns bars into angles, by the toroidal coordinates of Scoccola, Gakhar, Bush, Schonsheck,
// Rask, Zhou and Perea (2023). A bar's own class is an arbitrary mix of the loops, so the lattice of
// the classes is reduced to the basis of least Dirichlet energy. Bars with no integer lift are left out.
func (c *candidate) toroidal(ctx context.Context, bars []int) ([]*Map, error) {
	alive := c.diagram.H1[bars[0]]
	for _, i := range bars {
		alive = rips.Bar{Birth: max(alive.Birth, c.diagram.H1[i].Birth), Death: min(alive.Death, c.diagram.H1[i].Death)}
	}
	scale := min(alive.Death, workingScale*alive.Birth)
	var (
		cocycles [][]link
		forms    [][]float64
	)
	for _, i := range bars {
		links, err := c.lift(ctx, i, scale)
		if errors.Is(err, errNoLift) {
			continue
		}
		if err != nil {
			return nil, err
		}
		form, err := harmonicForm(ctx, links, len(c.rows), scale)
		if err != nil {
			return nil, err
		}
		cocycles, forms = append(cocycles, links), append(forms, form)
	}

	var maps []*Map
	for _, multiples := range reduceLattice(forms) {
		links, potential := combine(cocycles, multiples), make([]float64, len(c.rows))
		if err := harmonize(ctx, links, scale, potential); err != nil {
			return nil, err
		}
		m := c.newMap(links, scale, potential)
		m.Bar, m.Blend = alive, c.blend(links)
		if m.Blend*m.Blend == 0 {
			return nil, nil // the landmarks are too close together for float32 to tell apart
		}
		maps = append(maps, m)
	}
	return maps, nil
}

// harmonicForm returns the steps of the harmonic cocycle in the class of the links, each times the
// root of its weight. The dot product of two such forms is their Dirichlet product.
func harmonicForm(ctx context.Context, links []link, n int, scale float32) ([]float64, error) {
	g, potential := newLaplacian(links, n, scale), make([]float64, n)
	err := g.solve(ctx, potential)
	form := make([]float64, len(links))
	for at, l := range links {
		form[at] = math.Sqrt(g.weights[at]) * l.step(potential)
	}
	return form, err
}

// combine adds up multiples of cocycles on the same links.
func combine(cocycles [][]link, multiples []int32) []link {
	sum := slices.Clone(cocycles[0])
	for at := range sum {
		sum[at].winding = 0
		for i, multiple := range multiples {
			sum[at].winding += multiple * cocycles[i][at].winding
		}
	}
	return sum
}

// blend is the reach of the partition of unity: a little under the usual straight length of a link,
// which takes in the landmarks next to the nearest and few beyond them.
func (c *candidate) blend(links []link) float32 {
	const share = 0.6 // of the squared length
	lengths := make([]float64, len(links))
	for at, l := range links {
		lengths[at] = float64(kernel.SquaredDistance(c.vectors.Row(int(l.i)), c.vectors.Row(int(l.j))))
	}
	return float32(math.Sqrt(share * linear.Quantile(lengths, 0.5)))
}
