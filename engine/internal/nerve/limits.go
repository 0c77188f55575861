package nerve

import (
	"context"

	"seifert/engine/internal/budget"
	"seifert/engine/internal/member"
)

// smallWork is a number of tetrahedra, counted row by row, that takes about a second and is always allowed.
const smallWork = 1 << 24

// EntryBytes is the memory for one row in one set: a table and its indices, in the attempts that are alive together.
const EntryBytes = 5 * 32

// AssumedSetsPerRow is the number of sets for each row that engine.Footprint counts. Build asks for any more.
func AssumedSetsPerRow(kind string) int {
	if kind == Balls {
		return 16
	}
	return 3
}

// density watches how many sets hold the rows of a sample.
type density struct {
	kind            string
	rows            int
	entries, widest int
	work            float64
}

func tetrahedra(sets int) float64 {
	k := float64(sets)
	return k * (k - 1) * (k - 2) * (k - 3) / 24
}

// add counts a table's rows from first on, and refuses a cover that would take too long or too much memory.
func (d *density) add(ctx context.Context, t *member.Table, first int) error {
	for i := first; i < t.Len(); i++ {
		sets, _, _ := t.Row(i)
		d.entries, d.widest, d.work = d.entries+len(sets), max(d.widest, len(sets)), d.work+tetrahedra(len(sets))
	}
	if d.work > max(smallWork, float64(d.rows)*tetrahedra(member.UsualSetsPerRow)) {
		return member.TooDense(d.kind == Given, d.widest)
	}
	return budget.Need(ctx, "memberships", EntryBytes*int64(d.entries-d.rows*AssumedSetsPerRow(d.kind)))
}
