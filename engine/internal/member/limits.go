package member

import (
	"fmt"

	"seifert/engine/internal/fault"
)

// A row in k sets lies in k-choose-4 tetrahedra, and both the nerve and the coordinates visit each of them.
const (
	// UsualSetsPerRow bounds that work. A few rows may lie in more sets, while the average work of a row is
	// no more than with this many.
	UsualSetsPerRow = 32
	// MostSetsPerRow bounds any one row, and so the memory of a block. No nerve has a simplex so large.
	MostSetsPerRow = 256
)

// TooDense is the error for a row in too many sets, of the caller's own cover or of balls.
func TooDense(given bool, sets int) error {
	advice := "use a smaller --radius, or fewer --sets or --landmarks"
	if given {
		advice = "give each row only its nearest sets in --member-sets; three or four are enough"
	}
	return fmt.Errorf("the sets overlap too much: at least %w; %s", &fault.Limit{Name: "sets for one row", Need: int64(sets), Max: UsualSetsPerRow}, advice)
}

// Widest is the most sets that hold one row.
func (t *Table) Widest() (widest int) {
	for i := range t.Len() {
		sets, _, _ := t.Row(i)
		widest = max(widest, len(sets))
	}
	return widest
}
