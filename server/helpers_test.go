package server_test

import (
	"context"
	"errors"
	"io"
	"net"
	"slices"
	"testing"
	"time"

	"go.uber.org/goleak"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/status"

	"seifert/client"
	"seifert/engine/synth"
	pb "seifert/gen/go/seifert/v1"
	"seifert/server"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// running is a server on loopback, with a connection that has gRPC's default limits.
type running struct {
	*server.Server
	address string
	remote  *grpc.ClientConn
}

func start(t testing.TB, config server.Config, dial ...grpc.DialOption) running {
	t.Helper()
	s, err := server.New(config)
	must(t, err)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	served := make(chan error, 1)
	go func() { served <- s.Serve(listener) }()
	conn, err := grpc.NewClient(listener.Addr().String(), append(dial, grpc.WithTransportCredentials(insecure.NewCredentials()))...)
	must(t, err)
	t.Cleanup(func() {
		_ = conn.Close()
		ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
		defer cancel()
		if err := errors.Join(s.Shutdown(ctx), <-served); err != nil {
			t.Errorf("stopping: %v", err)
		}
	})
	return running{s, listener.Addr().String(), conn}
}

// bothWays runs a test over the network and in process.
func (r running) bothWays(t *testing.T, test func(*testing.T, grpc.ClientConnInterface)) {
	t.Run("remote", func(t *testing.T) { test(t, r.remote) })
	t.Run("local", func(t *testing.T) { test(t, r.Conn()) })
}

// smallWindows keeps a client that does not read from absorbing megabytes of responses.
func smallWindows() []grpc.DialOption {
	return []grpc.DialOption{grpc.WithStaticStreamWindowSize(64 << 10), grpc.WithStaticConnWindowSize(64 << 10)}
}

// patient ends a test's calls if they deadlock.
func patient(t testing.TB) context.Context {
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	t.Cleanup(cancel)
	return ctx
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantInvalid(t *testing.T, err error, message string) {
	t.Helper()
	if s := status.Convert(err); s.Code() != codes.InvalidArgument || s.Message() != message {
		t.Errorf("got %v\nwant InvalidArgument: %s", err, message)
	}
}

// data is a synthetic data set, as a client's input and as raw messages.
type data struct{ *synth.Set }

func sample(t testing.TB, name string, rows int) data {
	t.Helper()
	set, err := synth.Make(name, synth.Options{Rows: rows, Seed: 1})
	must(t, err)
	return data{set}
}

func (d data) input() client.Input {
	return client.Input{Samples: client.Slice(d.Float64, d.Shape...), Base: client.Slice(d.Base, d.BaseColumns)}
}

// headers leaves the number of rows unsaid.
func (d data) headers() *pb.Arrays {
	return &pb.Arrays{Samples: doubles(int64(d.Width())), Base: doubles(int64(d.BaseColumns))}
}

func doubles(shape ...int64) *pb.ArrayHeader {
	return &pb.ArrayHeader{Dtype: pb.DType_D_TYPE_FLOAT64, RowShape: shape}
}

// chunks has all the base, then all the samples.
func (d data) chunks(size int) []*pb.Chunk {
	return append(cut(pb.Array_ARRAY_BASE, d.Base, size), cut(pb.Array_ARRAY_SAMPLES, d.Float64, size)...)
}

func cut[T client.Number](array pb.Array, values []T, size int) (chunks []*pb.Chunk) {
	for piece := range slices.Chunk(client.Tensor(values).GetData(), size) {
		chunks = append(chunks, &pb.Chunk{Array: array, OffsetBytes: int64(len(chunks) * size), Data: piece})
	}
	return chunks
}

func fitRequests(options *pb.FitOptions, arrays *pb.Arrays, chunks ...*pb.Chunk) []*pb.FitRequest {
	requests := []*pb.FitRequest{{Request: &pb.FitRequest_Start{Start: &pb.FitStart{Options: options, Arrays: arrays}}}}
	for _, chunk := range chunks {
		requests = append(requests, &pb.FitRequest{Request: &pb.FitRequest_Chunk{Chunk: chunk}})
	}
	return requests
}

func transformRequests(model []byte, arrays *pb.Arrays, chunks ...*pb.Chunk) []*pb.TransformRequest {
	requests := []*pb.TransformRequest{
		{Request: &pb.TransformRequest_Start{Start: &pb.TransformStart{Arrays: arrays}}},
		{Request: &pb.TransformRequest_Model{Model: &pb.Part{Data: model[:len(model)/2]}}},
		{Request: &pb.TransformRequest_Model{Model: &pb.Part{Data: model[len(model)/2:], Last: true}}},
	}
	for _, chunk := range chunks {
		requests = append(requests, &pb.TransformRequest{Request: &pb.TransformRequest_Chunk{Chunk: chunk}})
	}
	return requests
}

type opener[Request, Response any] func(context.Context, ...grpc.CallOption) (grpc.BidiStreamingClient[Request, Response], error)

// exchange sends every request before it reads any response.
func exchange[Request, Response any](t *testing.T, open opener[Request, Response], requests []*Request) ([]*Response, error) {
	t.Helper()
	stream, err := open(patient(t))
	must(t, err)
	for _, request := range requests {
		if stream.Send(request) != nil {
			break
		}
	}
	must(t, stream.CloseSend())
	return drain(stream.Recv)
}

func drain[Response any](receive func() (*Response, error)) (responses []*Response, _ error) {
	for {
		response, err := receive()
		if errors.Is(err, io.EOF) {
			return responses, nil
		} else if err != nil {
			return responses, err
		}
		responses = append(responses, response)
	}
}
