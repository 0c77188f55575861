package server

import (
	"cmp"
	"context"
	"math"
	"runtime"
	"sync"

	"seifert/engine"
	"seifert/engine/cover"
	pb "seifert/gen/go/seifert/v1"
	"seifert/internal/raw"
	"seifert/server/internal/access"
	"seifert/server/internal/problem"
	"seifert/server/internal/queue"
)

// rowWidths returns the number of values in a row of each array that is set.
func rowWidths(in engine.Input) (widths []int) {
	for _, array := range []engine.Rows{in.Samples, in.Base, in.MemberSets, in.MemberWeights, in.LocalAngles} {
		if array != nil {
			widths = append(widths, raw.Width(array.Shape()))
		}
	}
	return widths
}

// announcedRows is the number of rows of an input that engine.Check accepts, or 0 if it is unknown.
func announcedRows(in engine.Input) int {
	if in.Samples == nil {
		return in.LocalAngles.Len()
	}
	return in.Samples.Len()
}

// limitRows refuses arrays whose rows are too wide. It reads only their shapes.
func (s *service) limitRows(in engine.Input) error {
	for _, width := range rowWidths(in) {
		if err := within(rowValues, width, s.config.Limits.RowWidth); err != nil {
			return err
		}
	}
	return nil
}

// limit refuses a fit that is wrong or past a limit, from the shapes and row counts alone, and
// returns its options with the server's bounds in them.
func (s *service) limit(in engine.Input, opts engine.Options) (engine.Options, error) {
	limits := s.config.Limits
	opts.MaxSets, opts.MaxSimplices = limits.Sets, limits.Simplices
	if err := s.limitRows(in); err != nil {
		return opts, err
	}
	if err := engine.Check(in, opts); err != nil {
		return opts, err
	}
	balls := opts.Cover == engine.Balls || len(opts.Landmarks) > 0 || opts.Radius > 0 || opts.BaseSpace == cover.Euclidean
	if balls && limits.Landmarks > 0 {
		if err := within(ballLandmarks, max(opts.Sets, len(opts.Landmarks)), limits.Landmarks); err != nil {
			return opts, err
		}
		opts.MaxSets = min(cmp.Or(limits.Sets, limits.Landmarks), limits.Landmarks) // for a search
	}
	// Each worker takes memory, and their number does not change the answer, so use fewer if that helps.
	for s.fitMemory > 0 && opts.Workers != 1 && engine.Footprint(in, opts) > s.fitMemory {
		opts.Workers = max(min(cmp.Or(opts.Workers, math.MaxInt), runtime.GOMAXPROCS(0))-1, 1)
	}
	if announcedRows(in) == 0 { // the count is not known yet, and a few rows may need far less; admit checks again
		return opts, nil
	}
	return opts, within(memoryBytes, engine.Footprint(in, opts), s.fitMemory)
}

// expect prepares for a fit whose rows are about to be uploaded, and refuses it if the queue is full
// or the rows can have no room. It takes no place in the queue, so a slow upload holds nobody up.
// Call done when the upload is over; it may be called again.
func (s *service) expect(ctx context.Context, in engine.Input, opts engine.Options) (done func(), err error) {
	const leastValueBytes = 4
	var bytes int64
	for _, width := range rowWidths(in) {
		bytes += leastValueBytes * int64(width) * int64(announcedRows(in))
	}
	if err := s.rows.CanHold(bytes); err != nil {
		return nil, err
	}
	need := engine.Footprint(in, opts)
	if err := s.queue.Check(queue.Job{Account: access.CallerOf(ctx).Account, Bytes: need}); err != nil {
		return nil, s.queueFull(err)
	}
	return sync.OnceFunc(s.rows.Expect(need)), nil
}

// admit waits for a fit's turn, once its rows are at hand. It calls report with each place in the queue.
func (s *service) admit(ctx context.Context, in engine.Input, opts engine.Options, report func(*pb.Progress) error) (*admission, error) {
	return s.waitInQueue(ctx, workingMemory(in, opts), false, report)
}

// admitUpdate is admit for an update of a watch, which a full queue delays but does not refuse.
func (s *service) admitUpdate(ctx context.Context, in engine.Input, opts engine.Options, report func(*pb.Progress) error) (*admission, error) {
	return s.waitInQueue(ctx, workingMemory(in, opts), true, report)
}

// workingMemory is the memory that a fit of rows at hand needs. engine.Footprint would take zero rows to
// mean a count that is not known yet.
func workingMemory(in engine.Input, opts engine.Options) int64 {
	if announcedRows(in) == 0 {
		return 0
	}
	return engine.Footprint(in, opts)
}

// reservation is memory that a call keeps without queueing for it, such as that of a model.
type reservation struct {
	service  *service
	bytes    int64
	releases []func()
}

func (s *service) reserve() *reservation { return &reservation{service: s} }

// grow takes more bytes from the budget, or refuses at once.
func (r *reservation) grow(bytes int64) error {
	s, most := r.service, r.service.fitMemory/2
	if err := within(memoryBytes, r.bytes+bytes, most); err != nil {
		return err
	}
	if held := s.held.Add(bytes); most > 0 && held > most {
		s.held.Add(-bytes)
		return problem.Busy("other calls hold the %d bytes that the server's --memory allows for models and for requests to Classify", most)
	}
	r.bytes, r.releases = r.bytes+bytes, append(r.releases, s.rows.Reserve(bytes))
	return nil
}

// withMemory returns a context in which the engine adds what it turns out to need to the reservation.
func (r *reservation) withMemory(ctx context.Context) context.Context {
	base := r.bytes
	return engine.WithMemory(ctx, func(more int64) error { return r.grow(base + more - r.bytes) })
}

// release gives back all that is held. The reservation may grow again.
func (r *reservation) release() {
	for _, release := range r.releases {
		release()
	}
	r.service.held.Add(-r.bytes)
	r.bytes, r.releases = 0, nil
}

// countRows adds to the metric of rows handled. The use is "fit", "transform" or "append".
func (s *service) countRows(use string, n int) { s.metrics.Rows(use, n) }
