// Package parallel runs independent pieces of work on a bounded number of goroutines.
package parallel

import (
	"context"
	"fmt"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"
)

// Workers resolves a requested worker count: zero or less, or more than the machine has, means
// every core.
func Workers(requested int) int {
	if cores := runtime.GOMAXPROCS(0); requested <= 0 || requested > cores {
		return cores
	}
	return requested
}

// For calls f(worker, i) for each i in [0, n), with worker in [0, Workers(workers)) so that f can
// keep scratch space per worker. A panic in f becomes an error. Indices are handed out in order and
// the error of the lowest one is returned, so the error does not depend on the worker count.
func For(ctx context.Context, workers, n int, f func(worker, i int) error) error {
	var (
		next   atomic.Int64
		mu     sync.Mutex
		first  error
		lowest = n
	)
	work := func(worker int) {
		for {
			i := int(next.Add(1)) - 1
			if i >= n {
				return
			}
			if err := guarded(ctx, f, worker, i); err != nil {
				next.Store(int64(n))
				mu.Lock()
				if i < lowest {
					first, lowest = err, i
				}
				mu.Unlock()
				return
			}
		}
	}
	var group sync.WaitGroup
	for worker := 1; worker < min(Workers(workers), n); worker++ {
		group.Go(func() { work(worker) })
	}
	work(0)
	group.Wait()
	return first
}

// Ranges is For over the ranges of the given length that tile [0, n). The last may be shorter.
func Ranges(ctx context.Context, workers, n, length int, f func(worker, from, to int) error) error {
	return For(ctx, workers, (n+length-1)/length, func(worker, i int) error { return f(worker, i*length, min((i+1)*length, n)) })
}

func guarded(ctx context.Context, f func(worker, i int) error, worker, i int) (err error) {
	defer func() {
		if p := recover(); p != nil {
			err = fmt.Errorf("internal error: %v\n%s", p, debug.Stack())
		}
	}()
	if err := ctx.Err(); err != nil {
		return err
	}
	return f(worker, i)
}

// Ordered is For with a second step: after f(worker, i), the same goroutine calls deliver(worker). The
// deliveries come one at a time in order of i, and stop before the first i that fails.
func Ordered(ctx context.Context, workers, n int, f func(worker, i int) error, deliver func(worker int) error) error {
	var (
		turn   = sync.NewCond(new(sync.Mutex))
		next   int
		failed bool
	)
	// For would skip an index once the context ends, and leave the later ones waiting for it.
	return For(context.WithoutCancel(ctx), workers, n, func(worker, i int) error {
		err := guarded(ctx, f, worker, i)
		turn.L.Lock()
		defer turn.L.Unlock()
		for next != i {
			turn.Wait()
		}
		if err == nil && !failed {
			err = guarded(ctx, func(worker, _ int) error { return deliver(worker) }, worker, i)
		}
		next, failed = next+1, failed || err != nil
		turn.Broadcast()
		return err
	})
}
