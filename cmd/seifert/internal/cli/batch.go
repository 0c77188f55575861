package cli

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"seifert/cmd/seifert/internal/batch"
	"seifert/cmd/seifert/internal/connect"
	"seifert/cmd/seifert/internal/render"
	"seifert/cmd/seifert/internal/usage"
)

type batchJob struct {
	fit    *batch.Flags
	work   string
	shards int
	launch batch.Launch
	memory connect.Size

	wait, local, planOnly, dryRun, restart, json bool
}

func batchCommand() *cobra.Command {
	j := batchJob{fit: batch.NewFlags()}
	command := &cobra.Command{
		Use:   "batch INPUT... --shards N --work DIR",
		Short: "Run a fit on a cluster",
		Long: `Batch splits a fit into tasks and submits them to Slurm. It takes fit's options and writes the
same files. Every node must see the input, the work folder and this program at the same paths.
Run the same command again to do only what is missing.`,
		Example: `  seifert batch particles.star --crop 64 --shards 100 --work run --partition cpu --time 30 --wait
  seifert batch samples.npy --shards 4 --work run --local`,
		Args: cobra.ArbitraryArgs,
		RunE: j.run,
	}
	flags := command.Flags()
	flags.IntVar(&j.shards, "shards", 0, "split the rows among `N` tasks")
	registerWork(command, &j.work)
	flags.BoolVar(&j.wait, "wait", false, "wait for the jobs, then print the result and exit as fit would")
	flags.BoolVar(&j.local, "local", false, "run the tasks as processes of this machine, and wait for them")
	flags.BoolVar(&j.planOnly, "plan-only", false, "write the plan, and print the tasks' commands for another scheduler")
	flags.BoolVar(&j.dryRun, "dry-run", false, "print what would be submitted or run, and change nothing")
	flags.BoolVar(&j.restart, "restart", false, "discard the work of an earlier plan in the folder")
	flags.StringVar(&j.launch.Partition, "partition", "", "Slurm partition `NAME`")
	flags.StringVar(&j.launch.Account, "account", "", "Slurm account `NAME`")
	flags.StringVar(&j.launch.Time, "time", "", "`LIMIT` on each task, as Slurm spells it: 30 or 2:00:00")
	flags.Var(&j.memory, "memory", "memory for each task, as in 2GiB")
	flags.IntVar(&j.launch.Parallel, "parallel", 0, "run at most `N` tasks at once (default no bound; with --local, as many as the cores allow)")
	flags.StringArrayVar(&j.launch.Extra, "sbatch", nil, "pass `ARG` to sbatch, as in --sbatch=--qos=long; may be repeated")
	flags.StringVar(&j.launch.Scratch, "scratch", "", "`DIR` for the tasks' temporary files (default their system's)")
	j.fit.Register(flags)
	flags.BoolVar(&j.json, "json", false, "with --wait or --local, print the summary alone, as JSON")
	command.AddCommand(batchStepCommand(), batchStatusCommand(), batchCancelCommand())
	return command
}

func registerWork(command *cobra.Command, dir *string) {
	command.Flags().StringVar(dir, "work", "", "the batch's own `DIR`, which every node shares")
}

func (j *batchJob) checkFlags() error {
	l := j.launch
	switch {
	case l.Parallel < 0 || j.fit.Workers() < 0:
		return usage.Errorf("--parallel and --workers cannot be negative")
	case j.planOnly && (j.local || j.wait):
		return usage.Errorf("--plan-only runs nothing, so leave out --local and --wait")
	case (j.local || j.planOnly) && (l.Partition+l.Account+l.Time != "" || len(l.Extra) > 0):
		return usage.Errorf("--partition, --account, --time and --sbatch are for Slurm, which --local and --plan-only do not use")
	case j.json && !j.wait && !j.local:
		return usage.Errorf("--json needs --wait or --local")
	}
	return nil
}

