package server

import (
	"context"
	"strings"
	"sync"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	pb "seifert/gen/go/seifert/v1"
	"seifert/server/internal/inproc"
	"seifert/server/internal/problem"
	"seifert/server/internal/stall"
)

// drainingIdle is the pause after which an Append is taken to be idle, once the server is stopping.
const drainingIdle = time.Second

var errDraining = status.Error(codes.Unavailable, "the server is stopping")

// gate counts the open calls, and can be shut to new ones.
type gate struct {
	limit    int
	draining context.Context
	drain    context.CancelFunc

	mu    sync.Mutex
	open  int
	calls sync.WaitGroup
}

func newGate(limit int) *gate {
	g := &gate{limit: limit}
	g.draining, g.drain = context.WithCancel(context.Background())
	return g
}

func (g *gate) enter() error {
	g.mu.Lock()
	defer g.mu.Unlock()
	switch {
	case g.draining.Err() != nil:
		return errDraining
	case g.limit > 0 && g.open >= g.limit:
		return problem.Busy("%d calls are open, which is the limit set by the server's --max-streams", g.open)
	}
	g.open++
	g.calls.Add(1)
	return nil
}

func (g *gate) leave() {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.open--
	g.calls.Done()
}

func (g *gate) count() int64 {
	g.mu.Lock()
	defer g.mu.Unlock()
	return int64(g.open)
}

// shut refuses new calls, and waits for the open ones.
func (g *gate) shut() {
	g.mu.Lock()
	g.drain()
	g.mu.Unlock()
	g.calls.Wait()
}

// supervise admits a call, and ends it if its client stalls, or if it would never let the server stop.
func (s *Server) supervise(remote, health bool) grpc.StreamServerInterceptor {
	limits := s.service.config.Limits
	return func(service any, stream grpc.ServerStream, info *grpc.StreamServerInfo, next grpc.StreamHandler) error {
		leave := func() {}
		if !health {
			if err := s.gate.enter(); err != nil {
				return err
			}
			leave = s.gate.leave
		}
		ctx, cancel := context.WithCancel(stream.Context())
		defer cancel()
		verdict := make(chan error, 1)
		end := func(err error) { // the first reason stands
			select {
			case verdict <- err:
			default:
			}
			cancel()
			inproc.Interrupt(ctx)
		}

		appending := info.FullMethod == pb.SeifertService_Append_FullMethodName
		patience := stall.Patience{
			Stall: limits.Stall, Idle: limits.Idle, Pauses: appending || info.FullMethod == pb.SeifertService_Transform_FullMethodName,
		}
		watched := stall.Watch(ctx, stream, patience, func(kind stall.Kind, waited time.Duration) { end(s.stalled(kind, waited, appending)) })
		defer watched.Stop()
		switch {
		case appending:
			defer context.AfterFunc(s.gate.draining, func() { watched.Hurry(drainingIdle) })()
		case info.FullMethod == pb.SeifertService_Watch_FullMethodName, strings.HasPrefix(info.FullMethod, "/grpc.reflection."):
			defer context.AfterFunc(s.gate.draining, func() { end(errDraining) })()
		}

		handle := func() {
			err := next(service, watched)
			leave()
			end(err)
		}
		if remote {
			go handle() // gRPC wakes a blocked send or receive only once this function has returned
		} else {
			handle() // its client has lent it memory, and must not go on without it
		}
		return <-verdict
	}
}

func (s *Server) stalled(kind stall.Kind, waited time.Duration, resumable bool) error {
	switch {
	case kind == stall.Deaf && waited < s.service.config.Limits.Stall:
		return status.Errorf(codes.DeadlineExceeded, "the client read nothing for %v while other fits waited for its memory; "+
			"the limit is 1/%d of the server's --stall-timeout", waited, pressure)
	case kind == stall.Deaf:
		return status.Errorf(codes.DeadlineExceeded, "the client read nothing for %v, the limit set by the server's --stall-timeout", waited)
	case kind == stall.Silent:
		return status.Errorf(codes.DeadlineExceeded, "the client sent nothing for %v, the limit set by the server's --stall-timeout", waited)
	case resumable && s.gate.draining.Err() != nil:
		return errDraining
	}
	code := codes.DeadlineExceeded
	if resumable { // nothing is lost, so the client should call again
		code = codes.Unavailable
	}
	return status.Errorf(code, "the client sent no rows for %v, the limit set by the server's --idle-timeout", waited)
}
