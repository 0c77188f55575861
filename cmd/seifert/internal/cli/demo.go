package cli

import (
	"github.com/spf13/cobra"

	"seifert/cmd/seifert/internal/arrayfiles"
	"seifert/cmd/seifert/internal/fitflags"
	"seifert/cmd/seifert/internal/render"
	"seifert/engine/synth"
	pb "seifert/gen/go/seifert/v1"
)

func demoCommand() *cobra.Command {
	var (
		options synth.Options
		job     fitJob
	)
	command := &cobra.Command{
		Use:       "demo [NAME]",
		Short:     "Make a data set, fit it and explain the result",
		Long:      `Demo fits one of the data sets that "seifert sample" lists: hopf, unless another is named.`,
		Args:      cobra.MaximumNArgs(1),
		ValidArgs: synth.Names(),
		RunE: func(command *cobra.Command, args []string) error {
			name := append(args, "hopf")[0]
			set, in, err := makeSample(name, options)
			if err != nil {
				return err
			}
			opts := &pb.FitOptions{Seed: options.Seed}
			if err := fitflags.Choice(&opts.BaseSpace).Set(set.Space.String()); err != nil {
				return err
			}
			if !job.json {
				err := show(command, "%s: %s\nThe fit is given %s and their base points, and not how they were made.\n\n",
					name, synth.Describe(name), render.Count(set.Rows, "sample"))
				if err != nil {
					return err
				}
			}
			return job.run(command, &arrayfiles.Set{Input: in}, opts, func(*pb.Summary) string {
				return "\nTo do the same from files:\n  " + render.Command("seifert", "sample", name, "--out", name) + "\n  " +
					render.Command("seifert", "fit", name+"/samples.npy", "--base", name+"/base.npy", "--base-space", set.Space.String()) + "\n"
			})
		},
	}
	registerSample(command.Flags(), &options)
	job.register(command.Flags())
	return command
}
