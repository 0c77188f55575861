package slurm

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
)

// Site says where a chain's jobs are. A job's number means something only on its own cluster.
type Site struct {
	// Cluster is empty for the local one.
	Cluster string `json:"cluster,omitempty"`
	// User is the number of the user that submitted them, or empty for the present user.
	User string `json:"user,omitempty"`
}

// LocalSite is that of this user's jobs on the local cluster.
func LocalSite() Site { return Site{User: strconv.Itoa(os.Getuid())} }

func (s Site) arguments() []string {
	if s.Cluster == "" {
		return nil
	}
	return []string{"--clusters=" + s.Cluster}
}

// Submit queues jobs that each start once the one before has succeeded, and returns their numbers. If one
// is refused, it cancels the others. It calls placed as soon as it knows where they go.
func Submit(ctx context.Context, chain []Job, r Resources, placed func(Site) error) ([]string, error) {
	var ids []string
	site := LocalSite()
	for _, job := range chain {
		args := job.arguments(r)
		if len(ids) > 0 { // given several clusters, sbatch would choose anew for each job
			args = slices.Concat(args, site.arguments(), []string{afterSuccess + ids[len(ids)-1]})
		}
		// An interrupt waits for sbatch, since a job whose number is lost cannot be cancelled.
		reply, err := run(context.WithoutCancel(ctx), job.script(), "sbatch", args...)
		var id, cluster string
		if err == nil {
			id, cluster, err = parseReply(reply)
		}
		if err == nil {
			if ids = append(ids, id); len(ids) == 1 {
				site.Cluster = cluster
				err = placed(site)
			}
		}
		if err = errors.Join(withSubmitLimit(err, chain), ctx.Err()); err != nil {
			return nil, errors.Join(err, site.Cancel(context.WithoutCancel(ctx), ids))
		}
	}
	return ids, nil
}

// withSubmitLimit explains a refusal that may be due to a limit on queued jobs. sbatch has one exit status
// for every refusal, so only its words tell.
func withSubmitLimit(err error, chain []Job) error {
	failure, ok := errors.AsType[*commandError](err)
	if !ok || !strings.Contains(failure.stderr, "SubmitJob") && !strings.Contains(failure.stderr, "job submit limit") {
		return err
	}
	tasks := 0
	for _, job := range chain {
		tasks += max(len(job.Array), 1)
	}
	return fmt.Errorf("%w\nThis batch has %d tasks, three for each shard and four more, less those that are done. Slurm counts them all "+
		"against MaxSubmitJobs, with your other jobs, even while they wait and whatever --parallel is. Use fewer --shards", err, tasks)
}

// parseReply reads NUMBER or NUMBER;CLUSTER, after whatever a site's wrapper has printed.
func parseReply(reply string) (id, cluster string, err error) {
	reply = strings.TrimSpace(reply)
	id, cluster, _ = strings.Cut(reply[strings.LastIndexByte(reply, '\n')+1:], ";")
	if _, err := strconv.ParseUint(id, 10, 64); err != nil {
		return "", "", fmt.Errorf("sbatch gave no job number, but %q", reply)
	}
	return id, cluster, nil
}

// Task is a job, or one task of an array.
type Task struct {
	// Job is the number of the job, or of the whole array.
	Job, Name string
	// State is Slurm's own word, and Reason says why a pending task waits.
	State, Reason string
}

// Queue lists the tasks that have not ended, of the jobs with the given names.
func (s Site) Queue(ctx context.Context, names []string) ([]Task, error) { return s.list(ctx, names) }

// Failed tells whether the latest job of a name is known to have ended without success. Slurm forgets a
// job some minutes after its end.
func (s Site) Failed(ctx context.Context, name string) bool {
	tasks, err := s.list(ctx, []string{name}, "--states=all")
	if err != nil || len(tasks) == 0 {
		return false
	}
	number := func(t Task) int {
		n, _ := strconv.Atoi(t.Job)
		return n
	}
	return slices.MaxFunc(tasks, func(a, b Task) int { return number(a) - number(b) }).State != "COMPLETED"
}

// list names a single user, since squeue then asks the controller for that user's jobs alone.
func (s Site) list(ctx context.Context, names []string, more ...string) ([]Task, error) {
	args := []string{"--noheader", "--all", "--array", "--user=" + cmp.Or(s.User, LocalSite().User), "--name=" + strings.Join(names, ","), "--format=%F|%j|%T|%r"}
	reply, err := run(ctx, "", "squeue", slices.Concat(args, s.arguments(), more)...)
	if err != nil {
		return nil, err
	}
	var tasks []Task
	for line := range strings.Lines(reply) {
		if f := strings.SplitN(strings.TrimSpace(line), "|", 4); len(f) == 4 {
			tasks = append(tasks, Task{f[0], f[1], f[2], f[3]})
		}
	}
	return tasks, nil
}

// Cancel ends the jobs with the given numbers.
func (s Site) Cancel(ctx context.Context, ids []string) error {
	if len(ids) == 0 {
		return nil
	}
	_, err := run(ctx, "", "scancel", slices.Concat([]string{"--quiet"}, s.arguments(), ids)...)
	return err
}

// ignoredVariables would move a task's logs or input, make an array of a single job, or keep sbatch from
// returning. The other SBATCH_ variables, such as a site's account or partition, are left to work.
var ignoredVariables = []string{
	"SBATCH_ARRAY_INX", "SBATCH_ERROR", "SBATCH_INPUT", "SBATCH_JOB_NAME", "SBATCH_OPEN_MODE", "SBATCH_OUTPUT", "SBATCH_WAIT",
}

func run(ctx context.Context, stdin, name string, args ...string) (string, error) {
	command := exec.CommandContext(ctx, name, args...)
	command.Env = slices.DeleteFunc(os.Environ(), func(setting string) bool {
		variable, _, _ := strings.Cut(setting, "=")
		if name == "sbatch" {
			return slices.Contains(ignoredVariables, variable)
		}
		// A user's standing filters would hide our jobs, and another cluster's jobs are not ours.
		return strings.HasPrefix(variable, "SQUEUE_") || strings.HasPrefix(variable, "SCANCEL_") || variable == "SLURM_CLUSTERS"
	})
	var stderr bytes.Buffer
	command.Stdin, command.Stderr = strings.NewReader(stdin), &stderr
	reply, err := command.Output()
	if err != nil {
		return "", &commandError{name, strings.TrimSpace(stderr.String()), err}
	}
	return string(reply), nil
}

// commandError is the failure of one of Slurm's commands, with what it printed.
type commandError struct {
	name, stderr string
	err          error
}

func (e *commandError) Error() string {
	return strings.TrimSpace(fmt.Sprintf("%s: %v\n%s", e.name, e.err, e.stderr))
}
func (e *commandError) Unwrap() error { return e.err }
