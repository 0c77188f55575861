package input

import (
	"cmp"
	"context"
	"fmt"
	"runtime/debug"

	"golang.org/x/sync/errgroup"
)

// forEach calls do for each i below n, on at most workers goroutines. It returns the error of the
// lowest i, so that the error does not depend on the number of workers.
func forEach(ctx context.Context, workers, n int, do func(i int) error) error {
	errs := make([]error, n)
	group, running := errgroup.WithContext(ctx)
	group.SetLimit(workers)
	for i := 0; i < n && running.Err() == nil; i++ {
		group.Go(func() (err error) {
			defer func() {
				if p := recover(); p != nil {
					err = fmt.Errorf("internal error: %v\n%s", p, debug.Stack())
				}
				errs[i] = err
			}()
			return do(i)
		})
	}
	if group.Wait() != nil {
		return cmp.Or(errs...)
	}
	return ctx.Err()
}
