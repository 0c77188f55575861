package server

import (
	"cmp"
	"context"
	"errors"
	"math"
	"runtime"
	"sync"
	"time"

	"seifert/engine"
	"seifert/engine/cover"
	pb "seifert/gen/go/seifert/v1"
	"seifert/internal/raw"
	"seifert/server/internal/access"
	"seifert/server/internal/metrics"
	"seifert/server/internal/problem"
	"seifert/server/internal/queue"
	"seifert/server/internal/stall"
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

func (s *service) queueFull(cause error) error {
	if errors.Is(cause, queue.ErrShare) {
		return problem.Busy("this caller has its share of the %d places in the queue that the server's --max-queue allows", s.config.Limits.Queue)
	}
	return problem.Busy("the queue of fits is full; the server's --max-queue lets %d wait", s.config.Limits.Queue)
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

func (s *service) waitInQueue(ctx context.Context, bytes int64, evenIfFull bool, report func(*pb.Progress) error) (*admission, error) {
	if err := within(memoryBytes, bytes, s.fitMemory); err != nil {
		return nil, err
	}
	ticket, err := s.queue.Join(queue.Job{Account: access.CallerOf(ctx).Account, Bytes: bytes, EvenIfFull: evenIfFull})
	if err != nil {
		return nil, s.queueFull(err)
	}
	t := &admission{
		ticket: ticket, onContention: func() { stall.Shorten(ctx, contendedStallDivisor) },
		metrics: s.metrics, stage: "queue", since: time.Now(), times: map[string]time.Duration{},
	}
	err = ticket.Wait(ctx, func(place, waiting int) error {
		return report(&pb.Progress{Stage: "queue", Done: int64(place), Total: int64(waiting)})
	})
	if err != nil {
		t.release()
		return nil, err
	}
	t.enter("start")
	return t, nil
}

// contendedStallDivisor shortens the stall timeout of a client that does not read its results while other
// fits wait for its memory.
const contendedStallDivisor = 10

// admission is a fit's slot and memory, from the queue. It also times the fit's stages.
// Calls of its methods must not overlap.
type admission struct {
	ticket       *queue.Ticket
	onContention func()
	metrics      *metrics.Metrics
	stage        string
	since        time.Time
	times        map[string]time.Duration // a search enters a stage many times
}

func (t *admission) enter(stage string) {
	if stage != t.stage {
		now := time.Now()
		t.times[t.stage] += now.Sub(t.since)
		t.stage, t.since = stage, now
	}
}

// observe adds the timing of stages to an observer.
func (t *admission) observe(observer engine.Observer) engine.Observer {
	progress := observer.Progress
	observer.Progress = func(stage string, done, total int) {
		if t.enter(stage); progress != nil {
			progress(stage, done, total)
		}
	}
	return observer
}

// computed lets the next fit start, while this one keeps its memory to send its results.
func (t *admission) computed() {
	t.ticket.Yield(t.onContention)
	t.enter("results")
}

// release gives back the slot and the memory. It may be called again.
func (t *admission) release() {
	t.ticket.Leave()
	if t.stage == "" {
		return
	}
	t.enter("")
	for stage, took := range t.times {
		t.metrics.Stage(stage, took)
	}
}

// reservation is memory that a call keeps without queueing for it, such as that of a model.
type reservation struct {
	service  *service
	bytes    int64
	releases []func()
}

func (s *service) reserve() *reservation { return &reservation{service: s} }

// grow takes more bytes from the budget, or refuses at once.
func (h *reservation) grow(bytes int64) error {
	s, most := h.service, h.service.fitMemory/2
	if err := within(memoryBytes, h.bytes+bytes, most); err != nil {
		return err
	}
	if held := s.held.Add(bytes); most > 0 && held > most {
		s.held.Add(-bytes)
		return problem.Busy("other calls hold the %d bytes that the server's --memory allows for models", most)
	}
	h.bytes, h.releases = h.bytes+bytes, append(h.releases, s.rows.Reserve(bytes))
	return nil
}

// release gives back all that is held. The reservation may grow again.
func (h *reservation) release() {
	for _, release := range h.releases {
		release()
	}
	h.service.held.Add(-h.bytes)
	h.bytes, h.releases = 0, nil
}

// countRows adds to the metric of rows handled. The use is "fit", "transform" or "append".
func (s *service) countRows(use string, n int) { s.metrics.Rows(use, n) }

// admitNerve refuses a Classify call that is past a limit, and queues one that is large.
func (s *service) admitNerve(ctx context.Context, nerve *pb.Nerve) (release func(), err error) {
	const (
		quick           = 20_000 // simplices that take less time than a wait would
		bytesPerSimplex = 400
	)
	size := len(nerve.GetEdges().GetData())/8 + len(nerve.GetTriangles().GetData())/12 + len(nerve.GetTetrahedra().GetData())/16
	err = cmp.Or(within(coverSets, int(nerve.GetVertices()), s.config.Limits.Sets), within(nerveSimplices, size, s.config.Limits.Simplices))
	if err != nil || size <= quick {
		return func() {}, err
	}
	t, err := s.waitInQueue(ctx, int64(size)*bytesPerSimplex, false, func(*pb.Progress) error { return nil })
	if err != nil {
		return nil, err
	}
	t.enter("classify")
	return t.release, nil
}
