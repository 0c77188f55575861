package client

import (
	"context"
	"slices"

	"golang.org/x/sync/errgroup"
	"google.golang.org/grpc/status"

	pb "seifert/gen/go/seifert/v1"
)

const (
	// chunkBytes leaves room for a chunk's framing within gRPC's pooled buffers of 1 MiB.
	chunkBytes = 1<<20 - 64
	// batchesAhead lets reading overlap sending.
	batchesAhead = 3
)

// upload sends an input in batches of rows, so that its arrays advance together.
type upload struct {
	headers  *pb.Arrays
	arrays   []array
	rows     int64
	rowBytes int64 // of all the arrays together
}

type array struct {
	id      pb.Array
	rows    Rows
	inPlace bool
}

// batch is the rows from first to end of every array.
type batch struct {
	first, end int64
	data       [][]byte
}

func newUpload(in Input) (*upload, error) {
	u := &upload{headers: new(pb.Arrays)}
	for _, a := range []struct {
		id     pb.Array
		rows   Rows
		field  string
		header **pb.ArrayHeader
	}{
		{pb.Array_ARRAY_SAMPLES, in.Samples, "samples", &u.headers.Samples},
		{pb.Array_ARRAY_BASE, in.Base, "base", &u.headers.Base},
		{pb.Array_ARRAY_MEMBER_SETS, in.MemberSets, "member_sets", &u.headers.MemberSets},
		{pb.Array_ARRAY_MEMBER_WEIGHTS, in.MemberWeights, "member_weights", &u.headers.MemberWeights},
		{pb.Array_ARRAY_LOCAL_ANGLES, in.LocalAngles, "local_angles", &u.headers.LocalAngles},
	} {
		if a.rows == nil {
			continue
		}
		marked, isMarked := a.rows.(inPlace)
		if isMarked {
			a.rows = marked.rows
		}
		var err error
		if *a.header, err = header(a.field, a.rows); err != nil {
			return nil, err
		}
		if len(u.arrays) == 0 || a.rows.Rows() < u.rows { // the server refuses a mismatch, and says why
			u.rows = a.rows.Rows()
		}
		u.arrays = append(u.arrays, array{a.id, a.rows, isMarked})
		u.rowBytes += int64(a.rows.RowBytes())
	}
	return u, nil
}

// run sends every chunk, and calls sent with the number of rows so far after each batch. Both
// functions run on the caller's goroutine.
func (u *upload) run(ctx context.Context, send func(*pb.Chunk) error, sent func(rows int64) error) error {
	empty, full := make(chan *batch, batchesAhead), make(chan *batch, batchesAhead)
	for range batchesAhead {
		empty <- &batch{data: make([][]byte, len(u.arrays))}
	}
	var reader errgroup.Group
	reader.Go(func() error {
		defer close(full)
		return u.read(ctx, empty, full)
	})
	var err error
	for b := range full {
		if err = u.send(b, send); err == nil {
			err = sent(b.end)
		}
		if err != nil {
			break
		}
		empty <- b
	}
	close(empty)
	if readErr := reader.Wait(); err == nil {
		return readErr
	}
	return err
}

// read fills batches until the rows, or the empty batches, run out.
func (u *upload) read(ctx context.Context, empty <-chan *batch, full chan<- *batch) error {
	for first := int64(0); first < u.rows; {
		b, ok := <-empty
		if !ok {
			return nil
		}
		if err := contextStatus(ctx); err != nil {
			return err
		}
		count := min(max(chunkBytes/u.rowBytes, 1), u.rows-first)
		if err := u.readBatch(b.data, first, count); err != nil {
			return err
		}
		b.first, b.end, first = first, first+count, first+count
		full <- b
	}
	return nil
}

// readBatch puts rows of each array in data, whose buffers it reuses.
func (u *upload) readBatch(data [][]byte, first, count int64) error {
	for i, a := range u.arrays {
		if s, ok := a.rows.(slice); ok {
			data[i] = s.view(first, count)
			continue
		}
		size := int(count) * a.rows.RowBytes()
		data[i] = slices.Grow(data[i][:0], size)[:size]
		if err := a.rows.ReadRows(data[i], first, count); err != nil {
			return err
		}
	}
	return nil
}

// contextStatus is ctx's error, if it has one, as a status.
func contextStatus(ctx context.Context) error { return status.FromContextError(ctx.Err()).Err() }

func (u *upload) send(b *batch, send func(*pb.Chunk) error) error {
	for i, a := range u.arrays {
		offset := b.first * int64(a.rows.RowBytes())
		for data := range slices.Chunk(b.data[i], chunkBytes) {
			if err := send(&pb.Chunk{Array: a.id, OffsetBytes: offset, Data: data}); err != nil {
				return err
			}
			offset += int64(len(data))
		}
	}
	return nil
}
