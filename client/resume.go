package client

import (
	"cmp"
	"context"
	"math/rand/v2"
	"time"
)

// Reconnect says how an append or a watch rides out a lost connection. It applies once the server has
// answered; until then the client's own retries do.
type Reconnect struct {
	// Patience is how long to go on trying without getting any further. The default is ten minutes, and a
	// negative value gives up at once.
	Patience time.Duration
	// AtOnce has it apply from the first attempt, for a caller that has already heard from the server.
	AtOnce bool
	// Lost, if set, is told the cause at the start of each outage.
	Lost func(error)
}

// progress is how far one attempt got.
type progress int

const (
	unanswered progress = iota
	answered
	advanced
	// failed marks an error of the caller's own, which is final whatever it looks like.
	failed
)

// resume is call for a stream that can take up where it broke off.
func (c *Client) resume(ctx context.Context, r Reconnect, attempt func(context.Context) (progress, error)) error {
	const firstPause, longestPause = 50 * time.Millisecond, 5 * time.Second
	return c.call(ctx, func(ctx context.Context) (bool, error) {
		var lost time.Time
		for pause := firstPause; ; pause = min(2*pause, longestPause) {
			attemptCtx, cancel := context.WithCancel(ctx)
			got, err := attempt(attemptCtx)
			cancel()
			if first := lost.IsZero() && !r.AtOnce; got == failed || !retryable(err) || first && got == unanswered {
				return first && got == unanswered, err
			}
			if lost.IsZero() || got == advanced {
				if lost, pause = time.Now(), firstPause; r.Lost != nil {
					r.Lost(err)
				}
			}
			if time.Since(lost) > cmp.Or(r.Patience, 10*time.Minute) {
				return false, err
			}
			select {
			case <-time.After(pause + rand.N(pause/2)):
			case <-ctx.Done():
				return false, contextStatus(ctx)
			}
		}
	})
}
