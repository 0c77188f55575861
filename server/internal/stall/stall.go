// Package stall notices a call whose client has stopped sending or reading. Only time spent waiting for
// the client counts, so a long computation or a watch with nothing to say is never taken for one.
package stall

import (
	"context"
	"sync"
	"time"

	"google.golang.org/grpc"
)

// Kind is what a client has failed to do.
type Kind int

const (
	// Silent is a client that owes a request.
	Silent Kind = iota
	// Deaf is a client that does not read its responses.
	Deaf
	// Idle is a client that may pause between its requests, and has paused too long.
	Idle
)

// Patience is how long to wait for a client. A zero time is for ever.
type Patience struct {
	Stall time.Duration
	// Pauses says that once the first request has come, Idle applies to the wait for another.
	Pauses bool
	Idle   time.Duration
}

// Stream is a server's stream with a watchdog. A message in either direction starts the clock again,
// since a client may upload everything before it reads.
type Stream struct {
	grpc.ServerStream
	ctx     context.Context
	expired func(Kind, time.Duration)

	mu                 sync.Mutex
	patience           Patience
	receiving, sending int
	started, stopped   bool
	timer              *time.Timer
	due                time.Time // zero while the clock is stopped
}

type key struct{}

// Watch returns the stream under a new context. It calls expired when patience runs out.
func Watch(ctx context.Context, stream grpc.ServerStream, patience Patience, expired func(Kind, time.Duration)) *Stream {
	s := &Stream{ServerStream: stream, patience: patience, expired: expired}
	s.ctx = context.WithValue(ctx, key{}, s)
	return s
}

// Context returns the context that was given to [Watch].
func (s *Stream) Context() context.Context { return s.ctx }

// RecvMsg receives on the clock.
func (s *Stream) RecvMsg(m any) error {
	s.change(func() { s.receiving++ })
	defer s.change(func() { s.receiving, s.started = s.receiving-1, true })
	return s.ServerStream.RecvMsg(m)
}

// SendMsg sends on the clock.
func (s *Stream) SendMsg(m any) error {
	defer Sending(s.ctx)()
	return s.ServerStream.SendMsg(m)
}

// Sending counts the time until done as a wait for the client of ctx's stream to read.
func Sending(ctx context.Context) (done func()) {
	s, ok := ctx.Value(key{}).(*Stream)
	if !ok {
		return func() {}
	}
	s.change(func() { s.sending++ })
	return func() { s.change(func() { s.sending-- }) }
}

// Hurry changes the time that the client may be idle.
func (s *Stream) Hurry(idle time.Duration) { s.change(func() { s.patience.Idle = idle }) }

// Press shortens the time that the client of ctx's stream may stall, by a factor.
func Press(ctx context.Context, factor int) {
	if s, ok := ctx.Value(key{}).(*Stream); ok {
		s.change(func() { s.patience.Stall /= time.Duration(factor) })
	}
}

// Stop ends the watch.
func (s *Stream) Stop() { s.change(func() { s.stopped = true }) }

// change applies an event, and starts the clock again if the client is still awaited.
func (s *Stream) change(event func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	event()
	_, allowed := s.awaited()
	if allowed == 0 {
		if s.due = (time.Time{}); s.timer != nil {
			s.timer.Stop()
		}
		return
	}
	if s.due = time.Now().Add(allowed); s.timer == nil {
		s.timer = time.AfterFunc(allowed, s.ring)
	} else {
		s.timer.Reset(allowed)
	}
}

func (s *Stream) awaited() (Kind, time.Duration) {
	switch {
	case s.stopped || s.receiving+s.sending == 0:
		return Silent, 0
	case s.receiving == 0:
		return Deaf, s.patience.Stall
	case s.started && s.patience.Pauses:
		return Idle, s.patience.Idle
	}
	return Silent, s.patience.Stall
}

func (s *Stream) ring() {
	s.mu.Lock()
	kind, allowed := s.awaited()
	late := !s.due.IsZero() && !time.Now().Before(s.due) // a message may have come as the timer fired
	s.mu.Unlock()
	if late {
		s.expired(kind, allowed)
	}
}
