package source

import (
	"math/bits"
	"slices"
)

// rowSet is some row numbers in ascending order, dealt into buckets by their leading bits. The numbers of a
// survey are spread about evenly, so a bucket holds one or two.
type rowSet struct {
	sorted []int
	starts []int32
	shift  int
}

func newRowSet(rows []int) *rowSet {
	last := slices.Max(rows)
	s := &rowSet{sorted: make([]int, len(rows)), shift: bits.Len(uint(last / len(rows)))}
	s.starts = make([]int32, last>>s.shift+3)
	for _, row := range rows {
		s.starts[row>>s.shift+2]++
	}
	for b := 2; b < len(s.starts); b++ {
		s.starts[b] += s.starts[b-1]
	}
	for _, row := range rows {
		next := &s.starts[row>>s.shift+1]
		s.sorted[*next] = row
		*next++
	}
	for b := range len(s.starts) - 2 {
		slices.Sort(s.sorted[s.starts[b]:s.starts[b+1]])
	}
	return s
}

// find returns the place of a row in sorted.
func (s *rowSet) find(row int) (place int, ok bool) {
	b := row >> s.shift
	if b < 0 || b >= len(s.starts)-2 {
		return 0, false
	}
	place, ok = slices.BinarySearch(s.sorted[s.starts[b]:s.starts[b+1]], row)
	return int(s.starts[b]) + place, ok
}
