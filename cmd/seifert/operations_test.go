//go:build linux

package main

import (
	"encoding/json"
	"os"
	"strings"
	"sync"
	"testing"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	healthpb "google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"

	"seifert/client"
	pb "seifert/gen/go/seifert/v1"
)

const smallDemo = "demo klein --rows 1000 --json "

func TestACommandWaitsAndRetries(t *testing.T) {
	t.Chdir(t.TempDir())
	const demo, answer = smallDemo + "--server unix:socket ", "Klein bottle"
	run(t, demo, 1, "the server is unavailable")
	run(t, demo+"--wait-for-server --timeout 50ms", 1, "--timeout ran out")
	var commands sync.WaitGroup
	commands.Go(func() { run(t, demo+"--wait-for-server --retries 9", 0, answer) })
	commands.Go(func() { run(t, demo+"--retries 9", 0, answer) })
	p := serve(t, "--listen unix:socket --max-fits 1 --max-queue 0 --max-sets 1000")
	commands.Wait()

	refusals := func() float64 { return p.scrape().fitsEnded("ResourceExhausted") }
	before := refusals()
	run(t, "sample klein --rows 10 --out klein", 0, "")
	run(t, "fit klein/samples.npy --sets 1001 --retries 3 --server unix:socket", 1, "--max-sets")
	if tries := refusals() - before; tries != 1 {
		t.Errorf("a fit past a limit was tried %v times", tries)
	}

	cancel := longFit(t, p)
	run(t, demo, 1, "--max-queue")
	run(t, demo+"--retries 9 --timeout 100ms", 1, "--timeout ran out")
	before = refusals()
	commands.Go(func() { run(t, demo+"--retries 9", 0, answer) })
	eventually(t, "the full queue has refused it", func() bool { return refusals() > before })
	cancel()
	commands.Wait()
}

func TestAClientThatStopsReadingIsTimedOut(t *testing.T) {
	p := serve(t, "--stall-timeout 1s --data-dir "+t.TempDir())
	conn := p.dial(grpc.WithStaticStreamWindowSize(64<<10), grpc.WithStaticConnWindowSize(64<<10))
	service := pb.NewSeifertServiceClient(conn)
	arrays := &pb.Arrays{Samples: &pb.ArrayHeader{Dtype: pb.DType_D_TYPE_FLOAT64, RowShape: []int64{2}}}
	_, err := service.CreateDataset(patient(t), &pb.CreateDatasetRequest{Name: "quiet", Arrays: arrays})
	must(t, err)
	watch, err := service.Watch(patient(t), &pb.WatchRequest{Dataset: "quiet"})
	must(t, err)

	options := &pb.FitOptions{BaseSpace: pb.BaseSpace_BASE_SPACE_CIRCLE, Sets: 8, Extras: &pb.Extras{ClassifyingMap: true}}
	err = client.New(conn).FitStream(patient(t), sample(t, "klein", 1000), options, func(event *pb.FitResponse) error {
		if event.GetCover() != nil {
			eventually(t, "the server gives up", func() bool { return p.scrape().fitsEnded("DeadlineExceeded") == 1 })
		}
		return nil
	})
	if s := status.Convert(err); s.Code() != codes.DeadlineExceeded || !strings.Contains(s.Message(), "read nothing for 1s") {
		t.Errorf("got %v", err)
	}
	eventually(t, "its memory is free", func() bool { return p.scrape()["seifert_memory_used_bytes"] == 0 })

	// The watch has been quiet for longer, and ends only with the server, which does not wait for it.
	p.stop()
	for err = nil; err == nil; {
		_, err = watch.Recv()
	}
	if status.Convert(err).Message() != "the server is stopping" {
		t.Errorf("the watch got %v", err)
	}
}

func TestMetricsLogsAndHealth(t *testing.T) {
	p := serve(t, "SEIFERT_LOG_FORMAT=json SEIFERT_MEMORY=1GiB --memory 2GiB --grace 1h")
	t.Setenv("SEIFERT_SERVER", p.address)
	run(t, smallDemo, 0, "Klein bottle")
	conn, trailer := p.dial(), metadata.MD{}
	_, _ = pb.NewSeifertServiceClient(conn).Classify(patient(t), nil, grpc.Trailer(&trailer))

	m := p.scrape()
	for series, want := range map[string]float64{
		`seifert_rows_total{use="fit"}`:                1000,
		`seifert_stage_seconds_count{stage="queue"}`:   2, // the fit and Classify
		`seifert_stage_seconds_count{stage="charts"}`:  1,
		`seifert_stage_seconds_count{stage="results"}`: 1,
		`seifert_memory_budget_bytes`:                  2 << 30,
		`grpc_server_started_total{grpc_method="Classify",grpc_service="seifert.v1.SeifertService",grpc_type="unary"}`: 1,
	} {
		if m[series] != want {
			t.Errorf("%s is %v, want %v", series, m[series], want)
		}
	}

	health, err := healthpb.NewHealthClient(conn).Watch(patient(t), nil)
	must(t, err)
	for _, want := range []string{"SERVING", "NOT_SERVING"} {
		if got, err := health.Recv(); got.GetStatus().String() != want {
			t.Errorf("health is %v, %v; want %s", got, err, want)
		}
		p.stop()
	}

	ids := map[any]any{}
	for line := range strings.Lines(p.log()) {
		var entry map[string]any
		must(t, json.Unmarshal([]byte(line), &entry))
		ids[entry["grpc.method"]] = entry["request_id"]
	}
	if id := strings.Join(trailer.Get("x-request-id"), ","); id == "" || ids["Classify"] != id || ids["Fit"] == nil || ids["Fit"] == id {
		t.Errorf("the call had the id %q, and the log is:\n%s", id, p.log())
	}
}

func TestFlagsFromTheEnvironment(t *testing.T) {
	t.Chdir(t.TempDir())
	t.Setenv("SEIFERT_DATA_DIR", "data")
	t.Setenv("SEIFERT_MAX_QUEUE", "many")
	const serve = "serve --listen 127.0.0.1:0 --exit-with-stdin "
	run(t, serve, 2, "SEIFERT_MAX_QUEUE: ")
	run(t, serve+"--max-queue -1", 2, "--max-queue cannot be negative")
	run(t, serve+"--max-queue 1 --pipe-dir .", 2, "--pipe-dir needs --private")
	run(t, serve+"--private", 0, "listening on")
	if _, err := os.Stat("data"); err == nil {
		t.Error("a private server read the environment")
	}
	run(t, serve+"--max-queue 1", 0, "listening on")
	_, err := os.Stat("data")
	must(t, err)
}
