package circular

import (
	"cmp"
	"context"
	"errors"
	"math/rand/v2"
	"slices"

	"seifert/engine/internal/fault"
	"seifert/engine/internal/kernel"
	"seifert/engine/rips"
)

const (
	// ChartLandmarks suits the rows over one cover set: a thickened circle.
	ChartLandmarks = 50
	// BaseLandmarks suits a whole data set, which has more dimensions to fill.
	BaseLandmarks = 300
	// MinLandmarks is the fewest points whose Rips complex can have a loop.
	MinLandmarks = 4
	// MaxLandmarks bounds a fit's memory, which is quadratic in the landmarks, and its time.
	MaxLandmarks = 2000
	// DefaultPrime is odd, so that the twist of a Klein bottle does not pass for a circle.
	DefaultPrime = 41
)

// trims are the shares of the rows that successive attempts set aside as the sparsest. The first
// suits noise and outliers, the second a circle that is thinly filled along one arc, and the third
// heavy noise.
var trims = [...]float64{0.08, 0, 0.3}

// Options tunes a fit.
type Options struct {
	// Landmarks is the most landmarks to use. Zero means ChartLandmarks.
	Landmarks int
	// Prime is the first field of coefficients to try. Zero means DefaultPrime.
	Prime int
	// Seed picks the first landmark and the rows against which density is measured.
	Seed uint64
}

// Fit finds the circular coordinate of the rows of a matrix. If they have none, the error is a
// *NoCircle.
func Fit(ctx context.Context, points kernel.Matrix, options Options) (*Map, error) {
	if err := checkMatrix("samples", points); err != nil {
		return nil, err
	}
	m, err := fit(ctx, euclidean(points), points.Rows, options)
	if err != nil {
		return nil, err
	}
	m.Vectors = gather(points, m.Landmarks)
	return m, nil
}

// FitMetric is Fit for n points that are known by their distances. It asks for a number of them
// that is linear in n, on the calling goroutine. The map has no vectors: use TurnsFrom.
func FitMetric(ctx context.Context, n int, distance func(i, j int) float32, options Options) (*Map, error) {
	if n < 0 {
		return nil, fault.Field("distances", "the number of points, %d, is negative", n)
	}
	return fit(ctx, tabulated(distance), n, options)
}

func fit(ctx context.Context, d metric, n int, options Options) (*Map, error) {
	count, prime := cmp.Or(options.Landmarks, ChartLandmarks), cmp.Or(options.Prime, DefaultPrime)
	if count < MinLandmarks {
		return nil, fault.Field("landmarks", "a circle needs at least %d, not %d", MinLandmarks, count)
	}
	if count > MaxLandmarks {
		return nil, &fault.Limit{Name: "landmarks", Need: int64(count), Max: MaxLandmarks}
	}
	rng := rand.New(rand.NewPCG(options.Seed, 0))
	order := rng.Perm(n)
	spread, err := sparseness(ctx, d, order, count)
	if err != nil {
		return nil, err
	}
	var best, untrimmed *candidate
	for _, trim := range trims {
		marks, err := farthestPoints(ctx, d, densest(order, spread, trim), count)
		if err != nil {
			return nil, err
		}
		c, err := newCandidate(ctx, marks, prime)
		if err != nil {
			return nil, err
		}
		if trim == 0 {
			untrimmed = c
		}
		if best == nil || c.prominence() > best.prominence() {
			best = c
		}
		if best.prominence() >= plain {
			break
		}
	}
	if best.prominence() < 1 {
		return nil, untrimmed.noCircle()
	}
	return best.coordinate(ctx)
}

// candidate is a choice of landmarks with its barcode.
type candidate struct {
	*landmarks
	diagram *rips.Diagram
}

func newCandidate(ctx context.Context, marks *landmarks, prime int) (*candidate, error) {
	diagram, err := rips.Compute(ctx, marks.distances, len(marks.rows), rips.Options{Prime: prime})
	return &candidate{marks, diagram}, err
}

// coordinate turns the longest bar into a map. A class that has no integer lift is torsion, or is
// too large for its field, so other primes get a turn.
func (c *candidate) coordinate(ctx context.Context) (*Map, error) {
	first := c
	primes := slices.DeleteFunc([]int{DefaultPrime, 1009}, func(p int) bool { return p == c.diagram.Prime })
	for {
		cocycle, err := c.lift(ctx)
		if !errors.Is(err, errNoLift) {
			if err != nil {
				return nil, err
			}
			return c.smooth(ctx, cocycle)
		}
		if len(primes) == 0 {
			return nil, first.torsion()
		}
		if c, err = newCandidate(ctx, c.landmarks, primes[0]); err != nil {
			return nil, err
		}
		if c.prominence() < 1 {
			return nil, first.torsion()
		}
		primes = primes[1:]
	}
}
