package wire

import (
	"context"

	"google.golang.org/grpc/encoding"
	grpcproto "google.golang.org/grpc/encoding/proto"
	"google.golang.org/grpc/mem"
	"google.golang.org/protobuf/proto"

	"seifert/server/internal/stall"
)

// Codec returns the usual protobuf codec, which also accepts a [Tracked] response.
func Codec() encoding.CodecV2 { return codec{encoding.GetCodecV2(grpcproto.Name)} }

type codec struct{ encoding.CodecV2 }

func (c codec) Marshal(v any) (mem.BufferSlice, error) {
	if tracked, ok := v.(Tracked); ok {
		return tracked.marshal()
	}
	return c.CodecV2.Marshal(v)
}

// Tracker tells when a stream's responses have been written to the connection, which may be long after
// SendMsg has returned. The zero value is ready for use by the goroutine that sends.
//
// It gains no speed; it prevents a deadlock. A handler's error queues behind its unread responses, and
// once the handler has returned the server stops receiving. A client that uploads everything before it
// reads would then wait for ever, so a failed handler goes on receiving until its responses have left.
type Tracker struct {
	last chan struct{} // responses leave in order, so only the last need be watched
}

// Tracked is a response that a Tracker watches.
type Tracked struct {
	proto.Message
	Tracker *Tracker
}

// Wait returns once every tracked response has been written, or ctx is done.
func (t *Tracker) Wait(ctx context.Context) {
	if t.last != nil {
		defer stall.Sending(ctx)()
		select {
		case <-t.last:
		case <-ctx.Done():
		}
	}
}

func (t Tracked) marshal() (mem.BufferSlice, error) {
	const pooledBytes = 4 << 10 // gRPC never hands a much smaller buffer back
	pool := mem.DefaultBufferPool()
	buffer := pool.Get(max(proto.Size(t.Message), pooledBytes))
	var err error
	if *buffer, err = (proto.MarshalOptions{}).MarshalAppend((*buffer)[:0], t.Message); err != nil {
		return nil, err
	}
	t.Tracker.last = make(chan struct{})
	return mem.BufferSlice{mem.NewBuffer(buffer, notifyingPool{pool, t.Tracker.last})}, nil
}

// notifyingPool is the pool of one buffer. The transport hands the buffer back when it has written it.
type notifyingPool struct {
	mem.BufferPool
	written chan struct{}
}

func (r notifyingPool) Put(buffer *[]byte) {
	r.BufferPool.Put(buffer)
	close(r.written)
}
