package cli

import (
	"seifert/cmd/seifert/internal/inputs"
	"seifert/cmd/seifert/internal/outputs"
)

// newReport returns what draws report.html for a fit of the given arrays, or nil for no report.
func newReport(_ *inputs.Set) outputs.Report { return nil }
