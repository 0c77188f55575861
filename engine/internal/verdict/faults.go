package verdict

import (
	"fmt"

	"seifert/engine/chart"
)

// Fault is a flaw in the fibers, seen through charts that were otherwise sound. Whether it shows
// depends on the cover, so it is held against later attempts too.
type Fault struct {
	finding Finding
	sets    int
	misfit  float64
}

// Faults picks such flaws out of an attempt's findings.
func Faults(findings []Finding, fits []*chart.Fitted) []Fault {
	if !Aligned(findings) || Has(findings, Hollow) {
		return nil
	}
	var faults []Fault
	for _, f := range findings {
		if f.Check == Pinch || f.Check == Gap || f.Check == Strands {
			misfit, _ := meanFit(fits)
			faults = append(faults, Fault{f, len(fits), misfit})
		}
	}
	return faults
}

// Unexplained returns the first fault that these charts do not account for by fitting the rows better.
func Unexplained(faults []Fault, fits []*chart.Fitted) []Finding {
	for _, f := range faults {
		misfit, squaredRadius := meanFit(fits)
		if f.misfit-misfit > minGain*squaredRadius || (f.finding.Check == Strands && f.misfit > minGainRatio*misfit) {
			continue
		}
		return []Finding{{Check: f.finding.Check, Reason: fmt.Sprintf("On another attempt, with %d sets: %s", f.sets, f.finding.Reason)}}
	}
	return nil
}

func meanFit(fits []*chart.Fitted) (misfit, squaredRadius float64) {
	for _, fit := range fits {
		misfit += fit.Misfit / float64(len(fits))
		squaredRadius += fit.SquaredRadius / float64(len(fits))
	}
	return misfit, squaredRadius
}
