// Package wire sends responses: it splits long ones into parts, and can tell when one has left the server.
package wire

import (
	"google.golang.org/protobuf/proto"

	pb "seifert/gen/go/seifert/v1"
)

const (
	// partBytes leaves room for a part's framing within gRPC's pooled buffers of 1 MiB.
	partBytes = 1<<20 - 64
	// maxEventBytes is well inside the 4 MiB that a client accepts by default.
	maxEventBytes = 2 << 20
)

// SendParts sends data in one or more parts.
func SendParts(data []byte, send func(*pb.Part) error) error {
	for {
		n := min(len(data), partBytes)
		last := n == len(data)
		if err := send(&pb.Part{Data: data[:n:n], Last: last}); err != nil || last {
			return err
		}
		data = data[n:]
	}
}

// Send sends an event whole or, if it is oversized, as the parts of its serialized form.
func Send[M proto.Message](event M, oversized func(*pb.Part) M, send func(M) error) error {
	if proto.Size(event) <= maxEventBytes {
		return send(event)
	}
	data, err := proto.Marshal(event)
	if err != nil {
		return err
	}
	return SendParts(data, func(part *pb.Part) error { return send(oversized(part)) })
}
