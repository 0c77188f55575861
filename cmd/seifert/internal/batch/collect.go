package batch

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"

	"google.golang.org/protobuf/proto"

	"seifert/cmd/seifert/internal/outputs"
	"seifert/cmd/seifert/internal/slurm"
	pb "seifert/gen/go/seifert/v1"
)

// receipt is the result of the collect step.
type receipt struct {
	Summary []byte
	Files   []stamp
}

// collect replays the events of the passes into what writes fit's files. It opens the original input,
// which alone knows where each row came from.
func (t *task) collect(ctx context.Context) error {
	set, _, err := t.open(ctx, t.flags)
	if err != nil {
		return err
	}
	defer set.Close()
	var report outputs.Report
	if !t.flags.noReport {
		report = t.host.Report(set)
	}
	files, err := t.flags.out.OpenFit(set, report)
	if err != nil {
		return err
	}
	defer files.Discard()

	var summary *pb.Summary
	err = t.replay(ctx, func(event *pb.FitResponse) error {
		if s := event.GetSummary(); s != nil {
			summary, s.Notes = s, slices.Concat(set.Notes, s.Notes)
		}
		return files.Event(event)
	})
	if err != nil {
		return err
	}
	written, err := files.Commit()
	if err != nil {
		return err
	}
	for i, name := range written {
		written[i] = filepath.Join(t.Out(), name)
	}
	var r receipt
	if r.Files, err = newStamps(written); err != nil {
		return err
	}
	if r.Summary, err = proto.Marshal(summary); err != nil {
		return err
	}
	return t.addJSON(r)
}

// replay hands over the events of the passes in the order of a Fit call.
func (b *Batch) replay(ctx context.Context, handle func(*pb.FitResponse) error) error {
	for _, s := range []step{chart, classify, transform} {
		product := !s.sharded()
		for record, err := range b.records(s) {
			if err == nil {
				err = ctx.Err()
			}
			if event := new(pb.FitResponse); err == nil && !product {
				if err = proto.Unmarshal(record, event); err == nil {
					err = handle(event)
				}
			}
			if product = false; err != nil {
				return err
			}
		}
	}
	model, err := b.product(classify)
	if err != nil || len(model) == 0 {
		return err
	}
	return handle(&pb.FitResponse{Event: &pb.FitResponse_Model{Model: &pb.Part{Data: model, Last: true}}})
}

// Outcome returns the summary of a batch that is no longer running, and the names of its files. If the
// batch stopped short, the error says where and why.
func (b *Batch) Outcome() (*pb.Summary, []string, error) {
	if pending := b.pending(); len(pending) > 0 {
		return nil, nil, b.stopped(pending)
	}
	r, err := decode[receipt](b, collect)
	if err != nil {
		return nil, nil, err
	}
	var names []string
	for _, file := range r.Files {
		names = append(names, filepath.Base(file.Path))
	}
	summary := new(pb.Summary)
	return summary, names, proto.Unmarshal(r.Summary, summary)
}

// firstFailure returns the first error that a pending task has recorded, or nil.
func (b *Batch) firstFailure(pending []progress) error {
	for _, p := range pending {
		for _, shard := range p.missing {
			if err := b.failure(p.step, shard); err != nil {
				return err
			}
		}
	}
	return nil
}

func (b *Batch) stopped(pending []progress) error {
	if err := b.firstFailure(pending); err != nil {
		return err
	}
	p := pending[0]
	tasks := p.step.String()
	if p.step.sharded() {
		tasks += "-" + slurm.Ranges(p.missing)
	}
	return fmt.Errorf("%s did not finish; see %s, and run the batch again to do what is missing", tasks, b.logPath(p.step, p.missing[0]))
}
