package server

import (
	"context"
	"fmt"
	"time"

	"seifert/engine"
	pb "seifert/gen/go/seifert/v1"
	"seifert/server/internal/convert"
	"seifert/server/internal/dataset"
	"seifert/server/internal/problem"
	"seifert/server/internal/wire"
)

const maxInterval = 24 * time.Hour

// Watch keeps only a survey between updates. Each update adds the new rows to it, and fits to the
// surveyed rows alone.
func (s *service) Watch(request *pb.WatchRequest, stream pb.SeifertService_WatchServer) error {
	ctx, seconds := stream.Context(), request.GetIntervalSeconds()
	d, err := s.data.find("dataset", request.GetDataset())
	if err != nil {
		return err
	}
	if !(seconds >= 0 && seconds <= maxInterval.Seconds()) {
		return problem.Invalid("interval_seconds", "%v is not from 0 to %v", seconds, maxInterval.Seconds())
	}
	w := watch{service: s, wanted: request.GetOptions(), stream: stream}
	if w.opts, err = s.datasetOptions(d.Spec, datasetInput(d.Layout.Input(0, nil), w.wanted), w.wanted); err != nil {
		return err
	}
	w.opts.Coordinates, w.opts.Dim, w.opts.Cut = engine.NoCoordinates, 0, nil
	w.opts.LearnSamples = false
	for {
		began := time.Now()
		grown, err := w.update(ctx, d)
		if err != nil {
			return err
		}
		pause := time.Duration(seconds * float64(time.Second))
		if seconds == 0 {
			pause = max(time.Second, time.Since(began))
		}
		if err := await(ctx, d, time.After(pause)); err != nil {
			return err
		}
		if err := await(ctx, d, grown); err != nil {
			return err
		}
	}
}

func await[T any](ctx context.Context, d *dataset.Dataset, event <-chan T) error {
	select {
	case <-event:
		return nil
	case <-d.Deleted():
		return d.Gone()
	case <-ctx.Done():
		return ctx.Err()
	}
}

// watch is a Watch call.
type watch struct {
	service *service
	opts    engine.Options
	wanted  *pb.FitOptions
	stream  pb.SeifertService_WatchServer

	// survey is that of the first seen rows. With the caller's own cover, drawn takes its place.
	seen   int
	survey *engine.Survey
	drawn  reservoir
}

// update sends the answer for the rows so far, and returns a channel that is closed when there are more.
func (w *watch) update(ctx context.Context, d *dataset.Dataset) (<-chan struct{}, error) {
	snapshot, err := d.Snapshot()
	if err != nil {
		return nil, err
	}
	update, err := w.classify(ctx, datasetInput(snapshot.Input(snapshot.Rows), w.wanted), int(snapshot.Rows))
	snapshot.Close()
	if err != nil {
		return nil, err
	}
	update.RowsRead = snapshot.RowsRead()
	return snapshot.Grown, w.send(&pb.WatchResponse{Event: &pb.WatchResponse_Update{Update: update}})
}

func (w *watch) classify(ctx context.Context, in engine.Input, rows int) (*pb.WatchUpdate, error) {
	fresh := engine.Span{First: w.seen, End: rows}
	if in.MemberSets != nil {
		in = w.drawn.draw(in, fresh, w.opts.Seed)
		fresh, w.survey = engine.Span{End: in.MemberSets.Len()}, nil
	}
	admitted, err := w.service.admitUpdate(ctx, in, w.opts, func(place *pb.Progress) error {
		return w.send(&pb.WatchResponse{Event: &pb.WatchResponse_Progress{Progress: place}})
	})
	if err != nil {
		return nil, err
	}
	defer admitted.release()
	ctx = admitted.withMemory(ctx, 0)
	survey, err := engine.Locate(ctx, in, fresh, w.opts)
	if err != nil {
		return nil, err
	}
	if w.survey != nil {
		survey.Merge(w.survey)
	}
	w.survey, w.seen = survey, rows

	setRows := map[int]int64{}
	count := engine.Observer{Trivialization: func(t *engine.LocalTrivialization) { setRows[t.Set] = int64(len(t.Rows)) }}
	atlas, err := engine.NewAtlas(ctx, in, survey, w.opts, admitted.observe(count))
	if err != nil {
		return nil, err
	}
	result, err := atlas.Classify(ctx, nil)
	if err != nil {
		return nil, err
	}
	update := &pb.WatchUpdate{Summary: convert.Summary(result)}
	if s := update.Summary; s.Rows < int64(rows) {
		s.Notes = append(s.Notes, fmt.Sprintf("The cover was judged on %d rows drawn at random, which may miss its rarest overlaps.", s.Rows))
		s.Rows = int64(rows)
	}
	if result.Cover != nil {
		update.Cover = convert.Cover(result.Cover)
		for set := range result.Cover.Nerve.Vertices {
			update.SetRows = append(update.SetRows, setRows[set])
		}
	}
	return update, nil
}

func (w *watch) send(event *pb.WatchResponse) error {
	oversized := func(part *pb.Part) *pb.WatchResponse {
		return &pb.WatchResponse{Event: &pb.WatchResponse_Oversized{Oversized: part}}
	}
	return wire.Send(event, oversized, w.stream.Send)
}
