package server_test

import (
	"context"
	"strings"
	"testing"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"seifert/client"
	pb "seifert/gen/go/seifert/v1"
	"seifert/server"
)

// wantRefusal wants a code, and a message that names a flag.
func wantRefusal(t *testing.T, err error, code codes.Code, flag string) {
	t.Helper()
	if s := status.Convert(err); s.Code() != code || !strings.Contains(s.Message(), "the server's "+flag) {
		t.Errorf("got %v\nwant %v, naming %s", err, code, flag)
	}
}

// begin sends some requests of a fit, and leaves its sending side open.
func begin(ctx context.Context, t *testing.T, conn grpc.ClientConnInterface, requests ...*pb.FitRequest) pb.SeifertService_FitClient {
	t.Helper()
	stream, err := pb.NewSeifertServiceClient(conn).Fit(ctx)
	must(t, err)
	for _, request := range requests {
		if stream.Send(request) != nil {
			break
		}
	}
	return stream
}

func announce(options *pb.FitOptions, rows int64, shape ...int64) *pb.FitRequest {
	samples := &pb.ArrayHeader{Dtype: pb.DType_D_TYPE_FLOAT32, RowShape: shape, Rows: &rows}
	return fitRequests(options, &pb.Arrays{Samples: samples})[0]
}

func TestALimitIsNamedBeforeTheUploadEnds(t *testing.T) {
	limits := server.DefaultLimits()
	limits.Message, limits.Scratch = 1<<20, 2<<20
	s := start(t, server.Config{Memory: 256 << 20, Limits: limits, ScratchDir: t.TempDir()})
	const balls = 20_001
	for flag, requests := range map[string][]*pb.FitRequest{
		"--max-row-width": {announce(nil, 1, 500, 500, 500)},
		"--max-sets":      {announce(&pb.FitOptions{Sets: 50_001}, 1, 2)},
		"--max-landmarks": {announce(&pb.FitOptions{Landmarks: client.Tensor(make([]float64, balls), balls, 1)}, 1, 2)},
		"--memory":        {announce(nil, 1000, 128, 128, 128)},
		"--max-scratch":   {announce(&pb.FitOptions{Workers: 1}, 20e6, 2)},
		"--max-message": fitRequests(nil, &pb.Arrays{Samples: doubles(2)},
			&pb.Chunk{Array: pb.Array_ARRAY_SAMPLES, Data: make([]byte, 1<<20)}),
	} {
		s.bothWays(t, func(t *testing.T, conn grpc.ClientConnInterface) {
			_, err := begin(patient(t), t, conn, requests...).Recv()
			wantRefusal(t, err, codes.ResourceExhausted, flag)
			if details := status.Convert(err).Details(); len(details) > 0 {
				t.Errorf("%s invites another try: %v", flag, details)
			}
		})
	}
}

func TestTheDefaultLimitsAreAboveRealUse(t *testing.T) {
	s := start(t, server.Config{Memory: 256 << 30, Limits: server.DefaultLimits()})
	for _, request := range []*pb.FitRequest{
		announce(&pb.FitOptions{Workers: 2}, 5000, 256, 256, 256),
		announce(&pb.FitOptions{Sets: 10_000, Cover: pb.CoverKind_COVER_KIND_BALLS}, 20e6, 1000),
	} {
		_, err := exchange(t, pb.NewSeifertServiceClient(s.remote).Fit, []*pb.FitRequest{request})
		if !strings.Contains(status.Convert(err).Message(), "the upload ended after 0") {
			t.Errorf("%v: the server did not wait for the rows: %v", request, err)
		}
	}
}

