package server

import (
	"context"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"runtime/debug"
	"slices"

	middleware "github.com/grpc-ecosystem/go-grpc-middleware/v2"
	"github.com/grpc-ecosystem/go-grpc-middleware/v2/interceptors/auth"
	"github.com/grpc-ecosystem/go-grpc-middleware/v2/interceptors/logging"
	"github.com/grpc-ecosystem/go-grpc-middleware/v2/interceptors/recovery"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	healthpb "google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	"seifert/server/internal/problem"
)

// registrar registers services behind the server's interceptors. It makes a stream of every method,
// since gRPC would read a unary request, for as long as that takes, before any interceptor had seen it.
type registrar struct {
	server *Server
	target grpc.ServiceRegistrar
	remote bool
}

func (r registrar) GetServiceInfo() map[string]grpc.ServiceInfo {
	return r.server.network.GetServiceInfo()
}

func (r registrar) RegisterService(desc *grpc.ServiceDesc, service any) {
	streams := slices.Clone(desc.Streams)
	for _, method := range desc.Methods {
		streams = append(streams, grpc.StreamDesc{StreamName: method.MethodName, Handler: func(service any, stream grpc.ServerStream) error {
			response, err := method.Handler(service, stream.Context(), stream.RecvMsg, nil)
			if err != nil {
				return err
			}
			return stream.SendMsg(response)
		}})
	}
	chain := r.interceptors(desc.ServiceName == healthpb.Health_ServiceDesc.ServiceName)
	for i, method := range streams {
		info := &grpc.StreamServerInfo{
			FullMethod: "/" + desc.ServiceName + "/" + method.StreamName, IsClientStream: method.ClientStreams, IsServerStream: method.ServerStreams,
		}
		for _, intercept := range slices.Backward(chain) {
			next := streams[i].Handler
			streams[i].Handler = func(service any, stream grpc.ServerStream) error { return intercept(service, stream, info, next) }
		}
	}
	r.target.RegisterService(&grpc.ServiceDesc{
		ServiceName: desc.ServiceName, HandlerType: desc.HandlerType, Streams: streams, Metadata: desc.Metadata,
	}, service)
}

// interceptors returns what a call passes through, the outermost first.
func (r registrar) interceptors(health bool) []grpc.StreamServerInterceptor {
	s := r.server
	log := logging.LoggerFunc(func(ctx context.Context, level logging.Level, message string, fields ...any) {
		if health { // probes would drown the rest
			level = logging.LevelDebug
		}
		s.logger.Log(ctx, slog.Level(level), message, fields...)
	})
	finished := logging.WithLogOnEvents(logging.FinishCall)
	chain := []grpc.StreamServerInterceptor{
		identify, byKind(logging.UnaryServerInterceptor(log, finished), logging.StreamServerInterceptor(log, finished)),
	}
	if m := s.service.metrics; m != nil {
		chain = append(chain, byKind(m.RPCs.UnaryServerInterceptor(), m.RPCs.StreamServerInterceptor()))
	}
	if r.remote && !health {
		chain = append(chain, auth.StreamServerInterceptor(func(ctx context.Context) (context.Context, error) {
			return ctx, s.access.Check(ctx)
		}))
	}
	return append(chain, s.supervise(r.remote, health), recovery.StreamServerInterceptor(recovery.WithRecoveryHandlerContext(s.recovered)), s.explain)
}

// byKind lets a unary interceptor observe the calls that are unary, so that they are labelled as such.
func byKind(unary grpc.UnaryServerInterceptor, streaming grpc.StreamServerInterceptor) grpc.StreamServerInterceptor {
	return func(service any, stream grpc.ServerStream, info *grpc.StreamServerInfo, next grpc.StreamHandler) error {
		if info.IsClientStream || info.IsServerStream {
			return streaming(service, stream, info, next)
		}
		_, err := unary(stream.Context(), nil, &grpc.UnaryServerInfo{Server: service, FullMethod: info.FullMethod},
			func(ctx context.Context, _ any) (any, error) { return nil, next(service, withContext(ctx, stream)) })
		return err
	}
}

func withContext(ctx context.Context, stream grpc.ServerStream) grpc.ServerStream {
	return &middleware.WrappedServerStream{ServerStream: stream, WrappedContext: ctx}
}

// identify gives a call an id, which is in its log lines and its trailer.
func identify(service any, stream grpc.ServerStream, _ *grpc.StreamServerInfo, next grpc.StreamHandler) error {
	id := fmt.Sprintf("%016x", rand.Uint64())
	stream.SetTrailer(metadata.Pairs("x-request-id", id))
	return next(service, withContext(logging.InjectLogField(stream.Context(), "request_id", id), stream))
}

func (s *Server) recovered(ctx context.Context, p any) error {
	s.logger.ErrorContext(ctx, "panic", append(logging.ExtractFields(ctx), "value", p, "stack", string(debug.Stack()))...)
	return status.Errorf(codes.Internal, "internal error: %v", p)
}

// explain bounds a call's requests, and makes a status of its error.
func (s *Server) explain(service any, stream grpc.ServerStream, _ *grpc.StreamServerInfo, next grpc.StreamHandler) error {
	config := s.service.config
	if config.Limits.Message > 0 {
		stream = measured{stream, config.Limits.Message}
	}
	return problem.Status(config.blame(next(service, stream)))
}

// measured refuses long requests. gRPC's own refusal cannot be reworded to name the flag.
type measured struct {
	grpc.ServerStream
	limit int64
}

func (s measured) RecvMsg(m any) error {
	if err := s.ServerStream.RecvMsg(m); err != nil {
		return err
	}
	request, _ := m.(proto.Message)
	return within(messageBytes, int64(proto.Size(request)), s.limit)
}
