package engine

import "sync"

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

func (w *watcher) cover(c *Cover) {
	if w.Cover != nil {
		w.mu.Lock()
		defer w.mu.Unlock()
		w.Cover(c)
	}
}

// trivialization builds its event only if there is someone to see it.
func (w *watcher) trivialization(build func() *Trivialization) {
	if w.Trivialization != nil {
		t := build()
		w.mu.Lock()
		defer w.mu.Unlock()
		w.Trivialization(t)
	}
}
