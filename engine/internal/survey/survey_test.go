package survey

import (
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestTheSampleDependsOnTheRowsAlone(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		cells := rapid.SliceOfN(rapid.IntRange(0, 3), 0, 300).Draw(t, "cells")
		seed, capacity := rapid.Uint64().Draw(t, "seed"), rapid.IntRange(4, 60).Draw(t, "capacity")
		whole, parts := New(seed, 4, capacity), [3]*Sample{}
		for i := range parts {
			parts[i] = New(seed, 4, capacity)
		}
		for row, cell := range cells {
			whole.Add(row, cell)
		}
		for row, cell := range slices.Backward(cells) {
			parts[rapid.IntRange(0, 2).Draw(t, "part")].Add(row, cell)
		}
		parts[2].Merge(parts[0])
		parts[1].Merge(parts[2])
		if got, want := parts[1].Rows(), whole.Rows(); !slices.Equal(got, want) || len(got) > capacity || parts[1].Seen() != len(cells) {
			t.Fatalf("merged %v, whole %v", got, want)
		}
	})
}

func TestAThinCellKeepsAllItsRows(t *testing.T) {
	s := New(7, 2, 1000)
	for row := range 100_000 {
		s.Add(row, min(row%1000, 1))
	}
	var thin, early int
	for _, row := range s.Rows() {
		if row%1000 == 0 {
			thin++
		} else if row < 50_000 {
			early++
		}
	}
	// The other 900 are a fair draw: 450 from the first half, with a standard deviation of 15.
	if thin != 100 || len(s.Rows()) != 1000 || early < 390 || early > 510 {
		t.Errorf("of %d rows, %d are from the thin cell and %d from the first half of the other", len(s.Rows()), thin, early)
	}
}
