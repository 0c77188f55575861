package cli

import (
	"github.com/spf13/cobra"

	"seifert/client/input"
	"seifert/cmd/seifert/internal/arrayfiles"
)

func inspectCommand() *cobra.Command {
	var options input.Options
	command := &cobra.Command{
		Use:   "inspect FILE...",
		Short: "Tell how files will be read",
		Args:  cobra.MinimumNArgs(1),
		RunE: func(command *cobra.Command, paths []string) error {
			description, err := input.Describe(command.Context(), paths, options)
			if err != nil {
				return err
			}
			return show(command, "%s", description)
		},
	}
	arrayfiles.RegisterReading(command.Flags(), &options)
	arrayfiles.RegisterWithoutFit(command.Flags(), &options)
	command.Flags().Uint64Var(&options.Patches.Seed, "seed", 0, "`SEED` of the choice of patches")
	command.Flags().StringVar(&options.ScratchDir, "scratch", "", "`DIR` for temporary files (default the system's)")
	return command
}
