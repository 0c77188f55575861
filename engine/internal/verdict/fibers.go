package verdict

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"seifert/engine/internal/fitter"
	"seifert/engine/internal/linear"
)

// fibers is the shapes of the sets that have a chart.
type fibers struct {
	sets   []int
	shapes []fitter.Shape
}

func judgeFibers(fits []*fitter.Fitted) []Finding {
	var (
		findings []Finding
		f        fibers
	)
	if failed := where(len(fits), func(set int) bool { return fits[set].Chart == nil }); len(failed) > 0 {
		findings = append(findings, Finding{Chart, fmt.Sprintf(
			"No circle could be fitted in %s. In set %d, %s.", list(failed), failed[0], fits[failed[0]].Failure),
			failed, "Bring more rows over that part of the base."})
	}
	for set, fit := range fits {
		if fit.Chart != nil {
			f.sets, f.shapes = append(f.sets, set), append(f.shapes, fit.Shape)
		}
	}
	if len(f.sets) == 0 {
		return findings
	}
	for _, check := range []func() (Finding, bool){f.hollow, f.pinch, f.strays, f.gap, f.strands} {
		if finding, failed := check(); failed && (finding.Check != Pinch || !Has(findings, NotHollow)) {
			findings = append(findings, finding)
		}
	}
	return findings
}

// Hopeless takes the charts of a few sets, spread over a cover, and returns the check that the whole cover is
// then bound to fail, if there is one.
func Hopeless(few []*fitter.Fitted) (Check, bool) {
	if slices.ContainsFunc(few, func(fit *fitter.Fitted) bool { return fit.Chart == nil }) {
		return Chart, true
	}
	var inner, rows int
	for _, fit := range few {
		if float64(fit.Shape.Inner) <= maxInnerShare*float64(fit.Shape.Rows) {
			return "", false
		}
		inner, rows = inner+fit.Shape.Inner, rows+fit.Shape.Rows
	}
	return NotHollow, float64(inner) > hopelessInnerShare*float64(rows) && exceeds(inner, rows, maxInnerShare, 1)
}

func (f fibers) where(test func(fitter.Shape) bool) []int {
	found := where(len(f.shapes), func(i int) bool { return test(f.shapes[i]) })
	for i, at := range found {
		found[i] = f.sets[at]
	}
	return found
}

// share pools a count over the sets, and lists the sets that pass the bound on their own.
func (f fibers) share(bound float64, counts func(fitter.Shape) (part, whole int)) (float64, []int) {
	var parts, wholes int
	over := f.where(func(s fitter.Shape) bool {
		part, whole := counts(s)
		parts, wholes = parts+part, wholes+whole
		return float64(part) > bound*float64(whole)
	})
	return float64(parts) / float64(wholes), over
}

func (f fibers) median(measure func(fitter.Shape) float64) float64 {
	values := make([]float64, len(f.shapes))
	for i, s := range f.shapes {
		values[i] = measure(s)
	}
	return linear.Quantile(values, 0.5)
}

// exceeds reports whether a count, one of so many that are tested, is too large to come from the given share by chance.
func exceeds(count, of int, share float64, tests int) bool {
	return float64(count) > share*float64(of) &&
		distuv.Binomial{N: float64(of), P: share}.Survival(float64(count)-1) < rareChance/float64(tests)
}

func (f fibers) hollow() (Finding, bool) {
	share, sets := f.share(maxInnerShare, func(s fitter.Shape) (int, int) { return s.Inner, s.Rows })
	if share > maxInnerShare {
		return Finding{NotHollow, fmt.Sprintf(
			"The fibers are not hollow: %.1f%% of the rows lie in the middle of their circle, where a disk has 11%% and at most %.1f%% "+
				"is allowed (%s). They may be disks, spheres, intervals or blobs, or circles lost in noise.",
			100*share, 100*maxInnerShare, list(sets)), sets, "If you expect circles, bring samples with less noise."}, true
	}
	waist := f.median(func(s fitter.Shape) float64 { return s.Waist })
	neck, sets := f.share(maxNeckShare, func(s fitter.Shape) (int, int) { return s.NeckInner, s.NeckRows })
	if neck > maxNeckShare || waist < minWaist {
		if neck <= maxNeckShare {
			sets = f.where(func(s fitter.Shape) bool { return s.Waist < minWaist })
		}
		return Finding{NotHollow, fmt.Sprintf(
			"The fibers touch themselves, as a figure eight does: distant parts come within %.2f of the radius, and %.0f%% of the rows "+
				"there lie between them (%s).", waist, 100*neck, list(sets)), sets, "Add features that tell those parts apart."}, true
	}
	return Finding{}, false
}

