package member

import (
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"seifert/engine/cocycle"
)

// table gives a row equal weights, and the angle 10·row + set.
func table(rows ...[]int32) *Table {
	t := new(Table)
	for row, sets := range rows {
		for _, set := range sets {
			t.Insert(set, 1/float64(len(sets)), cocycle.Phase(10*row+int(set)))
		}
		t.EndRow()
	}
	return t
}

func TestInsertSortsAndRefusesARepeat(t *testing.T) {
	m := table([]int32{1})
	if !m.Insert(3, 0, 0) || !m.Insert(1, 0, 0) || m.Insert(3, 0, 0) || !slices.Equal(m.Sets, []int32{1, 1, 3}) {
		t.Errorf("the sets are %v", m.Sets)
	}
}

func TestKeepSharesOutTheWeight(t *testing.T) {
	m := table([]int32{0, 1, 2, 3}, []int32{1}, []int32{2})
	m.Keep([]bool{true, false, true, false})
	if diff := cmp.Diff(table([]int32{0, 2}, nil, []int32{2}), m); diff != "" {
		t.Error(diff)
	}
}

func TestOverlapListsSharedRows(t *testing.T) {
	m := table([]int32{2, 0}, []int32{0, 1}, nil, []int32{0, 1, 2}, []int32{0, 2})
	var x Index
	x.Build(m, 3, []bool{4: true})
	if diff := cmp.Diff([][]cocycle.Phase{{0, 30}, {2, 32}}, x.Overlap(m, 0, 2)); diff != "" {
		t.Error(diff)
	}
	if diff := cmp.Diff([][]cocycle.Phase{{30}, {31}, {32}}, x.Overlap(m, 0, 1, 2)); diff != "" {
		t.Error(diff)
	}
}
