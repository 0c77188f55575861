// Package member stores sparsely which sets hold which rows, with each row's weight and angle in each.
package member

import (
	"slices"

	"seifert/engine/cocycle"
)

// Table has one entry for each pair of a row and a set that holds it. Row i has the entries from
// Ends[i-1] to Ends[i], in ascending order of set.
type Table struct {
	Ends    []int
	Sets    []int32
	Weights []float64
	Angles  []cocycle.Phase
}

// Reset empties the table and keeps its memory.
func (t *Table) Reset() {
	*t = Table{t.Ends[:0], t.Sets[:0], t.Weights[:0], t.Angles[:0]}
}

// Len is the number of rows.
func (t *Table) Len() int { return len(t.Ends) }

// EndRow closes a row whose sets and weights have been appended. Angles not appended are left undefined.
func (t *Table) EndRow() {
	t.Ends = append(t.Ends, len(t.Sets))
	if n := len(t.Sets); cap(t.Angles) >= n {
		t.Angles = t.Angles[:n]
	} else {
		t.Angles = append(make([]cocycle.Phase, 0, cap(t.Sets)), t.Angles...)[:n]
	}
}

// Row returns a row's entries, which share the table's memory.
func (t *Table) Row(i int) (sets []int32, weights []float64, angles []cocycle.Phase) {
	from, to := 0, t.Ends[i]
	if i > 0 {
		from = t.Ends[i-1]
	}
	return t.Sets[from:to], t.Weights[from:to], t.Angles[from:to]
}

// AppendRow copies a row of another table.
func (t *Table) AppendRow(other *Table, i int) {
	sets, weights, angles := other.Row(i)
	t.Sets, t.Weights, t.Angles = append(t.Sets, sets...), append(t.Weights, weights...), append(t.Angles, angles...)
	t.EndRow()
}

// Keep removes the entries of the sets not marked, and shares their weight among the rest.
func (t *Table) Keep(marked []bool) {
	kept, from := 0, 0
	for i, to := range t.Ends {
		first, sum := kept, 0.0
		for e := from; e < to; e++ {
			if marked[t.Sets[e]] {
				t.Sets[kept], t.Weights[kept], t.Angles[kept] = t.Sets[e], t.Weights[e], t.Angles[e]
				sum += t.Weights[e]
				kept++
			}
		}
		if kept-first < to-from {
			for e := first; e < kept; e++ {
				t.Weights[e] /= sum
			}
		}
		t.Ends[i], from = kept, to
	}
	t.Sets, t.Weights, t.Angles = t.Sets[:kept], t.Weights[:kept], t.Angles[:kept]
}

// Insert adds an entry to the open row, in its place by set. It reports false if the row has that set.
func (t *Table) Insert(set int32, weight float64, angle cocycle.Phase) bool {
	first := 0
	if t.Len() > 0 {
		first = t.Ends[t.Len()-1]
	}
	at, found := slices.BinarySearch(t.Sets[first:], set)
	if !found {
		at += first
		t.Sets, t.Weights, t.Angles = slices.Insert(t.Sets, at, set), slices.Insert(t.Weights, at, weight), slices.Insert(t.Angles, at, angle)
	}
	return !found
}

// Grow makes room for more rows and entries.
func (t *Table) Grow(rows, entries int) {
	*t = Table{slices.Grow(t.Ends, rows), slices.Grow(t.Sets, entries), slices.Grow(t.Weights, entries), slices.Grow(t.Angles, entries)}
}

// Clone returns a table with memory of its own.
func (t *Table) Clone() Table {
	return Table{slices.Clone(t.Ends), slices.Clone(t.Sets), slices.Clone(t.Weights), slices.Clone(t.Angles)}
}

// Convert copies set numbers from one integer type to the other.
func Convert[To, From int | int32](sets []From) []To {
	out := make([]To, len(sets))
	for i, set := range sets {
		out[i] = To(set)
	}
	return out
}

// EmptyRows counts the rows that no set holds.
func (t *Table) EmptyRows() (empty int) {
	for i := range t.Len() {
		if sets, _, _ := t.Row(i); len(sets) == 0 {
			empty++
		}
	}
	return empty
}
