package client

import (
	"context"

	"google.golang.org/grpc"
	"google.golang.org/protobuf/proto"

	pb "seifert/gen/go/seifert/v1"
)

// DecodeOptions says how coordinates are decoded.
type DecodeOptions struct {
	// CanonicalBase says that the base points are as in [pb.Coordinates], whatever form and units the fit
	// was given them in.
	CanonicalBase bool
	// Workers and ModelName are as in [TransformOptions].
	Workers   int
	ModelName string
}

// Decode is the inverse of [Client.Transform]: it gives the typical sample at each row's base point and
// coordinates, in the shape and units of the fit's samples. The input's Samples are the coordinates, or
// one fiber angle for each row. Its Base is needed even if the fit had a base map.
func (c *Client) Decode(ctx context.Context, model []byte, in Input, options DecodeOptions) (*pb.Tensor, error) {
	var pieces []*pb.Tensor
	err := c.call(ctx, func(ctx context.Context) (bool, error) {
		pieces = nil
		return true, c.decode(ctx, model, in, options, func(chunk *pb.Samples) error {
			if len(chunk.GetValues().GetShape()) == 0 {
				return incomplete("the values of its samples")
			}
			pieces = append(pieces, chunk.GetValues())
			return nil
		})
	})
	if err != nil {
		return nil, err
	}
	return stack(pieces), nil
}

// DecodeStream is [Client.Decode] with the samples handed over in chunks, in order. An error from handle
// ends the call.
func (c *Client) DecodeStream(ctx context.Context, model []byte, in Input, options DecodeOptions, handle func(*pb.Samples) error) error {
	return c.call(ctx, func(ctx context.Context) (bool, error) {
		repeatable := true
		err := c.decode(ctx, model, in, options, func(chunk *pb.Samples) error {
			repeatable = false
			return handle(chunk)
		})
		return repeatable, err
	})
}

func (c *Client) decode(ctx context.Context, model []byte, in Input, options DecodeOptions, handle func(*pb.Samples) error) error {
	return modelCall[*pb.DecodeResponse]{
		open: func(ctx context.Context) (grpc.ClientStream, func() (*pb.DecodeResponse, error), error) {
			stream, err := c.service.Decode(ctx, c.readiness())
			return stream, func() (*pb.DecodeResponse, error) { return stream.Recv() }, err
		},
		start: func(arrays *pb.Arrays) proto.Message {
			start := &pb.DecodeStart{Arrays: arrays, CanonicalBase: options.CanonicalBase, Workers: int32(options.Workers), ModelName: options.ModelName}
			return &pb.DecodeRequest{Request: &pb.DecodeRequest_Start{Start: start}}
		},
		part:   func(p *pb.Part) proto.Message { return &pb.DecodeRequest{Request: &pb.DecodeRequest_Model{Model: p}} },
		chunk:  func(c *pb.Chunk) proto.Message { return &pb.DecodeRequest{Request: &pb.DecodeRequest_Chunk{Chunk: c}} },
		rows:   func(r *pb.DecodeResponse) int64 { return r.GetSamples().GetRows() },
		handle: func(r *pb.DecodeResponse) error { return handle(r.GetSamples()) },
	}.run(ctx, model, options.ModelName, in)
}
