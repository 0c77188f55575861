package server

import (
	"context"
	"sync"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"seifert/server/internal/problem"
)

var errDraining = status.Error(codes.Unavailable, "the server is stopping")

// openCalls counts the calls under way. It refuses new ones past a limit, and once the server is stopping.
type openCalls struct {
	limit int
	// draining is done once the server has begun to stop.
	draining      context.Context
	startDraining context.CancelFunc

	mu       sync.Mutex
	open     int
	handlers sync.WaitGroup
}

func newOpenCalls(limit int) *openCalls {
	c := &openCalls{limit: limit}
	c.draining, c.startDraining = context.WithCancel(context.Background())
	return c
}

// add counts a new call until done is called.
func (c *openCalls) add() (done func(), err error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	switch {
	case c.draining.Err() != nil:
		return nil, errDraining
	case c.limit > 0 && c.open >= c.limit:
		return nil, problem.Busy("%d calls are open, which is the limit set by the server's --max-streams", c.open)
	}
	c.open++
	c.handlers.Add(1)
	return func() {
		c.mu.Lock()
		defer c.mu.Unlock()
		c.open--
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
