package cli

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/spf13/cobra"

	"seifert/client"
	"seifert/cmd/seifert/internal/arrayfiles"
	"seifert/cmd/seifert/internal/connect"
	"seifert/cmd/seifert/internal/outputs"
	"seifert/cmd/seifert/internal/render"
	pb "seifert/gen/go/seifert/v1"
)

type transformJob struct {
	files      arrayfiles.Flags
	out        outputs.Flags
	connection connect.Flags
	model      modelChoice
}

func transformCommand() *cobra.Command {
	var job transformJob
	command := &cobra.Command{
		Use:   "transform {MODEL | --model NAME} INPUT... --out DIR",
		Short: "Give new samples coordinates from a fit's model",
		Long: `Transform gives each row its coordinates from the model.pb of an earlier fit, or from a model
that fit --store-model left on the server. Give it the same kinds of array as the fit had, read
with the same options. score.npy tells how much each row resembles those of the fit.`,
		Example: "  seifert transform result/model.pb new.npy --base new-base.npy --out new-result",
	}
	flags := command.Flags()
	job.model.register(command, &job.connection, &job.out.Dir, job.run)
	job.out.Register(flags)
	job.files.Register(flags)
	flags.Uint64Var(&job.files.Read.Patches.Seed, "seed", 0, "`SEED` of the choice of patches")
	flags.IntVar(&job.files.Read.Workers, "workers", 0, "use `N` cores (default all)")
	job.connection.Register(flags)
	return command
}

func (j *transformJob) run(command *cobra.Command, paths []string) error {
	j.files.Read.ScratchDir, j.files.Read.Memory = j.connection.Scratch, int64(j.connection.Memory)
	j.files.Read.SampleAxis = cmp.Or(j.files.Read.SampleAxis, "first") // the model refuses rows of a wrong shape, so no warning is needed
	flipped := j.model.fit.GetSettings().GetPhaseFlipped()
	j.files.MatchFlipping(flipped)
	set, err := j.files.OpenMatching(command.Context(), paths, j.model.fit.GetColumnNames(), j.model.fit.GetBaseColumnNames())
	if err != nil {
		return err
	}
	defer set.Close()
	set.WarnOfFlipping(flipped, "model")
	warn(command, set.Warnings)
	if j.model.fit.GetSettings().GetBaseMap() != "" {
		set.DropImpliedBase()
	}
	results, err := j.out.OpenTransform(set)
	if err != nil {
		return err
	}
	defer results.Discard()
	results.ForFit(j.model.fit)

	counts, err := j.call(command, set, results)
	if err != nil {
		return j.model.locate(err, set.Locate)
	}
	written, err := results.Commit()
	if err != nil {
		return err
	}
	text := "Transformed " + render.Count(set.Rows(), "row") + ".\n"
	if j.model.version == 1 {
		text += "The model has format version 1, so the rows have no scores. Fit it again to get them.\n"
	}
	if counts.tooManyLow() {
		warn(command, []string{fmt.Sprintf("%d of the %s (%.0f%%) lie farther from the bundle than 95%% of the fit's rows did, "+
			"so their coordinates may mean nothing; see score.npy", counts.low, render.Count(counts.scored, "row"),
			100*float64(counts.low)/float64(counts.scored))})
	}
	if counts.uncovered > 0 {
		text += "The model does not cover " + render.Count(counts.uncovered, "row") + ", whose coordinates are NaN.\n"
	}
	return show(command, "%s%s", text, wrote(written, j.out.Dir))
}

// rowCounts counts a transform's rows: those in no fitted set, those with a score, and those whose
// score is under lowScore.
type rowCounts struct{ uncovered, scored, low int }

// lowScore marks a row as unlike the fit's rows. Scores of rows like the fit's are uniform from 0 to 1,
// so it is also the share of those that score lower by chance.
const lowScore = 0.05

// tooManyLow reports whether the count of low scores is over three times the expected count, and also
// over four standard deviations above it.
func (c rowCounts) tooManyLow() bool {
	usual := lowScore * float64(c.scored)
	return float64(c.low) > max(3*usual, usual+4*math.Sqrt(usual)+1)
}

func (j *transformJob) call(command *cobra.Command, set *arrayfiles.Set, results *outputs.Results) (counts rowCounts, err error) {
	service, disconnect, err := j.connection.Client()
	if err != nil {
		return counts, err
	}
	defer disconnect()
	progress := render.NewProgress(command.ErrOrStderr())
	defer progress.Clear()
	options := client.TransformOptions{Extras: j.out.Extras(), Workers: j.files.Read.Workers, ModelName: j.model.stored}
	options.Extras.Scores = j.model.version > 1
	options.Extras.FiberAngles = j.out.FiberAngle || j.out.CSV && j.model.version > 1
	err = service.TransformStream(command.Context(), j.model.data, set.Input, options, func(chunk *pb.Coordinates) error {
		progress.Show("coordinates", chunk.GetFirstRow()+chunk.GetRows(), set.Rows())
		uncovered, uncoveredErr := client.Values[int64](chunk.GetUncoveredRows())
		scores, scoresErr := client.Values[float64](chunk.GetScores())
		counts.uncovered, counts.scored = counts.uncovered+len(uncovered), counts.scored+len(scores)
		for _, score := range scores {
			if score < lowScore {
				counts.low++
			}
		}
		return errors.Join(uncoveredErr, scoresErr, results.Coordinates(chunk))
	})
	return counts, err
}
