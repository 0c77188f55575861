package spool

import (
	"bytes"
	"errors"
	"io/fs"
	"math/rand/v2"
	"os"
	"testing"

	"pgregory.net/rapid"
)

func TestALogIsItsBytesWhereverTheyAre(t *testing.T) {
	source, dir := make([]byte, 1<<20), t.TempDir()
	_, _ = rand.NewChaCha8([32]byte{}).Read(source)
	rapid.Check(t, func(t *rapid.T) {
		memory := rapid.Int64Range(1, 1<<20).Draw(t, "memory")
		s, err := New(Config{Memory: memory, Dir: dir})
		if err != nil {
			t.Fatal(err)
		}
		log := s.NewLog(rapid.Int64Range(-1, 1<<20).Draw(t, "expected"))
		var released, size int64
		for size < int64(len(source)) {
			n := min(rapid.Int64Range(20_000, 200_000).Draw(t, "appended"), int64(len(source))-size)
			if err := log.Append(source[size:][:n]); err != nil {
				t.Fatal(err)
			}
			size += n
			from := rapid.Int64Range(released, size).Draw(t, "from")
			want := source[from:rapid.Int64Range(from, size).Draw(t, "to")]
			got := make([]byte, len(want))
			if err := log.Copy(got, from); err != nil || !bytes.Equal(got, want) {
				t.Fatalf("the copy differs: %v", err)
			}
			if view := log.View(from, int64(len(want))); view != nil && !bytes.Equal(view, want) {
				t.Fatal("the view differs")
			}
			released = rapid.Int64Range(released, from).Draw(t, "released")
			log.Release(released)
			if s.free < 0 {
				t.Fatal("the budget is overdrawn")
			}
		}
		if log.Copy(make([]byte, 2), size-1) == nil || released > 0 && log.Copy(make([]byte, 1), released-1) == nil {
			t.Fatal("bytes that are not held can be read")
		}
		log.Close()
		if s.free != memory || s.Spilled() != 0 || !errors.Is(log.Append([]byte{0}), fs.ErrClosed) {
			t.Fatalf("after Close, %d of %d bytes are free", s.free, memory)
		}
	})
}

func newLog(t *testing.T, memory, expected int64) *Log {
	s, err := New(Config{Memory: memory, Dir: t.TempDir()})
	if err != nil {
		t.Fatal(err)
	}
	log := s.NewLog(expected)
	t.Cleanup(log.Close)
	return log
}

func TestAnExpectedSizeIsNotAllocated(t *testing.T) {
	log := newLog(t, 1<<40, 1<<39)
	if err := log.Append([]byte{1}); err != nil || 1<<40-log.spool.free > minSlabBytes {
		t.Errorf("one byte took %d: %v", 1<<40-log.spool.free, err)
	}
}

func TestAReservationSendsRowsToAFileThatHasNoName(t *testing.T) {
	log := newLog(t, 1<<20, 0)
	release := log.spool.Reserve(1 << 20)
	if err := log.Append([]byte{1}); err != nil || log.scratch == nil {
		t.Fatalf("nothing was spilled: %v", err)
	}
	if names, _ := os.ReadDir(log.spool.dir); len(names) > 0 && !log.scratch.linked {
		t.Errorf("a kill would leave %v", names)
	}
	if release(); log.spool.free != 1<<20 {
		t.Errorf("%d bytes are free", log.spool.free)
	}
}

func TestRowsLeaveRoomForWork(t *testing.T) {
	const budget = 1 << 20
	for _, c := range []struct {
		shared   bool
		expected []int64
		wantFree int64
	}{{false, nil, 0}, {true, nil, budget / 2}, {false, []int64{budget / 4, 3 * budget / 4}, 3 * budget / 4}} {
		s, err := New(Config{Memory: budget, Shared: c.shared, Dir: t.TempDir()})
		if err != nil {
			t.Fatal(err)
		}
		for _, bytes := range c.expected {
			t.Cleanup(s.Expect(bytes))
		}
		for range budget / minSlabBytes {
			log := s.NewLog(0)
			t.Cleanup(log.Close)
			if err := log.Append(make([]byte, minSlabBytes)); err != nil {
				t.Fatal(err)
			}
		}
		if s.Free() != c.wantFree || s.Spilled() != c.wantFree {
			t.Errorf("%+v: %d bytes are free and %d spilled", c, s.Free(), s.Spilled())
		}
	}
}

func TestAStreamThatIsKeptUpWithStaysSmall(t *testing.T) {
	chunk := make([]byte, 1_000_003)
	for memory, wantDisk := range map[int64]int64{8 << 20: 0, 1: 2 * extentBytes} {
		log := newLog(t, memory, 0)
		for range 4 * extentBytes / len(chunk) {
			if err := log.Append(chunk); err != nil {
				t.Fatal(err)
			}
			log.Release(log.Size())
		}
		if log.scratch != nil && log.scratch.end > wantDisk {
			t.Errorf("with %d bytes of memory, it took %d of disk", memory, log.scratch.end)
		}
	}
}
