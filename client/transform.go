package client

import (
	"context"

	"google.golang.org/grpc"
	"google.golang.org/protobuf/proto"

	pb "seifert/gen/go/seifert/v1"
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
	return modelCall[*pb.TransformResponse]{
		open: func(ctx context.Context) (grpc.ClientStream, func() (*pb.TransformResponse, error), error) {
			stream, err := c.service.Transform(ctx, c.readiness())
			return stream, func() (*pb.TransformResponse, error) { return stream.Recv() }, err
		},
		start: func(arrays *pb.Arrays) proto.Message {
			start := &pb.TransformStart{Arrays: arrays, Extras: options.Extras, Workers: int32(options.Workers), ModelName: options.ModelName}
			return &pb.TransformRequest{Request: &pb.TransformRequest_Start{Start: start}}
		},
		part: func(p *pb.Part) proto.Message {
			return &pb.TransformRequest{Request: &pb.TransformRequest_Model{Model: p}}
		},
		chunk: func(c *pb.Chunk) proto.Message {
			return &pb.TransformRequest{Request: &pb.TransformRequest_Chunk{Chunk: c}}
		},
		rows:   func(r *pb.TransformResponse) int64 { return r.GetCoordinates().GetRows() },
		handle: func(r *pb.TransformResponse) error { return handle(r.GetCoordinates()) },
	}.run(ctx, model, options.ModelName, in)
}
