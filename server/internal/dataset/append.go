package dataset

import (
	"cmp"
	"hash/crc32"
	"os"
	"time"

	bolt "go.etcd.io/bbolt"
	"golang.org/x/sync/errgroup"

	pb "seifert/gen/go/seifert/v1"
	"seifert/server/internal/problem"
)

// Chunk is consecutive rows of one producer, by its own numbers.
type Chunk struct {
	First, Rows int64
	// Data has those rows of each array.
	Data [][]byte
}

// Append stores the chunks' new rows, and checks that any others are those that it has, which
// repairs them if they are damaged. It returns the
// rows that are on disk, and does so with an error too if the chunks before the fault were kept.
// With no chunks it tells where to resume.
func (d *Dataset) Append(producer string, chunks ...Chunk) (*pb.AppendResponse, error) {
	if err := checkProducer(producer); err != nil {
		return nil, err
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	files, err := d.snapshot(os.O_RDWR)
	if err != nil {
		return nil, err
	}
	defer files.Close()
	a := appender{Dataset: d, files: files}
	if err := a.begin(producer); err != nil {
		return nil, err
	}
	var fault error
	for i := 0; i < len(chunks) && fault == nil; i++ {
		if chunks[i].First < a.next() {
			err = a.commit() // so that there is one place to look for earlier rows
		}
		if err != nil {
			return nil, err
		}
		fault = a.add(chunks[i])
	}
	if err := a.commit(); err != nil {
		return nil, err
	}
	return &pb.AppendResponse{ProducerRows: a.producer.GetRows(), DatasetRows: files.info.GetRows(), RepairedRows: int64(len(a.repaired))}, fault
}

// appender is one call of Append.
type appender struct {
	*Dataset
	files    *Snapshot
	producer *pb.Producer

	// staged holds, for each array, the new rows that have room claimed and are yet to be written.
	staged     [][][]byte
	stagedRows int64
	// repaired marks the rows that were restored, by their place in the dataset.
	repaired map[int64]bool
}

func (a *appender) begin(producer string) error {
	for i, f := range a.files.files {
		info, err := a.files.open[i].Stat()
		if err != nil {
			return err
		}
		if info.Size() < f.size(a.files.Rows) {
			return damaged("%v was cut short: it has %d of its %d bytes", f, info.Size(), f.size(a.files.Rows))
		}
	}
	a.staged = make([][][]byte, len(a.files.files))
	return a.store.db.View(func(tx *bolt.Tx) (err error) {
		a.producer, err = a.files.producer(tx, producer)
		return err
	})
}

func (a *appender) next() int64 { return a.producer.GetRows() + a.stagedRows }

func (a *appender) bytes(rows int64) int64 { return a.files.size(rows) - a.files.size(0) }

func (a *appender) add(chunk Chunk) error {
	if chunk.First > a.next() {
		return problem.Invalid("chunk.first_row", "a chunk starts at row %d, but the producer's next row is %d", chunk.First, a.next())
	}
	known := min(a.next()-chunk.First, chunk.Rows)
	if err := a.compare(chunk, known); err != nil {
		return err
	}
	if err := a.store.claim(a.bytes(chunk.Rows - known)); err != nil {
		return err
	}
	for i, f := range a.files.files {
		a.staged[i] = append(a.staged[i], chunk.Data[i][known*f.rowBytes:])
	}
	a.stagedRows += chunk.Rows - known
	return nil
}

// commit puts the staged rows on disk, all of them or none. After a failure the appender must not be used again.
func (a *appender) commit() error {
	if a.stagedRows == 0 {
		return nil
	}
	before := a.files.info.GetRows()
	var writers errgroup.Group
	for i, f := range a.files.files {
		writers.Go(func() error {
			for _, piece := range a.staged[i] {
				a.producer.Checksums[i] = crc32.Update(a.producer.Checksums[i], crc32.IEEETable, piece)
			}
			return cmp.Or(f.write(a.files.open[i], before, a.staged[i]), a.files.open[i].Sync())
		})
	}
	err := writers.Wait()
	if err == nil {
		err = a.store.db.Update(a.record)
	}
	if err != nil {
		// A transaction can fail after it took effect, so the catalogue is asked what to keep.
		if e, failed := a.entry(); failed == nil {
			a.store.trim(e)
			a.store.free(a.bytes(before + a.stagedRows - e.info.GetRows()))
		}
		return a.store.orFull(err)
	}
	clear(a.staged)
	a.stagedRows = 0
	close(a.grown)
	a.grown = make(chan struct{})
	return nil
}

// record enters the staged rows in the catalogue.
func (a *appender) record(tx *bolt.Tx) (err error) {
	e, p := a.files.entry, a.producer
	extending := int64(-1)
	if p.Rows == 0 {
		e.info.Producers++
	} else if extending, _, err = e.locate(tx, p.Name, p.Rows, p.Rows+1); err != nil {
		return err
	}
	if extending != e.info.Rows {
		if err := put(tx.Bucket(runsBucket), e.runKey(p.Name, p.Rows), uint64(e.info.Rows), nil); err != nil {
			return err
		}
	}
	p.Rows += a.stagedRows
	e.info.Rows += a.stagedRows
	e.info.UpdatedUnix = time.Now().Unix()
	return cmp.Or(put(tx.Bucket(producersBucket), e.key(p.Name), 0, p), e.put(tx))
}
