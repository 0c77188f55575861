package cli

import (
	"bytes"
	"errors"
	"os"

	"github.com/spf13/cobra"
	"google.golang.org/protobuf/proto"

	"seifert/client"
	"seifert/cmd/seifert/internal/arrayfiles"
	"seifert/cmd/seifert/internal/connect"
	"seifert/cmd/seifert/internal/outputs"
	"seifert/cmd/seifert/internal/render"
	"seifert/cmd/seifert/internal/usage"
	pb "seifert/gen/go/seifert/v1"
)

type transformJob struct {
	files      arrayfiles.Flags
	out        outputs.Flags
	connection connect.Flags
	stored     string
}

func transformCommand() *cobra.Command {
	var job transformJob
	command := &cobra.Command{
		Use:   "transform {MODEL | --model NAME} INPUT... --out DIR",
		Short: "Give new samples coordinates from a fit's model",
		Long: `Transform gives each row its coordinates from the model.pb of an earlier fit, or from a model
that fit --store-model left on the server. Give it the same kinds of array as the fit had, read
with the same options.`,
		Example: "  seifert transform result/model.pb new.npy --base new-base.npy --out new-result",
		Args: func(command *cobra.Command, args []string) error {
			if job.stored != "" {
				return nil
			}
			return cobra.MinimumNArgs(1)(command, args)
		},
		RunE: func(command *cobra.Command, args []string) error {
			if job.stored != "" {
				return job.run(command, "", args)
			}
			return job.run(command, args[0], args[1:])
		},
	}
	flags := command.Flags()
	flags.StringVar(&job.stored, "model", "", "use the model that the server keeps as `NAME`, in place of a file")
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
	model, fit, err := j.model(command, modelPath)
	if err != nil {
		return err
	}
	if fit != nil && !fit.GetConclusive() {
		warn(command, []string{"the model comes from an inconclusive fit"})
	}
	j.files.Read.ScratchDir = j.connection.Scratch
	set, err := j.files.Open(command.Context(), paths)
	if err != nil {
		return err
	}
	defer set.Close()
	warn(command, set.Warnings)
	if fit.GetSettings().GetBaseMap() != "" {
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
		return invalidName(set.Locate(err))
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

func (j *transformJob) call(command *cobra.Command, model []byte, set *arrayfiles.Set, results *outputs.Results) (uncovered int, err error) {
	service, disconnect, err := j.connection.Client()
	if err != nil {
		return 0, err
	}
	defer disconnect()
	progress := render.NewProgress(command.ErrOrStderr())
	defer progress.Clear()
	options := client.TransformOptions{Extras: j.out.Extras(), Workers: j.files.Read.Workers, ModelName: j.stored}
	err = service.TransformStream(command.Context(), model, set.Input, options, func(chunk *pb.Coordinates) error {
		progress.Show("coordinates", chunk.GetFirstRow()+chunk.GetRows(), set.Rows())
		rows, err := client.Values[int64](chunk.GetUncoveredRows())
		uncovered += len(rows)
		return errors.Join(err, results.Coordinates(chunk))
	})
	return uncovered, err
}

// model returns the model's file, unless the server has it, and the summary of its fit.
func (j *transformJob) model(command *cobra.Command, path string) (data []byte, fit *pb.Summary, err error) {
	if j.stored != "" {
		err = withKeeper(&j.connection, func(service *client.Client) error {
			model, err := service.Model(command.Context(), j.stored)
			fit = model.GetSummary()
			return err
		})
		return nil, fit, err
	}
	if data, err = os.ReadFile(path); err != nil {
		return nil, nil, usage.Errorf("cannot read the model: %w", err)
	}
	if bytes.HasPrefix(data, []byte("\x93NUMPY")) {
		return nil, nil, usage.Errorf("%s: it is not a Seifert model but an array; name the model first", path)
	}
	var file pb.ModelFile
	var model pb.Model
	if proto.Unmarshal(data, &file) == nil && proto.Unmarshal(file.GetPayload(), &model) == nil { // else the server says what is wrong
		fit = model.GetSummary()
	}
	return data, fit, nil
}
