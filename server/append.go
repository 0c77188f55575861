package server

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"golang.org/x/sync/semaphore"

	"seifert/engine"
	pb "seifert/gen/go/seifert/v1"
	"seifert/server/internal/dataset"
	"seifert/server/internal/problem"
	"seifert/server/internal/upload"
	"seifert/server/internal/wire"
)

// What one Append may have received and not yet stored. All that arrives during one sync shares the next.
const (
	queueBytes  = 8 << 20
	queueChunks = 1024
)

// Append receives in one goroutine, stores in its own and acknowledges in a third, so that neither a
// slow disk nor a client that reads late holds up the rest.
func (s *service) Append(stream pb.SeifertService_AppendServer) error {
	start, err := receiveStart(stream.Recv, (*pb.AppendRequest).GetStart)
	if err != nil {
		return err
	}
	a, err := s.newAppend(start, stream)
	if err != nil {
		return err
	}
	first, err := a.dataset.Append(a.producer)
	if err != nil {
		return err
	}
	if err := stream.Send(first); err != nil {
		return err
	}
	defer s.rows.Reserve(queueBytes)()
	ctx, cancel := context.WithCancel(stream.Context())
	defer cancel()
	go a.receive(ctx)

	acks, sent := make(chan *pb.AppendResponse, 1), make(chan error, 1)
	go func() {
		var err error
		for ack := range acks {
			if err == nil {
				err = stream.SendMsg(wire.Tracked{Message: ack, Tracker: &a.sent})
			}
		}
		sent <- err
	}()
	err = a.store(ctx, first.GetProducerRows(), acks)
	cancel()
	if err = cmp.Or(err, <-sent); err != nil {
		a.sent.Wait(stream.Context()) // see wire.Tracker
	}
	return err
}

// appending is an Append call whose start has been accepted.
type appending struct {
	service  *service
	dataset  *dataset.Dataset
	producer string
	opts     engine.Options
	stream   pb.SeifertService_AppendServer
	sent     wire.Tracker

	room  *semaphore.Weighted
	queue chan dataset.Chunk
	ended error // set before queue is closed

	// wide is the row that is arriving in pieces, if it has Data. memory is reserved for the first such
	// row. Only the receiving goroutine uses them.
	wide   dataset.Chunk
	memory *reservation
}

func (s *service) newAppend(start *pb.AppendStart, stream pb.SeifertService_AppendServer) (*appending, error) {
	d, err := s.data.findToChange(stream.Context(), "dataset", start.GetDataset())
	if err != nil {
		return nil, err
	}
	if start.GetArrays() != nil {
		layout, err := upload.NewLayout(start.GetArrays())
		if err != nil {
			return nil, err
		}
		if !layout.Equal(d.Layout) {
			return nil, problem.Invalid("arrays", "these rows have %v, but dataset %q has %v", layout, d.Spec.GetName(), d.Layout)
		}
	}
	opts, err := s.rowOptions(d.Spec, d.Layout)
	return &appending{
		service: s, dataset: d, producer: start.GetProducer(), opts: opts, stream: stream,
		room: semaphore.NewWeighted(queueBytes), queue: make(chan dataset.Chunk, queueChunks),
	}, err
}

// store puts the queued chunks on disk until there are no more. It leaves only the latest
// acknowledgement in acks, and closes it.
func (a *appending) store(ctx context.Context, rows int64, acks chan *pb.AppendResponse) error {
	defer close(acks)
	var added, repaired int64
	log := func(change string) {
		a.service.logChange(ctx, change, "dataset", a.dataset.Spec.GetName(), "producer", a.producer, "rows", added, "repaired_rows", repaired)
	}
	defer func() {
		if added+repaired > 0 {
			log("appended rows")
		}
	}()
	for {
		var batch []dataset.Chunk
		select {
		case chunk, ok := <-a.queue:
			if !ok {
				return a.ended
			}
			for batch = append(batch, chunk); len(a.queue) > 0 && len(batch) < queueChunks; {
				batch = append(batch, <-a.queue)
			}
		case <-a.dataset.Deleted():
			return a.dataset.Gone()
		case <-ctx.Done():
			return ctx.Err()
		}
		ack, err := a.dataset.Append(a.producer, batch...)
		for _, chunk := range batch {
			a.room.Release(weight(chunk))
		}
		if ack != nil {
			grown, unchanged := ack.GetProducerRows()-rows, added+repaired == 0
			a.service.countRows("append", int(grown))
			rows, added, repaired = rows+grown, added+grown, repaired+ack.GetRepairedRows()
			if ack.RepairedRows = repaired; unchanged && added+repaired > 0 {
				log("began to append rows") // the call may last for days, or never end well
			}
			select {
			case <-acks:
			default:
			}
			acks <- ack
		}
		if err != nil {
			return err
		}
	}
}

