// Package queue lets jobs run a few at a time and within a memory budget. The jobs of one account start in
// the order of their arrival, and different accounts take turns.
package queue

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"

	"seifert/server/internal/share"
)

// The refusals of a job that would have to wait.
var (
	ErrFull  = errors.New("the queue is full")
	ErrShare = errors.New("the account has its share of the queue")
)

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
	waiting []*Ticket // in the order in which they would start
	holding []*Ticket // those that have memory
	running int       // of which this many have a slot
	// accounts lists those that have waiting jobs, in the order of their turns. One whose job starts goes to the back.
	accounts []string
}

// New returns a queue in which slots jobs run while room more wait. With no slots, every job runs at once.
func New(budget Budget, slots, room int) *Queue {
	return &Queue{budget: budget, slots: slots, room: room}
}

// Job is what a queue needs to know of some work.
type Job struct {
	// Account gets only its share of the slots and of the room; see package share.
	Account string
	Bytes   int64
	// EvenIfFull says that the job is never refused.
	EvenIfFull bool
}

// Ticket is one job's place, and then its slot and its memory.
type Ticket struct {
	job     Job
	queue   *Queue
	round   int // the number of its account's jobs that wait ahead of it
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

// Check returns the error that Join would return now.
func (q *Queue) Check(job Job) error {
	q.mu.Lock()
	defer q.mu.Unlock()
	return q.check(job)
}

func (q *Queue) check(job Job) error {
	waiting, free := 0, q.room
	for _, t := range q.waiting {
		switch {
		case t.job.Account == job.Account:
			waiting, free = waiting+1, free-1
		case !t.job.EvenIfFull: // there is no bound on the others, so they must not use up another account's room
			free--
		}
	}
	switch {
	case job.EvenIfFull, share.Allows(job.Account, waiting, free), q.next() == nil && q.hasSlot(job) && q.hasMemory(job):
		return nil
	case free > 0:
		return ErrShare
	}
	return ErrFull
}

func (q *Queue) hasSlot(job Job) bool {
	running := 0
	for _, t := range q.holding {
		if t.running && t.job.Account == job.Account {
			running++
		}
	}
	return q.slots == 0 || share.Allows(job.Account, running, q.slots-q.running)
}

// hasMemory lets a job that is alone run whatever is free. The rest of the budget may be held by clients
// that have stalled, or by the jobs behind it.
func (q *Queue) hasMemory(job Job) bool {
	return q.slots == 0 || len(q.holding) == 0 || job.Bytes <= q.budget.Free()
}

// next returns the first waiting job that could have a slot, or nil.
func (q *Queue) next() *Ticket {
	for _, t := range q.waiting {
		if q.hasSlot(t.job) {
			return t
		}
	}
	return nil
}

// Join puts a job behind the others of its account. If there are none, it waits for at most one job of each
// other account.
func (q *Queue) Join(job Job) (*Ticket, error) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if err := q.check(job); err != nil {
		return nil, err
	}
	t := &Ticket{job: job, queue: q, moved: make(chan struct{}, 1)}
	q.waiting = append(q.waiting, t)
	q.advance()
	return t, nil
}

// sort orders the waiting jobs in rounds, each of which has one job of every account, in their order. An
// account that is not listed yet goes to the back.
func (q *Queue) sort() {
	counts := map[string]int{}
	for _, t := range q.waiting {
		account := t.job.Account
		if t.round = counts[account]; t.round == 0 && !slices.Contains(q.accounts, account) {
			q.accounts = append(q.accounts, account)
		}
		counts[account]++
	}
	q.accounts = slices.DeleteFunc(q.accounts, func(account string) bool { return counts[account] == 0 })
	slices.SortFunc(q.waiting, func(a, b *Ticket) int {
		return cmp.Or(a.round-b.round, slices.Index(q.accounts, a.job.Account)-slices.Index(q.accounts, b.job.Account))
	})
}

// advance starts the jobs that can start, and has every waiter look at its place.
func (q *Queue) advance() {
	for _, t := range q.waiting {
		select {
		case t.moved <- struct{}{}:
		default:
		}
	}
	q.sort()
	t := q.next()
	for ; t != nil && q.hasMemory(t.job); t = q.next() {
		place := slices.Index(q.waiting, t)
		q.waiting = slices.Delete(q.waiting, place, place+1)
		t.running, t.free = true, q.budget.Reserve(t.job.Bytes)
		q.running++
		q.holding = append(q.holding, t)
		q.accounts = slices.DeleteFunc(q.accounts, func(account string) bool { return account == t.job.Account })
		q.sort()
	}
	if t == nil {
		return
	}
	for _, holder := range q.holding { // t waits for memory alone
		if holder.wanted != nil {
			holder.wanted()
			holder.wanted = nil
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

// Grow raises the memory of a job that has started. It reports false, and changes nothing, if other jobs
// hold what is lacking. It does not wait, since those could be waiting for this job's memory.
func (t *Ticket) Grow(bytes int64) bool {
	q := t.queue
	q.mu.Lock()
	defer q.mu.Unlock()
	more := bytes - t.job.Bytes
	if more <= 0 || t.free == nil {
		return true
	}
	if q.slots > 0 && len(q.holding) > 1 && more > q.budget.Free() {
		return false
	}
	old := t.free
	t.job.Bytes, t.free = bytes, q.budget.Reserve(bytes)
	old()
	return true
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