func (j *batchJob) run(command *cobra.Command, paths []string) error {
	if err := j.checkFlags(); err != nil {
		return err
	}
	b, err := batch.New(j.work, paths, j.fit, j.shards)
	if err != nil {
		return err
	}
	earlier, err := batch.Load(j.work)
	if errors.Is(err, fs.ErrNotExist) {
		return j.start(command, b, nil)
	} else if err != nil {
		return err
	}
	if !j.restart {
		if err := b.Resume(earlier); err != nil {
			return err
		}
	}
	switch queue, err := earlier.Queue(command.Context()); {
	case err != nil:
		return err
	case len(queue) > 0 && (j.restart || j.local || j.planOnly):
		return usage.Errorf("Slurm still holds jobs of this batch; first run: %s", j.suggest("cancel"))
	case len(queue) > 0:
		command.PrintErrln("Slurm still holds jobs of this batch, so none is submitted.")
		return j.follow(command, earlier)
	case j.restart:
		return j.start(command, b, earlier)
	}
	return j.start(command, b, nil)
}

// start runs or queues the missing tasks. It clears the replaced batch, if any, once the new one is sound.
func (j *batchJob) start(command *cobra.Command, b, replaced *batch.Batch) (err error) {
	ctx, l := command.Context(), j.launch
	if j.memory > 0 && j.memory < 1<<20 {
		return usage.Errorf("--memory %v is a number of bytes; give a unit, as in 4GiB", &j.memory)
	}
	l.Cores, l.MemoryBytes = j.fit.Workers(), int64(j.memory)
	if l.Program, err = os.Executable(); err != nil {
		return err
	}
	warnings, err := b.Check(ctx)
	if err != nil {
		return err
	}
	warn(command, warnings)
	switch {
	case j.dryRun && (j.local || j.planOnly):
		return showScript(command, b.Commands(l))
	case j.dryRun:
		return showScript(command, b.Submissions(l))
	case replaced != nil:
		if err := replaced.Clear(); err != nil {
			return err
		}
	}
	switch err := b.Save(); {
	case err != nil:
		return err
	case j.planOnly:
		return showScript(command, b.Commands(l))
	case b.Finished():
		return j.conclude(command, b)
	case j.local:
		progress := render.NewProgress(command.ErrOrStderr())
		err := b.RunLocal(ctx, l, progress.Show)
		if progress.Clear(); err != nil {
			return err
		}
		return j.conclude(command, b)
	}
	ids, err := b.Submit(ctx, l)
	if err != nil {
		return err
	}
	jobs := strings.Join(ids, ", ")
	if b.Cluster() != "" {
		jobs += " on the cluster " + b.Cluster()
	}
	command.PrintErrf("Submitted jobs %s.\n", jobs)
	return j.follow(command, b)
}

func showScript(command *cobra.Command, script string) error {
	_, err := io.WriteString(render.Verbatim(command.OutOrStdout()), script)
	return err
}

// follow waits for a batch that Slurm holds, or says how to ask for its status.
func (j *batchJob) follow(command *cobra.Command, b *batch.Batch) error {
	if !j.wait || j.dryRun {
		command.PrintErrf("To follow them:\n  %s\n", j.suggest("status"))
		return nil
	}
	progress := render.NewProgress(command.ErrOrStderr())
	err := b.Wait(command.Context(), progress.Show)
	if progress.Clear(); err != nil {
		command.PrintErrf("The jobs go on. To end them:\n  %s\n", j.suggest("cancel"))
		return err
	}
	return j.conclude(command, b)
}

func (j *batchJob) suggest(verb string) string {
	return render.Command("seifert", "batch", verb, "--work", j.work)
}

func (j *batchJob) conclude(command *cobra.Command, b *batch.Batch) error {
	summary, written, err := b.Outcome()
	switch {
	case err != nil:
	case j.json:
		err = show(command, "%s", render.JSON(summary))
	default:
		err = show(command, "%s%s", render.Text(summary), wrote(written, b.Out()))
	}
	if err == nil && !summary.GetConclusive() {
		return errInconclusive
	}
	return err
}
