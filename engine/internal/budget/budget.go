// Package budget lets the stages of a fit ask for memory that engine.Footprint cannot foresee, since it
// depends on the rows' values and not only on their number and shape.
package budget

import (
	"context"
	"sync"
)

// allowance is what all the parts together may need without asking. Footprint includes it.
const allowance = 8 << 20

type account struct {
	reserve func(bytes int64) error

	mu    sync.Mutex
	parts map[string]int64
	total int64
}

type key struct{}

// With returns a context whose needs go to reserve; see engine.WithMemory.
func With(ctx context.Context, reserve func(bytes int64) error) context.Context {
	return context.WithValue(ctx, key{}, &account{reserve: reserve, parts: map[string]int64{}})
}

// Need is called before a part of the work allocates, with all the bytes that the part will then hold. The
// largest need of each part counts, so a stage that runs many times is counted once. An error means that
// the work must stop.
func Need(ctx context.Context, part string, bytes int64) error {
	a, ok := ctx.Value(key{}).(*account)
	if !ok {
		return nil
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	growth := bytes - a.parts[part]
	if growth <= 0 {
		return nil
	}
	if total := a.total + growth; total > allowance {
		if err := a.reserve(total - allowance); err != nil {
			return err
		}
	}
	a.parts[part], a.total = bytes, a.total+growth
	return nil
}
