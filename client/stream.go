package client

import (
	"bytes"
	"errors"
	"io"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	pb "seifert/gen/go/seifert/v1"
)

// errEnded stands for the io.EOF of a failed send, which only means that the call is over and its
// status is to be received. The caller's rows may have an io.EOF of their own.
var errEnded = errors.New("the server ended the call during the upload")

func send(stream grpc.ClientStream, request proto.Message) error {
	err := stream.SendMsg(request)
	if errors.Is(err, io.EOF) {
		return errEnded
	}
	return err
}

// joiner puts a byte string together from its parts.
type joiner struct {
	parts [][]byte
	open  bool
}

// add returns the whole string with its last part.
func (j *joiner) add(part *pb.Part) (whole []byte, done bool) {
	j.parts, j.open = append(j.parts, part.GetData()), !part.GetLast()
	if j.open {
		return nil, false
	}
	whole, j.parts = bytes.Join(j.parts, nil), nil
	return whole, true
}

type response interface {
	proto.Message
	GetOversized() *pb.Part
}

// receive hands each response of a stream to handle, with the oversized ones put together again.
func receive[R response](next func() (R, error), handle func(R) error) error {
	var oversized joiner
	for {
		event, err := next()
		if errors.Is(err, io.EOF) {
			if oversized.open {
				return incomplete("the last part of an event")
			}
			return nil
		} else if err != nil {
			return err
		}
		if part := event.GetOversized(); part != nil {
			whole, done := oversized.add(part)
			if !done {
				continue
			}
			if err := proto.Unmarshal(whole, event); err != nil {
				return status.Errorf(codes.Internal, "the server sent an event that cannot be parsed: %v", err)
			}
		}
		if err := handle(event); err != nil {
			return err
		}
	}
}

func incomplete(missing string) error {
	return status.Errorf(codes.Internal, "the server ended the call without %s", missing)
}
