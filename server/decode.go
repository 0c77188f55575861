package server

import (
	"context"

	"seifert/engine"
	pb "seifert/gen/go/seifert/v1"
	"seifert/server/internal/convert"
	"seifert/server/internal/wire"
)

// Decode streams as Transform does.
func (s *service) Decode(stream pb.SeifertService_DecodeServer) error {
	start, err := receiveStart(stream.Recv, (*pb.DecodeRequest).GetStart)
	if err != nil {
		return err
	}
	options := engine.DecodeOptions{CanonicalBase: start.GetCanonicalBase(), Workers: int(start.GetWorkers())}
	oversized := func(part *pb.Part) *pb.DecodeResponse {
		return &pb.DecodeResponse{Event: &pb.DecodeResponse_Oversized{Oversized: part}}
	}
	call := &modelCall{service: s, name: "decode", stream: stream, request: new(pb.DecodeRequest)}
	return call.run(start, func(ctx context.Context, model *engine.Model, in engine.Input, span engine.Span) error {
		return model.Decode(ctx, in, span, options, func(samples *engine.Samples) error {
			response := &pb.DecodeResponse{Event: &pb.DecodeResponse_Samples{Samples: convert.Samples(samples)}}
			return wire.Send(response, oversized, func(r *pb.DecodeResponse) error { return call.send(r) })
		})
	})
}
