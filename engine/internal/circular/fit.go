package circular

import (
	"cmp"
	"context"
	"errors"
	"math/rand/v2"
	"slices"

	"seifert/engine/internal/fault"
	"seifert/engine/rips"
	"seifert/internal/kernel"
)

const (
	// ChartLandmarks suits the 60 to 1,000 rows over one cover set: a thickened circle.
	ChartLandmarks = 64
	// BaseLandmarks suits some thousands of rows of a whole data set, which has more dimensions to fill.
	BaseLandmarks = 500
	// MinLandmarks is the fewest points whose Rips complex can have a loop.
	MinLandmarks = 4
	// MaxLandmarks bounds a fit's memory, which is quadratic in the landmarks, and its time.
	MaxLandmarks = 2000
	// DefaultPrime is odd, so that the twist of a Klein bottle does not pass for a circle.
	DefaultPrime = 41

	sparePrime = 1009
)

// attempts are made in turn until one finds a circle.
var attempts = [...]struct {
	trim    trim
	accepts func(*candidate) bool
}{
	// Drop outliers and little else: dropping the thin places of a clean sample tears holes in it.
	{trim{multiple: 4, share: 0.1}, (*candidate).standsOut},
	// Keep everything, for a circle that is thinly filled along one arc.
	{trim{}, (*candidate).standsOut},
	// Keep the densest rows, for a circle amid clutter. This does tear holes, so ask for more.
	{trim{multiple: 1.5, share: 0.3}, func(c *candidate) bool { return c.long() && c.dominant() }},
}

// Options tunes a fit.
type Options struct {
	// Landmarks is the most landmarks to use. Zero means ChartLandmarks.
	Landmarks int
	// Prime is the first field of coefficients to try. Zero means DefaultPrime.
	Prime int
	// Seed picks the first landmark and the rows against which density is measured.
	Seed uint64
	// Geodesic measures between landmarks along a graph of nearest neighbours. FitMetric ignores it.
	Geodesic bool
}

// Fit finds the circular coordinate of the rows of a matrix. If they have none, the error is a
// *NoCircle. Squared distances are float32, so distances should lie between 1e-18 and 1e18.
func Fit(ctx context.Context, points kernel.Matrix, options Options) (*Map, error) {
	if err := checkMatrix("samples", points); err != nil {
		return nil, err
	}
	return fit(ctx, euclidean{points}, points.Rows, options)
}

// FitMetric is Fit for n points that are known by their distances. It asks for a number of them
// that is linear in n, on the calling goroutine. The map has no vectors: use TurnsFrom.
func FitMetric(ctx context.Context, n int, distance func(i, j int) float32, options Options) (*Map, error) {
	if n < 0 {
		return nil, fault.Field("distances", "the number of points, %d, is negative", n)
	}
	return fit(ctx, metric(distance), n, options)
}

func fit(ctx context.Context, s space, n int, options Options) (*Map, error) {
	count, prime := cmp.Or(options.Landmarks, ChartLandmarks), cmp.Or(options.Prime, DefaultPrime)
	if count < MinLandmarks {
		return nil, fault.Field("landmarks", "a circle needs at least %d, not %d", MinLandmarks, count)
	}
	if count > MaxLandmarks {
		return nil, &fault.Limit{Name: "landmarks", Need: int64(count), Max: MaxLandmarks}
	}
	density, err := newDensity(ctx, s, rand.New(rand.NewPCG(options.Seed, 0)).Perm(n), count)
	if err != nil {
		return nil, err
	}
	// The trims leave nested sets of rows, so a set is known by its size.
	refused := map[int]*candidate{}
	for _, attempt := range attempts {
		rows := density.keep(attempt.trim)
		if refused[len(rows)] != nil {
			continue
		}
		marks, err := newLandmarks(ctx, s, rows, count)
		if e, ok := s.(euclidean); ok && err == nil && options.Geodesic {
			err = marks.measureAlong(ctx, e.points, rows, 2*geodesicNeighbours) // a thin fiber is nearly a curve
		}
		if err != nil {
			return nil, err
		}
		c, err := newCandidate(ctx, marks, prime)
		if err != nil {
			return nil, err
		}
		if attempt.accepts(c) {
			return c.coordinate(ctx)
		}
		refused[len(rows)] = c
	}
	return nil, refused[n].noCircle()
}

// candidate is a choice of landmarks with its barcode.
type candidate struct {
	*landmarks
	diagram *rips.Diagram
}

func newCandidate(ctx context.Context, marks *landmarks, prime int) (*candidate, error) {
	diagram, err := rips.Compute(ctx, marks.distances.Data, len(marks.rows), rips.Options{Prime: prime})
	if bad, ok := errors.AsType[*fault.Input](err); ok && bad.Row >= 0 {
		bad.Row, bad.Column = marks.rows[bad.Row], marks.rows[bad.Column]
	}
	return &candidate{marks, diagram}, err
}

// coordinate turns the longest bar into a map. A class that has no integer lift is torsion, or is
// too large for its field, so other primes get a turn.
func (c *candidate) coordinate(ctx context.Context) (*Map, error) {
	first := c
	primes := slices.DeleteFunc([]int{DefaultPrime, sparePrime}, func(p int) bool { return p == c.diagram.Prime })
	for {
		cocycle, err := c.lift(ctx, 0, c.diagram.H1[0].Death)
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
		if !c.standsOut() {
			return nil, first.torsion()
		}
		primes = primes[1:]
	}
}
