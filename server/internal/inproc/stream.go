package inproc

import (
	"context"
	"io"
	"sync"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"
)

// responsesAhead lets a handler compute while its client deals with the last few responses.
const responsesAhead = 4

// call is what the two ends of a stream share.
type call struct {
	requests   chan proto.Message
	closeSend  func()
	sendClosed chan struct{}
	responses  chan proto.Message
	ended      chan struct{}
	status     error // set before ended is closed
}

func newCall() *call {
	c := &call{
		requests:   make(chan proto.Message),
		sendClosed: make(chan struct{}),
		responses:  make(chan proto.Message, responsesAhead),
		ended:      make(chan struct{}),
	}
	c.closeSend = sync.OnceFunc(func() { close(c.sendClosed) })
	return c
}

func asMessage(m any) (proto.Message, error) {
	message, ok := m.(proto.Message)
	if !ok {
		return nil, status.Errorf(codes.Internal, "cannot send a %T", m)
	}
	return message, nil
}

type clientStream struct {
	*call
	ctx  context.Context
	lone bool // the call has a single request
}

func (s clientStream) Context() context.Context     { return s.ctx }
func (s clientStream) Header() (metadata.MD, error) { return nil, nil }
func (s clientStream) Trailer() metadata.MD         { return nil }

func (s clientStream) CloseSend() error {
	s.closeSend()
	return nil
}

func (s clientStream) SendMsg(m any) error {
	request, err := asMessage(m)
	if err != nil {
		return err
	}
	select {
	case s.requests <- proto.Clone(request):
	case <-s.ended:
		if !s.lone { // for a single request, generated code would return the io.EOF in place of the status
			return io.EOF
		}
	}
	return nil
}

func (s clientStream) RecvMsg(m any) error {
	select {
	case response := <-s.responses:
		return handOver(m, response)
	case <-s.ctx.Done():
		return status.FromContextError(s.ctx.Err()).Err()
	case <-s.ended:
	}
	switch {
	case len(s.responses) > 0:
		return handOver(m, <-s.responses)
	case s.status != nil:
		return status.Convert(s.status).Err()
	}
	return io.EOF
}

type serverStream struct {
	*call
	ctx context.Context
}

func (s *serverStream) Context() context.Context     { return s.ctx }
func (s *serverStream) SetHeader(metadata.MD) error  { return nil }
func (s *serverStream) SendHeader(metadata.MD) error { return nil }
func (s *serverStream) SetTrailer(metadata.MD)       {}

func (s *serverStream) SendMsg(m any) error {
	response, err := asMessage(m)
	if err != nil {
		return err
	}
	select {
	case s.responses <- response:
		return nil
	case <-s.ctx.Done():
		return status.FromContextError(s.ctx.Err()).Err()
	}
}

func (s *serverStream) RecvMsg(m any) error {
	if err := s.ctx.Err(); err != nil {
		return status.FromContextError(err).Err()
	}
	select {
	case request := <-s.requests:
		return handOver(m, request)
	case <-s.sendClosed:
		return io.EOF
	case <-s.ctx.Done():
		return status.FromContextError(s.ctx.Err()).Err()
	}
}
