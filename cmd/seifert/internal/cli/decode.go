package cli

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"seifert/client"
	"seifert/cmd/seifert/internal/arrayfiles"
	"seifert/cmd/seifert/internal/connect"
	"seifert/cmd/seifert/internal/outputs"
	"seifert/cmd/seifert/internal/render"
	"seifert/cmd/seifert/internal/usage"
	pb "seifert/gen/go/seifert/v1"
)

type decodeJob struct {
	model      modelChoice
	files      arrayfiles.Flags
	dir        string
	connection connect.Flags
	options    client.DecodeOptions
}

func decodeCommand() *cobra.Command {
	var job decodeJob
	command := &cobra.Command{
		Use:   "decode {MODEL | --model NAME} COORDINATES --out DIR",
		Short: "Give the typical sample at each of some coordinates",
		Long: `Decode is the inverse of transform. It writes decoded.npy: the typical sample at each row's base point
and coordinates, in the shape and units of the fit's samples.

COORDINATES is the folder that a fit or a transform wrote, which gives its rows without their noise. Or
it is a file with the model's coordinates, or one fiber angle, in each row; then give --base too.`,
		Example: `  seifert decode result/model.pb new-result --out denoised
  seifert decode result/model.pb angles.npy --base base.npy --out grid`,
	}
	flags := command.Flags()
	job.model.register(command, &job.connection, &job.dir, job.run)
	flags.StringVar(&job.dir, "out", "", "write decoded.npy to `DIR`")
	flags.StringVar(&job.files.Base, "base", "", "`FILE` of base points, one for each row, even if the fit had a base map")
	flags.BoolVar(&job.options.CanonicalBase, "canonical-base", false, "--base is in the form of a result's base.npy, and not in the fit's own form and units")
	flags.StringVar(&job.files.MemberSets, "member-sets", "", "`FILE` of the sets that hold each row, if the fit had your own cover")
	flags.StringVar(&job.files.MemberWeights, "member-weights", "", "`FILE` of each row's weight in each of its sets (default equal)")
	flags.IntVar(&job.options.Workers, "workers", 0, "use `N` cores (default all)")
	job.connection.Register(flags)
	return command
}

func (j *decodeJob) run(command *cobra.Command, paths []string) error {
	if len(paths) != 1 {
		return usage.Errorf("name one file of coordinates, or the folder of a fit or a transform")
	}
	if info, err := os.Stat(paths[0]); err == nil && info.IsDir() {
		base := filepath.Join(paths[0], "base.npy")
		if _, err := os.Stat(base); err == nil && j.files.Base == "" && j.files.MemberSets == "" {
			j.files.Base, j.options.CanonicalBase = base, true
		}
		paths = []string{filepath.Join(paths[0], "coordinates.npy")}
	}
	j.files.Read.ScratchDir, j.options.ModelName = j.connection.Scratch, j.model.stored
	set, err := j.files.Open(command.Context(), paths)
	if err != nil {
		return err
	}
	defer set.Close()
	warn(command, set.Warnings)
	decoded, err := outputs.OpenDecoded(j.dir, set)
	if err != nil {
		return err
	}
	defer decoded.Discard()
	anyNaN, err := j.call(command, set, decoded)
	if fault, ok := errors.AsType[*client.InputError](err); ok && fault.Field == "coordinates" {
		fault.Field = "samples" // the array that they travel as
	}
	if err != nil {
		return j.model.locate(err, set.Locate)
	}
	written, err := decoded.Commit()
	if err != nil {
		return err
	}
	text := "Decoded " + render.Count(set.Rows(), "row") + ".\n"
	if anyNaN {
		text += "Rows with no coordinates, or in no fitted set, are NaN.\n"
	}
	return show(command, "%s%s", text, wrote(written, j.dir))
}

func (j *decodeJob) call(command *cobra.Command, set *arrayfiles.Set, decoded *outputs.Decoded) (anyNaN bool, err error) {
	service, disconnect, err := j.connection.Client()
	if err != nil {
		return false, err
	}
	defer disconnect()
	progress := render.NewProgress(command.ErrOrStderr())
	defer progress.Clear()
	err = service.DecodeStream(command.Context(), j.model.data, set.Input, j.options, func(chunk *pb.Samples) error {
		progress.Show("samples", chunk.GetFirstRow()+chunk.GetRows(), set.Rows())
		values, err := client.Values[float64](chunk.GetValues())
		anyNaN = anyNaN || slices.ContainsFunc(values, math.IsNaN)
		return errors.Join(err, decoded.Add(chunk))
	})
	return anyNaN, err
}
