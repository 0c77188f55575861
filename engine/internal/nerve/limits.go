package nerve

import (
	"context"
	"fmt"

	"seifert/engine/internal/budget"
	"seifert/engine/internal/fault"
	"seifert/engine/internal/member"
)

// A row in k sets lies in k-choose-4 tetrahedra, and both the nerve and the coordinates visit each of them.
const (
	// usualSetsPerRow bounds that work. A few rows may lie in more sets, while the average work of a row is
	// no more than with this many.
	usualSetsPerRow = 32
	// smallWork is a number of tetrahedra, counted row by row, that takes about a second and is always allowed.
	smallWork = 1 << 24
	// mostSetsPerRow bounds the memory of a block of new rows. No nerve has a simplex so large.
	mostSetsPerRow = 256
)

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
	if d.work > max(smallWork, float64(d.rows)*tetrahedra(usualSetsPerRow)) {
		return tooDense(d.kind, d.widest, usualSetsPerRow)
	}
	return budget.Need(ctx, "memberships", EntryBytes*int64(d.entries-d.rows*AssumedSetsPerRow(d.kind)))
}

func tooDense(kind string, sets, limit int) error {
	advice := "use a smaller --radius, or fewer --sets or --landmarks"
	if kind == Given {
		advice = "give each row only its nearest sets in --member-sets; three or four are enough"
	}
	return fmt.Errorf("the sets overlap too much: %w; %s", &fault.Limit{Name: "sets for one row", Need: int64(sets), Max: int64(limit)}, advice)
}
