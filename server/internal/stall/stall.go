// Package stall notices a call whose client has stopped sending or reading. Only time spent waiting for
// the client counts, so a long computation or a watch with nothing to say is never taken for a stall.
package stall

import (
	"context"
	"sync"
	"time"
)

// Kind is what a client has failed to do.
type Kind int

const (
	// NotSending is a client that has not sent a request that is due.
	NotSending Kind = iota
	// NotReading is a client that does not read its responses.
	NotReading
	// Idle is a client that may pause between its requests, and has paused too long.
	Idle
)

// Timeouts is how long to wait for a client. A zero time is for ever.
type Timeouts struct {
	Stall time.Duration
	// MayPause says that once the first request has come, Idle applies to the wait for another.
	MayPause bool
	Idle     time.Duration
}

// Watchdog times one call. A message in either direction starts the clock again, since a client may
// upload everything before it reads.
type Watchdog struct {
	expired func(Kind, time.Duration)

	mu                 sync.Mutex
	timeouts           Timeouts
	receiving, sending int
	started, stopped   bool
	timer              *time.Timer
	due                time.Time // zero while the clock is stopped
}

type key struct{}

// Watch returns a context that carries a new watchdog, which calls expired when a timeout runs out.
func Watch(ctx context.Context, timeouts Timeouts, expired func(Kind, time.Duration)) (context.Context, *Watchdog) {
	w := &Watchdog{timeouts: timeouts, expired: expired}
	return context.WithValue(ctx, key{}, w), w
}

// Receiving counts the time until done as a wait for the call's client to send.
func Receiving(ctx context.Context) (done func()) {
	update(ctx, func(w *Watchdog) { w.receiving++ })
	return func() { update(ctx, func(w *Watchdog) { w.receiving, w.started = w.receiving-1, true }) }
}

// Sending counts the time until done as a wait for the call's client to read.
func Sending(ctx context.Context) (done func()) {
	update(ctx, func(w *Watchdog) { w.sending++ })
	return func() { update(ctx, func(w *Watchdog) { w.sending-- }) }
}

// Shorten divides the time for which the call's client may stall.
func Shorten(ctx context.Context, divisor int) {
	update(ctx, func(w *Watchdog) { w.timeouts.Stall /= time.Duration(divisor) })
}

// update changes the watchdog of ctx, if it has one.
func update(ctx context.Context, event func(*Watchdog)) {
	if w, ok := ctx.Value(key{}).(*Watchdog); ok {
		w.change(func() { event(w) })
	}
}

// SetIdle changes the time for which the client may be idle.
func (w *Watchdog) SetIdle(idle time.Duration) { w.change(func() { w.timeouts.Idle = idle }) }

// Stop ends the watch.
func (w *Watchdog) Stop() { w.change(func() { w.stopped = true }) }

// change applies an event, and starts the clock again if the call is still waiting for its client.
func (w *Watchdog) change(event func()) {
	w.mu.Lock()
	defer w.mu.Unlock()
	event()
	_, allowed := w.awaited()
	if allowed == 0 {
		if w.due = (time.Time{}); w.timer != nil {
			w.timer.Stop()
		}
		return
	}
	if w.due = time.Now().Add(allowed); w.timer == nil {
		w.timer = time.AfterFunc(allowed, w.check)
	} else {
		w.timer.Reset(allowed)
	}
}

// awaited returns what the call is waiting for and the timeout of that, which is 0 if there is none.
func (w *Watchdog) awaited() (Kind, time.Duration) {
	switch {
	case w.stopped || w.receiving+w.sending == 0:
		return NotSending, 0
	case w.receiving == 0:
		return NotReading, w.timeouts.Stall
	case w.started && w.timeouts.MayPause:
		return Idle, w.timeouts.Idle
	}
	return NotSending, w.timeouts.Stall
}

func (w *Watchdog) check() {
	w.mu.Lock()
	kind, allowed := w.awaited()
	late := !w.due.IsZero() && !time.Now().Before(w.due) // a message may have come as the timer fired
	w.mu.Unlock()
	if late {
		w.expired(kind, allowed)
	}
}
