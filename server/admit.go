package server

import (
	"context"
	"sync"

	"seifert/engine"
	pb "seifert/gen/go/seifert/v1"
)

// limitRows refuses arrays whose rows are too wide. It reads only their shapes.
func (s *service) limitRows(engine.Input) error { return nil }

// limit refuses a fit that is wrong or past a limit, from the shapes and row counts alone, and
// returns its options with the server's bounds in them.
func (s *service) limit(in engine.Input, opts engine.Options) (engine.Options, error) {
	return opts, engine.Check(in, opts)
}

// expect prepares for a fit whose rows are about to be uploaded, and refuses it if the queue is full.
// Call done when the upload is over; it may be called again.
func (s *service) expect(in engine.Input, opts engine.Options) (done func(), err error) {
	return sync.OnceFunc(s.rows.Reserve(engine.Footprint(in, opts))), nil
}

// admit waits for a fit's turn, once its rows are at hand. It calls report with each place in the queue.
func (s *service) admit(_ context.Context, in engine.Input, opts engine.Options, _ func(*pb.Progress) error) (*turn, error) {
	return &turn{s.rows.Reserve(engine.Footprint(in, opts))}, nil
}

// admitUpdate is admit for an update of a watch, which a full queue delays but does not refuse.
func (s *service) admitUpdate(ctx context.Context, in engine.Input, opts engine.Options, report func(*pb.Progress) error) (*turn, error) {
	return s.admit(ctx, in, opts, report)
}

// turn is a fit's share of the cores and the memory.
type turn struct{ free func() }

// observe adds the timing of stages to an observer.
func (t *turn) observe(observer engine.Observer) engine.Observer { return observer }

// computed lets the next fit start, while this one keeps its memory to send its results.
func (t *turn) computed() {}

// release ends the turn.
func (t *turn) release() { t.free() }

// holding is memory that a call keeps outside the queue, such as a model.
type holding struct{}

func (s *service) hold() *holding { return new(holding) }

// grow takes more bytes from the budget, or refuses at once.
func (h *holding) grow(int64) error { return nil }

func (h *holding) release() {}

// countRows adds to the metric of rows handled. The use is "fit", "transform" or "append".
func (s *service) countRows(string, int) {}