// weight is a chunk's share of the queue. A chunk that is larger than the queue takes all of it.
func weight(chunk dataset.Chunk) (bytes int64) {
	for _, data := range chunk.Data {
		bytes += int64(len(data))
	}
	return min(bytes, queueBytes)
}

// receive queues chunks. After a fault it discards what follows, until the call ends.
func (a *appending) receive(ctx context.Context) {
	a.ended = a.fill(ctx)
	close(a.queue)
	if a.memory != nil {
		context.AfterFunc(ctx, a.memory.release) // the last row is in use until the call ends
	}
	for err := a.ended; err != nil; {
		if _, failed := a.stream.Recv(); failed != nil {
			return
		}
	}
}

func (a *appending) fill(ctx context.Context) (err error) {
	defer func() {
		if p := recover(); p != nil { // the interceptor covers only the handler's goroutine
			err = fmt.Errorf("internal error: %v", p)
		}
	}()
	for {
		request, err := a.stream.Recv()
		switch {
		case errors.Is(err, io.EOF) && a.wide.Data != nil:
			return problem.Invalid("chunk.more", "the stream ended inside row %d", a.wide.First)
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		case request.GetChunk() == nil:
			return misplaced(request)
		}
		chunk, err := a.take(request.GetChunk())
		if err != nil {
			return err
		}
		if chunk.Data == nil {
			continue
		}
		if err := a.check(ctx, chunk); err != nil {
			return err
		}
		if err := a.room.Acquire(ctx, weight(chunk)); err != nil {
			return err
		}
		select {
		case a.queue <- chunk:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

// take returns a request's rows. The result has no Data while a wide row is unfinished.
func (a *appending) take(request *pb.RowChunk) (none dataset.Chunk, _ error) {
	layout, chunk := a.dataset.Layout, a.wide
	data, err := layout.Split(request)
	pieces := request.GetMore() || chunk.Data != nil
	switch first := request.GetFirstRow(); {
	case err != nil:
		return none, err
	case first < 0 || first > 1<<56:
		return none, problem.Invalid("chunk.first_row", "%d is no row's number", first)
	case chunk.Data == nil:
		chunk = dataset.Chunk{First: first, Data: make([][]byte, len(data))}
	case first != chunk.First:
		return none, problem.Invalid("chunk.first_row", "it is %d, but more of row %d is due", first, chunk.First)
	}
	if pieces && a.memory == nil {
		// One row arrives while another is checked, compared or stored.
		a.memory = a.service.reserve()
		if err := a.memory.grow(3 * rowBytes(layout)); err != nil {
			return none, err
		}
	}
	for i, size := range layout.RowBytes() {
		if pieces && int64(len(chunk.Data[i])+len(data[i])) > size {
			return none, problem.InvalidRow(layout.Name(i), int(chunk.First), "its pieces have more than the row's %d bytes", size)
		}
		if pieces && chunk.Data[i] == nil {
			chunk.Data[i] = make([]byte, 0, size)
		}
		chunk.Data[i] = append(chunk.Data[i], data[i]...)
	}
	if a.wide = none; request.GetMore() {
		a.wide = chunk
		return none, nil
	}
	chunk.Rows, err = layout.Rows(chunk.Data)
	return chunk, err
}

// check refuses the values that a fit would, since a stored row cannot be corrected.
func (a *appending) check(ctx context.Context, chunk dataset.Chunk) error {
	sizes := a.dataset.Layout.RowBytes()
	in := a.dataset.Layout.Input(int(chunk.Rows), func(array int, dst []byte, first int64) error {
		copy(dst, chunk.Data[array][first*sizes[array]:])
		return nil
	})
	_, err := engine.Locate(ctx, in, engine.Span{End: int(chunk.Rows)}, a.opts)
	if fault, ok := errors.AsType[*engine.InputError](err); ok && fault.Row >= 0 {
		fault.Row += int(chunk.First)
	}
	return err
}
