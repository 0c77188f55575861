package circular

import (
	"context"
	"math"
	"slices"

	"seifert/internal/kernel"
)

// crowd is the number of references whose distances measure the density about a row. There are as
// many references for each landmark, so density is measured on the scale of the landmarks.
const crowd = 4

// harmlessShare is the part of the median distance between rows within which a row with a crowd
// always stays. Along a clean curve the spacing varies widely, and trimming would only widen the gaps.
const harmlessShare = 0.15

// A trim sets aside the rows whose sparseness is over a multiple of the median, but no more than a
// share of the rows. Farthest-point sampling would pick those rows first.
type trim struct {
	multiple float32
	share    float64
}

// density ranks rows by how sparse the data is about them.
type density struct {
	// rows are in a random order, and sparseness[i] belongs to rows[i].
	rows               []int
	sparseness, sorted []float32
	// harmless is a sparseness too small, for the size of the cloud, to mark an outlier.
	harmless float32
}

// newDensity gives each row its mean squared distance to the nearest few of the first rows.
func newDensity(ctx context.Context, s space, shuffled []int, landmarks int) (*density, error) {
	d := &density{rows: shuffled, sparseness: make([]float32, len(shuffled))}
	if references := shuffled[:min(crowd*landmarks, len(shuffled))]; len(references) > crowd {
		pairs := make([]float32, len(references))
		err := sweep(ctx, s, shuffled, references, func(i int, squared []float32) {
			if i < len(references) {
				pairs[i] = squared[(i+1)%len(references)]
				squared[i] = math.MaxFloat32 // itself
			}
			for range crowd {
				nearest := kernel.ArgMin(squared)
				d.sparseness[i] += squared[nearest] / crowd
				squared[nearest] = math.MaxFloat32
			}
		})
		if err != nil {
			return nil, err
		}
		slices.Sort(pairs)
		d.harmless = harmlessShare * harmlessShare * pairs[len(pairs)/2]
	}
	d.sorted = slices.Clone(d.sparseness)
	slices.Sort(d.sorted)
	return d, nil
}

// keep returns the rows that a trim leaves, still in random order.
func (d *density) keep(t trim) []int {
	n := len(d.rows)
	if n == 0 {
		return nil
	}
	bound := max(d.harmless, t.multiple*d.sorted[n/2], d.sorted[n-1-int(t.share*float64(n))])
	kept := make([]int, 0, n)
	for i, row := range d.rows {
		if d.sparseness[i] <= bound {
			kept = append(kept, row)
		}
	}
	return kept
}
