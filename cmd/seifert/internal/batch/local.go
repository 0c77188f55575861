package batch

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"strconv"
	"strings"
	"syscall"
	"time"

	"seifert/cmd/seifert/internal/render"
	"seifert/cmd/seifert/internal/slurm"
)

// Launch says how tasks are started.
type Launch struct {
	// Program is the path of seifert.
	Program string
	Scratch string
	slurm.Resources
}

// command is that of a step. If the step has shards, the number of one is to be added.
func (b *Batch) command(s step, l Launch) []string {
	words := []string{l.Program, "batch", "step", s.String(), "--work", b.dir}
	if l.Cores > 0 {
		words = append(words, "--workers", strconv.Itoa(l.Cores))
	}
	if l.MemoryBytes > 0 {
		words = append(words, "--memory", strconv.FormatInt(l.MemoryBytes, 10))
	}
	if l.Scratch != "" {
		words = append(words, "--scratch", l.Scratch)
	}
	if s.sharded() {
		words = append(words, "--shard")
	}
	return words
}

func (b *Batch) taskCommand(s step, shard int, l Launch) []string {
	if s.sharded() {
		return append(b.command(s, l), strconv.Itoa(shard))
	}
	return b.command(s, l)
}

// Commands lists the missing tasks as a shell script, with a comment before each step.
func (b *Batch) Commands(l Launch) string {
	var script strings.Builder
	for _, p := range b.pending() {
		fmt.Fprintln(&script, "#", p.step)
		for _, shard := range p.missing {
			fmt.Fprintln(&script, render.Command(b.taskCommand(p.step, shard, l)...))
		}
	}
	return script.String()
}

// RunLocal runs the missing tasks as processes of this machine, until a step fails. A failure is for
// [Batch.Outcome] to tell.
func (b *Batch) RunLocal(ctx context.Context, l Launch, show func(step string, done, total int64)) error {
	cores := runtime.GOMAXPROCS(0)
	for _, p := range b.pending() {
		parallel := min(len(p.missing), cmp.Or(l.Parallel, max(cores/max(l.Cores, 1), 1)))
		each := l
		each.Cores = cmp.Or(l.Cores, max(cores/parallel, 1))

		ended, slots := make(chan error, len(p.missing)), make(chan struct{}, parallel)
		go func() {
			for _, shard := range p.missing {
				slots <- struct{}{}
				go func() {
					ended <- spawn(ctx, b.taskCommand(p.step, shard, each), b.logPath(p.step, shard))
					<-slots
				}()
			}
		}()
		var failed error
		for done := range p.missing {
			show(p.step.String(), int64(done), int64(len(p.missing)))
			failed = cmp.Or(failed, <-ended)
		}
		if _, exited := errors.AsType[*exec.ExitError](failed); exited {
			return ctx.Err()
		} else if failed != nil {
			return failed
		}
	}
	return nil
}

func spawn(ctx context.Context, words []string, logPath string) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	log, err := os.OpenFile(logPath, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666)
	if err != nil {
		return err
	}
	defer log.Close()
	command := exec.CommandContext(ctx, words[0], words[1:]...)
	command.Stdout, command.Stderr = log, log
	// A task that is asked to stop removes its draft.
	command.Cancel = func() error { return command.Process.Signal(syscall.SIGTERM) }
	command.WaitDelay = 10 * time.Second
	if err = command.Run(); err != nil {
		fmt.Fprintln(log, err)
	}
	return err
}
