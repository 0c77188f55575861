//go:build linux

package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"seifert/client"
	pb "seifert/gen/go/seifert/v1"
)

// upload announces a long array, and sends some mebibytes of it.
func upload(ctx context.Context, conn *grpc.ClientConn, mebibytes int) (pb.SeifertService_FitClient, error) {
	stream, err := pb.NewSeifertServiceClient(conn).Fit(ctx)
	if err != nil {
		return nil, err
	}
	arrays := &pb.Arrays{Samples: &pb.ArrayHeader{Dtype: pb.DType_D_TYPE_FLOAT64, RowShape: []int64{4}}}
	err = stream.Send(&pb.FitRequest{Request: &pb.FitRequest_Start{Start: &pb.FitStart{Arrays: arrays, Options: &pb.FitOptions{Workers: 1}}}})
	data := make([]byte, 1<<20)
	for i := 0; i < mebibytes && err == nil; i++ {
		err = stream.Send(&pb.FitRequest{Request: &pb.FitRequest_Chunk{
			Chunk: &pb.Chunk{Array: pb.Array_ARRAY_SAMPLES, OffsetBytes: int64(i << 20), Data: data},
		}})
	}
	return stream, err
}

// openFiles lists what a process has open in a folder, named there or not.
func (p *process) openFiles(dir string) (names []string) {
	descriptors, err := filepath.Glob(fmt.Sprintf("/proc/%d/fd/*", p.pid))
	must(p.t, err)
	for _, descriptor := range descriptors {
		if name, _ := os.Readlink(descriptor); strings.HasPrefix(name, dir) {
			names = append(names, name)
		}
	}
	return names
}

func TestACrowdOfClients(t *testing.T) {
	// The stalled uploads alone are more than the budget and the allowance of docs/server.md together.
	const budget, allowance, stalledMebibytes = 64 << 20, 128 << 20, 40
	scratch := t.TempDir()
	p := serve(t, fmt.Sprintf("--memory %d --scratch %s --max-fits 2 --stall-timeout 1h", budget, scratch))
	idle := p.scrape()
	klein, torus := sample(t, "klein", 1000), sample(t, "wavy-torus", 1000)
	options := &pb.FitOptions{BaseSpace: pb.BaseSpace_BASE_SPACE_CIRCLE, Sets: 8, Workers: 1}
	right := func(in client.Input, want string) func(context.Context, *grpc.ClientConn) error {
		return func(ctx context.Context, conn *grpc.ClientConn) error {
			result, err := client.New(conn).Fit(ctx, in, options)
			if err == nil && (!result.Summary.GetConclusive() || result.Summary.GetTotalSpace() != want || result.Coordinates.GetRows() != 1000) {
				err = fmt.Errorf("a %s reads as %v", want, result.Summary)
			}
			return err
		}
	}
	errEnough := errors.New("enough")
	// Those that return with a call still open stay stalled until all the others have their answers.
	habits := []struct {
		clients int
		act     func(context.Context, *grpc.ClientConn) error
	}{
		{6, right(klein, "Klein bottle")},
		{6, right(torus, "torus")},
		{6, func(ctx context.Context, conn *grpc.ClientConn) error { // stalls in its upload
			_, err := upload(ctx, conn, stalledMebibytes)
			return err
		}},
		{4, func(ctx context.Context, conn *grpc.ClientConn) error { // cancels its upload
			ctx, cancel := context.WithCancel(ctx)
			defer cancel()
			_, err := upload(ctx, conn, 3)
			return err
		}},
		{5, func(ctx context.Context, conn *grpc.ClientConn) error { // cancels in the queue, or in its fit
			err := client.New(conn).FitStream(ctx, klein, options, func(event *pb.FitResponse) error {
				if event.GetProgress().GetStage() != "upload" {
					return errEnough
				}
				return nil
			})
			if !errors.Is(err, errEnough) {
				return fmt.Errorf("a cancelled fit got %v", err) //nolint:errorlint // it may be nil
			}
			return nil
		}},
		{5, func(ctx context.Context, conn *grpc.ClientConn) error { // sends a chunk out of place
			stream, err := upload(ctx, conn, 2)
			if err != nil {
				return err
			}
			_ = stream.Send(&pb.FitRequest{Request: &pb.FitRequest_Chunk{Chunk: &pb.Chunk{Array: pb.Array_ARRAY_SAMPLES, OffsetBytes: 1}}})
			if _, err := stream.Recv(); status.Code(err) != codes.InvalidArgument {
				return fmt.Errorf("a bad chunk got %v", err) //nolint:errorlint // it may be nil
			}
			return nil
		}},
	}
	var crowd sync.WaitGroup
	var conns []*grpc.ClientConn
	ctx := patient(t)
	for _, habit := range habits {
		for range habit.clients {
			conn := p.dial()
			conns = append(conns, conn)
			crowd.Go(func() {
				if err := habit.act(ctx, conn); err != nil {
					t.Error(err)
				}
			})
		}
	}
	crowd.Wait()
	eventually(t, "only the stalled uploads are held", func() bool {
		m := p.scrape()
		return m["seifert_streams_open"] == 6 && m["seifert_memory_used_bytes"]+m["seifert_scratch_bytes"] >= 6*stalledMebibytes<<20
	})
	must(t, right(klein, "Klein bottle")(ctx, conns[0]))
	if len(conns) != 32 || len(p.openFiles(scratch)) == 0 {
		t.Errorf("%d clients left no scratch file to clear away", len(conns))
	}
	for _, conn := range conns {
		must(t, conn.Close())
	}

	eventually(t, "no goroutine, file or memory is left", func() bool {
		m := p.scrape()
		return m["go_goroutines"] <= idle["go_goroutines"] && len(p.openFiles(scratch)) == 0 &&
			m["seifert_streams_open"]+m["seifert_fits_running"]+m["seifert_fits_queued"]+m["seifert_memory_used_bytes"]+m["seifert_scratch_bytes"] == 0
	})
	if left, err := os.ReadDir(scratch); err != nil || len(left) > 0 {
		t.Errorf("the scratch folder holds %v: %v", left, err)
	}
	// What the runtime has ever mapped bounds its peak and, unlike the resident size, leaves out the race detector's.
	peak := p.scrape()["go_memstats_sys_bytes"]
	if t.Logf("%.0f MiB were mapped", peak/(1<<20)); peak == 0 || peak > budget+allowance {
		t.Errorf("that is past the budget of %d MiB", budget>>20)
	}
}

