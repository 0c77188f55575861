// Package queue lets jobs run in the order of their arrival, a few at a time and within a memory budget.
package queue

import (
	"context"
	"errors"
	"slices"
	"sync"
)

// ErrFull refuses a job that would have to wait when there is no room to.
var ErrFull = errors.New("the queue is full")

// Budget is memory that may also be in use outside the queue.
type Budget interface {
	Free() int64
	Reserve(bytes int64) (release func())
}

// Queue is safe for concurrent use.
type Queue struct {
	budget      Budget
	slots, room int

	mu      sync.Mutex
	waiting []*Ticket
	holding []*Ticket // those that have memory
	running int       // of which this many have a slot
}

// New returns a queue in which slots jobs run while room more wait. With no slots, every job runs at once.
func New(budget Budget, slots, room int) *Queue {
	return &Queue{budget: budget, slots: slots, room: room}
}

// Ticket is one job's place, and then its slot and its memory.
type Ticket struct {
	queue   *Queue
	bytes   int64
	moved   chan struct{}
	running bool
	free    func() // nil unless it has memory
	wanted  func() // nil unless it has yielded and has yet to be told
}

// Running is the number of jobs that have a slot.
func (q *Queue) Running() int64 {
	q.mu.Lock()
	defer q.mu.Unlock()
	return int64(q.running)
}

// Waiting is the number of jobs that have yet to start.
func (q *Queue) Waiting() int64 {
	q.mu.Lock()
	defer q.mu.Unlock()
	return int64(len(q.waiting))
}

// Full tells whether a job of this size would be refused now.
func (q *Queue) Full(bytes int64) bool {
	q.mu.Lock()
	defer q.mu.Unlock()
	return q.full(bytes)
}

func (q *Queue) full(bytes int64) bool {
	return len(q.waiting) >= q.room && (len(q.waiting) > 0 || !q.fits(bytes))
}

// fits lets a job that is alone run whatever is free. The rest of the budget may be held by clients
// that have stalled, or by the jobs behind it.
func (q *Queue) fits(bytes int64) bool {
	return q.slots == 0 || q.running < q.slots && (len(q.holding) == 0 || bytes <= q.budget.Free())
}

// Join puts a job at the back. With evenIfFull it is never refused.
func (q *Queue) Join(bytes int64, evenIfFull bool) (*Ticket, error) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if !evenIfFull && q.full(bytes) {
		return nil, ErrFull
	}
	t := &Ticket{queue: q, bytes: bytes, moved: make(chan struct{}, 1)}
	q.waiting = append(q.waiting, t)
	q.advance()
	return t, nil
}

// advance starts the jobs that can start, and has every waiter look at its place.
func (q *Queue) advance() {
	for _, t := range q.waiting {
		select {
		case t.moved <- struct{}{}:
		default:
		}
	}
	for len(q.waiting) > 0 && q.fits(q.waiting[0].bytes) {
		t := q.waiting[0]
		q.waiting = slices.Delete(q.waiting, 0, 1)
		t.running, t.free = true, q.budget.Reserve(t.bytes)
		q.running++
		q.holding = append(q.holding, t)
	}
	if len(q.waiting) == 0 || q.running == q.slots {
		return
	}
	for _, t := range q.holding {
		if t.wanted != nil {
			t.wanted()
			t.wanted = nil
		}
	}
}

// Wait returns when the job may run. Until then it reports each new place, from 1 for the next to run.
func (t *Ticket) Wait(ctx context.Context, report func(place, waiting int) error) error {
	for reported := 0; ; {
		t.queue.mu.Lock()
		place, waiting := slices.Index(t.queue.waiting, t)+1, len(t.queue.waiting)
		t.queue.mu.Unlock()
		if place == 0 {
			return nil
		}
		if place != reported {
			if err := report(place, waiting); err != nil {
				return err
			}
			reported = place
		}
		select {
		case <-t.moved:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

// Yield gives up the slot, and keeps the memory. If a job comes to wait for memory alone, wanted is
// called once; it must not use the queue.
func (t *Ticket) Yield(wanted func()) { t.give(wanted) }

// Leave gives up whatever the ticket has. It may be called again.
func (t *Ticket) Leave() { t.give(nil) }

func (t *Ticket) give(wanted func()) {
	q := t.queue
	q.mu.Lock()
	defer q.mu.Unlock()
	same := func(other *Ticket) bool { return other == t }
	q.waiting = slices.DeleteFunc(q.waiting, same)
	if t.running {
		t.running = false
		q.running--
	}
	if t.wanted = wanted; wanted == nil && t.free != nil {
		t.free()
		t.free, q.holding = nil, slices.DeleteFunc(q.holding, same)
	}
	q.advance()
}
