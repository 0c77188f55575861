package cli

import (
	"errors"
	"os"

	"github.com/spf13/cobra"
	"google.golang.org/protobuf/proto"

	"seifert/client"
	"seifert/cmd/seifert/internal/connect"
	"seifert/cmd/seifert/internal/inputs"
	"seifert/cmd/seifert/internal/outputs"
	"seifert/cmd/seifert/internal/render"
	"seifert/cmd/seifert/internal/usage"
	pb "seifert/gen/go/seifert/v1"
)

type transformJob struct {
	files      inputs.Flags
	out        outputs.Flags
	connection connect.Flags
}

func transformCommand() *cobra.Command {
	var job transformJob
	command := &cobra.Command{
		Use:   "transform MODEL INPUT... --out DIR",
		Short: "Give new samples coordinates from a fit's model",
		Long: `Transform gives each row its coordinates from the model.pb of an earlier fit. Give it the same
kinds of array as the fit had, read with the same options.`,
		Example: "  seifert transform result/model.pb new.npy --base new-base.npy --out new-result",
		Args:    cobra.MinimumNArgs(1),
		RunE:    func(command *cobra.Command, args []string) error { return job.run(command, args[0], args[1:]) },
	}
	flags := command.Flags()
	job.out.Register(flags)
	job.files.Register(flags)
	flags.Uint64Var(&job.files.Read.Patches.Seed, "seed", 0, "`SEED` of the choice of patches")
	flags.IntVar(&job.files.Read.Workers, "workers", 0, "use `N` cores (default all)")
	job.connection.Register(flags)
	return command
}

func (j *transformJob) run(command *cobra.Command, modelPath string, paths []string) error {
	if j.out.Dir == "" {
		return usage.Errorf("say with --out where the coordinates go")
	}
	model, err := os.ReadFile(modelPath)
	if err != nil {
		return usage.Errorf("cannot read the model: %w", err)
	}
	j.files.Read.ScratchDir = j.connection.Scratch
	set, err := j.files.Open(command.Context(), paths)
	if err != nil {
		return err
	}
	defer set.Close()
	warn(command, set.Warnings)
	if set.Implied.BaseSpace != "" && hasBaseMap(model) {
		set.DropImpliedBase()
	}
	results, err := j.out.OpenTransform(set)
	if err != nil {
		return err
	}
	defer results.Discard()

	uncovered, err := j.call(command, model, set, results)
	if fault, ok := errors.AsType[*client.InputError](err); ok && fault.Field == "model" {
		return usage.Errorf("%s: %s", modelPath, fault.Reason)
	} else if err != nil {
		return set.Blame(err)
	}
	written, err := results.Commit()
	if err != nil {
		return err
	}
	text := "Transformed " + render.Count(set.Rows(), "row") + ".\n"
	if uncovered > 0 {
		text += "The model does not cover " + render.Count(uncovered, "row") + ", whose coordinates are NaN.\n"
	}
	return show(command, "%s%s", text, wrote(written, j.out.Dir))
}

func (j *transformJob) call(command *cobra.Command, model []byte, set *inputs.Set, results *outputs.Results) (uncovered int, err error) {
	service, disconnect, err := j.connection.Client()
	if err != nil {
		return 0, err
	}
	defer disconnect()
	progress := render.NewProgress(command.ErrOrStderr())
	defer progress.Clear()
	options := client.TransformOptions{Extras: j.out.Extras(), Workers: j.files.Read.Workers}
	err = service.TransformStream(command.Context(), model, set.Input, options, func(chunk *pb.Coordinates) error {
		progress.Show("coordinates", chunk.GetFirstRow()+chunk.GetRows(), set.Rows())
		rows, err := client.Values[int64](chunk.GetUncoveredRows())
		uncovered += len(rows)
		return errors.Join(err, results.Coordinates(chunk))
	})
	return uncovered, err
}

// hasBaseMap leaves it to the server to say what is wrong with a model that cannot be read.
func hasBaseMap(data []byte) bool {
	var file pb.ModelFile
	var model pb.Model
	return proto.Unmarshal(data, &file) == nil && proto.Unmarshal(file.GetPayload(), &model) == nil &&
		model.GetSummary().GetSettings().GetBaseMap() != ""
}
