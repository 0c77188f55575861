package dataset

import (
	"bytes"
	"context"
	"encoding/binary"
	"os"

	bolt "go.etcd.io/bbolt"
	"google.golang.org/grpc/status"

	"seifert/server/internal/problem"
)

// VerifyProducer reads a producer's rows, and reports the first damaged one that it meets.
func (d *Dataset) VerifyProducer(ctx context.Context, producer string) error {
	if err := checkProducer(producer); err != nil {
		return err
	}
	snapshot, rows, err := d.producerSnapshot(producer)
	if err != nil {
		return err
	}
	defer snapshot.Close()
	for row, end := int64(0), int64(0); row < rows; row = end {
		var place int64
		if place, end, err = d.locate(snapshot.entry, producer, row, rows); err != nil {
			return err
		}
		if _, err := snapshot.firstDamaged(ctx, place, place+end-row); err != nil {
			return err
		}
	}
	return nil
}

// producerSnapshot returns a snapshot, and the number of a producer's rows in it.
func (d *Dataset) producerSnapshot(producer string) (_ *Snapshot, rows int64, _ error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	err := d.view(func(tx *bolt.Tx, e *entry) error {
		p, err := e.producer(tx, producer)
		rows = p.GetRows()
		return err
	})
	if err != nil {
		return nil, 0, err
	}
	snapshot, err := d.snapshot(os.O_RDONLY)
	return snapshot, rows, err
}

// locate is entry.locate in a transaction of its own.
func (d *Dataset) locate(e *entry, producer string, row, limit int64) (place, end int64, err error) {
	err = d.store.db.View(func(tx *bolt.Tx) (err error) {
		place, end, err = e.locate(tx, producer, row, limit)
		return err
	})
	return place, end, err
}

// compare checks a chunk's first rows against the stored ones, and repairs those that are damaged.
func (a *appender) compare(chunk Chunk, rows int64) (err error) {
	for row, end := chunk.First, int64(0); row < chunk.First+rows; row = end {
		var place int64
		if place, end, err = a.locate(a.files.entry, a.producer.GetName(), row, chunk.First+rows); err != nil {
			return err
		}
		for i, f := range a.files.files {
			sent := chunk.Data[i][(row-chunk.First)*f.rowBytes:][:(end-row)*f.rowBytes]
			if err := a.compareRun(i, sent, row, place); err != nil {
				return err
			}
		}
	}
	return nil
}

// compareRun is compare for rows of one array that lie together, from the producer's row and the dataset's place.
func (a *appender) compareRun(array int, sent []byte, row, place int64) error {
	f, stored := a.files.files[array], make([]byte, len(sent))
	for len(sent) > 0 {
		sound, damage := f.read(a.files.open[array], stored[:len(sent)], place)
		for r := range sound {
			if at := r * f.rowBytes; !bytes.Equal(stored[at:][:f.rowBytes], sent[at:][:f.rowBytes]) {
				return problem.InvalidRow(a.Layout.Name(array), int(row+r),
					"it differs from the row that producer %q sent before; other rows need another producer name", a.producer.GetName())
			}
		}
		if damage == nil {
			return nil
		}
		sent = sent[sound*f.rowBytes:]
		if err := a.repair(array, sent[:f.rowBytes], place+sound, damage); err != nil {
			return err
		}
		sent, row, place = sent[f.rowBytes:], row+sound+1, place+sound+1
	}
	return nil
}

// repair writes a row over a damaged one. That needs proof that it is the same row: either the stored
// checksum is the new row's, or the stored values are and only their checksum was damaged.
func (a *appender) repair(array int, row []byte, place int64, damage error) error {
	f, file := a.files.files[array], a.files.open[array]
	stored := make([]byte, f.rowBytes+sumBytes)
	if _, err := file.ReadAt(stored, f.size(place)); err != nil {
		return damage
	}
	if sum(place, row) != binary.LittleEndian.Uint32(stored[f.rowBytes:]) && !bytes.Equal(row, stored[:f.rowBytes]) {
		return damaged("%s, and too little of it is left to tell that the row sent now is the same; push the rows to a new dataset",
			status.Convert(damage).Message())
	}
	if err := f.write(file, place, [][]byte{row}); err != nil {
		return a.store.orFull(err)
	}
	if a.repaired == nil {
		a.repaired = map[int64]bool{}
	}
	a.repaired[place] = true
	return a.store.orFull(file.Sync())
}
