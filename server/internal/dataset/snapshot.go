package dataset

import (
	"context"
	"os"
	"sync/atomic"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"seifert/engine"
)

// Snapshot reads the rows that a dataset had at one moment, straight from its files. Rows never
// change, so it needs no lock and no copy.
type Snapshot struct {
	Rows int64
	// Grown is closed when the dataset has more rows.
	Grown <-chan struct{}

	*entry
	open []*os.File
	read []atomic.Int64
}

// Snapshot returns the rows that are on disk now.
func (d *Dataset) Snapshot() (*Snapshot, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.snapshot(os.O_RDONLY)
}

func (d *Dataset) snapshot(mode int) (*Snapshot, error) {
	e, err := d.entry()
	if err != nil {
		return nil, err
	}
	s := &Snapshot{Rows: e.info.GetRows(), Grown: d.grown, entry: e, read: make([]atomic.Int64, len(e.files))}
	for _, f := range e.files {
		file, err := d.store.openRows(f, mode)
		if err != nil {
			s.Close()
			return nil, err
		}
		s.open = append(s.open, file)
	}
	return s, nil
}

// Input presents the first rows to the engine. Each row is checked each time that it is read.
func (s *Snapshot) Input(rows int64) engine.Input { return s.layout.Input(int(rows), s.readRows) }

func (s *Snapshot) readRows(array int, dst []byte, first int64) error {
	n, err := s.files[array].read(s.open[array], dst, first)
	s.read[array].Add(n)
	return err
}

// RowsRead counts the rows that have been read of the array that was read most.
func (s *Snapshot) RowsRead() (most int64) {
	for i := range s.read {
		most = max(most, s.read[i].Load())
	}
	return most
}

// Verify reads every row, and reports the first that is damaged.
func (s *Snapshot) Verify(ctx context.Context) error {
	sound, err := s.firstDamaged(ctx, 0, s.Rows)
	if status.Code(err) == codes.DataLoss {
		return damaged("%s; the %d rows before it are sound", status.Convert(err).Message(), sound)
	}
	return err
}

// firstDamaged returns the first damaged row from start to end with its fault, or else end and nil.
func (s *Snapshot) firstDamaged(ctx context.Context, start, end int64) (_ int64, fault error) {
	for array, f := range s.files {
		step := max(blockBytes/f.rowBytes, 1)
		buffer := make([]byte, min(step, end-start)*f.rowBytes)
		for first := start; first < end; first += step {
			if err := ctx.Err(); err != nil {
				return first, err
			}
			if n, err := f.read(s.open[array], buffer[:min(step, end-first)*f.rowBytes], first); err != nil {
				end, fault = first+n, err
			}
		}
	}
	return end, fault
}

// Close has no error to give: whatever was written has been synced or is not wanted.
func (s *Snapshot) Close() {
	for _, file := range s.open {
		_ = file.Close()
	}
}
