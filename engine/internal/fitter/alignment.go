package fitter

// Alignment names the fitter for images whose fibers are known to be their turns. It fits all the sets of
// a cover together, in package align, so it has no functions here and is not in [All].
var Alignment = &Fitter{Name: "alignment"}