func TestLimitsThatOnlyTheRowsReveal(t *testing.T) {
	s := start(t, server.Config{Memory: 1, Limits: server.Limits{Sets: 30, Simplices: 9, Scratch: 100_000}, ScratchDir: t.TempDir()})
	c, ctx := client.New(s.remote), patient(t)
	d := sample(t, "hopf", 1000)
	_, err := c.Fit(ctx, d.input(), &pb.FitOptions{BaseSpace: pb.BaseSpace_BASE_SPACE_SPHERE, Sets: 12, Cover: pb.CoverKind_COVER_KIND_BALLS})
	wantRefusal(t, err, codes.ResourceExhausted, "--max-simplices")
	var sets []float64
	for range 100 {
		sets = append(sets, 0, 1, 2, 3) // 6 edges, 4 triangles and a tetrahedron
	}
	_, err = c.Fit(ctx, client.Input{MemberSets: client.Slice(sets, 4), LocalAngles: client.Slice(d.Float64[:400], 4)}, nil)
	wantRefusal(t, err, codes.ResourceExhausted, "--max-simplices")

	cochain := hopfCochain()
	_, err = c.Classify(ctx, cochain)
	wantRefusal(t, err, codes.ResourceExhausted, "--max-simplices")
	cochain.Nerve.Triangles, cochain.Nerve.Tetrahedra = nil, client.Tensor([]int32{0, 1, 2, 3}, 1, 4) // the faces are implied
	_, err = c.Classify(ctx, cochain)
	wantRefusal(t, err, codes.ResourceExhausted, "--max-simplices")

	options := &pb.FitOptions{BaseSpace: pb.BaseSpace_BASE_SPACE_SPHERE}
	_, err = exchange(t, pb.NewSeifertServiceClient(s.remote).Fit, fitRequests(options, d.headers(), d.repeated(2).chunks(10_000)...))
	wantRefusal(t, err, codes.ResourceExhausted, "--max-scratch")
}

func TestAFitTakesOnlyTheWorkersThatMemoryAllows(t *testing.T) {
	s := start(t, server.Config{Memory: 24 << 20, Limits: server.DefaultLimits()}) // a worker needs 16 MiB
	if summary := fitted(t, s, sample(t, "wavy-torus", 1000), overCircle()).Summary; summary.GetTotalSpace() != "torus" {
		t.Errorf("got %v", summary)
	}
}

func TestModelsAreHeldWithinTheBudget(t *testing.T) {
	s := start(t, server.Config{Memory: 1 << 20, Limits: server.Limits{Memory: true}})
	_, err := exchange(t, pb.NewSeifertServiceClient(s.remote).Transform, transformRequests(make([]byte, 1<<20), &pb.Arrays{Samples: doubles(2)}))
	wantRefusal(t, err, codes.ResourceExhausted, "--memory")
}

// occupy starts a fit that keeps its memory, since its results are not read, until ctx ends.
func occupy(ctx context.Context, t *testing.T, s running) pb.SeifertService_FitClient {
	t.Helper()
	d := sample(t, "wavy-torus", 1000)
	stream := begin(ctx, t, s.Conn(), fitRequests(overCircle(), d.headers(), d.chunks(1<<20)...)...)
	must(t, stream.CloseSend())
	_, err := stream.Recv()
	must(t, err)
	return stream
}

func TestFitsWaitInABoundedQueue(t *testing.T) {
	s := start(t, server.Config{Memory: 1, Limits: server.Limits{Fits: 1, Queue: 2}, ScratchDir: t.TempDir()})
	d := sample(t, "wavy-torus", 1000)
	requests := fitRequests(overCircle(), d.headers(), d.chunks(1<<20)...)
	stalled := begin(patient(t), t, s.remote, requests[:2]...) // which takes no place

	first, finishFirst := context.WithCancel(patient(t))
	defer finishFirst()
	occupy(first, t, s)
	second, cancelSecond := context.WithCancel(patient(t))
	defer cancelSecond()
	wantPlace := func(stream pb.SeifertService_FitClient, place int64) {
		t.Helper()
		must(t, stream.CloseSend())
		if event, err := stream.Recv(); event.GetProgress().GetStage() != "queue" || event.GetProgress().GetDone() != place {
			t.Fatalf("got %v, %v; want place %d", event, err, place)
		}
	}
	wantPlace(begin(second, t, s.remote, requests...), 1)
	third := begin(patient(t), t, s.remote, requests...)
	wantPlace(third, 2)

	_, err := begin(patient(t), t, s.remote, requests[0]).Recv()
	wantRefusal(t, err, codes.ResourceExhausted, "--max-queue")
	must(t, stalled.Send(requests[2]))
	must(t, stalled.CloseSend())
	_, err = stalled.Recv()
	wantRefusal(t, err, codes.ResourceExhausted, "--max-queue")

	cancelSecond()
	wantPlace(third, 1)
	finishFirst()
	_, err = drain(third.Recv)
	must(t, err)
}

