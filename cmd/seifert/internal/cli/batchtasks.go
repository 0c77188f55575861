package cli

import (
	"fmt"
	"runtime/debug"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"seifert/cmd/seifert/internal/arrayfiles"
	"seifert/cmd/seifert/internal/batch"
	"seifert/cmd/seifert/internal/connect"
	"seifert/cmd/seifert/internal/outputs"
	"seifert/engine"
)

// onBatch completes a command that acts on the batch in --work.
func onBatch(command *cobra.Command, run func(*batch.Batch, []string) error) {
	var work string
	command.Flags().SortFlags = false
	registerWork(command, &work)
	command.RunE = func(_ *cobra.Command, args []string) error {
		b, err := batch.Load(work)
		if err != nil {
			return err
		}
		return run(b, args)
	}
}

func batchStepCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "step STEP --work DIR [--shard I]",
		Short: "Run one task of a batch",
		Long: "Step runs one task, unless its result is there already. The steps, in order, are\n" + strings.Join(batch.Steps, ", ") + `.
Locate, witness and transform have a task for each shard. "seifert batch --plan-only" lists them all.`,
		Args:      cobra.ExactArgs(1),
		ValidArgs: batch.Steps,
	}
	var (
		shard  int
		memory connect.Size
	)
	host := batch.Host{
		Warn:   func(warnings []string) { warn(command, warnings) },
		Report: func(set *arrayfiles.Set) outputs.Report { return newReport(command, set, 0) },
	}
	onBatch(command, func(b *batch.Batch, args []string) error {
		if !command.Flags().Changed("shard") {
			shard = batch.NoShard
		}
		if memory > 0 {
			debug.SetMemoryLimit(int64(memory) / 4 * 3) // a scheduler's limit is hard, and counts more than the heap
		}
		began := time.Now()
		host.Memory = int64(memory)
		limit := (&connect.Host{Memory: memory}).FitMemory()
		ctx := engine.WithMemory(command.Context(), func(bytes int64) error {
			if bytes > limit {
				return fmt.Errorf("%w; ask for more with --memory", &engine.LimitError{Name: "bytes of memory", Need: bytes, Max: limit})
			}
			return nil
		})
		switch ran, err := b.Run(ctx, args[0], shard, host); {
		case err != nil:
			return err
		case ran:
			return show(command, "%s: done in %v\n", args[0], time.Since(began).Round(time.Millisecond))
		}
		return show(command, "%s: done already\n", args[0])
	})
	command.Flags().IntVar(&shard, "shard", 0, "the number `I` of the shard, from 0")
	command.Flags().IntVar(&host.Workers, "workers", 0, "use `N` cores (default all)")
	command.Flags().Var(&memory, "memory", "the memory that the task has been given")
	command.Flags().StringVar(&host.Scratch, "scratch", "", "`DIR` for temporary files (default the system's)")
	return command
}

func batchStatusCommand() *cobra.Command {
	command := &cobra.Command{Use: "status --work DIR", Short: "Tell how far a batch has come", Args: cobra.NoArgs}
	onBatch(command, func(b *batch.Batch, _ []string) error {
		queue, err := b.Queue(command.Context())
		if err != nil {
			return err
		}
		if err := b.Verify(); err != nil {
			warn(command, []string{err.Error()})
		}
		if len(queue) > 0 {
			return show(command, "%s\nIn progress.\n", b.Status(queue))
		}
		if _, _, err := b.Outcome(); err != nil {
			return show(command, "%s\nNot finished, and not in Slurm's queue: %v.\n", b.Status(nil), err)
		}
		return show(command, "%s\nFinished. The results are in %s.\n", b.Status(nil), b.Out())
	})
	return command
}

func batchCancelCommand() *cobra.Command {
	command := &cobra.Command{Use: "cancel --work DIR", Short: "End a batch's Slurm jobs, and keep the finished work", Args: cobra.NoArgs}
	onBatch(command, func(b *batch.Batch, _ []string) error {
		switch ids, err := b.Cancel(command.Context()); {
		case err != nil:
			return err
		case len(ids) == 0:
			return show(command, "Slurm holds no job of this batch.\n")
		default:
			return show(command, "Cancelled jobs %s.\n", strings.Join(ids, ", "))
		}
	})
	return command
}
