package member

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"seifert/engine/cocycle"
)

// Entry is a row of one set, with its place in the table.
type Entry struct{ Row, At int32 }

// Index lists a table's entries by set.
type Index struct {
	starts  []int
	entries []Entry
}

// Build fills the index, reusing its memory. It leaves out the rows marked in skip, which may be nil.
func (x *Index) Build(t *Table, sets int, skip []bool) {
	x.starts = append(x.starts[:0], make([]int, sets+2)...)
	counts := x.starts[2:]
	if len(t.Ends) > 0 {
		for _, set := range t.Sets[:t.Ends[len(t.Ends)-1]] {
			counts[set]++
		}
	}
	for row, skipped := range skip[:min(len(skip), t.Len())] {
		if skipped {
			sets, _, _ := t.Row(row)
			for _, set := range sets {
				counts[set]--
			}
		}
	}
	for set := range sets {
		x.starts[set+2] += x.starts[set+1]
	}
	total := x.starts[sets+1]
	x.entries = slices.Grow(x.entries[:0], total)[:total]
	next, entries := x.starts[1:], x.entries
	from := 0
	for row, to := range t.Ends {
		if skip == nil || !skip[row] {
			for i, set := range t.Sets[from:to] {
				entries[next[set]] = Entry{int32(row), int32(from + i)}
				next[set]++
			}
		}
		from = to
	}
}

// Set returns the entries of one set, in ascending order of row.
func (x *Index) Set(set int) []Entry { return x.entries[x.starts[set]:x.starts[set+1]] }

// Overlap returns, for each of the given sets, the angles of the rows that all of them hold. The sets
// are in ascending order.
func (x *Index) Overlap(t *Table, sets ...int) [][]cocycle.Phase {
	first := x.Set(sets[0])
	angles, places := make([][]cocycle.Phase, len(sets)), make([]int32, len(sets))
	for s := range angles {
		angles[s] = make([]cocycle.Phase, 0, len(first)/len(sets))
	}
	for _, entry := range first {
		found := 0
		for at := entry.At; at < int32(t.Ends[entry.Row]) && found < len(sets); at++ {
			if int(t.Sets[at]) == sets[found] {
				places[found] = at
				found++
			}
		}
		if found == len(sets) {
			for s, at := range places {
				angles[s] = append(angles[s], t.Angles[at])
			}
		}
	}
	return angles
}

// IsHeaviest reports whether an entry has the most weight in its row. A tie goes to the first.
func (t *Table) IsHeaviest(e Entry) bool {
	_, weights, _ := t.Row(int(e.Row))
	return int(e.At) == t.Ends[e.Row]-len(weights)+floats.MaxIdx(weights)
}
