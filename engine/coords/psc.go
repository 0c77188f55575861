package coords

import (
	"context"
	"math"

	"seifert/engine/internal/fault"
)

const (
	// maxReducedDim bounds the dimension of Principal Stiefel Coordinates.
	maxReducedDim = 256
	// The curve of errors reaches at least this dimension, if there are sets enough.
	curveDim = 16
	// The sample has at most this many base points, or samplePerSet for each set if that is more.
	sampleSize   = 4096
	samplePerSet = 16
)

// Reduction tells how well Principal Stiefel Coordinates keep the frames of the sample. An error is the
// mean Frobenius distance from a frame to its projection, from 0 to 2.
type Reduction struct {
	// Errors holds the error of the starting embedding, before refinement, in each of the Dims.
	Dims   []int
	Errors []float64
	// Error is that of the refined embedding in the dimension asked for.
	Error float64
	// Margin is the least singular value of a frame under that embedding, from 0 to 1. Near 0 a fiber
	// collapses and the map tears, as it must if the dimension is too low to hold the bundle.
	Margin float64
}

// Reduce returns a bundle map of the given dimension, by Principal Stiefel Coordinates fitted on the
// frames over the base points; of many points it takes an evenly spaced sample, and it skips empty ones.
// It starts from principal components of the frames, in which no sets share coordinates, and refines
// them by gradient ascent.
func (m *BundleMap) Reduce(ctx context.Context, dim int, points []Membership) (*BundleMap, *Reduction, error) {
	rows := 2 * m.nerve.Vertices
	if limit := min(rows, maxReducedDim); dim < 2 || dim > limit {
		return nil, nil, fault.Field("dim", "%d is not from 2 to %d, the most for %d sets", dim, limit, m.nerve.Vertices)
	}
	cloud, err := m.sample(points)
	if err != nil {
		return nil, nil, err
	}
	r := new(Reduction)
	var start embedding
	for _, balanced := range [...]bool{false, true} {
		axes, err := cloud.principalAxes(ctx, min(max(dim, curveDim), rows), balanced)
		if err != nil {
			return nil, nil, err
		}
		for i, e := range cloud.errors(axes) {
			if !balanced {
				r.Dims, r.Errors = append(r.Dims, i+2), append(r.Errors, math.Inf(1))
			}
			if e < r.Errors[i] {
				if r.Errors[i] = e; r.Dims[i] == dim {
					start = axes.leading(dim)
				}
			}
		}
	}
	alpha, err := cloud.refine(ctx, start)
	if err != nil {
		return nil, nil, err
	}
	r.Error, r.Margin = cloud.errors(alpha)[dim-2], cloud.margin(alpha)
	reduced, err := LoadBundleMap(m.nerve, BundleMapSpec{Cochain: m.spec.Cochain, Dim: dim, Basis: alpha.data})
	if err != nil {
		return nil, nil, err
	}
	return reduced, r, nil
}

// cloud is a sample of frames with two rows per set, each stored as its nonzero blocks.
type cloud struct {
	sets   int
	frames [][]block
}

type block struct {
	set   int
	value mat2
}

// sample takes the heaviest set's frame at each point. The other sets' differ from it by nearly an
// element of O(2), to which the reduction is blind.
func (m *BundleMap) sample(points []Membership) (cloud, error) {
	c := cloud{sets: m.nerve.Vertices}
	f := borrowFiber()
	defer f.release()
	size := min(len(points), max(sampleSize, samplePerSet*c.sets))
	for i := range size {
		row := i * len(points) / size
		p := points[row]
		if len(p.Sets) == 0 {
			continue
		}
		if !f.gather(m, p.Sets, p.Weights) {
			return c, notSimplex(row)
		}
		blocks := make([]block, len(p.Sets))
		for a, set := range p.Sets {
			blocks[a].set = int(set)
			frame(blocks[a].value[:]).addProduct(f.roots[a], f.transition(a, f.heaviest)[:], identity)
		}
		c.frames = append(c.frames, blocks)
	}
	if len(c.frames) == 0 {
		return c, fault.Field("memberships", "no row is covered, so there are no frames to reduce")
	}
	return c, nil
}

// each calls visit with every frame Ψ and with αᵀΨ.
func (c cloud) each(alpha embedding, visit func(psi []block, image frame)) {
	image := make(frame, alpha.dim)
	for _, psi := range c.frames {
		clear(image)
		for i := range psi {
			image.addRows(alpha.rowsOf(psi[i].set), 1, &psi[i].value)
		}
		visit(psi, image)
	}
}

// errors returns the mean error of α's first 2, 3, ... columns. The projection of Ψ is α polar(αᵀΨ),
// and its squared distance from Ψ is 4 − 2‖αᵀΨ‖ in the nuclear norm.
func (c cloud) errors(alpha embedding) []float64 {
	means := make([]float64, alpha.dim-1)
	c.each(alpha, func(_ []block, image frame) {
		gram := image[:1].inner(image)
		for i, row := range image[1:] {
			gram[0][0], gram[1][1] = gram[0][0]+row[0]*row[0], gram[1][1]+row[1]*row[1]
			gram[0][1], gram[1][0] = gram[0][1]+row[0]*row[1], gram[1][0]+row[0]*row[1]
			norm, _ := gram.nuclear()
			means[i] += math.Sqrt(max(4-2*norm, 0)) / float64(len(c.frames))
		}
	})
	return means
}

func (c cloud) margin(alpha embedding) float64 {
	least := 1.0
	c.each(alpha, func(_ []block, image frame) {
		sum, product := image.inner(image).nuclear()
		least = min(least, (sum-math.Sqrt(max(sum*sum-4*product, 0)))/2)
	})
	return least
}
