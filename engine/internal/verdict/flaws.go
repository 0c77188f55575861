package verdict

import (
	"fmt"
	"slices"

	"seifert/engine/internal/fitter"
)

// Misfit says how closely the charts of one cover follow their rows, as means over the sets.
type Misfit struct {
	// Squared is the squared distance from a row to its fiber, and SquaredRadius the size of that fiber.
	Squared, SquaredRadius float64
}

// MeanMisfit averages over the sets of a cover.
func MeanMisfit(fits []*fitter.Fitted) (m Misfit) {
	for _, fit := range fits {
		m.Squared += fit.Misfit / float64(len(fits))
		m.SquaredRadius += fit.SquaredRadius / float64(len(fits))
	}
	return m
}

// Flaw is something wrong with the fibers, seen through charts that were otherwise sound. Whether it
// shows depends on the cover, so it is held against later attempts too.
type Flaw struct {
	finding Finding
	sets    int
	misfit  float64
}

// Flaws picks the flaws out of the findings on a cover of the given size.
func Flaws(findings []Finding, sets int, m Misfit) []Flaw {
	if !Aligned(findings) || Has(findings, NotHollow) {
		return nil
	}
	var flaws []Flaw
	for _, f := range findings {
		if f.Check == Pinch || f.Check == Gap || f.Check == Strands {
			flaws = append(flaws, Flaw{f, sets, m.Squared})
		}
	}
	return flaws
}

// Unexplained returns the first flaw that later charts do not account for by fitting the rows better.
func Unexplained(flaws []Flaw, m Misfit) []Finding {
	for _, f := range flaws {
		if f.misfit-m.Squared > minGain*m.SquaredRadius || (f.finding.Check == Strands && f.misfit > minGainRatio*m.Squared) {
			continue
		}
		return f.recalled()
	}
	return nil
}

// Recall returns, as a finding, the first flaw that one of the checks saw.
func Recall(flaws []Flaw, checks ...Check) []Finding {
	if at := slices.IndexFunc(flaws, func(f Flaw) bool { return slices.Contains(checks, f.finding.Check) }); at >= 0 {
		return flaws[at].recalled()
	}
	return nil
}

func (f Flaw) recalled() []Finding {
	return []Finding{{Check: f.finding.Check, Remedy: f.finding.Remedy, Reason: fmt.Sprintf("This cover passed its checks, but it does not explain what a cover of %d sets showed. %s", f.sets, f.finding.Reason)}}
}
