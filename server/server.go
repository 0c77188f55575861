// Package server is Seifert's gRPC service, seifert.v1.SeifertService, with health checks and
// reflection. The .proto files are its reference, and docs/api.md is its guide.
//
// A [Server] answers on any number of listeners, and in its own process through [Server.Conn]. Both
// run the same code and give the same bytes.
package server

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"sync"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/health"
	healthpb "google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/grpc/keepalive"
	"google.golang.org/grpc/reflection"

	pb "seifert/gen/go/seifert/v1"
	"seifert/server/internal/inproc"
	"seifert/server/internal/store"
	"seifert/server/internal/upload"
	"seifert/server/internal/wire"
)

// Config sets up a server. The zero value gives the defaults.
type Config struct {
	// Memory is the number of bytes that all calls together may use for uploaded rows and the engine's
	// own work. Rows past it go to scratch files. The default is half of the machine's memory.
	Memory int64
	// ScratchDir holds the scratch files. The default is the system's temporary folder.
	ScratchDir string
	// DataDir holds the datasets and stored models. Without it, their calls are refused.
	DataDir string
	// MaxDisk bounds the bytes under DataDir. The default is what the disk holds.
	MaxDisk int64
	// Logger gets a line for each finished call. The default discards them.
	Logger *slog.Logger
}

// Server runs the service.
type Server struct {
	network   *grpc.Server
	local     *inproc.Conn
	health    *health.Server
	closeData func() error
}

// New returns a server that is not listening yet.
func New(config Config) (*Server, error) {
	if config.Memory < 0 {
		return nil, fmt.Errorf("the memory budget cannot be %d bytes", config.Memory)
	}
	rows, err := store.New(config.Memory, config.ScratchDir)
	if err != nil {
		return nil, err
	}
	data, err := openDatasets(config)
	if err != nil {
		return nil, err
	}
	unary, stream := interceptors(config.Logger)
	s := &Server{
		network:   grpc.NewServer(append(transportOptions(), grpc.UnaryInterceptor(unary), grpc.StreamInterceptor(stream))...),
		local:     inproc.New(unary, stream),
		health:    health.NewServer(),
		closeData: sync.OnceValue(data.close),
	}
	service := &service{config: config, rows: rows, data: data}
	pb.RegisterSeifertServiceServer(s.network, service)
	pb.RegisterSeifertServiceServer(s.local, service)
	healthpb.RegisterHealthServer(s.network, s.health)
	s.health.SetServingStatus(pb.SeifertService_ServiceDesc.ServiceName, healthpb.HealthCheckResponse_SERVING)
	reflection.Register(s.network)
	return s, nil
}

// transportOptions leaves the flow-control windows alone, since fixing one turns off their tuning.
func transportOptions() []grpc.ServerOption {
	const (
		maxRequestBytes = 64 << 20 // for Classify, which has no chunks
		socketBytes     = 256 << 10
	)
	return []grpc.ServerOption{
		grpc.ForceServerCodecV2(wire.Codec()),
		grpc.MaxRecvMsgSize(maxRequestBytes),
		grpc.ReadBufferSize(socketBytes),
		grpc.WriteBufferSize(socketBytes),
		grpc.WaitForHandlers(true),
		// By default a client that pings more than once in five minutes is cut off.
		grpc.KeepaliveEnforcementPolicy(keepalive.EnforcementPolicy{MinTime: 500 * time.Millisecond, PermitWithoutStream: true}),
		// The server's own pings find a client that vanished, whose rows would otherwise be held for good.
		grpc.KeepaliveParams(keepalive.ServerParameters{Time: 2 * time.Minute, Timeout: time.Minute}),
	}
}

// Serve answers calls on the listener, and closes it. It returns nil after [Server.Shutdown].
func (s *Server) Serve(listener net.Listener) error {
	if err := s.network.Serve(listener); !errors.Is(err, grpc.ErrServerStopped) {
		return err
	}
	return nil
}

// Conn returns a connection for clients in this process. It needs no listener, and hands messages
// over without serializing them.
func (s *Server) Conn() grpc.ClientConnInterface { return localConn{s.local} }

type localConn struct{ *inproc.Conn }

// BorrowRows is how package client offers rows that can be read where they are.
func (localConn) BorrowRows(ctx context.Context, array pb.Array, read upload.ReadFunc) context.Context {
	return upload.Lend(ctx, array, read)
}

// Shutdown reports the server as not serving, refuses new calls and waits for those under way. When
// ctx is done it cancels them, and returns ctx's error once they have ended.
func (s *Server) Shutdown(ctx context.Context) error {
	s.health.Shutdown()
	var draining sync.WaitGroup
	draining.Go(s.network.GracefulStop)
	draining.Go(s.local.GracefulStop)
	cancelled := make(chan struct{})
	spare := context.AfterFunc(ctx, func() {
		defer close(cancelled)
		s.local.Stop()
		s.network.Stop()
	})
	draining.Wait()
	if spare() {
		return s.closeData()
	}
	<-cancelled
	if err := s.closeData(); err != nil {
		return err
	}
	return ctx.Err()
}