// cpu is the processor time that the server has used.
func (p *process) cpu() (used time.Duration) {
	stat, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", p.pid))
	must(p.t, err)
	const userField, tick = 11, 10 * time.Millisecond
	for _, field := range strings.Fields(string(stat[strings.LastIndexByte(string(stat), ')')+1:]))[userField:][:2] {
		ticks, err := strconv.Atoi(field)
		must(p.t, err)
		used += time.Duration(ticks) * tick
	}
	return used
}

// longFit starts a search in which every attempt fails, which takes several seconds of the processor,
// and returns once it is fitting charts.
func longFit(t *testing.T, p *process) (cancel func()) {
	ctx, stop := context.WithCancel(patient(t))
	in, conn := sample(t, "shuffled", 30_000), p.dial()
	options := &pb.FitOptions{BaseSpace: pb.BaseSpace_BASE_SPACE_SPHERE, Fitter: pb.Fitter_FITTER_GRAPH}
	charting, began := context.WithCancel(ctx)
	ended := make(chan error, 1)
	go func() {
		defer began()
		ended <- client.New(conn).FitStream(ctx, in, options, func(event *pb.FitResponse) error {
			if event.GetProgress().GetStage() == "charts" {
				began()
			}
			return nil
		})
	}()
	<-charting.Done()
	return func() {
		if stop(); status.Code(<-ended) != codes.Canceled {
			t.Error("the fit ended before it was cancelled")
		}
	}
}

// A fit that ran on for a second would use at least a second of the processor. Counting that, and not
// the clock, gives the same answer on a loaded machine.
func TestACancelledFitStopsUsingTheProcessor(t *testing.T) {
	p := serve(t, "")
	cancel := longFit(t, p)
	charting := p.cpu()
	eventually(t, "the fit is busy", func() bool { return p.cpu() > charting+100*time.Millisecond })
	busy := p.cpu()
	cancel()
	eventually(t, "the call has ended", func() bool { return strings.Contains(p.log(), "grpc.code=Canceled") })
	eventually(t, "the process is quiet", func() bool {
		before := p.cpu()
		time.Sleep(200 * time.Millisecond)
		return p.cpu() == before
	})
	if used := p.cpu() - busy; used >= time.Second {
		t.Errorf("the server used %v more", used)
	} else {
		t.Logf("the server used %v more", used)
	}
}
