package server

import (
	"bytes"
	"context"
	"log/slog"
	"strings"
	"testing"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	pb "seifert/gen/go/seifert/v1"
	"seifert/server/internal/inproc"
)

type panicking struct {
	pb.UnimplementedSeifertServiceServer
}

func (panicking) Fit(pb.SeifertService_FitServer) error { panic("oops") }
func (panicking) Classify(context.Context, *pb.ClassifyRequest) (*pb.ClassifyResponse, error) {
	panic("oops")
}

func TestAPanicIsLoggedAndEndsOnlyItsCall(t *testing.T) {
	var log bytes.Buffer
	s, err := New(Config{Logger: slog.New(slog.NewTextHandler(&log, nil))})
	if err != nil {
		t.Fatal(err)
	}
	conn := inproc.New(s.interceptors(false))
	pb.RegisterSeifertServiceServer(registrar{server: s, target: conn}, panicking{})
	service := pb.NewSeifertServiceClient(conn)
	_, unaryErr := service.Classify(t.Context(), new(pb.ClassifyRequest))
	stream, streamErr := service.Fit(t.Context())
	if streamErr == nil {
		_, streamErr = stream.Recv()
	}
	if status.Code(unaryErr) != codes.Internal || status.Code(streamErr) != codes.Internal {
		t.Errorf("got %v and %v", unaryErr, streamErr)
	}
	if strings.Count(log.String(), "msg=panic") != 2 || strings.Count(log.String(), "grpc.code=Internal") != 2 ||
		strings.Count(log.String(), "request_id=") != 4 {
		t.Errorf("the log is:\n%s", &log)
	}
}

func TestASlowReaderLosesOnlyProgress(t *testing.T) {
	const sets = 1000
	var progress, kept int
	reading := make(chan struct{})
	r := newRelay(func(event *pb.FitResponse) error {
		<-reading
		if event.GetProgress() != nil {
			progress++
		} else if int(event.GetTrivialization().GetSet()) == kept {
			kept++
		}
		return nil
	})
	for set := range sets { // this would never end if the relay waited
		r.progress([]string{"charts", "witness"}[set%2], set, sets)
		r.post(&pb.FitResponse{Event: &pb.FitResponse_Trivialization{Trivialization: &pb.Trivialization{Set: int32(set)}}})
	}
	close(reading)
	if err := r.close(); err != nil || kept != sets || progress < 1 || progress > 2 {
		t.Errorf("%d events and %d reports arrived: %v", kept, progress, err)
	}
}
