package server

import (
	"context"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"runtime/debug"
	"slices"
	"strings"

	middleware "github.com/grpc-ecosystem/go-grpc-middleware/v2"
	"github.com/grpc-ecosystem/go-grpc-middleware/v2/interceptors/auth"
	"github.com/grpc-ecosystem/go-grpc-middleware/v2/interceptors/logging"
	"github.com/grpc-ecosystem/go-grpc-middleware/v2/interceptors/recovery"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	healthpb "google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"

	pb "seifert/gen/go/seifert/v1"
	"seifert/server/internal/access"
	"seifert/server/internal/problem"
)

// interceptors returns the chains that calls pass through, the outermost first. Calls from the server's
// own process need no credentials.
func (s *Server) interceptors(remote bool) (unary []grpc.UnaryServerInterceptor, stream []grpc.StreamServerInterceptor) {
	add := func(u grpc.UnaryServerInterceptor, s grpc.StreamServerInterceptor) {
		unary, stream = append(unary, u), append(stream, s)
	}
	log, finished := logging.LoggerFunc(s.logCall), logging.WithLogOnEvents(logging.FinishCall)
	onPanic := recovery.WithRecoveryHandlerContext(s.recovered)

	add(identifyUnary, identifyStream)
	add(logging.UnaryServerInterceptor(log, finished), logging.StreamServerInterceptor(log, finished))
	if m := s.service.metrics; m != nil {
		add(m.RPCs.UnaryServerInterceptor(), m.RPCs.StreamServerInterceptor())
	}
	authenticate := s.authenticate
	if !remote {
		authenticate = func(ctx context.Context) (context.Context, error) { return withCaller(ctx, access.Local), nil }
	}
	add(auth.UnaryServerInterceptor(authenticate), auth.StreamServerInterceptor(authenticate))
	add(s.superviseUnary, s.superviseStream)
	add(recovery.UnaryServerInterceptor(onPanic), recovery.StreamServerInterceptor(onPanic))
	add(s.statusUnary, s.statusStream)
	return unary, stream
}

// registrar registers services so that a unary request is read after the interceptors have run, as the
// requests of a stream are. Generated code reads it first, which would let a caller without credentials
// fill the server's memory, or hold a call open for ever, by sending a long request slowly.
type registrar struct {
	server *Server
	target grpc.ServiceRegistrar
}

func (r registrar) RegisterService(desc *grpc.ServiceDesc, service any) {
	guarded := *desc
	guarded.Methods = slices.Clone(desc.Methods)
	for i, method := range desc.Methods {
		info := &grpc.UnaryServerInfo{Server: service, FullMethod: "/" + desc.ServiceName + "/" + method.MethodName}
		guarded.Methods[i].Handler = func(_ any, ctx context.Context, read func(any) error, chain grpc.UnaryServerInterceptor) (any, error) {
			return chain(ctx, nil, info, func(ctx context.Context, _ any) (any, error) {
				return method.Handler(service, ctx, func(request any) error {
					if info.FullMethod == pb.SeifertService_Classify_FullMethodName {
						defer r.server.classifyReads.begin(ctx)()
					}
					return r.server.receive(ctx, read, request)
				}, nil)
			})
		}
	}
	r.target.RegisterService(&guarded, service)
}

// isHealthCheck tells whether ctx is that of a call to the health service.
func isHealthCheck(ctx context.Context) bool {
	method, _ := grpc.Method(ctx)
	return strings.HasPrefix(method, "/"+healthpb.Health_ServiceDesc.ServiceName+"/")
}

// identify gives a call an id, which is in its log lines and its trailer.
func identify(ctx context.Context) context.Context {
	id := fmt.Sprintf("%016x", rand.Uint64())
	_ = grpc.SetTrailer(ctx, metadata.Pairs("x-request-id", id)) // a call in process has no trailer
	return logging.InjectLogField(ctx, "request_id", id)
}

func identifyUnary(ctx context.Context, request any, _ *grpc.UnaryServerInfo, next grpc.UnaryHandler) (any, error) {
	return next(identify(ctx), request)
}

func identifyStream(service any, stream grpc.ServerStream, _ *grpc.StreamServerInfo, next grpc.StreamHandler) error {
	return next(service, &middleware.WrappedServerStream{ServerStream: stream, WrappedContext: identify(stream.Context())})
}

func (s *Server) logCall(ctx context.Context, level logging.Level, message string, fields ...any) {
	if isHealthCheck(ctx) { // there are so many that they would hide the other calls
		level = logging.LevelDebug
	}
	s.logger.Log(ctx, slog.Level(level), message, fields...)
}

func (s *Server) authenticate(ctx context.Context) (context.Context, error) {
	if isHealthCheck(ctx) {
		return ctx, nil
	}
	caller, err := s.access.Identify(ctx)
	if err != nil {
		return nil, err
	}
	return withCaller(ctx, caller), nil
}

func withCaller(ctx context.Context, caller access.Caller) context.Context {
	logging.AddFields(ctx, logging.Fields{"caller", caller.Label})
	return access.WithCaller(ctx, caller)
}

func (s *Server) recovered(ctx context.Context, p any) error {
	s.logger.ErrorContext(ctx, "panic", append(logging.ExtractFields(ctx), "value", p, "stack", string(debug.Stack()))...)
	return status.Errorf(codes.Internal, "internal error: %v", p)
}

// toStatus turns a handler's error into the status that the client gets.
func (s *Server) toStatus(err error) error { return problem.Status(s.service.config.nameFlag(err)) }

func (s *Server) statusUnary(ctx context.Context, request any, _ *grpc.UnaryServerInfo, next grpc.UnaryHandler) (any, error) {
	response, err := next(ctx, request)
	return response, s.toStatus(err)
}

func (s *Server) statusStream(service any, stream grpc.ServerStream, _ *grpc.StreamServerInfo, next grpc.StreamHandler) error {
	return s.toStatus(next(service, stream))
}
