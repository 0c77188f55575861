package report

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"sort"

	"gonum.org/v1/gonum/spatial/r3"

	"seifert/client"
	pb "seifert/gen/go/seifert/v1"
)

// scatteredRows bounds the base points that are drawn.
const scatteredRows = 5000

// keptRow is what the coordinate chunks said about one row.
type keptRow struct {
	row int64
	// scattered marks the fair sample of all the rows. The others may become thumbnails.
	scattered, uncovered bool
	placed, hasAngle     bool
	base                 r3.Vec
	angle                float64
	// fiber is the fiber angle in turns, which unlike angle may jump at a cut.
	fiber             float64
	hasFiber, nearCut bool
}

// rowsToKeep draws one row from each of equal runs, at random so as not to beat against a grid.
func (f *fit) rowsToKeep() []keptRow {
	var kept []keptRow
	rows, random := f.summary.GetRows(), rand.New(rand.NewPCG(0, 0))
	runs := min(rows, scatteredRows)
	for i := range runs {
		start := func(i int64) int64 { return rows/runs*i + rows%runs*i/runs }
		kept = append(kept, keptRow{row: start(i) + random.Int64N(start(i+1)-start(i)), scattered: true})
	}
	if f.subject == nil {
		return kept
	}
	// The sets' rows are ascending, so merging them in pairs is quicker than a sort.
	lists := [][]int64{mapped(kept, func(k keptRow) int64 { return k.row })}
	for _, s := range f.sets {
		lists = append(lists, s.rows)
	}
	for ; len(lists) > 1; lists = lists[2:] {
		lists = append(lists, union(lists[0], lists[1]))
	}
	all := make([]keptRow, len(lists[0]))
	for i, row := range lists[0] {
		if all[i].row = row; len(kept) > 0 && kept[0].row == row {
			all[i], kept = kept[0], kept[1:]
		}
	}
	return all
}

// union merges two ascending lists.
func union(a, b []int64) []int64 {
	both := make([]int64, 0, len(a)+len(b))
	for len(a) > 0 && len(b) > 0 {
		least := min(a[0], b[0])
		if both = append(both, least); a[0] == least {
			a = a[1:]
		}
		if b[0] == least {
			b = b[1:]
		}
	}
	return append(append(both, a...), b...)
}

func search(kept []keptRow, row int64) (int, bool) {
	i := sort.Search(len(kept), func(i int) bool { return kept[i].row >= row })
	return i, i < len(kept) && kept[i].row == row
}

// keep reads the kept rows out of a chunk, and copies nothing else.
func (f *fit) keep(chunk *pb.Coordinates) error {
	if f.space == nil {
		return nil
	}
	first, rows := chunk.GetFirstRow(), chunk.GetRows()
	base, angles := chunk.GetBase().GetData(), chunk.GetValues().GetData()
	if s := f.summary.GetSettings(); s.GetCoordinates() != "angle" || s.GetCut() > 0 {
		angles = nil // a cut angle jumps, and would hide where the twist is
	}
	point := make([]float64, f.space.columns)
	holds := func(data []byte, columns int) bool { return len(data) == 0 || int64(len(data)/8/columns) == rows }
	uncovered, err := client.Values[int64](chunk.GetUncoveredRows())
	cutRows, cutErr := client.Values[int64](chunk.GetCutRows())
	fibers := chunk.GetFiberAngles().GetData()
	if err != nil || cutErr != nil || !holds(fibers, 1) || first < 0 || !holds(base, len(point)) || !holds(angles, 1) {
		return fmt.Errorf("coordinates: the tensors do not hold the %d rows from row %d", rows, first)
	}
	for _, row := range uncovered {
		if i, found := search(f.kept, row); found {
			f.kept[i].uncovered = true
		}
	}
	for _, row := range cutRows {
		if i, found := search(f.kept, row); found {
			f.kept[i].nearCut = true
		}
	}
	f.scored = f.scored || chunk.GetScores() != nil
	for i, _ := search(f.kept, first); i < len(f.kept) && f.kept[i].row-first < rows; i++ {
		k := &f.kept[i]
		at := int(k.row - first)
		if k.placed = len(base) > 0; k.placed {
			for c := range point {
				point[c] = float64At(base, at*len(point)+c)
			}
			k.base = f.space.place(point)
		}
		if k.hasFiber = len(fibers) > 0; k.hasFiber {
			k.fiber = float64At(fibers, at) / tau
		}
		if k.hasAngle = len(angles) > 0; k.hasAngle {
			k.angle = float64At(angles, at) / tau
		}
	}
	return nil
}

func float64At(data []byte, i int) float64 {
	return math.Float64frombits(binary.LittleEndian.Uint64(data[8*i:]))
}
