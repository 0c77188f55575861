package engine

import (
	"context"
	"sync"

	"seifert/engine/internal/atlas"
	"seifert/engine/internal/parallel"
)

// watcher calls an Observer one event at a time. A nil watcher drops progress.
type watcher struct {
	mu sync.Mutex
	Observer
}

// stage announces a stage, and returns the function that counts its work as done.
func (w *watcher) stage(name string, total int) (advance func(int)) {
	if w == nil || w.Progress == nil {
		return func(int) {}
	}
	done := 0
	advance = func(n int) {
		w.mu.Lock()
		defer w.mu.Unlock()
		done += n
		w.Progress(name, done, total)
	}
	advance(0)
	return advance
}

// show sends the chosen cover and its charts. It builds only the events that the observer wants.
func (w *watcher) show(ctx context.Context, cover *Cover, charts *atlas.Fitted, workers int) error {
	if w.Cover != nil {
		w.Cover(cover)
	}
	if w.Trivialization == nil {
		return nil
	}
	return parallel.For(ctx, workers, charts.Nerve.Vertices, func(_, set int) error {
		event := newLocalTrivialization(charts, set)
		w.mu.Lock()
		defer w.mu.Unlock()
		w.Trivialization(event)
		return nil
	})
}
