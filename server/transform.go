package server

import (
	"context"
	"errors"
	"fmt"
	"io"

	"google.golang.org/grpc"
	"google.golang.org/protobuf/proto"

	"seifert/engine"
	pb "seifert/gen/go/seifert/v1"
	"seifert/server/internal/convert"
	"seifert/server/internal/problem"
	"seifert/server/internal/upload"
	"seifert/server/internal/wire"
)

// batchBytes bounds the rows that are transformed between two releases of their memory.
const batchBytes = 16 << 20

// Transform gives rows their coordinates as they arrive.
func (s *service) Transform(stream pb.SeifertService_TransformServer) error {
	start, err := receiveStart(stream.Recv, (*pb.TransformRequest).GetStart)
	if err != nil {
		return err
	}
	oversized := func(part *pb.Part) *pb.TransformResponse {
		return &pb.TransformResponse{Event: &pb.TransformResponse_Oversized{Oversized: part}}
	}
	call := &modelCall{service: s, name: "transform", stream: stream, request: new(pb.TransformRequest)}
	return call.run(start, func(ctx context.Context, model *engine.Model, in engine.Input, span engine.Span) error {
		return model.Transform(ctx, in, span, convert.Extras(start.GetExtras()), int(start.GetWorkers()), func(c *engine.Coordinates) error {
			response := &pb.TransformResponse{Event: &pb.TransformResponse_Coordinates{Coordinates: convert.Coordinates(c)}}
			return wire.Send(response, oversized, func(r *pb.TransformResponse) error { return call.send(r) })
		})
	})
}

// modelCall is a call that applies a model to rows as they arrive: Transform or Decode.
type modelCall struct {
	service *service
	// name labels the call's rows in the metrics.
	name   string
	stream grpc.ServerStream
	// request is the message to receive into.
	request interface {
		chunkRequest
		GetModel() *pb.Part
	}

	arrays *upload.Upload
	sent   wire.Tracker
}

// modelStart is the first message of such a call.
type modelStart interface {
	GetArrays() *pb.Arrays
	GetModelName() string
}

func (t *modelCall) send(response proto.Message) error {
	return t.stream.SendMsg(wire.Tracked{Message: response, Tracker: &t.sent})
}

// run receives in one goroutine, and calls apply, which computes and sends, in another.
func (t *modelCall) run(start modelStart, apply func(context.Context, *engine.Model, engine.Input, engine.Span) error) error {
	s, ctx := t.service, t.stream.Context()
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
		model, err = t.receiveModel(memory)
	}
	if err != nil {
		return err
	}
	t.arrays, ctx = arrays, memory.withMemory(ctx)
	rows := func(span engine.Span) error { return apply(ctx, model, arrays.Input(span.End), span) }
	if err := rows(engine.Span{}); err != nil { // refuses arrays that do not suit the model, at once
		return err
	}

	arrived, ended := make(chan struct{}, 1), make(chan error, 1)
	go t.receive(arrived, ended)
	if err = t.follow(rows, arrived, ended); err != nil {
		// The status must queue behind any coordinates that the client has yet to read, and a client
		// that uploads first will read them only if the server goes on receiving.
		arrays.Close()
		t.sent.Wait(ctx)
	}
	return err
}

func (t *modelCall) receiveModel(memory *reservation) (*engine.Model, error) {
	var file []byte
	for last := false; !last; {
		request := t.request
		err := t.stream.RecvMsg(request)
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

// receive stores chunks, and reports how the upload ended. After a fault it discards what follows,
// until the call ends.
func (t *modelCall) receive(arrived chan<- struct{}, ended chan<- error) {
	defer func() {
		if p := recover(); p != nil { // the interceptor covers only the handler's goroutine
			ended <- fmt.Errorf("internal error: %v", p)
		}
	}()
	err := receiveChunks(t.stream, t.request, t.arrays, func() { signal(arrived) })
	ended <- err
	for err != nil {
		if t.stream.RecvMsg(t.request) != nil {
			return
		}
	}
}

// follow works on the rows as they arrive, and frees them.
func (t *modelCall) follow(rows func(engine.Span) error, arrived <-chan struct{}, ended <-chan error) error {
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
			if err := rows(span); err != nil {
				return err
			}
			t.service.countRows(t.name, span.End-span.First)
			done = span.End
		}
	}
	return nil
}
