package server

import (
	"context"
	"sync"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"seifert/server/internal/problem"
	"seifert/server/internal/share"
)

var errDraining = status.Error(codes.Unavailable, "the server is stopping")

// openCalls counts the calls under way. It refuses new ones past a limit, and once the server is stopping.
type openCalls struct {
	limit int
	// draining is done once the server has begun to stop.
	draining      context.Context
	startDraining context.CancelFunc

	mu        sync.Mutex
	open      int
	byAccount map[string]int
	handlers  sync.WaitGroup
}

func newOpenCalls(limit int) *openCalls {
	c := &openCalls{limit: limit, byAccount: map[string]int{}}
	c.draining, c.startDraining = context.WithCancel(context.Background())
	return c
}

// add counts a new call of an account until done is called.
func (c *openCalls) add(account string) (done func(), err error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	switch {
	case c.draining.Err() != nil:
		return nil, errDraining
	case c.limit > 0 && c.open >= c.limit:
		return nil, problem.Busy("%d calls are open, which is the limit set by the server's --max-streams", c.open)
	case c.limit > 0 && !share.Allows(account, c.byAccount[account], c.limit-c.open):
		return nil, problem.Busy("this caller has %d calls open, which is its share of the %d that the server's --max-streams allows", c.byAccount[account], c.limit)
	}
	c.open++
	c.byAccount[account]++
	c.handlers.Add(1)
	return func() {
		c.mu.Lock()
		defer c.mu.Unlock()
		c.open--
		if c.byAccount[account]--; c.byAccount[account] == 0 {
			delete(c.byAccount, account)
		}
		c.handlers.Done()
	}, nil
}

func (c *openCalls) count() int64 {
	c.mu.Lock()
	defer c.mu.Unlock()
	return int64(c.open)
}

// drain refuses new calls, and waits for the open ones to end.
func (c *openCalls) drain() {
	c.mu.Lock()
	c.startDraining()
	c.mu.Unlock()
	c.handlers.Wait()
}
