package batch

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"google.golang.org/protobuf/proto"

	"seifert/client/input"
	"seifert/cmd/seifert/internal/arrayfiles"
	"seifert/cmd/seifert/internal/outputs"
	"seifert/cmd/seifert/internal/usage"
	"seifert/cmd/seifert/internal/workfile"
	"seifert/engine"
	pb "seifert/gen/go/seifert/v1"
	"seifert/internal/machine"
	"seifert/server/passes"
)

// Host is what the process that runs a task brings to it. None of it changes a result.
type Host struct {
	Workers int
	Memory  int64
	Scratch string
	Warn    func(warnings []string)
	Report  func(*arrayfiles.Set) outputs.Report
}

type task struct {
	*Batch
	shard  int
	host   Host
	flags  *Flags
	result *workfile.Writer
}

var runners = []func(*task, context.Context) error{
	prepare: (*task).prepare, locate: (*task).locate, chart: (*task).chart, witness: (*task).witness,
	classify: (*task).classify, transform: (*task).transform, collect: (*task).collect,
}

// NoShard is the shard of a step that has one task.
const NoShard = -1

// Run runs a task, and reports whether it had anything to do. It moves the process to the folder that
// the plan's paths start from.
func (b *Batch) Run(ctx context.Context, name string, shard int, host Host) (bool, error) {
	s := step(slices.Index(Steps, name))
	switch {
	case s < 0:
		return false, usage.Errorf("there is no step %q; the steps are %s", name, strings.Join(Steps, ", "))
	case s.sharded() && (shard < 0 || shard >= b.Shards()):
		return false, usage.Errorf("%s needs --shard, from 0 to %d", s, b.Shards()-1)
	case !s.sharded() && shard != NoShard:
		return false, usage.Errorf("%s is a single task, and takes no --shard", s)
	}
	shard = max(shard, 0)
	ran, err := b.run(ctx, s, shard, host)
	if err == nil {
		_ = os.Remove(b.failurePath(s, shard)) // most have none
	} else if ctx.Err() == nil {
		b.recordFailure(s, shard, err)
	}
	return ran, err
}

func (b *Batch) run(ctx context.Context, s step, shard int, host Host) (bool, error) {
	if err := os.Chdir(b.plan.Request.From); err != nil {
		return false, err
	}
	if err := cmp.Or(b.awaitInputs(ctx, s), b.Verify()); err != nil {
		return false, err
	}
	r, err := b.results(s)
	if err != nil || r.done(shard) {
		return false, err
	}
	t := &task{Batch: b, shard: shard, host: host}
	if t.flags, err = b.flags(host); err != nil {
		return false, err
	}
	if t.result, err = workfile.Create(b.resultPath(s, shard), r.key(shard)); err != nil {
		return false, err
	}
	defer t.result.Discard()
	err = runners[s](t, ctx)
	if changed := b.Verify(); changed != nil { // it would be the cause of any other error
		return false, changed
	}
	if err != nil {
		return false, t.locateInputError(ctx, err)
	}
	if err := t.result.Commit(); err != nil && !r.done(shard) { // another run of this task, which finished first, removes this draft
		return false, err
	}
	return true, nil
}

// locateInputError names the user's own file and row, for which it must open the originals.
func (t *task) locateInputError(ctx context.Context, err error) error {
	if _, ok := errors.AsType[*engine.InputError](err); !ok {
		return err
	}
	set, _, openErr := t.open(ctx, t.flags)
	if openErr != nil {
		return errors.Join(err, openErr)
	}
	defer set.Close()
	return set.Locate(asClientError(err))
}

func (t *task) add(record []byte, err error) error {
	if err != nil {
		return err
	}
	return t.result.Add(record)
}

func (t *task) emit(event *pb.FitResponse) error { return t.add(proto.Marshal(event)) }

// addWithEvents writes what a single task makes, and then the few events that it emitted on the way.
func (t *task) addWithEvents(run func(emit func(*pb.FitResponse) error) ([]byte, error)) error {
	var events []*pb.FitResponse
	err := t.add(run(func(event *pb.FitResponse) error {
		events = append(events, event)
		return nil
	}))
	for i := 0; i < len(events) && err == nil; i++ {
		err = t.emit(events[i])
	}
	return err
}

func (t *task) locate(ctx context.Context) error {
	return t.pass(ctx, func(fit *passes.Fit, span engine.Span) error { return t.add(fit.Locate(ctx, span)) })
}

func (t *task) chart(ctx context.Context) error {
	return t.pass(ctx, func(fit *passes.Fit, _ engine.Span) error {
		return t.addWithEvents(func(emit func(*pb.FitResponse) error) ([]byte, error) {
			return fit.Chart(ctx, t.records(locate), emit)
		})
	})
}

func (t *task) witness(ctx context.Context) error {
	atlas, err := t.product(chart)
	if err != nil {
		return err
	}
	return t.pass(ctx, func(fit *passes.Fit, span engine.Span) error { return t.add(fit.Witness(ctx, atlas, span)) })
}

func (t *task) classify(ctx context.Context) error {
	atlas, err := t.product(chart)
	if err != nil {
		return err
	}
	return t.addWithEvents(func(emit func(*pb.FitResponse) error) ([]byte, error) {
		return passes.Classify(ctx, atlas, t.records(witness), emit)
	})
}

func (t *task) transform(ctx context.Context) error {
	model, err := t.product(classify)
	if err != nil {
		return err
	}
	return t.pass(ctx, func(fit *passes.Fit, span engine.Span) error {
		return fit.Transform(ctx, model, span, func(event *pb.FitResponse) error {
			if c := event.GetCoordinates(); c.GetFirstRow() == int64(span.First) && c.GetRows() > 0 {
				if err := machine.CheckDisk(t.dir, int64(proto.Size(c))/c.GetRows()*int64(span.End-span.First)); err != nil {
					return fmt.Errorf("there is no room for this shard's coordinates: %w; use a smaller --dim, or leave out --frames and --classifying-map", err)
				}
			}
			return t.emit(event)
		})
	})
}

// failure is why a task gave up. One that was killed leaves none.
type failure struct {
	Message string
	// Usage marks a fault in the input or the options.
	Usage bool
}

// recordFailure does its best: the task's log has the error too.
func (b *Batch) recordFailure(s step, shard int, err error) {
	_, ours := errors.AsType[usage.Error](err)
	_, file := errors.AsType[*input.Error](err)
	if text, err := json.Marshal(failure{err.Error(), ours || file}); err == nil {
		_ = workfile.WriteFile(b.failurePath(s, shard), text)
	}
}

// failure returns the error that a task recorded, or nil.
func (b *Batch) failure(s step, shard int) error {
	var f failure
	if text, err := os.ReadFile(b.failurePath(s, shard)); err != nil || json.Unmarshal(text, &f) != nil {
		return nil
	}
	if f.Usage {
		return usage.Errorf("%s: %s", s.task(shard), f.Message)
	}
	return fmt.Errorf("%s: %s", s.task(shard), f.Message)
}
