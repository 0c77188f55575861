package server

import (
	"context"
	"errors"
	"time"

	"seifert/engine"
	pb "seifert/gen/go/seifert/v1"
	"seifert/server/internal/access"
	"seifert/server/internal/problem"
	"seifert/server/internal/queue"
	"seifert/server/internal/stall"
)

// contendedStallDivisor shortens the stall timeout of a client that does not read its results while other
// fits wait for its memory.
const contendedStallDivisor = 10

// admission is a fit's slot and memory, from the queue. It also times the fit's stages. Calls of its
// methods must not overlap.
type admission struct {
	service      *service
	ticket       *queue.Ticket
	bytes        int64 // reserved from the start
	onContention func()
	stage        string
	since        time.Time
	times        map[string]time.Duration // a search enters a stage many times
}

// waitInQueue returns when a job may run. It calls report with each place in the queue.
func (s *service) waitInQueue(ctx context.Context, bytes int64, evenIfFull bool, report func(*pb.Progress) error) (*admission, error) {
	if err := within(memoryBytes, bytes, s.fitMemory); err != nil {
		return nil, err
	}
	ticket, err := s.queue.Join(queue.Job{Account: access.CallerOf(ctx).Account, Bytes: bytes, EvenIfFull: evenIfFull})
	if err != nil {
		return nil, s.queueFull(err)
	}
	a := &admission{
		service: s, ticket: ticket, bytes: bytes, onContention: func() { stall.Shorten(ctx, contendedStallDivisor) },
		stage: "queue", since: time.Now(), times: map[string]time.Duration{},
	}
	err = ticket.Wait(ctx, func(place, waiting int) error {
		return report(&pb.Progress{Stage: "queue", Done: int64(place), Total: int64(waiting)})
	})
	if err != nil {
		a.release()
		return nil, err
	}
	a.enter("start")
	return a, nil
}

func (s *service) queueFull(cause error) error {
	if errors.Is(cause, queue.ErrShare) {
		return problem.Busy("this caller has its share of the %d places in the queue that the server's --max-queue allows", s.config.Limits.Queue)
	}
	return problem.Busy("the queue of fits is full; the server's --max-queue lets %d wait", s.config.Limits.Queue)
}

// withMemory returns the context for the engine, in which it reserves what it turns out to need. The
// first spare bytes of that were reserved from the start.
func (a *admission) withMemory(ctx context.Context, spare int64) context.Context {
	return engine.WithMemory(ctx, func(more int64) error {
		need := a.bytes + max(more-spare, 0)
		if err := within(memoryBytes, need, a.service.fitMemory); err != nil {
			return err
		}
		if !a.ticket.Grow(need) {
			return problem.Busy("this call has turned out to need %d bytes of the server's --memory, and other calls hold them now", need)
		}
		return nil
	})
}

func (a *admission) enter(stage string) {
	if stage != a.stage {
		now := time.Now()
		a.times[a.stage] += now.Sub(a.since)
		a.stage, a.since = stage, now
	}
}

// observe adds the timing of stages to an observer.
func (a *admission) observe(observer engine.Observer) engine.Observer {
	progress := observer.Progress
	observer.Progress = func(stage string, done, total int) {
		if a.enter(stage); progress != nil {
			progress(stage, done, total)
		}
	}
	return observer
}

// computed lets the next fit start, while this one keeps its memory to send its results.
func (a *admission) computed() {
	a.ticket.Yield(a.onContention)
	a.enter("results")
}

// release gives back the slot and the memory. It may be called again.
func (a *admission) release() {
	a.ticket.Leave()
	if a.stage == "" {
		return
	}
	a.enter("")
	for stage, took := range a.times {
		a.service.metrics.Stage(stage, took)
	}
}
