package rips

import (
	"cmp"
	"context"
	"math"

	"seifert/engine/internal/fault"
)

// asymmetry is the relative gap that rounding may leave between d(i, j) and d(j, i).
const asymmetry = 1e-5

var infinity = float32(math.Inf(1))

// resolve checks the options and fills in their defaults.
func (o Options) resolve() (Options, error) {
	o.Prime = cmp.Or(o.Prime, 2)
	o.MaxBytes = cmp.Or(o.MaxBytes, defaultMaxBytes)
	switch {
	case o.Prime > MaxPrime || !isPrime(o.Prime):
		return o, fault.Field("prime", "%d is not a prime from 2 to %d", o.Prime, MaxPrime)
	case !(o.Threshold >= 0):
		return o, fault.Field("threshold", "%v is not a length", o.Threshold)
	case o.MaxBytes < 0:
		return o, fault.Field("max_bytes", "%d is negative", o.MaxBytes)
	}
	return o, nil
}

func isPrime(p int) bool {
	for d := 2; d*d <= p; d++ {
		if p%d == 0 {
			return false
		}
	}
	return p >= 2
}

func checkShape(distances []float32, n int) error {
	switch {
	case n < 0:
		return fault.Field("distances", "the number of points, %d, is negative", n)
	case n > MaxPoints:
		return &fault.Limit{Name: "points", Need: int64(n), Max: MaxPoints}
	case int64(len(distances)) != int64(n)*int64(n):
		return fault.Field("distances", "%d values do not make a %d x %d matrix", len(distances), n, n)
	}
	return nil
}

// enclosingRadius checks every entry and returns the least, over the points, of the distance to
// the farthest other point. From there on the complex is a cone.
func enclosingRadius(ctx context.Context, distances []float32, n int) (float32, error) {
	farthest := make([]float32, n)
	radius := infinity
	for i := range n {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		row := distances[i*n : (i+1)*n]
		if row[i] != 0 {
			return 0, fault.At("distances", i, i, "the diagonal holds %v, not 0", row[i])
		}
		reach := farthest[i]
		for j := i + 1; j < n; j++ {
			d := row[j]
			if mirror := distances[j*n+i]; d != mirror || d < 0 {
				if err := checkPair(i, j, d, mirror); err != nil {
					return 0, err
				}
			}
			if d > reach {
				reach = d
			}
			if d > farthest[j] {
				farthest[j] = d
			}
		}
		radius = min(radius, reach)
	}
	if n == 0 {
		return 0, nil
	}
	return radius, nil
}

func checkPair(i, j int, d, mirror float32) error {
	switch {
	case !(d >= 0):
		return fault.At("distances", i, j, "%v is not a distance", d)
	case !(mirror >= 0):
		return fault.At("distances", j, i, "%v is not a distance", mirror)
	case max(d, mirror)-min(d, mirror) > asymmetry*min(d, mirror):
		return fault.At("distances", i, j, "the matrix is not symmetric: %v here, %v across the diagonal", d, mirror)
	}
	return nil
}
