package source

import (
	"math"
	"slices"

	"seifert/engine/internal/fault"
)

// Len returns the number of rows, on which the arrays must agree.
func (in Input) Len() (int, error) {
	arrays := in.Arrays()
	for _, a := range arrays[1:] {
		if first := arrays[0]; a.Len() != first.Len() {
			return 0, fault.Field(a.Name, "it has %d rows, but %s has %d", a.Len(), first.Name, first.Len())
		}
	}
	return arrays[0].Len(), nil
}

// CheckSpan reports a span that is not within the rows.
func (in Input) CheckSpan(span Span) error {
	rows := math.MaxInt
	for _, a := range in.Arrays() {
		rows = min(rows, a.Len())
	}
	if span.First < 0 || span.First > span.End || span.End > rows {
		return fault.Field("span", "rows %d to %d are not within the %d rows of the input", span.First, span.End, rows)
	}
	return nil
}

// CheckArrays reports arrays that are missing or whose shapes disagree. It reads no row and no row count.
func (in Input) CheckArrays() error {
	if in.Samples == nil && in.LocalAngles == nil {
		return fault.Field("samples", "there are none")
	}
	for _, a := range in.Arrays() {
		if slices.ContainsFunc(a.Shape(), func(n int) bool { return n <= 0 }) {
			return fault.Field(a.Name, "a row of shape %v holds no values", a.Shape())
		}
		if a.Name != "member_weights" && a.Name != "local_angles" {
			continue
		}
		if in.MemberSets == nil {
			return fault.Field(a.Name, "it needs member_sets, to say which set each value belongs to")
		}
		if have, want := Width(a.Shape()), Width(in.MemberSets.Shape()); have != want {
			return fault.Field(a.Name, "it has %d columns, but member_sets has %d", have, want)
		}
	}
	return nil
}
