package engine

import (
	"sync"

	"seifert/engine/internal/atlas"
	"seifert/engine/internal/nerve"
	"seifert/engine/internal/search"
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

// forSearch passes on the search's events. It builds one only if the observer wants it.
func (w *watcher) forSearch(opts Options) search.Observer {
	return search.Observer{
		Stage: w.stage,
		Cover: func(n *nerve.Nerve) {
			if w.Cover != nil {
				deliver(w, w.Cover, newCover(n, opts))
			}
		},
		Chart: func(f *atlas.Fitted, set int) {
			if w.Trivialization != nil {
				deliver(w, w.Trivialization, newLocalTrivialization(f, set))
			}
		},
	}
}

func deliver[Event any](w *watcher, receive func(Event), event Event) {
	w.mu.Lock()
	defer w.mu.Unlock()
	receive(event)
}
