package batch

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"text/tabwriter"

	"seifert/cmd/seifert/internal/slurm"
	"seifert/cmd/seifert/internal/usage"
)

// jobName is how a plan's jobs are found again, even if the process that submitted them was killed.
func (b *Batch) jobName(s step) string { return fmt.Sprint(s, "-seifert-", b.plan.Request.id()) }

func (b *Batch) jobs(l Launch) []slurm.Job {
	var chain []slurm.Job
	for _, p := range b.pending() {
		job := slurm.Job{Name: b.jobName(p.step), Command: b.command(p.step, l), Dir: b.path(logsDir), Log: p.step.String()}
		if p.step.sharded() {
			job.Array = p.missing
		}
		chain = append(chain, job)
	}
	return chain
}

// Submissions shows what Submit would do.
func (b *Batch) Submissions(l Launch) string { return slurm.Describe(b.jobs(l), l.Resources) }

// Submit queues the missing tasks, and returns the numbers of the jobs.
func (b *Batch) Submit(ctx context.Context, l Launch) ([]string, error) {
	b.plan.Submitted, b.plan.Site = true, slurm.LocalSite()
	if err := b.Save(); err != nil {
		return nil, err
	}
	ids, err := slurm.Submit(ctx, b.jobs(l), l.Resources, func(site slurm.Site) error {
		b.plan.Site = site
		return b.savePlan()
	})
	if errors.Is(err, exec.ErrNotFound) {
		return nil, usage.Errorf("%w; without Slurm, use --local or --plan-only", err)
	}
	return ids, err
}

// Cluster names the cluster that the jobs were submitted to, or is empty for the local one.
func (b *Batch) Cluster() string { return b.plan.Site.Cluster }

// Queue lists the tasks that Slurm holds or runs.
func (b *Batch) Queue(ctx context.Context) ([]slurm.Task, error) {
	if !b.plan.Submitted {
		return nil, nil
	}
	var names []string
	for s := prepare; s <= collect; s++ {
		names = append(names, b.jobName(s))
	}
	queue, err := b.plan.Site.Queue(ctx, names)
	if errors.Is(err, exec.ErrNotFound) {
		return nil, nil
	}
	return queue, err
}

// Cancel ends the batch's jobs, and returns their numbers. Finished work is kept.
func (b *Batch) Cancel(ctx context.Context) ([]string, error) {
	queue, err := b.Queue(ctx)
	if err != nil {
		return nil, err
	}
	var ids []string
	for _, task := range queue {
		ids = append(ids, task.Job)
	}
	slices.Sort(ids)
	ids = slices.Compact(ids)
	return ids, b.plan.Site.Cancel(ctx, ids)
}

// Status is a table of the steps: how many tasks are done, and what has become of the others.
func (b *Batch) Status(queue []slurm.Task) string {
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	for _, p := range b.progress() {
		var states []string
		counts := map[string]int{}
		count := func(state string) {
			if counts[state]++; counts[state] == 1 {
				states = append(states, state)
			}
		}
		for _, task := range queue {
			switch state := strings.ToLower(task.State); {
			case task.Name != b.jobName(p.step):
			case state == "pending":
				count(fmt.Sprintf("pending in job %s (%s)", task.Job, task.Reason))
			default:
				count(state + " in job " + task.Job)
			}
		}
		for _, shard := range p.missing {
			if b.failure(p.step, shard) != nil {
				count("failed")
			}
		}
		fmt.Fprintf(table, "%s\t%d of %d done", p.step, b.tasks(p.step)-len(p.missing), b.tasks(p.step))
		for _, state := range states {
			fmt.Fprintf(table, ", %d %s", counts[state], state)
		}
		fmt.Fprintln(table)
	}
	_ = table.Flush() // a builder cannot fail
	return text.String()
}
