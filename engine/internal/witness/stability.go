package witness

import (
	"context"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"seifert/engine/cocycle"
	"seifert/engine/cohomology"
	"seifert/engine/internal/parallel"
)

const (
	// blocks is the number of runs of neighbouring rows that a resample weights as wholes.
	blocks    = 16
	resamples = 40
)

// Resampler repeats the least-squares witness on resamples of the rows, with the charts held fixed.
//
// Patches of one picture and steps of one recording are not independent, so a resample weights whole blocks
// of neighbouring rows. The weights are exponential, as in Rubin's Bayesian bootstrap. Drawing blocks with
// replacement would leave some out, and with rows sorted by their base point that would empty overlaps.
type Resampler struct {
	Angles
	// Rows gives the caller's number of each surveyed row.
	Rows []int
	Seed uint64
}

// sums holds the sums of f_j·conj(f_k), which a rotation fits, and of f_j·f_k, which a reflection fits.
type sums struct{ rotation, reflection complex128 }

// Stability returns the share of the resamples whose classes are the same as those of the overlaps.
func (r Resampler) Stability(ctx context.Context, overlaps []Overlap, classes *cohomology.Classes, same func(a, b *cohomology.Classes) bool) (float64, error) {
	edges := r.blockSums()
	agrees := make([]float64, resamples)
	err := parallel.For(ctx, r.Workers, resamples, func(_, i int) error {
		resampled := resample(overlaps, edges, rand.New(rand.NewPCG(r.Seed, uint64(i))))
		if !mayDiffer(overlaps, resampled, classes) {
			agrees[i] = 1
			return nil
		}
		resampled = Infer(r.Nerve, resampled, func(o Overlap) bool { return o.Rows < 0 })
		other, err := Classify(ctx, r.Nerve, Cochain(resampled))
		if err == nil && other.EulerIsCocycle && same(classes, other) {
			agrees[i] = 1
		}
		return err
	})
	return floats.Sum(agrees) / resamples, err
}

func (r Resampler) blockSums() [][blocks]sums {
	const bits = 10 // a table of this many bits of angle is ample for a sum that is only compared
	var units [1 << bits]complex128
	for i := range units {
		units[i] = cmplx.Rect(1, 2*math.Pi*(float64(i)+0.5)/float64(len(units)))
	}
	edges, end := make([][blocks]sums, len(r.Nerve.Edges)), slices.Max(r.Rows)+1
	for set := range r.Nerve.Vertices {
		for _, entry := range r.Index.Set(set) {
			own, block := r.Members.Angles[entry.At], r.Rows[entry.Row]*blocks/end
			for at := int(entry.At) + 1; at < r.Members.Ends[entry.Row]; at++ {
				if e, ok := r.Nerve.Edge(set, int(r.Members.Sets[at])); ok {
					other := r.Members.Angles[at]
					edges[e][block].rotation += units[(own-other)>>(32-bits)]
					edges[e][block].reflection += units[(own+other)>>(32-bits)]
				}
			}
		}
	}
	return edges
}

// resample returns the overlaps under one draw of weights. Those that were inferred get −1 rows, to mark
// them for inference again.
func resample(overlaps []Overlap, edges [][blocks]sums, rng *rand.Rand) []Overlap {
	var weights [blocks]complex128
	for b := range weights {
		weights[b] = complex(rng.ExpFloat64(), 0)
	}
	resampled := slices.Clone(overlaps)
	for e := range resampled {
		o := &resampled[e]
		if o.Inferred {
			o.Inferred, o.Rows = false, -1
			continue
		}
		var total sums
		for b, s := range &edges[e] {
			total.rotation, total.reflection = total.rotation+weights[b]*s.rotation, total.reflection+weights[b]*s.reflection
		}
		best, det := total.rotation, int8(1)
		if cmplx.Abs(total.reflection) > cmplx.Abs(best) {
			best, det = total.reflection, -1
		}
		o.Map = cocycle.O2{Turns: cmplx.Phase(best) / (2 * math.Pi), Det: det}
	}
	return resampled
}

// mayDiffer is false where the classes must be the same, which spares computing them: no determinant has
// changed, and no three maps have moved far enough to change the rounding of the Euler cochain.
func mayDiffer(before, after []Overlap, classes *cohomology.Classes) bool {
	for e, o := range before {
		moved := math.Abs(math.Remainder(after[e].Map.Turns-o.Map.Turns, 1))
		if o.Inferred || after[e].Map.Det != o.Map.Det || 3*moved >= 0.5-classes.RoundingError {
			return true
		}
	}
	return !classes.EulerIsCocycle
}
