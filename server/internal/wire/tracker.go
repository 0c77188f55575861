package wire

import (
	"context"

	"google.golang.org/grpc/mem"
	"google.golang.org/protobuf/proto"

	"seifert/server/internal/stall"
)

// Tracker tells when a stream's responses have been written to the connection. SendMsg returns
// sooner, while a response may still be waiting for the client to read. The zero value is ready; it
// belongs to the goroutine that sends.
type Tracker struct {
	last chan struct{} // responses leave in order, so the last speaks for all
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
	return mem.BufferSlice{mem.NewBuffer(buffer, receipt{pool, t.Tracker.last})}, nil
}

// receipt is the pool of one buffer. The transport hands the buffer back when it has written it.
type receipt struct {
	mem.BufferPool
	written chan struct{}
}

func (r receipt) Put(buffer *[]byte) {
	r.BufferPool.Put(buffer)
	close(r.written)
}
