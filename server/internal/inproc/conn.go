// Package inproc connects a gRPC client to a service in the same process. Calls run through the
// service's own handlers and interceptors, but messages are handed over instead of being serialized.
//
// A request is copied, so the client may reuse it. A response is not, so the handler must not change it
// after sending it.
package inproc

import (
	"context"
	"slices"
	"sync"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"
)

var errStopped = status.Error(codes.Unavailable, "the server has stopped")

// Conn is both ends: services register with it, and clients call through it. It ignores call options,
// and carries no response headers or trailers.
type Conn struct {
	unary    []grpc.UnaryServerInterceptor
	stream   []grpc.StreamServerInterceptor
	handlers map[string]func(grpc.ServerStream) error

	alive context.Context
	kill  context.CancelFunc

	mu       sync.Mutex
	draining bool
	calls    sync.WaitGroup
}

// New returns a connection with no services, and with chains of interceptors, the outermost first.
func New(unary []grpc.UnaryServerInterceptor, stream []grpc.StreamServerInterceptor) *Conn {
	c := &Conn{unary: unary, stream: stream, handlers: map[string]func(grpc.ServerStream) error{}}
	c.alive, c.kill = context.WithCancel(context.Background())
	return c
}

// RegisterService adds a service. It must come before any call.
func (c *Conn) RegisterService(desc *grpc.ServiceDesc, service any) {
	prefix := "/" + desc.ServiceName + "/"
	for _, method := range desc.Methods {
		c.handlers[prefix+method.MethodName] = func(stream grpc.ServerStream) error {
			response, err := method.Handler(service, stream.Context(), stream.RecvMsg, c.interceptUnary)
			if err != nil {
				return err
			}
			return stream.SendMsg(response)
		}
	}
	for _, method := range desc.Streams {
		info := &grpc.StreamServerInfo{FullMethod: prefix + method.StreamName, IsClientStream: method.ClientStreams, IsServerStream: method.ServerStreams}
		handler := method.Handler
		for _, intercept := range slices.Backward(c.stream) {
			next := handler
			handler = func(service any, stream grpc.ServerStream) error { return intercept(service, stream, info, next) }
		}
		c.handlers[info.FullMethod] = func(stream grpc.ServerStream) error { return handler(service, stream) }
	}
}

func (c *Conn) interceptUnary(ctx context.Context, request any, info *grpc.UnaryServerInfo, handler grpc.UnaryHandler) (any, error) {
	for _, intercept := range slices.Backward(c.unary) {
		next := handler
		handler = func(ctx context.Context, request any) (any, error) { return intercept(ctx, request, info, next) }
	}
	return handler(ctx, request)
}

// Invoke makes a unary call.
func (c *Conn) Invoke(ctx context.Context, method string, request, response any, _ ...grpc.CallOption) error {
	stream, err := c.NewStream(ctx, nil, method)
	if err != nil {
		return err
	}
	_ = stream.SendMsg(request) // if it fails, RecvMsg has the status
	return stream.RecvMsg(response)
}

// NewStream starts a call.
func (c *Conn) NewStream(ctx context.Context, desc *grpc.StreamDesc, method string, _ ...grpc.CallOption) (grpc.ClientStream, error) {
	handler, ok := c.handlers[method]
	if !ok {
		return nil, status.Errorf(codes.Unimplemented, "unknown method %s", method)
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.draining {
		return nil, errStopped
	}
	sent, _ := metadata.FromOutgoingContext(ctx)
	serverCtx, cancel := context.WithCancelCause(metadata.NewIncomingContext(ctx, sent))
	detach := context.AfterFunc(c.alive, func() { cancel(errStopped) })
	call := newCall()
	c.calls.Go(func() {
		call.status = handler(&serverStream{call: call, ctx: serverCtx})
		if cause := context.Cause(serverCtx); call.status != nil && cause == errStopped { //nolint:errorlint // our own value
			call.status = errStopped
		}
		detach()
		cancel(nil)
		close(call.ended)
	})
	return clientStream{call: call, ctx: ctx, lone: desc != nil && !desc.ClientStreams}, nil
}

// GracefulStop refuses new calls and waits for those under way.
func (c *Conn) GracefulStop() {
	c.mu.Lock()
	c.draining = true
	c.mu.Unlock()
	c.calls.Wait()
}

// Stop cancels the calls under way and waits for them.
func (c *Conn) Stop() {
	c.kill()
	c.GracefulStop()
}

// handOver makes dst a shallow copy of src.
func handOver(dst any, src proto.Message) error {
	message, ok := dst.(proto.Message)
	if !ok || message.ProtoReflect().Descriptor() != src.ProtoReflect().Descriptor() {
		return status.Errorf(codes.Internal, "cannot receive a %T as a %T", src, dst)
	}
	to := message.ProtoReflect()
	proto.Reset(to.Interface())
	src.ProtoReflect().Range(func(field protoreflect.FieldDescriptor, value protoreflect.Value) bool {
		to.Set(field, value)
		return true
	})
	return nil
}
