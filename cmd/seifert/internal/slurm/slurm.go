// Package slurm submits, lists and cancels chains of jobs, through Slurm's own commands.
package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"

	"seifert/cmd/seifert/internal/render"
)

// Resources is what every task asks for. A zero field is left to the cluster.
type Resources struct {
	Partition, Account, Time string
	MemoryBytes              int64
	Cores                    int
	// Parallel bounds the tasks of an array that run at once.
	Parallel int
	// Extra holds further arguments of sbatch.
	Extra []string
}

// Job is one link of a chain.
type Job struct {
	Name string
	// Command is run as it is. In an array, the task's index is added as its last word.
	Command []string
	// Array lists the indices of a job array in ascending order, and is nil for a single job.
	Array []int
	// Dir is where the job starts. It appends its output there, to Log.log or to Log-INDEX.log.
	// Log is a plain word.
	Dir, Log string
}

const taskIndex = `"$SLURM_ARRAY_TASK_ID"`

func (j Job) logName(index string) string {
	if j.Array == nil {
		return j.Log + ".log"
	}
	return j.Log + "-" + index + ".log"
}

// opensOwnLog is true where Slurm would take the folder's name for a pattern, and fail to find it.
// Elsewhere Slurm opens the log, since it then adds why it ended a task.
func (j Job) opensOwnLog() bool { return strings.ContainsAny(j.Dir, `%\`) }

func (j Job) script() string {
	line := render.Command(j.Command...)
	if j.Array != nil {
		line += " " + taskIndex
	}
	if j.opensOwnLog() {
		line += " >>" + j.logName(taskIndex) + " 2>&1"
	}
	return "#!/bin/sh\nexec " + line + "\n"
}

// arguments has all but the dependency. They are not #SBATCH lines, which have quoting rules of their own.
func (j Job) arguments(r Resources) []string {
	args := []string{
		"--parsable", "--job-name=" + j.Name, "--chdir=" + j.Dir, "--open-mode=append", "--requeue", "--kill-on-invalid-dep=yes",
	}
	option := func(given bool, name string, value any) {
		if given {
			args = append(args, fmt.Sprint("--", name, "=", value))
		}
	}
	array := Ranges(j.Array)
	if r.Parallel > 0 {
		array += fmt.Sprint("%", r.Parallel)
	}
	option(j.opensOwnLog(), "output", "/dev/null")
	option(!j.opensOwnLog(), "output", j.logName("%a"))
	option(j.Array != nil, "array", array)
	option(r.Partition != "", "partition", r.Partition)
	option(r.Account != "", "account", r.Account)
	option(r.Time != "", "time", r.Time)
	option(r.MemoryBytes > 0, "mem", fmt.Sprint((r.MemoryBytes+1<<20-1)>>20, "M"))
	option(r.Cores > 0, "cpus-per-task", r.Cores)
	return append(args, r.Extra...)
}

// Ranges spells ascending numbers as Slurm does: 0-2,5.
func Ranges(numbers []int) string {
	var ranges []string
	for len(numbers) > 0 {
		run := 1
		for run < len(numbers) && numbers[run] == numbers[0]+run {
			run++
		}
		text := strconv.Itoa(numbers[0])
		if run > 1 {
			text += "-" + strconv.Itoa(numbers[run-1])
		}
		ranges, numbers = append(ranges, text), numbers[run:]
	}
	return strings.Join(ranges, ",")
}

const afterSuccess = "--dependency=afterok:"

// Describe returns what Submit would do, as a shell script.
func Describe(chain []Job, r Resources) string {
	var text strings.Builder
	for i, job := range chain {
		line := "sbatch " + render.Command(job.arguments(r)...)
		if i > 0 {
			line += " " + afterSuccess + `"${job%%;*}"`
		}
		end := "EOF"
		for strings.Contains(job.script(), "\n"+end+"\n") { // a path may hold any line
			end += "_"
		}
		fmt.Fprintf(&text, "job=$(%s <<'%s'\n%s%s\n)\n", line, end, job.script(), end)
	}
	return text.String()
}

// Submit queues jobs that each start once the one before has succeeded, and returns their numbers.
// If one is refused, it takes back the others.
func Submit(ctx context.Context, chain []Job, r Resources) ([]string, error) {
	var ids []string
	for _, job := range chain {
		args := job.arguments(r)
		if len(ids) > 0 {
			args = append(args, afterSuccess+ids[len(ids)-1])
		}
		// An interrupt waits for sbatch, since a job whose number is lost cannot be taken back.
		reply, err := run(context.WithoutCancel(ctx), job.script(), "sbatch", args...)
		if err == nil {
			var id string
			if id, err = jobNumber(reply); err == nil {
				ids, err = append(ids, id), ctx.Err()
			}
		}
		if err != nil {
			return nil, errors.Join(err, Cancel(context.WithoutCancel(ctx), ids))
		}
	}
	return ids, nil
}

// jobNumber reads NUMBER or NUMBER;CLUSTER, after whatever a site's wrapper has printed.
func jobNumber(reply string) (string, error) {
	reply = strings.TrimSpace(reply)
	id, _, _ := strings.Cut(reply[strings.LastIndexByte(reply, '\n')+1:], ";")
	if _, err := strconv.ParseUint(id, 10, 64); err != nil {
		return "", fmt.Errorf("sbatch gave no job number, but %q", reply)
	}
	return id, nil
}

// Task is a job, or one task of an array, that has not ended.
type Task struct {
	// Job is the number of the job, or of the whole array.
	Job, Name string
	// State is Slurm's own word, and Reason says why a pending task waits.
	State, Reason string
}

// Queue lists the tasks of the jobs with the given names.
func Queue(ctx context.Context, names []string) ([]Task, error) {
	reply, err := run(ctx, "", "squeue", "--noheader", "--all", "--array", "--name="+strings.Join(names, ","), "--format=%F|%j|%T|%r")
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
func Cancel(ctx context.Context, ids []string) error {
	if len(ids) == 0 {
		return nil
	}
	_, err := run(ctx, "", "scancel", append([]string{"--quiet"}, ids...)...)
	return err
}

func run(ctx context.Context, stdin, name string, args ...string) (string, error) {
	command := exec.CommandContext(ctx, name, args...)
	// A user's standing filters would hide jobs.
	command.Env = slices.DeleteFunc(os.Environ(), func(setting string) bool {
		return strings.HasPrefix(setting, "SQUEUE_") || strings.HasPrefix(setting, "SCANCEL_")
	})
	var stderr bytes.Buffer
	command.Stdin, command.Stderr = strings.NewReader(stdin), &stderr
	reply, err := command.Output()
	if err != nil {
		return "", errors.Join(fmt.Errorf("%s: %w", name, err), complaint(stderr.String()))
	}
	return string(reply), nil
}

func complaint(text string) error {
	if text = strings.TrimSpace(text); text == "" {
		return nil
	}
	return errors.New(text)
}
