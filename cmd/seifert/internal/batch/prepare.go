package batch

import (
	"context"
	"encoding/json"
	"errors"
	"path/filepath"
	"time"

	"google.golang.org/protobuf/proto"

	"seifert/client"
	"seifert/client/input"
	"seifert/client/npy"
	"seifert/cmd/seifert/internal/arrayfiles"
	"seifert/cmd/seifert/internal/workfile"
	"seifert/engine"
	pb "seifert/gen/go/seifert/v1"
	"seifert/server/passes"
)

// manifest is the result of the prepare step: how any task gets at any row cheaply.
type manifest struct {
	Rows int
	// Options is the FitOptions, with what the format implies.
	Options []byte
	// Arrays maps each array, named as in the API, to its copy in the work folder, or to "" if it is read
	// where it is.
	Arrays map[string]string
	// Files is all that the rows depend on.
	Files, Copies []stamp
}

func (b *Batch) manifest() (*manifest, error) { return decode[manifest](b, prepare) }

// fields ties each array's name to its places in the client's input and in the engine's.
func fields(from *client.Input, to *engine.Input) map[string]field {
	return map[string]field{
		"samples": {from.Samples, &to.Samples}, "base": {from.Base, &to.Base},
		"member_sets": {from.MemberSets, &to.MemberSets}, "member_weights": {from.MemberWeights, &to.MemberWeights},
		"local_angles": {from.LocalAngles, &to.LocalAngles},
	}
}

type field struct {
	from client.Rows
	to   *engine.Rows
}

// open opens the input as fit would, which may mean unpacking, cutting and filtering all of it, and
// checks the options against it.
func (b *Batch) open(ctx context.Context, f *Flags) (*arrayfiles.Set, *pb.FitOptions, error) {
	set, err := f.files.Open(ctx, b.plan.Request.Inputs)
	if err != nil {
		return nil, nil, err
	}
	options, err := f.fit.Options(ctx, &f.files, set)
	if err == nil {
		var in engine.Input
		for _, array := range fields(&set.Input, &in) {
			if array.from != nil {
				*array.to = rows{array.from}
			}
		}
		options.Extras = f.out.Extras()
		options.Extras.FiberAngles = options.Extras.FiberAngles || !f.noReport
		_, err = passes.New(in, options)
	}
	if err != nil {
		err = set.Locate(asClientError(err))
		_ = set.Close() // err is what the user needs
		return nil, nil, err
	}
	return set, options, nil
}

// Check looks for faults in the input and the options before anything is queued, and returns the
// readers' warnings. It gives up on an input that is slow to open, which is work for a task.
func (b *Batch) Check(ctx context.Context) ([]string, error) {
	const longestCheck = 2 * time.Second
	if _, err := b.manifest(); err == nil {
		return nil, nil
	}
	f, err := b.flags(Host{})
	if err != nil {
		return nil, err
	}
	brief, cancel := context.WithTimeout(ctx, longestCheck)
	defer cancel()
	set, _, err := b.open(brief, f)
	if errors.Is(err, context.DeadlineExceeded) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	return set.Warnings, set.Close()
}

// prepare copies the arrays that are slow to open, so that this is done once and not by every task.
func (t *task) prepare(ctx context.Context) error {
	set, options, err := t.open(ctx, t.flags)
	if err != nil {
		return err
	}
	defer set.Close()
	t.host.Warn(set.Warnings)
	trial, err := t.flags.out.OpenFit(set, nil)
	if err != nil {
		return err
	}
	trial.Discard()

	m := manifest{Rows: int(set.Rows()), Arrays: map[string]string{}}
	options.Workers = 0
	if m.Options, err = proto.Marshal(options); err != nil {
		return err
	}
	if m.Files, err = newStamps(set.Files("")); err != nil {
		return err
	}
	for name, array := range fields(&set.Input, new(engine.Input)) {
		if array.from == nil {
			continue
		}
		source := set.Source(name)
		if m.Arrays[name] = ""; source.Direct() && t.paths(name) != nil {
			continue
		}
		m.Arrays[name] = filepath.Join(tasksDir, prepare.String(), name+".npy")
		if err := writeArray(ctx, t.path(m.Arrays[name]), source); err != nil {
			return err
		}
		copied, err := newStamp(t.path(m.Arrays[name]))
		if err != nil {
			return err
		}
		m.Copies = append(m.Copies, stamp{m.Arrays[name], copied.State})
	}
	return t.addJSON(m)
}

// paths returns what the user named for an array, which is nothing if it came with the samples.
func (t *task) paths(array string) []string {
	if array == "samples" {
		return t.plan.Request.Inputs
	}
	if path := t.flags.arrayPaths()[array]; path != "" {
		return []string{path}
	}
	return nil
}

func writeArray(ctx context.Context, path string, source *input.Source) error {
	draft, err := workfile.NewDraft(path)
	if err != nil {
		return err
	}
	defer draft.Discard()
	w, err := npy.NewWriter(draft, source.DType(), source.Rows(), source.Shape()...)
	if err != nil {
		return err
	}
	err = arrayfiles.EachBlock(ctx, source, func(data []byte) error {
		_, err := w.Write(data)
		return err
	})
	if err != nil {
		return err
	}
	return draft.Commit()
}

// pass opens the arrays as the manifest says, and calls run with the task's own span of them.
func (t *task) pass(ctx context.Context, run func(*passes.Fit, engine.Span) error) error {
	m, err := t.manifest()
	if err != nil {
		return err
	}
	if change := firstChange(t.dir, m.Copies); change != "" {
		return errors.New(change + "; run the batch again")
	}
	var in engine.Input
	places := fields(new(client.Input), &in)
	for name, copied := range m.Arrays {
		paths, reading := t.paths(name), input.Options{}
		if copied != "" {
			paths = []string{t.path(copied)}
		} else if name == "samples" {
			reading = t.flags.files.Read
		}
		source, err := input.Open(ctx, paths, reading)
		if err != nil {
			return err
		}
		defer source.Close()
		*places[name].to = rows{source}
	}
	options := new(pb.FitOptions)
	if err := proto.Unmarshal(m.Options, options); err != nil {
		return err
	}
	options.Workers = int32(t.host.Workers)
	fit, err := passes.New(in, options)
	if err != nil {
		return err
	}
	start := func(shard int) int { return m.Rows * shard / t.Shards() }
	return run(fit, engine.Span{First: start(t.shard), End: start(t.shard + 1)})
}

func (t *task) addJSON(value any) error {
	record, err := json.Marshal(value)
	if err != nil {
		return err
	}
	return t.result.Add(record)
}
