// Package survey draws a bounded random sample of rows that is spread over the cells of the base, so
// that thinly covered parts keep all their rows.
//
// Each cell keeps its rows of least hash, up to a level common to all cells: the highest at which the
// total stays within the capacity. The sample depends on the set of rows alone, and not on the order
// in which they came or on how partial samples were merged.
package survey

import (
	"cmp"
	"math"
	"seifert/engine/internal/linear"
	"slices"
	"sort"
)

// Sample is plain data, so that it can be stored between steps.
type Sample struct {
	Seed     uint64
	Capacity int
	Cells    []Cell
	// Held counts the rows in all the cells.
	Held int
}

// Cell is the candidates in one part of the base.
type Cell struct {
	// Seen counts every row offered.
	Seen int
	Rows []int
	// Bound is a hash that no row of the final sample exceeds.
	Bound uint64
}

// New returns a sample of no rows.
func New(seed uint64, cells, capacity int) *Sample {
	s := &Sample{Seed: seed, Capacity: capacity, Cells: make([]Cell, cells)}
	for i := range s.Cells {
		s.Cells[i].Bound = math.MaxUint64
	}
	return s
}

// Mix is the finalizer of SplitMix64, a bijection, so no two rows tie.
func Mix(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

func (s *Sample) hash(row int) uint64 { return Mix(s.Seed*0xd1342543de82ef95 + uint64(row)) }

// Add offers a row, once.
func (s *Sample) Add(row, cell int) {
	c := &s.Cells[cell]
	c.Seen++
	if s.hash(row) <= c.Bound {
		c.Rows = append(c.Rows, row)
		if s.Held++; s.Held/2 > s.Capacity {
			s.trim()
		}
	}
}

// Merge adds a sample of other rows, made with the same arguments.
func (s *Sample) Merge(other *Sample) {
	for i, o := range other.Cells {
		c := &s.Cells[i]
		c.Seen, c.Rows, c.Bound = c.Seen+o.Seen, append(c.Rows, o.Rows...), min(c.Bound, o.Bound)
	}
	s.Held += other.Held
	s.trim()
}

// Seen counts the rows offered.
func (s *Sample) Seen() int { return s.within(math.MaxInt) }

// within is the size that the sample would have at a level.
func (s *Sample) within(level int) int {
	total := 0
	for _, c := range s.Cells {
		total += min(c.Seen, level)
	}
	return total
}

func (s *Sample) trim() {
	if s.Seen() <= s.Capacity {
		return
	}
	level := max(sort.Search(s.Capacity+1, func(l int) bool { return s.within(l) > s.Capacity })-1, 1)
	s.Held = 0
	var hashes []uint64
	for i := range s.Cells {
		c := &s.Cells[i]
		if len(c.Rows) > level {
			hashes = hashes[:0]
			for _, row := range c.Rows {
				hashes = append(hashes, s.hash(row))
			}
			c.Bound = linear.Select(hashes, level-1)
			c.Rows = slices.DeleteFunc(c.Rows, func(row int) bool { return s.hash(row) > c.Bound })
		}
		s.Held += len(c.Rows)
	}
}

// sort orders rows by hash. Hashes are uniform, so one pass into buckets does nearly all of it.
func (s *Sample) sort(rows []int) {
	type keyed struct {
		hash uint64
		row  int
	}
	var top uint64
	for _, row := range rows {
		top = max(top, s.hash(row))
	}
	width := top/uint64(len(rows)+2) + 1
	starts, sorted := make([]int, len(rows)+4), make([]keyed, len(rows))
	for _, row := range rows {
		starts[s.hash(row)/width+2]++
	}
	for b := 2; b < len(starts); b++ {
		starts[b] += starts[b-1]
	}
	for _, row := range rows {
		h := s.hash(row)
		sorted[starts[h/width+1]] = keyed{h, row}
		starts[h/width+1]++
	}
	for b := range len(starts) - 2 {
		if bucket := sorted[starts[b]:starts[b+1]]; len(bucket) > 1 {
			slices.SortFunc(bucket, func(x, y keyed) int { return cmp.Compare(x.hash, y.hash) })
		}
	}
	for i, k := range sorted {
		rows[i] = k.row
	}
}

// Rows returns the sample in a random order.
func (s *Sample) Rows() []int {
	s.trim()
	rows := make([]int, 0, s.Held)
	for _, c := range s.Cells {
		rows = append(rows, c.Rows...)
	}
	// The first hash would put the rows of crowded cells first.
	(&Sample{Seed: Mix(s.Seed)}).sort(rows)
	return rows
}
