package server

import (
	"context"
	"strings"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	pb "seifert/gen/go/seifert/v1"
	"seifert/server/internal/access"
	"seifert/server/internal/stall"
)

// drainingIdle is the pause after which an Append is taken to be idle, once the server is stopping.
const drainingIdle = time.Second

func (s *Server) superviseUnary(ctx context.Context, request any, info *grpc.UnaryServerInfo, next grpc.UnaryHandler) (any, error) {
	return s.supervise(ctx, info.FullMethod, func(ctx context.Context) (any, error) { return next(ctx, request) })
}

func (s *Server) superviseStream(service any, stream grpc.ServerStream, info *grpc.StreamServerInfo, next grpc.StreamHandler) error {
	_, err := s.supervise(stream.Context(), info.FullMethod, func(ctx context.Context) (any, error) {
		return nil, next(service, supervisedStream{stream, ctx, s})
	})
	return err
}

// supervise counts a call and runs its handler. It ends the call early if its client stalls, or if the
// server is stopping and the call would never end by itself.
func (s *Server) supervise(ctx context.Context, method string, handle func(context.Context) (any, error)) (_ any, err error) {
	done := func() {}
	if !isHealthCheck(ctx) {
		if done, err = s.calls.add(access.CallerOf(ctx).Account); err != nil {
			return nil, err
		}
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	type outcome struct {
		response any
		err      error
	}
	first := make(chan outcome, 1)
	end := func(response any, err error) {
		select {
		case first <- outcome{response, err}:
		default: // the call has ended for another reason
		}
	}

	limits, appending := s.service.config.Limits, method == pb.SeifertService_Append_FullMethodName
	live := method == pb.SeifertService_Transform_FullMethodName || method == pb.SeifertService_Decode_FullMethodName
	timeouts := stall.Timeouts{Stall: limits.Stall, Idle: limits.Idle, MayPause: appending || live}
	ctx, watchdog := stall.Watch(ctx, timeouts, func(kind stall.Kind, waited time.Duration) { end(nil, s.stalled(kind, waited, appending)) })
	defer watchdog.Stop()
	switch {
	case appending:
		defer context.AfterFunc(s.calls.draining, func() { watchdog.SetIdle(drainingIdle) })()
	case method == pb.SeifertService_Watch_FullMethodName, strings.HasPrefix(method, "/grpc.reflection."):
		defer context.AfterFunc(s.calls.draining, func() { end(nil, errDraining) })()
	}

	// gRPC wakes a blocked send or receive only once this function has returned, so the handler needs a
	// goroutine of its own.
	go func() {
		response, err := handle(ctx)
		done()
		end(response, err)
	}()
	result := <-first
	return result.response, result.err
}

// stalled returns the status of a call whose client took too long.
func (s *Server) stalled(kind stall.Kind, waited time.Duration, resumable bool) error {
	switch {
	case kind == stall.NotReading && waited < s.service.config.Limits.Stall:
		return status.Errorf(codes.DeadlineExceeded, "the client read nothing for %v while other fits waited for its memory; "+
			"the limit is 1/%d of the server's --stall-timeout", waited, contendedStallDivisor)
	case kind == stall.NotReading:
		return status.Errorf(codes.DeadlineExceeded, "the client read nothing for %v, the limit set by the server's --stall-timeout", waited)
	case kind == stall.NotSending:
		return status.Errorf(codes.DeadlineExceeded, "the client sent nothing for %v, the limit set by the server's --stall-timeout", waited)
	case resumable && s.calls.draining.Err() != nil:
		return errDraining
	}
	code := codes.DeadlineExceeded
	if resumable { // nothing is lost, so the client should call again
		code = codes.Unavailable
	}
	return status.Errorf(code, "the client sent no rows for %v, the limit set by the server's --idle-timeout", waited)
}

// receive reads one request under the stall timeout, and refuses it if it is too long. gRPC has a limit
// of its own, but its message cannot name the flag.
func (s *Server) receive(ctx context.Context, read func(any) error, request any) error {
	done := stall.Receiving(ctx)
	err := read(request)
	done()
	if err != nil {
		return err
	}
	message, _ := request.(proto.Message)
	return within(messageBytes, int64(proto.Size(message)), s.service.config.Limits.Message)
}

// supervisedStream times the waits for its client, and bounds the size of its requests.
type supervisedStream struct {
	grpc.ServerStream
	ctx    context.Context
	server *Server
}

func (s supervisedStream) Context() context.Context { return s.ctx }

func (s supervisedStream) RecvMsg(m any) error {
	return s.server.receive(s.ctx, s.ServerStream.RecvMsg, m)
}

func (s supervisedStream) SendMsg(m any) error {
	defer stall.Sending(s.ctx)()
	return s.ServerStream.SendMsg(m)
}
