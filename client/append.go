package client

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"slices"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	pb "seifert/gen/go/seifert/v1"
)

// AppendOptions has defaults for everything.
type AppendOptions struct {
	// FirstRow is the producer's own number for the input's first row. One that sends a batch at a time
	// gives the number of rows in its earlier batches.
	FirstRow int64
	// Acknowledged, if set, is called each time that the server says how many rows are on disk.
	Acknowledged func(*pb.AppendResponse)
	Reconnect
}

// Append adds a producer's rows to a dataset, and returns once they are all on disk. It sends only those
// that the server lacks, and resumes by itself when the connection drops, so calling it again after any
// failure is safe. If the server has other rows under the same numbers, that is an [*InputError].
//
// Each source of rows needs a producer name of its own. An InputError counts rows from the input's first.
func (c *Client) Append(ctx context.Context, dataset, producer string, in Input, options AppendOptions) (*pb.AppendResponse, error) {
	rows, err := newUpload(in)
	if err != nil {
		return nil, err
	}
	if options.FirstRow < 0 {
		return nil, &InputError{Field: "first_row", Row: -1, Column: -1, Reason: "it is negative"}
	}
	for _, a := range rows.arrays {
		if a.rows.Rows() != rows.rows {
			reason := fmt.Sprintf("it has %d rows, but another array has %d", a.rows.Rows(), rows.rows)
			return nil, &InputError{Field: fieldOf(a.id), Row: -1, Column: -1, Reason: reason}
		}
	}
	a := appender{client: c, rows: rows, options: options, start: &pb.AppendStart{Dataset: dataset, Producer: producer, Arrays: rows.headers}}
	if err := c.resume(ctx, options.Reconnect, a.attempt); err != nil {
		if fault, ok := errors.AsType[*InputError](err); ok && fault.Row >= options.FirstRow {
			fault.Row -= options.FirstRow
		}
		return nil, err
	}
	return a.ack, nil
}

func fieldOf(id pb.Array) string {
	return new(pb.Arrays).ProtoReflect().Descriptor().Fields().Get(int(id) - 1).TextName()
}

// appender is one call of Append.
type appender struct {
	client  *Client
	start   *pb.AppendStart
	rows    *upload
	options AppendOptions

	// done counts the input's rows that the server is known to have, value for value.
	done int64
	// sent is the end of the latest rows to be handed to a connection.
	sent atomic.Int64
	ack  *pb.AppendResponse
}

// acknowledged reports whether the producer's count has grown, on this connection or since the last.
// Rows are stored in order, so that shows that those before them were compared.
func (a *appender) acknowledged(ack *pb.AppendResponse) (grown bool) {
	grown = a.ack != nil && ack.GetProducerRows() > a.ack.GetProducerRows()
	if a.ack = ack; grown {
		a.done = max(a.done, a.sent.Load())
	}
	a.done = min(a.done, a.held()) // it falls if the server was restored from a backup
	if a.options.Acknowledged != nil {
		a.options.Acknowledged(ack)
	}
	return grown
}

// held is the number of the input's rows that the last acknowledgement counts.
func (a *appender) held() int64 {
	return min(max(a.ack.GetProducerRows()-a.options.FirstRow, 0), a.rows.rows)
}

func (a *appender) attempt(ctx context.Context) (progress, error) {
	if a.ack == nil && a.options.FirstRow == 0 && a.start.GetProducer() != "" {
		if got, err := a.skipStored(ctx); err != nil {
			return got, err
		}
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	stream, err := a.client.service.Append(ctx, a.client.readiness())
	if err != nil {
		return unanswered, err
	}
	if err := send(stream, &pb.AppendRequest{Request: &pb.AppendRequest_Start{Start: a.start}}); err != nil && !errors.Is(err, errEnded) {
		return unanswered, err
	}
	first, err := stream.Recv()
	if errors.Is(err, io.EOF) {
		return unanswered, incomplete("an acknowledgement")
	} else if err != nil {
		return unanswered, err
	}
	got := answered
	if a.acknowledged(first) {
		got = advanced
	}

	var sender errgroup.Group
	from := a.done
	sender.Go(func() error {
		err := a.sendRows(ctx, stream, from)
		if err == nil || errors.Is(err, errEnded) || ctx.Err() != nil {
			return nil // the receiving side has the status
		}
		cancel()
		return err
	})
	for err == nil {
		var ack *pb.AppendResponse
		if ack, err = stream.Recv(); err == nil && a.acknowledged(ack) {
			got = advanced
		}
	}
	cancel()
	switch sendErr := sender.Wait(); {
	case sendErr != nil:
		return failed, sendErr
	case !errors.Is(err, io.EOF):
		return got, err
	case a.held() < a.rows.rows:
		return got, incomplete("acknowledging every row")
	}
	return got, nil
}

// skipStored counts as done the rows that an earlier call left, if they are undamaged and their checksums
// are the input's. Otherwise they are sent, and the server repairs them or names the first that differs.
func (a *appender) skipStored(ctx context.Context) (progress, error) {
	request := &pb.GetDatasetRequest{Name: a.start.GetDataset(), Producer: a.start.GetProducer(), VerifyProducer: true}
	response, err := a.client.service.GetDataset(ctx, request, a.client.readiness())
	if status.Code(err) == codes.DataLoss {
		return answered, nil
	}
	if err != nil || len(response.GetProducers()) != 1 {
		return unanswered, cmp.Or(err, incomplete("the producer"))
	}
	stored := response.GetProducers()[0]
	if stored.GetRows() > a.rows.rows {
		return answered, nil
	}
	sums := make([]uint32, len(a.rows.arrays))
	err = a.eachBatch(ctx, 0, stored.GetRows(), func(_ int64, data [][]byte) error {
		for i := range sums {
			sums[i] = crc32.Update(sums[i], crc32.IEEETable, data[i])
		}
		return nil
	})
	if err != nil {
		return failed, err
	}
	if slices.Equal(sums, stored.GetChecksums()) {
		a.done = stored.GetRows()
	}
	return answered, nil
}

// eachBatch reads the input's rows from first to end, a chunk or one wider row at a time.
func (a *appender) eachBatch(ctx context.Context, first, end int64, use func(first int64, data [][]byte) error) error {
	data := make([][]byte, len(a.rows.arrays))
	for count := int64(0); first < end; first += count {
		count = min(max(chunkBytes/a.rows.rowBytes, 1), end-first)
		err := contextStatus(ctx)
		if err == nil {
			err = a.rows.readBatch(data, first, count)
		}
		if err == nil {
			err = use(first, data)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (a *appender) sendRows(ctx context.Context, stream pb.SeifertService_AppendClient, from int64) error {
	err := a.eachBatch(ctx, from, a.rows.rows, func(first int64, data [][]byte) error {
		a.sent.Store(first + int64(len(data[0])/a.rows.arrays[0].rows.RowBytes()))
		rest := slices.Clone(data)
		for more := true; more; {
			chunk, room := &pb.RowChunk{FirstRow: a.options.FirstRow + first}, chunkBytes
			fields := []*[]byte{&chunk.Samples, &chunk.Base, &chunk.MemberSets, &chunk.MemberWeights, &chunk.LocalAngles}
			for i, array := range a.rows.arrays {
				n := min(len(rest[i]), room)
				*fields[array.id-1], rest[i], room = rest[i][:n], rest[i][n:], room-n
				chunk.More = chunk.More || len(rest[i]) > 0
			}
			more = chunk.More
			if err := send(stream, &pb.AppendRequest{Request: &pb.AppendRequest_Chunk{Chunk: chunk}}); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	return stream.CloseSend()
}
