// Package server is Seifert's gRPC service, seifert.v1.SeifertService, with health checks and
// reflection. The .proto files are its reference, and docs/api.md is its guide. docs/server.md
// tells how to run one that is shared.
//
// A [Server] answers on any number of listeners, and in its own process through [Server.Conn]. Both
// run the same code and give the same bytes.
package server

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"log/slog"
	"math"
	"net"
	"net/http"
	"sync"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials"
	healthpb "google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/grpc/keepalive"
	"google.golang.org/grpc/reflection"

	pb "seifert/gen/go/seifert/v1"
	"seifert/server/internal/access"
	"seifert/server/internal/inproc"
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
	// Limits bounds what clients may ask. The default sets none, which suits a server with one user;
	// one that is shared should start from [DefaultLimits].
	Limits Limits
	// TLS encrypts every listener. If it has ClientCAs, each call but a health check needs a certificate
	// that they signed.
	TLS *tls.Config
	// Tokens, if there are any, are the bearer tokens of which each call but a health check needs one.
	// Calls through [Server.Conn] need neither a token nor a certificate.
	Tokens []string
	// TokenNames gives names to some of the Tokens. A caller has the name of its token, or else that of its
	// certificate. A named caller owns the datasets and models that it creates, and others cannot change them.
	TokenNames map[string]string
	// Admins names the callers that may change what others own.
	Admins []string
	// PipeDir is for a server with one client, which started it. That client may write the bytes of a fit's
	// samples to a named pipe there, whose name is a number, and give that as the metadata seifert-samples-pipe.
	PipeDir string
	// Metrics turns on the counting behind [Server.ServeMetrics].
	Metrics bool
	// Logger gets a line for each finished call, and for each change to a dataset or a model.
	// The default discards them.
	Logger *slog.Logger
	// Warn is told of what the operator must know, such as data that was set aside. The default logs it.
	Warn func(message string)
}

// Server runs the service.
type Server struct {
	service   *service
	network   *grpc.Server
	local     *inproc.Conn
	scrapes   *http.Server
	access    *access.Policy
	calls     *openCalls
	health    *healthService
	logger    *slog.Logger
	closeData func() error

	classifyReads classifyReads
}

// New returns a server that is not listening yet.
func New(config Config) (*Server, error) {
	policy, err := access.New(config.credentials())
	if err != nil {
		return nil, err
	}
	config.Tokens, config.TokenNames = nil, nil // only their digests are kept
	config.Logger = cmp.Or(config.Logger, slog.New(slog.DiscardHandler))
	if config.Warn == nil {
		config.Warn = func(message string) { config.Logger.Warn(message) }
	}
	service, err := newService(config)
	if err != nil {
		return nil, err
	}
	s := &Server{
		service:   service,
		access:    policy,
		calls:     newOpenCalls(config.Limits.Streams),
		logger:    config.Logger,
		closeData: sync.OnceValue(service.data.close),
	}
	s.health = newHealthService(s.calls.draining.Done())
	s.scrapes = s.newScrapeServer()
	unary, stream := s.interceptors(true)
	s.network = grpc.NewServer(append(transportOptions(config.Limits, policy.TLS),
		grpc.ChainUnaryInterceptor(unary...), grpc.ChainStreamInterceptor(stream...))...)
	s.local = inproc.New(s.interceptors(false))
	network := registrar{server: s, target: s.network}
	pb.RegisterSeifertServiceServer(network, service)
	pb.RegisterSeifertServiceServer(registrar{server: s, target: s.local}, service)
	healthpb.RegisterHealthServer(network, s.health)
	reflection.Register(s.network)
	return s, nil
}

func (c Config) credentials() access.Credentials {
	return access.Credentials{TLS: c.TLS, Tokens: c.Tokens, TokenNames: c.TokenNames, Admins: c.Admins}
}

// Reload replaces the server's TLS, Tokens, TokenNames and Admins with those of config, and ignores its
// other fields. New calls are held to them, even on open connections, and calls under way go on. It
// refuses to turn TLS on or off, or to stop asking for tokens or certificates; an error changes nothing.
func (s *Server) Reload(config Config) error { return s.access.Reload(config.credentials()) }

// handshakeTimeout drops a connection that never speaks, which would also hold up a shutdown.
const handshakeTimeout = 10 * time.Second

// transportOptions leaves the flow-control windows alone, since fixing one turns off their tuning.
func transportOptions(limits Limits, encryption *tls.Config) []grpc.ServerOption {
	const socketBytes = 256 << 10
	// gRPC's own limits are set higher than ours, so that a client meets ours first, whose errors name their flags.
	requestBytes := int64(math.MaxInt32)
	if limits.Message > 0 {
		requestBytes = min(max(2*limits.Message, 16<<20), requestBytes)
	}
	options := []grpc.ServerOption{
		grpc.ForceServerCodecV2(wire.Codec()),
		grpc.MaxRecvMsgSize(int(requestBytes)),
		grpc.MaxHeaderListSize(64 << 10),
		grpc.ReadBufferSize(socketBytes),
		grpc.WriteBufferSize(socketBytes),
		grpc.WaitForHandlers(true),
		grpc.ConnectionTimeout(handshakeTimeout),
		// By default a client that pings more than once in five minutes is cut off.
		grpc.KeepaliveEnforcementPolicy(keepalive.EnforcementPolicy{MinTime: 500 * time.Millisecond, PermitWithoutStream: true}),
		// The server's own pings find a client that vanished, even from a watch that has nothing to say.
		grpc.KeepaliveParams(keepalive.ServerParameters{Time: 2 * time.Minute, Timeout: time.Minute}),
	}
	if limits.Streams > 0 {
		options = append(options, grpc.MaxConcurrentStreams(uint32(min(limits.Streams, 1<<24)+100)))
	}
	if encryption != nil {
		options = append(options, grpc.Creds(credentials.NewTLS(encryption)))
	}
	return options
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

// Shutdown reports the server as not serving, refuses new calls, ends watches and idle appends, and
// waits for the other calls. Health checks and scrapes are answered until those are over. When ctx is
// done it cancels them, and returns ctx's error once they have ended.
func (s *Server) Shutdown(ctx context.Context) error {
	s.health.Shutdown()
	cancelled := make(chan struct{})
	stopCancelling := context.AfterFunc(ctx, func() {
		defer close(cancelled)
		var stopping sync.WaitGroup
		stopping.Go(s.local.Stop)
		s.network.Stop()
		stopping.Wait()
	})
	s.calls.drain()
	s.health.finish()
	s.network.GracefulStop()
	s.local.GracefulStop()
	err := errors.Join(s.scrapes.Close(), s.closeData())
	if stopCancelling() {
		return err
	}
	<-cancelled
	return cmp.Or(err, ctx.Err())
}
