package server

import (
	"sync"
	"time"

	pb "seifert/gen/go/seifert/v1"
)

// progressInterval is the least time between two reports of one stage.
const progressInterval = 100 * time.Millisecond

// relay sends a running fit's events from a goroutine of its own, so that the engine never waits for
// the client. Its queue is bounded by the cover and the survey, whatever the number of rows.
type relay struct {
	wake chan struct{}
	done chan struct{}
	err  error // set before done is closed

	mu       sync.Mutex
	queue    []*pb.FitResponse
	closed   bool
	stage    string
	reported time.Time
}

func newRelay(send func(*pb.FitResponse) error) *relay {
	r := &relay{wake: make(chan struct{}, 1), done: make(chan struct{})}
	go func() {
		defer close(r.done)
		for closed := false; !closed; {
			<-r.wake
			var batch []*pb.FitResponse
			r.mu.Lock()
			batch, r.queue, closed = r.queue, nil, r.closed
			r.mu.Unlock()
			for _, event := range batch {
				if r.err = send(event); r.err != nil {
					return
				}
			}
		}
	}()
	return r
}

// post queues an event that must arrive.
func (r *relay) post(event *pb.FitResponse) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.queue = append(r.queue, event)
	signal(r.wake)
}

// progress queues a report, unless the last is recent or the client is behind.
func (r *relay) progress(stage string, done, total int) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if len(r.queue) > 0 || stage == r.stage && time.Since(r.reported) < progressInterval {
		return
	}
	r.stage, r.reported = stage, time.Now()
	progress := &pb.Progress{Stage: stage, Done: int64(done), Total: int64(total)}
	r.queue = append(r.queue, &pb.FitResponse{Event: &pb.FitResponse_Progress{Progress: progress}})
	signal(r.wake)
}

// close waits until the queue is sent or the stream has failed. It may be called again.
func (r *relay) close() error {
	r.mu.Lock()
	r.closed = true
	r.mu.Unlock()
	signal(r.wake)
	<-r.done
	return r.err
}

// signal wakes the reader of a channel that has room for one value. It never blocks.
func signal(to chan<- struct{}) {
	select {
	case to <- struct{}{}:
	default:
	}
}
