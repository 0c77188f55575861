package circular

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"

	"seifert/engine/rips"
	"seifert/internal/kernel"
)

const (
	// A loop stands clear if its bar is minLead times as long as every bar that does not. The bars of
	// chance gaps in a sample come in a crowd, each nearly as long as the one before.
	minLead = 1.5
	// lateBirth sets aside the bars born at over this multiple of the longest one's birth. They come
	// from distant parts of the data that pass near each other, as the strands of a knot do.
	lateBirth = 2
	// MaxLoops is the most loops that are counted.
	MaxLoops = 12
	// workingScale, times the scale at which the last loop is born, bounds the edges on which angles are
	// smoothed. Longer edges would cut across the data.
	workingScale = 2.5
	// geodesicNeighbours is the number of neighbours of a row in the graph of a geodesic metric.
	geodesicNeighbours = 8
)

// chance describes the bars that gaps in the sampling do not reach: those that end at thinRatio times
// their birth, and those that end at wideRatio times it and span wideShare of the cloud's radius.
type chance struct{ thinRatio, wideRatio, wideShare float32 }

var (
	straightChance = chance{thinRatio: 2.3, wideRatio: 1.5, wideShare: 0.125}
	// A path must go around a gap, which makes the gap last longer.
	geodesicChance = chance{thinRatio: 4, wideRatio: 2.2, wideShare: 0.2}
)

func (c chance) excludes(bar rips.Bar, radius float32) bool {
	return bar.Death >= c.thinRatio*bar.Birth || bar.Death >= c.wideRatio*bar.Birth && bar.Persistence() >= c.wideShare*radius
}

// LoopOptions tunes FindLoops.
type LoopOptions struct {
	// Geodesic measures between landmarks along a graph of nearest neighbours. Neighbours is
	// their number for each row, or zero for a number that suits a surface.
	Geodesic   bool
	Neighbours int
	// Distances, if set, returns the matrix of the true distances between some of the rows, which
	// then takes the place of the distances between their vectors.
	Distances func(rows []int) (kernel.Matrix, error)
	// Seed picks the first landmark and the rows against which density is measured.
	Seed uint64
}

// Loops is the first cohomology of a point cloud, as far as it stands clear of the sampling.
type Loops struct {
	// Maps has an angle for each loop, the smoothest first. Together they are toroidal coordinates.
	Maps []*Map
	// Diagram holds all the bars in dimension 1 over Z/Prime, longest first.
	Diagram []rips.Bar
	Prime   int
	// Landmarks indexes the rows that were fitted, and Vectors holds their places without the noise.
	Landmarks []int
	Vectors   kernel.Matrix

	distances kernel.Matrix
	noise     chance
	// integral counts the clear loops that have an integer lift.
	integral int
}

// FindLoops finds every loop that stands clear among the rows of a matrix, and gives each an angle.
func FindLoops(ctx context.Context, points kernel.Matrix, options LoopOptions) (*Loops, error) {
	if err := checkMatrix("samples", points); err != nil {
		return nil, err
	}
	s := euclidean{points}
	density, err := newDensity(ctx, s, rand.New(rand.NewPCG(options.Seed, 0)).Perm(points.Rows), BaseLandmarks)
	if err != nil {
		return nil, err
	}
	noise, trims := straightChance, attempts[:]
	if options.Geodesic {
		// Paths must go around any hole that a trim tears, so at first every row is kept.
		noise, trims = geodesicChance, append(trims[1:2:2], trims[0])
	}
	var first *Loops
	tried := map[int]bool{} // the trims leave nested sets of rows, so a set is known by its size
	for i, attempt := range trims {
		rows := density.keep(attempt.trim)
		if tried[len(rows)] {
			continue
		}
		tried[len(rows)] = true
		c, err := newLoopCandidate(ctx, s, rows, options)
		if err != nil {
			return nil, err
		}
		loops := &Loops{Diagram: c.diagram.H1, Prime: c.diagram.Prime, Landmarks: c.rows, Vectors: c.vectors, distances: c.distances, noise: noise}
		// The later trims can tear holes, so they are asked for more.
		if bars := noise.clearBars(c.diagram); len(bars) > 0 && (i == 0 || attempt.accepts(c)) {
			if loops.Maps, err = c.toroidal(ctx, bars); err != nil || len(loops.Maps) > 0 {
				loops.integral = len(loops.Maps)
				return loops, err
			}
		}
		if first == nil {
			first = loops
		}
	}
	return first, nil
}

func newLoopCandidate(ctx context.Context, s euclidean, rows []int, options LoopOptions) (*candidate, error) {
	marks, err := newLandmarks(ctx, s, rows, BaseLandmarks)
	switch {
	case err != nil:
	case options.Geodesic:
		err = marks.measureAlong(ctx, s.points, rows, cmp.Or(options.Neighbours, geodesicNeighbours))
	case options.Distances != nil:
		marks.distances, err = options.Distances(marks.rows)
	}
	if err != nil {
		return nil, err
	}
	return newCandidate(ctx, marks, DefaultPrime)
}

// clearBars returns the places in the diagram of the bars that stand clear of the rest. They are all
// alive at one scale.
func (c chance) clearBars(d *rips.Diagram) []int {
	var early []int
	for i, bar := range d.H1 {
		if bar.Birth <= lateBirth*d.H1[0].Birth {
			early = append(early, i)
		}
	}
	count, born, dead := 0, float32(0), float32(math.Inf(1))
	for k, i := range early[:min(len(early), MaxLoops)] {
		bar := d.H1[i]
		born, dead = max(born, bar.Birth), min(dead, bar.Death)
		if born >= dead || !c.excludes(bar, d.Threshold) {
			break
		}
		if k+1 == len(early) || bar.Persistence() >= minLead*d.H1[early[k+1]].Persistence() {
			count = k + 1
		}
	}
	return early[:count]
}

// Torsion returns the smallest of the primes 2, 3 and 5 over which more loops stand clear than have
// angles, or 0. Such a loop becomes trivial when it is travelled that many times.
func (l *Loops) Torsion(ctx context.Context) (int, error) {
	for _, prime := range []int{2, 3, 5} {
		diagram, err := rips.Compute(ctx, l.distances.Data, l.distances.Rows, rips.Options{Prime: prime})
		if err != nil {
			return 0, err
		}
		if len(l.noise.clearBars(diagram)) > l.integral {
			return prime, nil
		}
	}
	return 0, nil
}
