package server

import (
	"context"
	"errors"
	"fmt"
	"io"

	"seifert/engine"
	pb "seifert/gen/go/seifert/v1"
	"seifert/server/internal/convert"
	"seifert/server/internal/pipe"
	"seifert/server/internal/problem"
	"seifert/server/internal/upload"
	"seifert/server/internal/wire"
)

// Fit sends nothing until the upload is over, so receiving cannot wait on sending.
func (s *service) Fit(stream pb.SeifertService_FitServer) error {
	start, err := receiveStart(stream.Recv, (*pb.FitRequest).GetStart)
	if err != nil {
		return err
	}
	if err := s.checkStoreModel(stream.Context(), start.GetStoreModel()); err != nil {
		return err
	}
	if start.GetDataset() != "" {
		return s.fitDataset(start, stream)
	}
	if start.DatasetRows != nil {
		return problem.Invalid("dataset_rows", "it needs a dataset")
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
	uploaded, err := s.expect(stream.Context(), announced, opts)
	if err != nil {
		return err
	}
	defer uploaded()
	if err := pipe.Receive(stream.Context(), s.config.PipeDir, arrays); err != nil {
		return err
	}
	if err := receiveChunks(stream, new(pb.FitRequest), arrays, func() {}); err != nil {
		return err
	}
	uploaded()
	s.countRows("fit", arrays.Rows())
	job := fit{service: s, in: arrays.Input(arrays.Rows()), opts: opts, start: start, stream: stream}
	return job.run(stream.Context())
}

// fitDataset takes its snapshot before it queues, so the rows are those of the moment of the call.
func (s *service) fitDataset(start *pb.FitStart, stream pb.SeifertService_FitServer) error {
	if start.GetArrays() != nil {
		return problem.Invalid("arrays", "give arrays or a dataset, not both")
	}
	d, err := s.data.find("dataset", start.GetDataset())
	if err != nil {
		return err
	}
	snapshot, err := d.Snapshot()
	if err != nil {
		return err
	}
	defer snapshot.Close()
	rows := snapshot.Rows
	if start.DatasetRows != nil {
		if rows = start.GetDatasetRows(); rows < 0 || rows > snapshot.Rows {
			return problem.Invalid("dataset_rows", "it is %d, but the dataset has %d rows", rows, snapshot.Rows)
		}
	}
	job := fit{service: s, in: datasetInput(snapshot.Input(rows), start.GetOptions()), start: start, stream: stream}
	if job.opts, err = s.datasetOptions(d.Spec, job.in, start.GetOptions()); err != nil {
		return err
	}
	switch request, err := stream.Recv(); {
	case request.GetChunk() != nil:
		return problem.Invalid("chunk", "a fit of a dataset takes none")
	case err == nil:
		return misplaced(request)
	case !errors.Is(err, io.EOF):
		return err
	}
	s.countRows("fit", int(rows))
	return job.run(stream.Context())
}

// fit is a Fit call whose rows are at hand, wherever they came from.
type fit struct {
	service *service
	in      engine.Input
	opts    engine.Options
	start   *pb.FitStart
	stream  pb.SeifertService_FitServer
}

func (f fit) run(ctx context.Context) error {
	wanted := f.start.GetOptions()
	needed := !wanted.GetOmitModel() || f.start.GetStoreModel() != "" || wanted.GetExtras().GetScores() && !wanted.GetOmitCoordinates()
	f.opts.LearnSamples = f.opts.LearnSamples && needed
	admitted, err := f.service.admit(ctx, f.in, f.opts, func(place *pb.Progress) error {
		return f.send(&pb.FitResponse{Event: &pb.FitResponse_Progress{Progress: place}})
	})
	if err != nil {
		return err
	}
	defer admitted.release()
	ctx = admitted.withMemory(ctx, 0)
	result, err := f.compute(ctx, admitted)
	if err != nil {
		return err
	}
	summary := convert.Summary(result)
	// A client in this process may change the summary once it is sent, so the model is encoded first.
	model, err := f.model(result, summary)
	if err != nil {
		return err
	}
	for _, event := range convert.ResultEvents(result, summary) {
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

// model stores the model if that was asked for, and returns it if it is to be sent.
func (f fit) model(result *engine.Result, summary *pb.Summary) ([]byte, error) {
	name, omit := f.start.GetStoreModel(), f.start.GetOptions().GetOmitModel()
	if result.Model == nil && name != "" {
		summary.Notes = append(summary.Notes, fmt.Sprintf("The fit ended without a model, so nothing was stored as %q.", name))
	}
	if result.Model != nil && name != "" && !summary.GetConclusive() {
		if old, err := f.service.data.store.Model("store_model", name); err == nil && old.GetSummary().GetConclusive() {
			summary.Notes = append(summary.Notes, fmt.Sprintf(
				"The stored model %q comes from a conclusive fit, so it was kept and this one was not stored.", name))
			name = ""
		}
	}
	if result.Model == nil || omit && name == "" {
		return nil, nil
	}
	model, err := convert.EncodeModel(result.Model.Parameters(), summary)
	if err == nil && name != "" {
		err = f.service.storeModel(f.stream.Context(), name, f.start.GetDataset(), summary, model)
	}
	if omit {
		model = nil
	}
	return model, err
}

// compute runs the engine, and relays its early results as they come.
func (f fit) compute(ctx context.Context, admitted *admission) (*engine.Result, error) {
	events := newRelay(f.send)
	defer events.close()
	observer := engine.Observer{
		Progress: events.progress,
		Cover: func(c *engine.Cover) {
			events.post(&pb.FitResponse{Event: &pb.FitResponse_Cover{Cover: convert.Cover(c)}})
		},
	}
	if !f.start.GetOptions().GetOmitTrivializations() {
		observer.Trivialization = func(t *engine.LocalTrivialization) {
			events.post(&pb.FitResponse{Event: &pb.FitResponse_Trivialization{Trivialization: convert.Trivialization(t)}})
		}
	}
	result, err := engine.Fit(ctx, f.in, f.opts, admitted.observe(observer))
	admitted.computed()
	if err != nil {
		return nil, err
	}
	return result, events.close()
}

// sendCoordinates computes them no faster than the client reads, since they grow with the rows.
func (f fit) sendCoordinates(ctx context.Context, result *engine.Result) error {
	extras := convert.Extras(f.start.GetOptions().GetExtras())
	if result.Model == nil || f.start.GetOptions().GetOmitCoordinates() || result.Summary.Settings.Dim == 0 && extras == (engine.Extras{}) {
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
