package batch

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"os"
	"strconv"

	"seifert/cmd/seifert/internal/workfile"
)

// step is a stage of a batch. Those that have a task for each shard alternate with those that have one.
type step int

const (
	prepare step = iota
	locate
	chart
	witness
	classify
	transform
	collect
)

// Steps names the steps, in order.
var Steps = []string{"prepare", "locate", "chart", "witness", "classify", "transform", "collect"}

func (s step) String() string { return Steps[s] }
func (s step) sharded() bool  { return s%2 == 1 }

func (s step) task(shard int) string {
	if s.sharded() {
		return fmt.Sprint(s, "-", shard)
	}
	return s.String()
}

func (b *Batch) tasks(s step) int {
	if s.sharded() {
		return b.Shards()
	}
	return 1
}

func (b *Batch) resultPath(s step, shard int) string {
	return b.path(tasksDir, s.String(), strconv.Itoa(shard))
}

func (b *Batch) failurePath(s step, shard int) string { return b.resultPath(s, shard) + ".failed" }
func (b *Batch) logPath(s step, shard int) string     { return b.path(logsDir, s.task(shard)+".log") }

// results is the files of one step.
type results struct {
	batch *Batch
	step  step
	// lineage identifies the plan and the earlier results that these were computed from. If an atlas is made
	// again, perhaps on another kind of CPU, it changes, so the tallies of the old atlas are not used.
	lineage string
}

func (b *Batch) results(s step) (results, error) {
	r := results{b, s, b.plan.Request.id()}
	for earlier := prepare; earlier < s; earlier += 2 {
		source := results{b, earlier, r.lineage}
		sum, err := workfile.Sum(b.resultPath(earlier, 0), source.key(0))
		if err != nil {
			return r, source.explain(0, err)
		}
		r.lineage += fmt.Sprintf("-%08x", sum)
	}
	return r, nil
}

func (r results) key(shard int) string {
	key := r.step.task(shard) + " " + r.lineage
	if r.step == collect {
		key += fmt.Sprint(" ", r.batch.plan.Output)
	}
	return key
}

// explain removes a damaged result, so that the next run makes it again.
func (r results) explain(shard int, err error) error {
	path := r.batch.resultPath(r.step, shard)
	switch {
	case errors.Is(err, workfile.ErrDamaged):
		return errors.Join(fmt.Errorf("%s was damaged and has been removed; run the batch again", path), os.Remove(path))
	case errors.Is(err, fs.ErrNotExist), errors.Is(err, workfile.ErrStale):
		return fmt.Errorf("the task %s has not finished", r.step.task(shard))
	}
	return err
}

// records yields those of every task of a step, in order.
func (b *Batch) records(s step) iter.Seq2[[]byte, error] {
	return func(yield func([]byte, error) bool) {
		r, err := b.results(s)
		if err != nil {
			yield(nil, err)
			return
		}
		for shard := range b.tasks(s) {
			for record, err := range workfile.Records(b.resultPath(s, shard), r.key(shard)) {
				if !yield(record, r.explain(shard, err)) || err != nil {
					return
				}
			}
		}
	}
}

// product returns the first record of a step. Any others are events.
func (b *Batch) product(s step) ([]byte, error) {
	for record, err := range b.records(s) {
		return record, err
	}
	return nil, fmt.Errorf("the result of %s is empty", s)
}

func decode[T any](b *Batch, s step) (*T, error) {
	record, err := b.product(s)
	if err != nil {
		return nil, err
	}
	value := new(T)
	return value, json.Unmarshal(record, value)
}

// done reports whether a task's result is complete, with the files that it wrote beside it.
func (r results) done(shard int) bool {
	if _, err := workfile.Sum(r.batch.resultPath(r.step, shard), r.key(shard)); err != nil {
		return false
	}
	switch r.step {
	case prepare:
		m, err := r.batch.manifest()
		return err == nil && firstChange(r.batch.dir, m.Copies) == ""
	case collect:
		receipt, err := decode[receipt](r.batch, collect)
		return err == nil && firstChange(r.batch.plan.Request.From, receipt.Files) == ""
	}
	return true
}

// progress is the tasks of a step that are still to be run.
type progress struct {
	step    step
	missing []int
}

// progress returns that of every step.
func (b *Batch) progress() []progress {
	all := make([]progress, len(Steps))
	settled := true // every single task so far is done, so that later results can be current
	for s := prepare; s <= collect; s++ {
		all[s].step = s
		r, err := b.results(s)
		for shard := range b.tasks(s) {
			if !settled || err != nil || !r.done(shard) {
				all[s].missing = append(all[s].missing, shard)
			}
		}
		if !s.sharded() {
			if settled = all[s].missing == nil; settled && s > prepare {
				all[s-1].missing = nil // they are no longer needed
			}
		}
	}
	return all
}

// pending returns the steps that have tasks to run.
func (b *Batch) pending() []progress {
	var pending []progress
	for _, p := range b.progress() {
		if p.missing != nil {
			pending = append(pending, p)
		}
	}
	return pending
}

// Finished reports whether the fit's files are in place.
func (b *Batch) Finished() bool { return len(b.pending()) == 0 }
