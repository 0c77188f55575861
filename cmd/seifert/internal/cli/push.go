package cli

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"seifert/client"
	"seifert/cmd/seifert/internal/arrayfiles"
	"seifert/cmd/seifert/internal/connect"
	"seifert/cmd/seifert/internal/fitflags"
	"seifert/cmd/seifert/internal/follow"
	"seifert/cmd/seifert/internal/producers"
	"seifert/cmd/seifert/internal/render"
	"seifert/cmd/seifert/internal/usage"
	pb "seifert/gen/go/seifert/v1"
)

type pushJob struct {
	files      arrayfiles.Flags
	space      pb.BaseSpace
	baseMap    pb.BaseMap
	producer   string
	folder     follow.Folder
	reconnect  client.Reconnect
	connection connect.Flags

	command *cobra.Command
	service *client.Client
	dataset string
}

func pushCommand() *cobra.Command {
	var job pushJob
	command := &cobra.Command{
		Use:   "push DATASET {INPUT... | --follow DIR}",
		Short: "Add rows to a dataset on a server",
		Long: `Push adds the rows of files to a dataset, and makes the dataset if it is new. When it ends well, they
are on the server's disk. It sends only the rows that the server lacks, and reconnects by itself, so
it is always safe to run again.

With --follow it pushes each file that is in a folder or comes to it, once the file is finished. The
base points of NAME.EXT are then those of NAME.base.EXT.`,
		Example: `  seifert push scan samples.npy --base base.npy --base-space sphere --server HOST:PORT
  seifert push scan --follow incoming --base-space sphere --server HOST:PORT`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			job.command, job.dataset = command, args[0]
			job.reconnect, job.files.Read.ScratchDir = reconnecting(command, job.reconnect), job.connection.Scratch
			job.files.Read.Memory = int64(job.connection.Memory)
			return withKeeper(&job.connection, func(service *client.Client) error {
				job.service = service
				return job.run(command.Context(), args[1:])
			})
		},
	}
	flags := command.Flags()
	flags.Var(fitflags.Choice(&job.space), "base-space", "the space that the base points lie in (default the dataset's)")
	flags.Var(fitflags.Choice(&job.baseMap), "base-map", "have fits compute the base points (default the dataset's, or from the format)")
	flags.StringVar(&job.producer, "producer", "", "`NAME` by which the server knows these rows (default from each file's name and first row)")
	flags.StringVar(&job.folder.Dir, "follow", "", "push the files in `DIR`, and new ones until interrupted")
	flags.StringVar(&job.folder.Match, "match", "", "with --follow, take only the files whose names fit this `PATTERN`, as in '*.npy'")
	flags.DurationVar(&job.folder.Settle, "settle", 2*time.Second, "with --follow, wait until a file has not changed for this `TIME`")
	registerPatience(flags, &job.reconnect)
	job.files.Register(flags)
	flags.Uint64Var(&job.files.Read.Patches.Seed, "seed", 0, "`SEED` of the choice of patches")
	job.connection.Register(flags)
	return command
}

func (j *pushJob) run(ctx context.Context, paths []string) error {
	following := j.folder.Dir != ""
	if !following && (j.folder.Match != "" || j.command.Flags().Changed("settle")) {
		return usage.Errorf("--match and --settle need --follow")
	}
	if following && (len(paths) > 0 || j.producer != "" || j.files.Base+j.files.MemberSets+j.files.MemberWeights+j.files.LocalAngles != "") {
		return usage.Errorf("--follow finds its own files, so name no others and no --producer; put the base points of NAME.EXT in NAME.base.EXT")
	}
	dataset, _, err := j.service.Dataset(ctx, j.dataset)
	if err == nil {
		j.files.MatchFlipping(dataset.GetPhaseFlipped())
	}
	switch {
	case err != nil && status.Code(err) != codes.NotFound:
		return err
	case j.space == 0 && j.baseMap == 0:
		j.space, j.baseMap = dataset.GetBaseSpace(), dataset.GetBaseMap()
	}
	j.reconnect.AtOnce = true // an outage may begin between two files
	if following {
		return j.follow(ctx)
	}
	set, err := j.files.Open(ctx, paths)
	if err != nil {
		return err
	}
	defer set.Close()
	return j.push(ctx, set, "", func() error { return nil })
}

// push sends the rows that the server lacks. It calls intact after each read, before the rows are sent.
func (j *pushJob) push(ctx context.Context, set *arrayfiles.Set, label string, intact func() error) error {
	base := pb.FitOptions{BaseSpace: j.space, BaseMap: j.baseMap}
	if err := fitflags.Imply(&base, set); err != nil {
		return err
	}
	parts, err := producers.Split(set, j.producer, intact)
	if err != nil {
		return err
	}
	dataset, err := j.service.CreateDatasetWith(ctx, j.dataset, set.Input, &base)
	if err != nil {
		return set.Locate(err)
	}
	set.WarnOfFlipping(dataset.GetPhaseFlipped(), "dataset")
	warn(j.command, set.Warnings)
	progress := render.NewProgress(j.command.ErrOrStderr())
	defer progress.Clear()
	var had, repaired, total int64
	for _, part := range parts {
		first := true
		ack, err := j.service.Append(ctx, j.dataset, part.Producer, part.Input, client.AppendOptions{
			Reconnect: j.reconnect,
			Acknowledged: func(ack *pb.AppendResponse) {
				rows := min(ack.GetProducerRows(), part.Rows)
				if first {
					had, first = had+rows, false
				}
				progress.Show("push", part.First+rows, set.Rows())
			},
		})
		if fault, ok := errors.AsType[*client.InputError](err); ok && fault.Row >= 0 {
			fault.Row += part.First
		}
		if err != nil {
			return set.Locate(err)
		}
		total, repaired = ack.GetDatasetRows(), repaired+ack.GetRepairedRows()
	}
	progress.Clear()
	text := label + "Pushed " + render.Count(set.Rows()-had, "row")
	if repaired > 0 {
		text += fmt.Sprintf(", repaired %d that the server had damaged", repaired)
	}
	if had > repaired {
		text += fmt.Sprintf(", and skipped %d that the server had", had-repaired)
	}
	text += fmt.Sprintf(". The dataset %s has %s.\n", j.dataset, render.Count(total, "row"))
	for _, note := range set.Notes {
		text += note + "\n"
	}
	return show(j.command, "%s", text)
}
