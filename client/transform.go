package client

import (
	"context"
	"errors"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	pb "seifert/gen/go/seifert/v1"
)

// The upload of a transform stays within this many bytes, or rows if that is more, of the coordinates
// that have come back. The server would take any amount, but would have to hold it.
const (
	leadBytes = 16 << 20
	leadRows  = 32
)

// TransformOptions says what a transform returns and how. The zero value gives the coordinates alone.
type TransformOptions struct {
	Extras *pb.Extras
	// Workers is all of the server's cores by default.
	Workers int
	// ModelName names a model that the server keeps. The call's own model must then be nil.
	ModelName string
}

// Transform gives each row of the input its coordinates from a fit's model. The input has the same
// arrays as the fit had.
func (c *Client) Transform(ctx context.Context, model []byte, in Input, options TransformOptions) (*pb.Coordinates, error) {
	var chunks []*pb.Coordinates
	err := c.call(ctx, func(ctx context.Context) (bool, error) {
		chunks = nil
		return true, c.transform(ctx, model, in, options, func(chunk *pb.Coordinates) error {
			chunks = append(chunks, chunk)
			return nil
		})
	})
	if err != nil {
		return nil, err
	}
	return joinCoordinates(chunks)
}

// TransformStream is [Client.Transform] with the coordinates handed over in chunks, in order, while
// the rows are still being sent. An error from handle ends the call.
func (c *Client) TransformStream(ctx context.Context, model []byte, in Input, options TransformOptions, handle func(*pb.Coordinates) error) error {
	return c.call(ctx, func(ctx context.Context) (bool, error) {
		repeatable := true
		err := c.transform(ctx, model, in, options, func(chunk *pb.Coordinates) error {
			repeatable = false
			return handle(chunk)
		})
		return repeatable, err
	})
}

func (c *Client) transform(ctx context.Context, model []byte, in Input, options TransformOptions, handle func(*pb.Coordinates) error) error {
	if options.ModelName != "" && len(model) > 0 {
		return &InputError{Field: "model_name", Row: -1, Column: -1, Reason: "give a model or the name of a stored one, not both"}
	}
	rows, err := newUpload(in)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	stream, err := c.service.Transform(ctx, c.readiness())
	if err != nil {
		return err
	}
	returned := pacer{lead: max(leadBytes/max(rows.rowBytes, 1), leadRows), moved: make(chan struct{}, 1)}
	var sender errgroup.Group
	sender.Go(func() error {
		err := sendTransform(ctx, stream, model, rows, options, &returned)
		if err == nil || errors.Is(err, errEnded) || ctx.Err() != nil {
			return nil // the receiving side has the status
		}
		cancel()
		return err
	})
	err = receive(stream.Recv, func(event *pb.TransformResponse) error {
		chunk := event.GetCoordinates()
		if chunk == nil {
			return nil
		}
		returned.advance(chunk.GetRows())
		return handle(chunk)
	})
	cancel()
	if sendErr := sender.Wait(); sendErr != nil {
		return sendErr
	}
	if err == nil && returned.rows.Load() != rows.rows {
		return incomplete("the coordinates of every row")
	}
	return err
}

func sendTransform(ctx context.Context, stream pb.SeifertService_TransformClient, model []byte, rows *upload, options TransformOptions, returned *pacer) error {
	start := &pb.TransformStart{Arrays: rows.headers, Extras: options.Extras, Workers: int32(options.Workers), ModelName: options.ModelName}
	err := send(stream, &pb.TransformRequest{Request: &pb.TransformRequest_Start{Start: start}})
	for last := options.ModelName != ""; err == nil && !last; {
		n := min(len(model), chunkBytes)
		last = n == len(model)
		err = send(stream, &pb.TransformRequest{Request: &pb.TransformRequest_Model{Model: &pb.Part{Data: model[:n], Last: last}}})
		model = model[n:]
	}
	if err != nil {
		return err
	}
	err = rows.run(ctx, func(chunk *pb.Chunk) error {
		return send(stream, &pb.TransformRequest{Request: &pb.TransformRequest_Chunk{Chunk: chunk}})
	}, func(sent int64) error { return returned.await(ctx, sent) })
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
