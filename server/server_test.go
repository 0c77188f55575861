package server_test

import (
	"context"
	"errors"
	"io"
	"net"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"golang.org/x/net/http2"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	healthpb "google.golang.org/grpc/health/grpc_health_v1"
	reflectionpb "google.golang.org/grpc/reflection/grpc_reflection_v1"
	"google.golang.org/grpc/status"

	"seifert/client"
	pb "seifert/gen/go/seifert/v1"
	"seifert/server"
)

func TestNewChecksItsConfig(t *testing.T) {
	for _, config := range []server.Config{{Memory: -1}, {Limits: server.Limits{Queue: -1}}, {Tokens: []string{""}}, {ScratchDir: filepath.Join(t.TempDir(), "absent")}} {
		if _, err := server.New(config); err == nil {
			t.Errorf("%+v is accepted", config)
		}
	}
}

func TestReflectionListsTheService(t *testing.T) {
	responses, err := exchange(t, reflectionpb.NewServerReflectionClient(start(t, server.Config{}).remote).ServerReflectionInfo,
		[]*reflectionpb.ServerReflectionRequest{{MessageRequest: &reflectionpb.ServerReflectionRequest_ListServices{}}})
	must(t, err)
	if !strings.Contains(responses[0].String(), "seifert.v1.SeifertService") {
		t.Errorf("got %v", responses)
	}
}

// openTransform returns a call that the server has begun to answer.
func openTransform(t *testing.T, s running, conn grpc.ClientConnInterface) pb.SeifertService_TransformClient {
	d := sample(t, "wavy-torus", 1000)
	stream, err := pb.NewSeifertServiceClient(conn).Transform(patient(t))
	must(t, err)
	for _, request := range transformRequests(fitted(t, s, d, overCircle()).Model, d.headers(), d.chunks(1<<20)...) {
		must(t, stream.Send(request))
	}
	_, err = stream.Recv()
	must(t, err)
	return stream
}

func TestShutdownLetsCallsFinish(t *testing.T) {
	s := start(t, server.Config{})
	streams := []pb.SeifertService_TransformClient{openTransform(t, s, s.remote), openTransform(t, s, s.Conn())}
	watch, err := healthpb.NewHealthClient(s.remote).Watch(patient(t), &healthpb.HealthCheckRequest{Service: "seifert.v1.SeifertService"})
	must(t, err)
	wantHealth := func(want healthpb.HealthCheckResponse_ServingStatus) {
		if got, err := watch.Recv(); got.GetStatus() != want {
			t.Fatalf("health is %v, %v; want %v", got, err, want)
		}
	}
	wantHealth(healthpb.HealthCheckResponse_SERVING)
	stopped := make(chan error, 1)
	go func() { stopped <- s.Shutdown(patient(t)) }()
	wantHealth(healthpb.HealthCheckResponse_NOT_SERVING)
	if got, err := healthpb.NewHealthClient(s.remote).Check(patient(t), nil); got.GetStatus() != healthpb.HealthCheckResponse_NOT_SERVING {
		t.Errorf("a probe during the shutdown got %v, %v", got, err)
	}
	if _, err := client.New(s.remote).Classify(patient(t), hopfCochain()); status.Code(err) != codes.Unavailable {
		t.Errorf("a call during the shutdown got %v", err)
	}
	for _, stream := range streams {
		must(t, stream.CloseSend())
		_, err := drain(stream.Recv)
		must(t, err)
	}
	must(t, <-stopped)
	if _, err := client.New(s.Conn()).Classify(patient(t), hopfCochain()); status.Code(err) != codes.Unavailable {
		t.Errorf("a call after the shutdown got %v", err)
	}
}

func TestShutdownCancelsCallsWhenItsTimeIsUp(t *testing.T) {
	s := start(t, server.Config{})
	streams := []pb.SeifertService_TransformClient{openTransform(t, s, s.remote), openTransform(t, s, s.Conn())}
	ctx, cancel := context.WithTimeout(t.Context(), 10*time.Millisecond)
	defer cancel()
	if err := s.Shutdown(ctx); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("Shutdown returned %v", err)
	}
	for _, stream := range streams {
		if _, err := drain(stream.Recv); status.Code(err) != codes.Unavailable {
			t.Errorf("the call got %v", err)
		}
	}
}

// By default gRPC would send GOAWAY after the fourth ping.
func TestAnIdleClientMayPingOften(t *testing.T) {
	conn, err := net.Dial("tcp", start(t, server.Config{}).address)
	must(t, err)
	defer conn.Close()
	must(t, conn.SetDeadline(time.Now().Add(time.Minute)))
	_, err = io.WriteString(conn, http2.ClientPreface)
	must(t, err)
	framer := http2.NewFramer(conn, conn)
	must(t, framer.WriteSettings())
	for _, pause := range []time.Duration{0, 550, 550, 0, 0} {
		time.Sleep(pause * time.Millisecond)
		must(t, framer.WritePing(false, [8]byte{}))
		for answered := false; !answered; {
			frame, err := framer.ReadFrame()
			must(t, err)
			if frame.Header().Type == http2.FrameGoAway {
				t.Fatal("the server sent the client away")
			}
			answered = frame.Header().Type == http2.FramePing
		}
	}
}