func TestOpenStreamsAreBounded(t *testing.T) {
	s := start(t, server.Config{Limits: server.Limits{Streams: 1}})
	ctx, cancel := context.WithCancel(patient(t))
	defer cancel()
	occupy(ctx, t, s)
	_, err := client.New(s.remote).Classify(patient(t), hopfCochain())
	wantRefusal(t, err, codes.ResourceExhausted, "--max-streams")
	cancel()
	_, err = client.New(s.remote, client.WithRetries(8)).Classify(patient(t), hopfCochain())
	must(t, err)
}

func TestAClientThatSendsNothingIsTimedOut(t *testing.T) {
	s := start(t, server.Config{Limits: server.Limits{Stall: 50 * time.Millisecond}})
	s.bothWays(t, func(t *testing.T, conn grpc.ClientConnInterface) {
		for _, requests := range [][]*pb.FitRequest{nil, {announce(nil, 10, 2)}} {
			_, err := begin(patient(t), t, conn, requests...).Recv()
			wantRefusal(t, err, codes.DeadlineExceeded, "--stall-timeout")
		}
		unary, err := conn.NewStream(patient(t), &grpc.StreamDesc{ClientStreams: true}, pb.SeifertService_Classify_FullMethodName)
		must(t, err)
		wantRefusal(t, unary.RecvMsg(new(pb.ClassifyResponse)), codes.DeadlineExceeded, "--stall-timeout")
	})

	s = start(t, server.Config{Limits: server.Limits{Stall: time.Hour, Idle: 50 * time.Millisecond}})
	s.bothWays(t, func(t *testing.T, conn grpc.ClientConnInterface) {
		stream, err := pb.NewSeifertServiceClient(conn).Transform(patient(t))
		must(t, err)
		must(t, stream.Send(transformRequests(nil, &pb.Arrays{Samples: doubles(2)})[0]))
		_, err = stream.Recv()
		wantRefusal(t, err, codes.DeadlineExceeded, "--idle-timeout")
	})
}

func TestAClientThatReadsNothingGivesWay(t *testing.T) {
	s := start(t, server.Config{Memory: 1, Limits: server.Limits{Fits: 1, Queue: 1, Stall: 10 * time.Second}, ScratchDir: t.TempDir()})
	d := sample(t, "wavy-torus", 1000)
	deaf := occupy(patient(t), t, s)
	fitted(t, s, d, overCircle())
	_, err := drain(deaf.Recv)
	if wantRefusal(t, err, codes.DeadlineExceeded, "--stall-timeout"); !strings.Contains(err.Error(), "1s while other fits waited") {
		t.Errorf("got %v", err)
	}
}

func TestShutdownEndsWatchesAndIdleAppends(t *testing.T) {
	s := start(t, server.Config{DataDir: t.TempDir(), Limits: server.DefaultLimits()})
	_, err := pb.NewSeifertServiceClient(s.remote).CreateDataset(patient(t), &pb.CreateDatasetRequest{Name: "d", Arrays: &pb.Arrays{Samples: doubles(2)}})
	must(t, err)
	var waits []func() error
	for i, conn := range []grpc.ClientConnInterface{s.remote, s.Conn()} {
		service := pb.NewSeifertServiceClient(conn)
		watch, err := service.Watch(patient(t), &pb.WatchRequest{Dataset: "d"})
		must(t, err)
		rows, err := service.Append(patient(t))
		must(t, err)
		must(t, rows.Send(&pb.AppendRequest{Request: &pb.AppendRequest_Start{Start: &pb.AppendStart{Dataset: "d", Producer: "ab"[i:]}}}))
		waits = append(waits, func() error { return watch.RecvMsg(new(pb.WatchResponse)) }, func() error { return rows.RecvMsg(new(pb.AppendResponse)) })
	}
	for _, wait := range waits {
		must(t, wait())
	}
	must(t, s.Shutdown(patient(t)))
	for _, wait := range waits {
		if s := status.Convert(wait()); s.Code() != codes.Unavailable || s.Message() != "the server is stopping" {
			t.Errorf("got %v", s)
		}
	}
}
