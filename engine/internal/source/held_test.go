package source

import (
	"errors"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"testing"
)

// numbered is an array, as if in a file, whose values are their own places.
type numbered struct {
	rows, width int
	reads       atomic.Int64
	err         error
}

func (n *numbered) Len() int     { return n.rows }
func (n *numbered) Shape() []int { return []int{n.width} }

func (n *numbered) Read(first, count int, buffer *Block) (Block, error) {
	n.reads.Add(1)
	if first < 0 || first+count > n.rows {
		return Block{}, errors.New("out of range")
	}
	buffer.Float64 = buffer.Float64[:0]
	for i := range count * n.width {
		buffer.Float64 = append(buffer.Float64, float64(first*n.width+i))
	}
	return *buffer, n.err
}

func wantRows(t *testing.T, r *Reader, rows []int) {
	t.Helper()
	width := Width(r.In.Samples.Shape())
	for _, row := range rows {
		got, err := r.Sample(row)
		if err != nil || len(got.Float64) != width || got.At(0) != float64(row*width) || got.At(width-1) != float64((row+1)*width-1) {
			t.Fatalf("row %d is %v, with error %v", row, got, err)
		}
	}
}

func TestHeldRowsNeedNoFurtherRead(t *testing.T) {
	for _, wanted := range []int{1, 30, 5000, 50_000} {
		array := &numbered{rows: 50_000, width: 5}
		rows := rand.New(rand.NewPCG(1, 2)).Perm(array.rows)
		in, err := Hold(t.Context(), Input{Samples: array}, rows[:wanted], 2)
		if err != nil {
			t.Fatal(err)
		}
		reads := array.reads.Load()
		if wantRows(t, &Reader{In: in}, rows[:wanted]); reads > 31 || array.reads.Load() != reads {
			t.Errorf("%d rows took %d reads, and %d in the end", wanted, reads, array.reads.Load())
		}
		wantRows(t, &Reader{In: in}, rows[len(rows)-100:])
	}
}

func TestHoldReportsAFailedRead(t *testing.T) {
	array := &numbered{rows: 10, width: 2, err: errors.New("the disk is gone")}
	if _, err := Hold(t.Context(), Input{Base: array}, []int{3, 4}, 1); !errors.Is(err, array.err) {
		t.Error(err)
	}
}

func TestAscendingRowsShareTheirReads(t *testing.T) {
	array := &numbered{rows: 1000, width: 300}
	r, rows := &Reader{In: Input{Samples: array}}, rand.New(rand.NewPCG(1, 2)).Perm(array.rows)
	wantRows(t, r, rows)
	array.reads.Store(0)
	if wantRows(t, r, slices.Sorted(slices.Values(rows[:900]))); array.reads.Load() > 20 {
		t.Errorf("900 rows took %d reads", array.reads.Load())
	}
}
