// Package slurm submits, lists and cancels chains of jobs, through Slurm's own commands.
package slurm

import (
	"fmt"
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
	fmt.Fprintln(&text, "unset", strings.Join(ignoredVariables, " "))
	for i, job := range chain {
		line := "sbatch " + render.Command(job.arguments(r)...)
		if i > 0 {
			line += ` ${cluster:+"--clusters=$cluster"} ` + afterSuccess + `"${job%%;*}"`
		}
		end := "EOF"
		for strings.Contains(job.script(), "\n"+end+"\n") { // a path may hold any line
			end += "_"
		}
		fmt.Fprintf(&text, "job=$(%s <<'%s'\n%s%s\n)\n", line, end, job.script(), end)
		if i == 0 {
			fmt.Fprintln(&text, `cluster=$(echo "$job" | cut -s -d';' -f2)`)
		}
	}
	return text.String()
}
