package client_test

import (
	"context"
	"errors"
	"io"
	"net"
	"path/filepath"
	"sync/atomic"
	"testing"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"seifert/client"
	pb "seifert/gen/go/seifert/v1"
)

func TestPatienceNeedsAServerThatHasAnswered(t *testing.T) {
	c, err := client.Dial("unix:" + filepath.Join(t.TempDir(), "none"))
	if err != nil {
		t.Fatal(err)
	}
	defer c.Close()
	for atOnce, want := range map[bool]int{false: 0, true: 1} {
		outages := 0
		reconnect := client.Reconnect{Patience: 100 * time.Millisecond, AtOnce: atOnce, Lost: func(error) { outages++ }}
		_, err := c.Append(t.Context(), "d", "p", kleinBottle(1), client.AppendOptions{Reconnect: reconnect})
		if status.Code(err) != codes.Unavailable || outages != want {
			t.Errorf("AtOnce %v: got %v after %d outages, want Unavailable after %d", atOnce, err, outages, want)
		}
	}
}

// forgetful stores one chunk of each call, and drops the call before it acknowledges that.
type forgetful struct {
	pb.UnimplementedSeifertServiceServer
	rows, resent atomic.Int64
}

func (f *forgetful) GetDataset(context.Context, *pb.GetDatasetRequest) (*pb.GetDatasetResponse, error) {
	return &pb.GetDatasetResponse{Producers: []*pb.Producer{{}}}, nil
}

func (f *forgetful) Append(stream pb.SeifertService_AppendServer) error {
	_, err := stream.Recv()
	if err := errors.Join(err, stream.Send(&pb.AppendResponse{ProducerRows: f.rows.Load()})); err != nil {
		return err
	}
	request, err := stream.Recv()
	if errors.Is(err, io.EOF) {
		return nil
	}
	chunk := request.GetChunk()
	f.resent.Add(f.rows.Load() - chunk.GetFirstRow())
	f.rows.Store(max(f.rows.Load(), chunk.GetFirstRow()+int64(len(chunk.GetSamples())/4)))
	return status.Error(codes.Unavailable, "dropped")
}

func TestAppendGetsOnWhenAcknowledgementsAreLost(t *testing.T) {
	const rows = 600_000
	address := filepath.Join(t.TempDir(), "s")
	listener, err := net.Listen("unix", address)
	if err != nil {
		t.Fatal(err)
	}
	s, service := grpc.NewServer(), new(forgetful)
	pb.RegisterSeifertServiceServer(s, service)
	go func() { _ = s.Serve(listener) }()
	defer s.Stop()
	c, err := client.Dial("unix:"+address, client.WithTimeout(10*time.Second))
	if err != nil {
		t.Fatal(err)
	}
	defer c.Close()
	ack, err := c.Append(t.Context(), "d", "p", client.Input{Samples: client.Slice(make([]float32, rows))}, client.AppendOptions{})
	if err != nil || ack.GetProducerRows() != rows || service.resent.Load() != 0 {
		t.Errorf("got %v, %v with %d rows sent again", ack, err, service.resent.Load())
	}
}
