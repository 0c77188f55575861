package verdict

import "slices"

// Fixed says which of the search's choices the caller has made for it.
type Fixed struct{ Sets, Fitter bool }

// Explain returns what a finding saw, followed by its one most likely remedy. Where the caller has kept the
// search from trying something that often helps, the remedy is to let it. Otherwise the search has tried the
// settings already, and the remedy concerns the data.
func Explain(f Finding, fixed Fixed) string {
	switch {
	case f.Remedy == "":
		return f.Reason
	case fixed.Sets && (f.Check == Chart || f.Check == Support):
	case fixed.Fitter && slices.Contains([]Check{NotHollow, Pinch, Strays, Strands, Coherence, Cocycle}, f.Check):
		return f.Reason + " Leave the choice of fitter to the search, which tries the others too."
	case !fixed.Sets || !slices.Contains([]Check{Pinch, Coherence, Orientation, Cocycle}, f.Check):
		return f.Reason + " " + f.Remedy
	}
	return f.Reason + " Leave the size of the cover to the search, which tries finer and coarser ones."
}
