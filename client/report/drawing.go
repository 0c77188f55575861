package report

import (
	"runtime"

	"golang.org/x/sync/errgroup"
)

// drawing is some figures that are yet to be drawn, and the section that they belong to.
type drawing struct {
	section *section
	draw    func() []figure
}

// drawAll draws in parallel, and adds the figures to their sections in order. A panic reaches the caller.
func drawAll(drawings []drawing, workers int) {
	if workers <= 0 {
		workers = runtime.GOMAXPROCS(0)
	}
	var group errgroup.Group
	group.SetLimit(workers)
	figures, panics := make([][]figure, len(drawings)), make([]any, len(drawings))
	for i, d := range drawings {
		group.Go(func() error {
			defer func() { panics[i] = recover() }()
			figures[i] = d.draw()
			return nil
		})
	}
	_ = group.Wait() // nothing returns an error
	for i, d := range drawings {
		if panics[i] != nil {
			panic(panics[i])
		}
		d.section.Figures = append(d.section.Figures, figures[i]...)
	}
}
