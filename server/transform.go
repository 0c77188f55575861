package server

import (
	"context"
	"errors"
	"fmt"
	"io"

	"seifert/engine"
	pb "seifert/gen/go/seifert/v1"
	"seifert/server/internal/convert"
	"seifert/server/internal/problem"
	"seifert/server/internal/upload"
	"seifert/server/internal/wire"
)

// batchBytes bounds the rows that are transformed between two releases of their memory.
const batchBytes = 16 << 20

// Transform receives in one goroutine, and computes and sends in another.
func (s *service) Transform(stream pb.SeifertService_TransformServer) error {
	ctx := stream.Context()
	start, err := receiveStart(stream.Recv, (*pb.TransformRequest).GetStart)
	if err != nil {
		return err
	}
	arrays, err := upload.New(ctx, start.GetArrays(), s.rows)
	if err != nil {
		return err
	}
	defer arrays.Close()
	if err := s.limitRows(arrays.Input(0)); err != nil {
		return err
	}
	memory := s.reserve()
	defer memory.release()
	var model *engine.Model
	if name := start.GetModelName(); name != "" {
		model, err = s.storedModel(name, memory)
	} else {
		model, err = receiveModel(stream, memory)
	}
	if err != nil {
		return err
	}
	t := &transform{
		service: s, model: model, arrays: arrays, stream: stream,
		extras: convert.Extras(start.GetExtras()), workers: int(start.GetWorkers()),
	}
	if err := t.rows(ctx, engine.Span{}); err != nil { // refuses arrays that do not suit the model, at once
		return err
	}

	arrived, ended := make(chan struct{}, 1), make(chan error, 1)
	go t.receive(arrived, ended)
	if err = t.follow(ctx, arrived, ended); err != nil {
		// The status must queue behind any coordinates that the client has yet to read, and a client
		// that uploads first will read them only if the server goes on receiving.
		arrays.Close()
		t.sent.Wait(ctx)
	}
	return err
}

func receiveModel(stream pb.SeifertService_TransformServer, memory *reservation) (*engine.Model, error) {
	var file []byte
	for last := false; !last; {
		request, err := stream.Recv()
		switch {
		case errors.Is(err, io.EOF):
			return nil, problem.Invalid("model", "the stream ended before its last part")
		case err != nil:
			return nil, err
		case request.GetChunk() != nil:
			return nil, problem.Invalid("model", "a chunk came before its last part")
		case request.GetModel() == nil:
			return nil, misplaced(request)
		}
		part := request.GetModel()
		if size := int64(len(file)) + int64(len(part.GetData())); size > convert.MaxModelBytes {
			return nil, &engine.LimitError{Name: "bytes of model", Need: size, Max: convert.MaxModelBytes}
		}
		if err := memory.grow(2 * int64(len(part.GetData()))); err != nil { // the file, and what is decoded from it
			return nil, err
		}
		file, last = append(file, part.GetData()...), part.GetLast()
	}
	return loadModel(file)
}

func loadModel(file []byte) (*engine.Model, error) {
	parameters, err := convert.DecodeModel(file)
	if err != nil {
		return nil, err
	}
	return engine.LoadModel(parameters)
}

// transform is a Transform call whose model has arrived.
type transform struct {
	service *service
	model   *engine.Model
	arrays  *upload.Upload
	extras  engine.Extras
	workers int
	stream  pb.SeifertService_TransformServer
	sent    wire.Tracker
}

// receive stores chunks, and reports how the upload ended. After a fault it discards what follows,
// until the call ends.
func (t *transform) receive(arrived chan<- struct{}, ended chan<- error) {
	defer func() {
		if p := recover(); p != nil { // the interceptor covers only the handler's goroutine
			ended <- fmt.Errorf("internal error: %v", p)
		}
	}()
	err := receiveChunks(t.stream, new(pb.TransformRequest), t.arrays, func() { signal(arrived) })
	ended <- err
	for err != nil {
		if _, failed := t.stream.Recv(); failed != nil {
			return
		}
	}
}

// follow transforms the rows as they arrive, and frees them.
func (t *transform) follow(ctx context.Context, arrived <-chan struct{}, ended <-chan error) error {
	batch := int(max(batchBytes/t.arrays.RowBytes(), 16))
	for done, more := 0, true; more; {
		select {
		case <-arrived:
		case err := <-ended:
			if err != nil {
				return err
			}
			more = false
		}
		for ready := t.arrays.Rows(); done < ready; t.arrays.Release(done) {
			span := engine.Span{First: done, End: min(done+batch, ready)}
			if err := t.rows(ctx, span); err != nil {
				return err
			}
			t.service.countRows("transform", span.End-span.First)
			done = span.End
		}
	}
	return nil
}

func (t *transform) rows(ctx context.Context, span engine.Span) error {
	oversized := func(part *pb.Part) *pb.TransformResponse {
		return &pb.TransformResponse{Event: &pb.TransformResponse_Oversized{Oversized: part}}
	}
	send := func(response *pb.TransformResponse) error {
		return t.stream.SendMsg(wire.Tracked{Message: response, Tracker: &t.sent})
	}
	return t.model.Transform(ctx, t.arrays.Input(span.End), span, t.extras, t.workers, func(c *engine.Coordinates) error {
		response := &pb.TransformResponse{Event: &pb.TransformResponse_Coordinates{Coordinates: convert.Coordinates(c)}}
		return wire.Send(response, oversized, send)
	})
}
