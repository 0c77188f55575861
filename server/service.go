package server

import (
	"errors"
	"fmt"
	"io"
	"sync/atomic"

	"google.golang.org/grpc"
	"google.golang.org/protobuf/proto"

	pb "seifert/gen/go/seifert/v1"
	"seifert/server/internal/metrics"
	"seifert/server/internal/problem"
	"seifert/server/internal/queue"
	"seifert/server/internal/spool"
	"seifert/server/internal/upload"
)

// service implements the RPCs. It returns the engine's errors, and an interceptor makes them statuses.
type service struct {
	pb.UnimplementedSeifertServiceServer
	config    Config
	rows      *spool.Spool
	data      *datasets
	queue     *queue.Queue
	metrics   *metrics.Metrics // nil unless they are asked for
	fitMemory int64
	held      atomic.Int64 // the bytes of all reservations
}

func newService(config Config) (*service, error) {
	if config.Memory < 0 {
		return nil, fmt.Errorf("the memory budget cannot be %d bytes", config.Memory)
	}
	limits := config.Limits
	if err := limits.check(); err != nil {
		return nil, err
	}
	rows, err := spool.New(spool.Config{Memory: config.Memory, Shared: limits.Fits > 0, Dir: config.ScratchDir, Disk: limits.Scratch})
	if err != nil {
		return nil, err
	}
	s := &service{config: config, fitMemory: config.fitMemory(), rows: rows, queue: queue.New(rows, limits.Fits, limits.Queue)}
	if config.Metrics {
		s.metrics = metrics.New()
	}
	s.data, err = openDatasets(config)
	return s, err
}

// receiveStart returns the start message that must open a stream.
func receiveStart[Request any, Start comparable](receive func() (Request, error), start func(Request) Start) (Start, error) {
	var none Start
	request, err := receive()
	switch {
	case errors.Is(err, io.EOF):
		return none, problem.Invalid("start", "the stream ended without one")
	case err != nil:
		return none, err
	case start(request) == none:
		return none, problem.Invalid("start", "it must be the first message")
	}
	return start(request), nil
}

// chunkRequest is the request of any stream that carries an upload.
type chunkRequest interface {
	proto.Message
	GetChunk() *pb.Chunk
}

// receiveChunks reads the rest of a stream into an upload, and calls arrived after each chunk.
func receiveChunks(stream grpc.ServerStream, request chunkRequest, arrays *upload.Upload, arrived func()) error {
	for {
		if err := stream.RecvMsg(request); errors.Is(err, io.EOF) {
			return arrays.Finish()
		} else if err != nil {
			return err
		}
		if request.GetChunk() == nil {
			return misplaced(request)
		}
		if err := arrays.Append(request.GetChunk()); err != nil {
			return err
		}
		arrived()
	}
}

// misplaced is the error for a request that repeats an earlier part of its stream, or is empty.
func misplaced(request proto.Message) error {
	message := request.ProtoReflect()
	if field := message.WhichOneof(message.Descriptor().Oneofs().ByName("request")); field != nil {
		return problem.Invalid(string(field.Name()), "a second one was sent")
	}
	return problem.Invalid("request", "it is empty, or of a kind that this server does not know")
}
