package client_test

import (
	"bytes"
	"context"
	"errors"
	"io"
	"math"
	"net"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"go.uber.org/goleak"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	"seifert/client"
	"seifert/client/input"
	pb "seifert/gen/go/seifert/v1"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

var _ client.Rows = (*input.Source)(nil)

// scripted is a server that does what a test tells it to.
type scripted struct {
	pb.UnimplementedSeifertServiceServer
	fit       func(pb.SeifertService_FitServer) error
	transform func(pb.SeifertService_TransformServer) error
}

func (s scripted) Fit(stream pb.SeifertService_FitServer) error { return s.fit(stream) }
func (s scripted) Transform(stream pb.SeifertService_TransformServer) error {
	return s.transform(stream)
}

func (s scripted) listen(t *testing.T, socket string) {
	listener, err := net.Listen("unix", socket)
	must(t, err)
	server := grpc.NewServer()
	pb.RegisterSeifertServiceServer(server, s)
	go func() { _ = server.Serve(listener) }()
	t.Cleanup(server.Stop)
}

func (s scripted) client(t *testing.T, options ...client.Option) *client.Client {
	c, socket := dial(t, options...)
	s.listen(t, socket)
	return c
}

// dial returns a client of a socket that nothing listens on yet.
func dial(t *testing.T, options ...client.Option) (*client.Client, string) {
	socket := filepath.Join(t.TempDir(), "s")
	c, err := client.Dial("unix:"+socket, options...)
	must(t, err)
	t.Cleanup(func() { _ = c.Close() })
	return c, socket
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// answering takes the whole upload, and sends the events.
func answering(events ...*pb.FitResponse) func(pb.SeifertService_FitServer) error {
	return func(stream pb.SeifertService_FitServer) (err error) {
		for err == nil {
			_, err = stream.Recv()
		}
		for _, event := range events {
			if err := stream.Send(event); err != nil {
				return err
			}
		}
		return nil
	}
}

var (
	tiny    = client.Input{Samples: client.Slice([]float32{1, 2})}
	summary = &pb.FitResponse{Event: &pb.FitResponse_Summary{Summary: &pb.Summary{Rows: 2}}}
)

// computed is float32 rows of 1,024 values that take no memory, and fail from a row on.
type computed struct {
	rows, failFrom int64
	read           atomic.Int64
}

func (c *computed) Rows() int64   { return c.rows }
func (c *computed) Shape() []int  { return []int{1024} }
func (c *computed) RowBytes() int { return 4096 }

func (c *computed) ReadRows(_ []byte, first, count int64) error {
	if c.read.Store(first + count); first+count > c.failFrom {
		return io.EOF // the very error that gRPC uses for a finished call
	}
	return nil
}

func TestAFailedSendGivesTheServersStatus(t *testing.T) {
	refusal := status.Error(codes.ResourceExhausted, "too many rows")
	c := scripted{
		fit:       func(pb.SeifertService_FitServer) error { return refusal },
		transform: func(pb.SeifertService_TransformServer) error { return refusal },
	}.client(t)
	in := client.Input{Samples: &computed{rows: 1 << 18, failFrom: math.MaxInt64}}
	_, fitErr := c.Fit(t.Context(), in, nil)
	_, transformErr := c.Transform(t.Context(), nil, in, client.TransformOptions{})
	if !errors.Is(fitErr, refusal) || !errors.Is(transformErr, refusal) {
		t.Errorf("got %v and %v", fitErr, transformErr)
	}
}

func silent(stream pb.SeifertService_TransformServer) (err error) {
	for err == nil {
		_, err = stream.Recv()
	}
	return nil
}

func TestAFailedReadGivesItsOwnError(t *testing.T) {
	c := scripted{fit: answering(summary), transform: silent}.client(t)
	in := client.Input{Samples: &computed{rows: 1000, failFrom: 600}}
	_, fitErr := c.Fit(t.Context(), in, nil)
	_, transformErr := c.Transform(t.Context(), nil, in, client.TransformOptions{})
	if !errors.Is(fitErr, io.EOF) || !errors.Is(transformErr, io.EOF) {
		t.Errorf("got %v and %v", fitErr, transformErr)
	}
}

func TestRowsInPlaceAreReadByTheServerItself(t *testing.T) {
	in := kleinBottle(1000)
	options := &pb.FitOptions{BaseSpace: pb.BaseSpace_BASE_SPACE_CIRCLE, Sets: 8}
	want, err := local().Fit(t.Context(), in, options)
	must(t, err)
	in.Samples, in.Base = client.InPlace(in.Samples), client.InPlace(in.Base)
	var model []byte
	must(t, local().FitStream(t.Context(), in, options, func(event *pb.FitResponse) error {
		if model = event.GetModel().GetData(); event.GetProgress().GetStage() == "upload" {
			t.Error("the rows were uploaded")
		}
		return nil
	}))
	if len(model) == 0 || !bytes.Equal(model, want.Model) {
		t.Error("the models differ")
	}
	in.Samples = client.InPlace(&computed{rows: 1000, failFrom: 600})
	if _, err := local().Fit(t.Context(), in, options); !errors.Is(err, io.EOF) {
		t.Errorf("a failed read gave %v", err)
	}
}

func TestATransformDoesNotRunFarAheadOfItsAnswers(t *testing.T) {
	c := scripted{transform: silent}.client(t, client.WithTimeout(300*time.Millisecond))
	rows := &computed{rows: 1 << 18, failFrom: math.MaxInt64}
	_, err := c.Transform(t.Context(), nil, client.Input{Samples: rows}, client.TransformOptions{})
	if read := rows.read.Load() * 4096; status.Code(err) == codes.OK || read > 24<<20 {
		t.Errorf("%d bytes were read: %v", read, err)
	}
}

func TestRowsThatMakeNoSenseAreNotSent(t *testing.T) {
	c, _ := dial(t)
	for reason, rows := range map[string]client.Rows{
		"partway":   client.Slice([]float64{1, 2, 3}, 2),
		"no values": client.Slice([]float64{1, 2, 3}, 3, 0),
	} {
		_, err := c.Fit(t.Context(), client.Input{Base: rows}, nil)
		fault, ok := errors.AsType[*client.InputError](err)
		if !ok || fault.Field != "base" || !strings.Contains(err.Error(), reason) || status.Code(err) != codes.InvalidArgument {
			t.Errorf("%s: got %v", reason, err)
		}
	}
}

func TestPartsAndChunksAreJoined(t *testing.T) {
	cover := &pb.Cover{Centres: client.Tensor([]float64{1, 2, 3})}
	whole, err := proto.Marshal(&pb.FitResponse{Event: &pb.FitResponse_Cover{Cover: cover}})
	must(t, err)
	chunk := func(first int64, width int, sets []int32, angles []float64) *pb.FitResponse {
		return &pb.FitResponse{Event: &pb.FitResponse_Coordinates{Coordinates: &pb.Coordinates{
			FirstRow: first, Rows: int64(len(sets) / width),
			MemberSets: client.Tensor(sets, len(sets)/width, width), LocalAngles: client.Tensor(angles, len(sets)/width, width),
		}}}
	}
	events := []*pb.FitResponse{
		{Event: &pb.FitResponse_Oversized{Oversized: &pb.Part{Data: whole[:5]}}},
		{Event: &pb.FitResponse_Progress{Progress: new(pb.Progress)}},
		{Event: &pb.FitResponse_Oversized{Oversized: &pb.Part{Data: whole[5:], Last: true}}},
		summary,
		chunk(0, 1, []int32{4, 5}, []float64{0.4, 0.5}),
		chunk(2, 2, []int32{6, 7}, []float64{0.6, 0.7}),
		{Event: &pb.FitResponse_Model{Model: &pb.Part{Data: []byte("mo")}}},
		{Event: &pb.FitResponse_Model{Model: &pb.Part{Data: []byte("del"), Last: true}}},
	}
	result, err := scripted{fit: answering(events...)}.client(t).Fit(t.Context(), tiny, nil)
	must(t, err)
	sets, _ := client.Values[int32](result.Coordinates.GetMemberSets())
	angles, _ := client.Values[float64](result.Coordinates.GetLocalAngles())
	if !proto.Equal(result.Cover, cover) || !bytes.Equal(result.Model, []byte("model")) ||
		!slices.Equal(result.Coordinates.GetMemberSets().GetShape(), []int64{3, 2}) || !slices.Equal(sets, []int32{4, -1, 5, -1, 6, 7}) ||
		!cmp.Equal(angles, []float64{0.4, math.NaN(), 0.5, math.NaN(), 0.6, 0.7}, cmpopts.EquateNaNs()) {
		t.Errorf("got %+v", result)
	}

	for _, sent := range []int{1, 3, 7} {
		if _, err := (scripted{fit: answering(events[:sent]...)}).client(t).Fit(t.Context(), tiny, nil); status.Code(err) != codes.Internal {
			t.Errorf("an answer cut after %d events got %v", sent, err)
		}
	}
}

func TestRetries(t *testing.T) {
	collect := func(c *client.Client) error {
		_, err := c.Fit(t.Context(), tiny, nil)
		return err
	}
	stream := func(c *client.Client) error {
		return c.FitStream(t.Context(), tiny, nil, func(*pb.FitResponse) error { return nil })
	}
	for name, c := range map[string]struct {
		call          func(*client.Client) error
		retries       int
		before        []*pb.FitResponse
		failure, want codes.Code
	}{
		"off":                    {collect, 0, nil, codes.Unavailable, codes.Unavailable},
		"stream":                 {stream, 1, nil, codes.Unavailable, codes.OK},
		"collected after events": {collect, 1, []*pb.FitResponse{summary}, codes.Unavailable, codes.OK},
		"stream after events":    {stream, 1, []*pb.FitResponse{summary}, codes.Unavailable, codes.Unavailable},
		"another failure":        {collect, 1, nil, codes.Internal, codes.Internal},
	} {
		var failed atomic.Bool
		flaky := scripted{fit: func(stream pb.SeifertService_FitServer) error {
			if failed.Swap(true) {
				return answering(summary)(stream)
			}
			_ = answering(c.before...)(stream)
			return status.Error(c.failure, "once")
		}}
		if err := c.call(flaky.client(t, client.WithRetries(c.retries))); status.Code(err) != c.want {
			t.Errorf("%s: got %v, want %v", name, err, c.want)
		}
	}
}

func TestWaitingForTheServer(t *testing.T) {
	for want, options := range map[codes.Code][]client.Option{
		codes.Unavailable:      nil,
		codes.DeadlineExceeded: {client.WithWaitForReady(), client.WithTimeout(20 * time.Millisecond)},
	} {
		c, _ := dial(t, options...)
		if _, err := c.Fit(t.Context(), tiny, nil); status.Code(err) != want {
			t.Errorf("got %v, want %v", err, want)
		}
	}

	c, socket := dial(t, client.WithWaitForReady())
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	done := make(chan error)
	go func() {
		_, err := c.Fit(ctx, tiny, nil)
		done <- err
	}()
	time.Sleep(50 * time.Millisecond)
	scripted{fit: answering(summary)}.listen(t, socket)
	must(t, <-done)
}
