//go:build unix

package server_test

import (
	"context"
	"syscall"
	"testing"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"seifert/client"
	pb "seifert/gen/go/seifert/v1"
	"seifert/server"
)

// cpu is the processor time used so far, which a loaded machine does not stretch.
func cpu(t *testing.T) time.Duration {
	var usage syscall.Rusage
	must(t, syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// The tests of cmd/seifert do the same over the network.
func TestCancellationReachesTheEngine(t *testing.T) {
	s, in := start(t, server.Config{}), sample(t, "shuffled", 30_000).input() // every attempt of the search fails
	options := &pb.FitOptions{BaseSpace: pb.BaseSpace_BASE_SPACE_SPHERE, Fitter: pb.Fitter_FITTER_GRAPH, Workers: 2}
	ctx, cancel := context.WithCancel(patient(t))
	defer cancel()
	var cancelled time.Duration
	err := client.New(s.Conn()).FitStream(ctx, in, options, func(event *pb.FitResponse) error {
		if event.GetProgress().GetStage() == "charts" && cancelled == 0 {
			cancelled = cpu(t)
			cancel()
		}
		return nil
	})
	if status.Code(err) != codes.Canceled {
		t.Fatalf("got %v", err)
	}
	must(t, s.Shutdown(patient(t))) // waits for the handler
	if used := cpu(t) - cancelled; used >= time.Second {
		t.Errorf("the fit ran on for %v", used)
	}
}
