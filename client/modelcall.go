package client

import (
	"context"
	"errors"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
	"google.golang.org/grpc"
	"google.golang.org/protobuf/proto"

	pb "seifert/gen/go/seifert/v1"
)

// The upload of a model call stays within this many bytes, or rows if that is more, of the results
// that have come back. The server would take any amount, but would have to hold it.
const (
	leadBytes = 16 << 20
	leadRows  = 32
)

// modelCall sends a model and then rows, and receives a result for each row. Transform and Decode differ
// only in their messages.
type modelCall[R response] struct {
	open  func(context.Context) (stream grpc.ClientStream, receive func() (R, error), err error)
	start func(*pb.Arrays) proto.Message
	part  func(*pb.Part) proto.Message
	chunk func(*pb.Chunk) proto.Message
	// rows counts the results in a response. handle sees only the responses that have some.
	rows   func(R) int64
	handle func(R) error
}

func (m modelCall[R]) run(ctx context.Context, model []byte, modelName string, in Input) error {
	if modelName != "" && len(model) > 0 {
		return &InputError{Field: "model_name", Row: -1, Column: -1, Reason: "give a model or the name of a stored one, not both"}
	}
	rows, err := newUpload(in)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	stream, next, err := m.open(ctx)
	if err != nil {
		return err
	}
	returned := pacer{lead: max(leadBytes/max(rows.rowBytes, 1), leadRows), moved: make(chan struct{}, 1)}
	var sender errgroup.Group
	sender.Go(func() error {
		err := m.send(ctx, stream, model, modelName != "", rows, &returned)
		if err == nil || errors.Is(err, errEnded) || ctx.Err() != nil {
			return nil // the receiving side has the status
		}
		cancel()
		return err
	})
	err = receive(next, func(event R) error {
		if m.rows(event) == 0 {
			return nil
		}
		returned.advance(m.rows(event))
		return m.handle(event)
	})
	cancel()
	if sendErr := sender.Wait(); sendErr != nil {
		return sendErr
	}
	if err == nil && returned.rows.Load() != rows.rows {
		return incomplete("the results of every row")
	}
	return err
}

func (m modelCall[R]) send(ctx context.Context, stream grpc.ClientStream, model []byte, stored bool, rows *upload, returned *pacer) error {
	err := send(stream, m.start(rows.headers))
	for last := stored; err == nil && !last; {
		n := min(len(model), chunkBytes)
		last = n == len(model)
		err = send(stream, m.part(&pb.Part{Data: model[:n], Last: last}))
		model = model[n:]
	}
	if err != nil {
		return err
	}
	err = rows.run(ctx, func(chunk *pb.Chunk) error { return send(stream, m.chunk(chunk)) },
		func(sent int64) error { return returned.await(ctx, sent) })
	if err != nil {
		return err
	}
	return stream.CloseSend()
}

// pacer counts the rows that have come back, and holds the sender to a lead over them.
type pacer struct {
	lead  int64
	rows  atomic.Int64
	moved chan struct{}
}

func (p *pacer) advance(rows int64) {
	p.rows.Add(rows)
	select {
	case p.moved <- struct{}{}:
	default:
	}
}

func (p *pacer) await(ctx context.Context, sent int64) error {
	for sent-p.rows.Load() > p.lead {
		select {
		case <-p.moved:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return nil
}
