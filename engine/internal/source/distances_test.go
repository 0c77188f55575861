package source

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"seifert/engine/internal/fault"
)

// onALine returns the distances between n evenly spaced points of a line of length 1.
func onALine(n int) []float32 {
	d := make([]float32, n*n)
	for i := range d {
		d[i] = float32(math.Abs(float64(i/n-i%n))) / float32(n-1)
	}
	return d
}

func wantFaultAt(t *testing.T, err error, row, column int) {
	t.Helper()
	if bad := new(fault.Input); !errors.As(err, &bad) || bad.Row != row || bad.Column != column {
		t.Errorf("got %v, want a fault in row %d and column %d", err, row, column)
	}
}

func TestAnyEntryThatDiffersFromItsMirrorIsFound(t *testing.T) {
	const n = 12
	for at := range n * n {
		row, column := max(at/n, at%n), min(at/n, at%n)
		for _, change := range []float32{1.1 * tolerance, float32(math.Inf(1))} {
			d := onALine(n)
			d[at] += change
			wantFaultAt(t, CheckDistances(t.Context(), Array(d, n), Span{0, n}, 0), row, column)
			wantFaultAt(t, CheckDistances(t.Context(), Array(d, n), Span{row, row + 1}, 0), row, column)
		}
	}
}

func TestErrorsThatCancelInAPlainSumAreFound(t *testing.T) {
	const n = 40
	for j := range n - 3 {
		d := onALine(n)
		d[(n-1)*n+j] += 0.01
		d[(n-1)*n+j+1] -= 0.01
		wantFaultAt(t, CheckDistances(t.Context(), Array(d, n), Span{0, n}, 0), n-1, j)
	}
}

func TestOnlyASparseRowMayLeaveOutAPair(t *testing.T) {
	const n = 30
	for _, absent := range []float32{0, float32(math.Inf(1))} {
		// Each point lists the one before it and the three after it.
		d := onALine(n)
		for at := range d {
			if ahead := at%n - at/n; ahead < -1 || ahead > 3 {
				d[at] = absent
			}
		}
		if err := CheckDistances(t.Context(), Array(d, n), Span{0, n}, 0); err != nil {
			t.Error(err)
		}
		d[8*n+7] *= 2
		wantFaultAt(t, CheckDistances(t.Context(), Array(d, n), Span{0, n}, 0), 8, 7)
		d = onALine(n)
		d[3*n+20] = absent
		wantFaultAt(t, CheckDistances(t.Context(), Array(d, n), Span{0, n}, 0), 20, 3)
	}
}

// countedRows counts the rows that are read. It is for one worker.
type countedRows struct {
	Rows
	count int
}

func (r *countedRows) Read(first, count int, buffer *Block) (Block, error) {
	r.count += count
	return r.Rows.Read(first, count, buffer)
}

func TestAMatrixOfSeveralBlocks(t *testing.T) {
	const n = 2100
	d := onALine(n)
	rows := &countedRows{Rows: Array(d, n)}
	if err := CheckDistances(t.Context(), rows, Span{0, n}, 1); err != nil || rows.count != n {
		t.Errorf("a symmetric matrix of %d rows took reads of %d: %v", n, rows.count, err)
	}
	// Noise within the tolerance makes every row a suspect, so the wrong entry is left for the last pass.
	random := rand.New(rand.NewPCG(1, 1))
	for at := range d {
		d[at] *= 1 + tolerance/4*random.Float32()
	}
	d[2050*n+n-1] *= 2
	wantFaultAt(t, CheckDistances(t.Context(), Array(d, n), Span{0, n}, 0), n-1, 2050)
}
