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
	// Each principal axis takes more steps, and dearer ones, the more sets there are. With more than
	// this many, the curve ends at the dimension asked for, and refinement ends once it stalls.
	manySets = 512
	// The sample has at most this many base points, or samplePerSet for each set if that is more.
	sampleSize   = 4096
	samplePerSet = 16
)

// Reduction tells how well Principal Stiefel Coordinates keep the frames of the sample. An error is the
// mean Frobenius distance from a frame to its projection, from 0 to 2.
type Reduction struct {
	// Errors holds the error of the starting embedding, before refinement, in each of the Dims. They
	// reach 16, except that with more than 512 sets they end at the dimension asked for.
	Dims   []int
	Errors []float64
	// Error is that of the refined embedding in the dimension asked for.
	Error float64
	// Tears counts the edges and triangles of the nerve on which the reduced planes show another ω or ẽ
	// than the cochain does. The coordinates jump there, as they must somewhere if the dimension is too
	// low to hold the bundle.
	Tears int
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
	start, r, err := cloud.start(ctx, dim)
	if err != nil {
		return nil, nil, err
	}
	alpha, err := cloud.refine(ctx, start)
	if err != nil {
		return nil, nil, err
	}
	r.Error, r.Tears = cloud.errors(alpha)[dim-2], m.tears(alpha, cloud)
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
			blocks[a] = block{int(set), f.transition(a, f.heaviest).scaled(f.roots[a])}
		}
		c.frames = append(c.frames, blocks)
	}
	if len(c.frames) == 0 {
		return c, fault.Field("memberships", "no row is covered, so there are no frames to reduce")
	}
	return c, nil
}

// start returns the better of the plain and the balanced principal axes, and the curve of the lesser error
// in each dimension.
func (c cloud) start(ctx context.Context, dim int) (embedding, *Reduction, error) {
	longest := min(max(dim, curveDim), 2*c.sets)
	if c.sets > manySets {
		longest = dim
	}
	var axes [2]embedding
	var curves [2][]float64
	for i := range axes {
		var err error
		if axes[i], err = c.principalAxes(ctx, longest, i == 1); err != nil {
			return embedding{}, nil, err
		}
		curves[i] = c.errors(axes[i])
	}
	r := new(Reduction)
	for i := range curves[0] {
		r.Dims, r.Errors = append(r.Dims, i+2), append(r.Errors, min(curves[0][i], curves[1][i]))
	}
	if curves[1][dim-2] < curves[0][dim-2] {
		return axes[1].leading(dim), r, nil
	}
	return axes[0].leading(dim), r, nil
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

// tears compares the cochain with the transitions between the reduced frames at the nerve's vertices.
// Sets that the sample never meets have no say.
func (m *BundleMap) tears(alpha embedding, c cloud) (count int) {
	frames := make([]frame, c.sets)
	for _, psi := range c.frames {
		for _, b := range psi {
			if frames[b.set] == nil {
				frames[b.set] = make(frame, alpha.dim)
				frames[b.set].addRows(alpha.rowsOf(b.set), 1, &identity)
				frames[b.set].orthonormalize()
			}
		}
	}
	// drift is the turn from each map of the cochain to the reduced one, or NaN if there is none.
	drift := make([]float64, len(m.transitions))
	fillNaN(drift)
	for e, s := range m.nerve.Edges {
		if frames[s[0]] == nil || frames[s[1]] == nil {
			continue
		}
		if d := frames[s[0]].inner(frames[s[1]]).polar().mul(m.transitions[e].transpose()); d.det() > 0 {
			drift[e] = d.turns()
		} else {
			count++
		}
	}
	for t := range m.nerve.Triangles {
		jk, jl, kl := m.nerve.Sides(t)
		cochain := m.spec.Cochain
		curvature := wrap(cochain[jk].Mul(cochain[kl]).Turns - cochain[jl].Turns)
		if math.Abs(curvature+float64(cochain[jk].Det)*drift[kl]-drift[jl]+drift[jk]) > 0.5 {
			count++
		}
	}
	return count
}
