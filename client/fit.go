package client

import (
	"cmp"
	"context"
	"errors"

	pb "seifert/gen/go/seifert/v1"
)

// Result is all that a fit sent. A fit that ends early has only its Summary.
type Result struct {
	Summary *pb.Summary
	Cover   *pb.Cover
	// Trivializations is in order of set.
	Trivializations []*pb.Trivialization
	Witness         *pb.Witness
	Quality         *pb.Quality
	Classes         *pb.Classes
	Persistence     *pb.Persistence
	Reduction       *pb.Reduction
	BaseDiagram     *pb.Diagram
	// Coordinates covers all the rows.
	Coordinates *pb.Coordinates
	// Model is the contents of a model file, for [Client.Transform].
	Model []byte
}

// FitOption has a fit use what the server keeps.
type FitOption struct{ apply func(*pb.FitStart) }

// FromDataset fits the rows that a dataset has now, while appends go on. The fit's Input must be empty.
// Options with neither a base space nor a base map take the dataset's.
func FromDataset(name string) FitOption {
	return FitOption{func(start *pb.FitStart) { start.Dataset = name }}
}

// FirstRows limits [FromDataset] to the first n rows, which repeats an earlier fit.
func FirstRows(n int64) FitOption {
	return FitOption{func(start *pb.FitStart) { start.DatasetRows = &n }}
}

// StoreModel keeps the fit's model on the server, in place of any other of that name. See
// [TransformOptions].ModelName.
func StoreModel(name string) FitOption {
	return FitOption{func(start *pb.FitStart) { start.StoreModel = name }}
}

func fitStart(options *pb.FitOptions, storage []FitOption) *pb.FitStart {
	start := &pb.FitStart{Options: options}
	for _, option := range storage {
		if option.apply != nil {
			option.apply(start)
		}
	}
	return start
}

// Fit finds the circle bundle that the input fills. The options may be nil. An inconclusive fit is a
// result and not an error, so check Summary.Conclusive.
func (c *Client) Fit(ctx context.Context, in Input, options *pb.FitOptions, storage ...FitOption) (*Result, error) {
	var all collector
	err := c.call(ctx, func(ctx context.Context) (bool, error) {
		all = collector{}
		return true, c.fit(ctx, in, fitStart(options, storage), all.add)
	})
	if err != nil {
		return nil, err
	}
	return all.finish()
}

// FitStream is [Client.Fit] with each event handed over as it comes, so that the coordinates need not
// be held in memory. Oversized events arrive whole, and so does the model, as a single last part. The
// upload is reported as the progress stage "upload". An error from handle ends the call.
func (c *Client) FitStream(ctx context.Context, in Input, options *pb.FitOptions, handle func(*pb.FitResponse) error, storage ...FitOption) error {
	return c.call(ctx, func(ctx context.Context) (bool, error) {
		repeatable := true
		err := c.fit(ctx, in, fitStart(options, storage), func(event *pb.FitResponse) error {
			repeatable = repeatable && event.GetProgress() != nil
			return handle(event)
		})
		return repeatable, err
	})
}

func (c *Client) fit(ctx context.Context, in Input, start *pb.FitStart, handle func(*pb.FitResponse) error) error {
	rows, err := newUpload(in)
	if err != nil {
		return err
	}
	if len(rows.arrays) > 0 {
		start.Arrays = rows.headers
	}
	var lent loan
	if c.local != nil {
		ctx = lent.lend(ctx, c.local, rows)
	}
	err = c.exchangeFit(ctx, rows, start, handle)
	return cmp.Or(lent.end(), err)
}

func (c *Client) exchangeFit(ctx context.Context, rows *upload, start *pb.FitStart, handle func(*pb.FitResponse) error) error {
	stream, err := c.service.Fit(ctx, c.readiness())
	if err != nil {
		return err
	}
	err = send(stream, &pb.FitRequest{Request: &pb.FitRequest_Start{Start: start}})
	if err == nil {
		err = rows.run(ctx, func(chunk *pb.Chunk) error {
			return send(stream, &pb.FitRequest{Request: &pb.FitRequest_Chunk{Chunk: chunk}})
		}, func(sent int64) error {
			progress := &pb.Progress{Stage: "upload", Done: sent, Total: rows.rows}
			return handle(&pb.FitResponse{Event: &pb.FitResponse_Progress{Progress: progress}})
		})
	}
	if err == nil {
		err = stream.CloseSend()
	}
	if err != nil && !errors.Is(err, errEnded) {
		return err
	}
	return receiveFit(stream, handle)
}

func receiveFit(stream pb.SeifertService_FitClient, handle func(*pb.FitResponse) error) error {
	var model joiner
	answered := false
	err := receive(stream.Recv, func(event *pb.FitResponse) error {
		answered = answered || event.GetSummary() != nil
		if part := event.GetModel(); part != nil {
			whole, done := model.add(part)
			if !done {
				return nil
			}
			part.Data = whole
		}
		return handle(event)
	})
	switch {
	case err != nil:
		return err
	case !answered:
		return incomplete("a summary")
	case model.open:
		return incomplete("the last part of the model")
	}
	return nil
}