func (f fibers) pinch() (Finding, bool) {
	sets := f.where(func(s fitter.Shape) bool { return exceeds(s.Inner, s.Rows, maxSetInnerShare, len(f.sets)) })
	if len(sets) == 0 {
		return Finding{}, false
	}
	return Finding{Pinch, fmt.Sprintf(
		"The fibers fill in or shrink to a point over part of the base (%s), though they are hollow elsewhere.", list(sets)),
		sets, "Look at the rows there: the samples may have a symmetry at those base points."}, true
}

func (f fibers) strays() (Finding, bool) {
	share, sets := f.share(maxStrayShare, func(s fitter.Shape) (int, int) { return s.Strays, s.Rows })
	if share <= maxStrayShare {
		return Finding{}, false
	}
	return Finding{Strays, fmt.Sprintf(
		"%.0f%% of the rows lie well off their circle, and at most %.0f%% pass for outliers (%s). The fibers may have a chord, a tail "+
			"or a second loop.", 100*share, 100*maxStrayShare, list(sets)), sets, "If the samples are of several kinds, fit each kind alone."}, true
}

func (f fibers) gap() (Finding, bool) {
	sets := f.where(func(s fitter.Shape) bool { return s.Gap >= MinGap && s.Missing >= minGapRows })
	if float64(len(sets)) < mostSets*float64(len(f.sets)) {
		sets = f.where(func(s fitter.Shape) bool { return s.Gap >= WideGap && s.Missing >= wideGapRows })
	}
	if len(sets) == 0 {
		return Finding{}, false
	}
	var widest float64
	for _, s := range f.shapes {
		widest = max(widest, s.Gap)
	}
	return Finding{Gap, fmt.Sprintf(
		"The fibers have gaps, of up to %.0f°, that hold next to no rows (%s). They may be arcs or clusters.",
		360*widest, list(sets)), sets, "Bring samples from the missing angles, including any that a filter has removed."}, true
}

func (f fibers) strands() (Finding, bool) {
	share, sets := f.share(mostSets, func(s fitter.Shape) (int, int) { return SplitSections(s), len(s.Sections) })
	if share <= mostSets {
		return f.winding()
	}
	return Finding{Strands, fmt.Sprintf(
		"Rows with the same angle fall into separate strands (%s). The fibers may be several circles or a torus, or the fitted angle may go "+
			"around them more than once.", list(sets)), sets, "If the samples are of several kinds, fit each kind alone."}, true
}

// SplitSections counts the cross-sections of a fiber in which the rows form separate strands, or a ring.
func SplitSections(s fitter.Shape) (split int) {
	strictness := 1.0
	if s.Drifting {
		strictness = driftStrictness
	}
	for _, c := range s.Sections {
		if c.Spread >= minSectionSpread && (strictness*c.Unimodality < minUnimodality || (c.Round > minRingRound && strictness*c.Filling < minFilling)) {
			split++
		}
	}
	return split
}

func (f fibers) winding() (Finding, bool) {
	n := float64(len(f.sets))
	for k := range (fitter.Shape{}).Subharmonics {
		var mean float64
		for _, s := range f.shapes {
			mean += min(s.Subharmonics[k], maxSubharmonic) / n
		}
		if bound := minSubharmonic + subharmonicSpread/math.Sqrt(n); mean > bound && (k > 0 || !f.banded()) {
			sets := f.where(func(s fitter.Shape) bool { return s.Subharmonics[k] > bound })
			return Finding{Strands, fmt.Sprintf(
				"The fitted angle seems to go around %d times for each turn of the fiber (%s).", k+2, list(sets)),
				sets, "Bring more rows, or samples with less noise."}, true
		}
	}
	return Finding{}, false
}

// banded reports whether what seems a second turn of the fibers is clearly a band of noise.
func (f fibers) banded() bool {
	var sum, weight float64
	for _, s := range f.shapes {
		sum, weight = sum+s.BandKurtosis/(s.BandError*s.BandError), weight+1/(s.BandError*s.BandError)
	}
	return weight > 0 && sum/weight-bandErrors/math.Sqrt(weight) > minBandKurtosis
}
