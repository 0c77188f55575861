package server

import (
	"context"

	"seifert/engine"
	pb "seifert/gen/go/seifert/v1"
	"seifert/server/internal/convert"
	"seifert/server/internal/upload"
	"seifert/server/internal/wire"
)

// Fit sends nothing until the upload is over, so receiving cannot wait on sending.
func (s *service) Fit(stream pb.SeifertService_FitServer) error {
	start, err := receiveStart(stream.Recv, (*pb.FitRequest).GetStart)
	if err != nil {
		return err
	}
	opts, err := convert.Options(start.GetOptions())
	if err != nil {
		return err
	}
	arrays, err := upload.New(stream.Context(), start.GetArrays(), s.rows)
	if err != nil {
		return err
	}
	defer arrays.Close()

	announced := arrays.Input(arrays.Declared())
	if opts, err = s.limit(announced, opts); err != nil {
		return err
	}
	uploaded, err := s.expect(announced, opts)
	if err != nil {
		return err
	}
	defer uploaded()
	if err := receiveChunks(stream, new(pb.FitRequest), arrays, func() {}); err != nil {
		return err
	}
	uploaded()
	s.countRows("fit", arrays.Rows())
	job := fit{service: s, in: arrays.Input(arrays.Rows()), opts: opts, wanted: start.GetOptions(), stream: stream}
	return job.run(stream.Context())
}

// fit is a Fit call whose rows are at hand, wherever they came from.
type fit struct {
	service *service
	in      engine.Input
	opts    engine.Options
	wanted  *pb.FitOptions
	stream  pb.SeifertService_FitServer
}

func (f fit) run(ctx context.Context) error {
	turn, err := f.service.admit(ctx, f.in, f.opts, func(place *pb.Progress) error {
		return f.send(&pb.FitResponse{Event: &pb.FitResponse_Progress{Progress: place}})
	})
	if err != nil {
		return err
	}
	defer turn.release()
	result, err := f.compute(ctx, turn)
	if err != nil {
		return err
	}
	summary := convert.Summary(result)
	var model []byte
	if result.Model != nil && !f.wanted.GetOmitModel() {
		// Sending the summary gives it away, so the model takes its copy first.
		if model, err = convert.EncodeModel(result.Model.Parameters(), summary); err != nil {
			return err
		}
	}
	for _, event := range convert.Findings(result, summary) {
		if err := f.send(event); err != nil {
			return err
		}
	}
	if err := f.sendCoordinates(ctx, result); err != nil || model == nil {
		return err
	}
	return wire.SendParts(model, func(part *pb.Part) error {
		return f.send(&pb.FitResponse{Event: &pb.FitResponse_Model{Model: part}})
	})
}

// compute runs the engine, and relays its early results as they come.
func (f fit) compute(ctx context.Context, turn *turn) (*engine.Result, error) {
	events := newRelay(f.send)
	defer events.close()
	observer := engine.Observer{
		Progress: events.progress,
		Cover: func(c *engine.Cover) {
			events.post(&pb.FitResponse{Event: &pb.FitResponse_Cover{Cover: convert.Cover(c)}})
		},
	}
	if !f.wanted.GetOmitTrivializations() {
		observer.Trivialization = func(t *engine.Trivialization) {
			events.post(&pb.FitResponse{Event: &pb.FitResponse_Trivialization{Trivialization: convert.Trivialization(t)}})
		}
	}
	result, err := engine.Fit(ctx, f.in, f.opts, turn.observe(observer))
	turn.computed()
	if err != nil {
		return nil, err
	}
	return result, events.close()
}

// sendCoordinates computes them no faster than the client reads, since they grow with the rows.
func (f fit) sendCoordinates(ctx context.Context, result *engine.Result) error {
	extras := convert.Extras(f.wanted.GetExtras())
	if result.Model == nil || f.wanted.GetOmitCoordinates() || result.Summary.Settings.Dim == 0 && extras == (engine.Extras{}) {
		return nil
	}
	return result.Transform(ctx, f.in, extras, func(c *engine.Coordinates) error {
		return f.send(&pb.FitResponse{Event: &pb.FitResponse_Coordinates{Coordinates: convert.Coordinates(c)}})
	})
}

func (f fit) send(event *pb.FitResponse) error {
	oversized := func(part *pb.Part) *pb.FitResponse {
		return &pb.FitResponse{Event: &pb.FitResponse_Oversized{Oversized: part}}
	}
	return wire.Send(event, oversized, f.stream.Send)
}
